//! The private key of a command that signs, and the passphrase that a private key may have.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use pipetab::Result;
use pipetab::dtl_security::{KeyError, SecretText, SigningKey, unlock_key_file};
use zeroize::Zeroizing;

use super::{Algorithm, HEADING, file, secret};
use crate::failure::usage;
use crate::plumbing::escape_controls;

#[derive(clap::Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct KeyPassphraseFlag {
    /// A file with the passphrase that unlocks your private key [default: ask at the terminal]
    #[arg(long, value_name = "FILE")]
    key_passphrase_file: Option<PathBuf>,

    /// The last passphrase. It is kept because one SSH key may both sign and decrypt, and a
    /// passphrase from a pipe can be read only once.
    #[arg(skip)]
    known: Mutex<Option<Zeroizing<Vec<u8>>>>,
}

impl KeyPassphraseFlag {
    /// Reads the private key that was given as `option`, unlocks it if needed, and parses it with
    /// `parse`.
    pub(super) fn load<T>(
        &self,
        option: &'static str,
        path: &Path,
        parse: impl Fn(&[u8]) -> Result<T, KeyError>,
    ) -> Result<T> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let (None, Some(path)) = (&*known, &self.key_passphrase_file) {
            *known = Some(first_line(file::bytes("--key-passphrase-file", path)?));
        }
        let bytes = file::bytes(option, path)?;
        let key = match parse(&bytes) {
            Err(KeyError::Protected) => {
                let mut unlocked = unlock(&bytes, &known);
                if unlocked.as_ref().err() == Some(&KeyError::WrongPassphrase)
                    && self.key_passphrase_file.is_none()
                {
                    *known = Some(ask(path)?);
                    unlocked = unlock(&bytes, &known);
                }
                unlocked.and_then(|text| parse(text.expose().as_bytes()))
            }
            key => key,
        };
        key.map_err(|error| file::unusable_file(option, path, &error))
    }
}

fn unlock(bytes: &[u8], passphrase: &Option<Zeroizing<Vec<u8>>>) -> Result<SecretText, KeyError> {
    unlock_key_file(bytes, passphrase.as_ref().map_or(&[], |it| it))
}

fn ask(key: &Path) -> Result<Zeroizing<Vec<u8>>> {
    let name = key.to_string_lossy();
    let name = escape_controls(&name);
    let help =
        format!("{name} is protected by a passphrase; give that with `--key-passphrase-file FILE`");
    let typed = secret::ask(&format!("Passphrase for {name}: "), &help)?;
    Ok(Zeroizing::new(typed.as_bytes().to_vec()))
}

/// Returns the first line, without a byte order mark or a line ending.
fn first_line(text: Zeroizing<Vec<u8>>) -> Zeroizing<Vec<u8>> {
    let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&text);
    let line = text.split(|byte| b"\r\n".contains(byte)).next();
    Zeroizing::new(line.unwrap_or_default().to_vec())
}

impl fmt::Debug for KeyPassphraseFlag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyPassphraseFlag").finish_non_exhaustive()
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct SigningFlags {
    /// The private key to sign with, in PEM, OpenSSH or hex format
    #[arg(long, value_name = "FILE")]
    key: Option<PathBuf>,

    /// The algorithm of --key; needed only for a private key in hex
    #[arg(long, value_name = "NAME", ignore_case = true, requires = "key")]
    algorithm: Option<Algorithm>,

    #[command(flatten)]
    pub(crate) passphrase: KeyPassphraseFlag,
}

impl SigningFlags {
    pub(crate) fn key(&self) -> Result<Option<SigningKey>> {
        let parse = |bytes: &[u8]| SigningKey::from_key_file(bytes, self.algorithm.map(Into::into));
        let path = self.key.as_deref();
        path.map(|path| self.passphrase.load("--key", path, parse))
            .transpose()
    }

    pub(crate) fn required(&self) -> Result<SigningKey> {
        self.key()?.ok_or_else(|| {
            usage(
                "there is no private key to sign with",
                "name one with `--key FILE`; `pipetab dtl keygen` makes one",
            )
        })
    }
}
