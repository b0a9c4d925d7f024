//! Reading a key file without leaving copies of it in memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use pipetab::dtl_security::KeyError;
use pipetab::{Error, Result};
use zeroize::Zeroizing;

use super::unusable;
use crate::output::FileId;

/// The size limit for a key file. It is far more than any key takes, even in UTF-16.
const MOST_BYTES: usize = 64 * 1024;

/// Every key file that this run has read, so that no output replaces one.
static LOADED: Mutex<Vec<FileId>> = Mutex::new(Vec::new());

/// Whether `path` leads to a file that was read as a key, a secret or a passphrase.
pub(crate) fn is_key_file(path: &Path) -> bool {
    let loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    !loaded.is_empty() && FileId::of(path).is_some_and(|id| loaded.contains(&id))
}

/// Reads the key file that was given as `option`, and parses it with `parse`.
pub(crate) fn load<T>(
    option: &'static str,
    path: &Path,
    parse: impl FnOnce(&[u8]) -> Result<T, KeyError>,
) -> Result<T> {
    parse(&bytes(option, path)?).map_err(|error| unusable_file(option, path, &error))
}

pub(super) fn unusable_file(option: &str, path: &Path, error: &KeyError) -> Error {
    unusable(&format!("{} as `{option}`", path.display()), error)
}

/// Reads the key file that was given as `option`.
pub(super) fn bytes(option: &'static str, path: &Path) -> Result<Zeroizing<Vec<u8>>> {
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    loaded.extend(FileId::of(path));
    read(path).map_err(|error| match path.symlink_metadata() {
        Ok(_) => Error::read(path, error),
        // The argument is left out, since it may be the secret itself.
        Err(_) => Error::read(format!("the file that `{option}` names"), error)
            .with_help("give the path of a file; no secret is ever an argument"),
    })
}

fn read(path: &Path) -> io::Result<Zeroizing<Vec<u8>>> {
    let mut file = File::open(path)?;
    // Allocate the full size once. A growing buffer would leave copies of the key behind, and so
    // would the internal buffer of `read_to_end`.
    let mut bytes = Zeroizing::new(vec![0; MOST_BYTES + 1]);
    let mut filled = 0;
    while filled <= MOST_BYTES {
        match file.read(&mut bytes[filled..]) {
            Ok(0) => {
                bytes.truncate(filled);
                return Ok(bytes);
            }
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    let reason = format!("a key file holds at most {} KiB", MOST_BYTES / 1024);
    Err(io::Error::new(io::ErrorKind::FileTooLarge, reason))
}
