//! The one way to write a file, for the command and the packages: lock it, write a temporary file
//! beside it, sync that, check that the file has not changed, and rename.

mod losses;
mod replacement;
mod stream;
mod target;

use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use replacement::Replacement;
pub use replacement::create_new;
use stream::Held;
pub use stream::Pipe;
pub use target::{FileId, Target};

use crate::compression::{Compression, Compressor};
use crate::error::{Error, Result};
use crate::options::Options;

/// The mode of a new file that only its owner may read.
pub const PRIVATE: u32 = 0o600;
/// The usual mode of a new file, before the umask.
pub const PUBLIC: u32 = 0o666;

/// A buffered destination that is complete only after [`Output::commit`]. Dropping it discards
/// whatever has not yet been sent.
pub struct Output {
    name: PathBuf,
    destination: Compressor<Destination>,
    is_compressed: bool,
}

enum Destination {
    File(BufWriter<Replacement>, Target),
    Stream(Held<Box<dyn Write + Send>>),
}

impl Output {
    /// Starts new content for `target`, which is compressed if its name ends in `.gz` or `.zst`.
    /// If there is no such file yet, it gets `mode`.
    pub fn file(target: &Target, mode: u32, options: &Options) -> Result<Self> {
        Self::replacing(target, mode, true, options)
    }

    /// Like [`file`](Self::file), for data that is not sealed. Only its owner can read a new file of
    /// data that `options` decrypt, or one that takes the place of an encrypted file.
    pub fn plain(target: &Target, options: &Options) -> Result<Self> {
        let was_encrypted = target.is_encrypted();
        let mode = if was_encrypted || options.decrypts() {
            PRIVATE
        } else {
            PUBLIC
        };
        Self::replacing(target, mode, !was_encrypted, options)
    }

    fn replacing(target: &Target, mode: u32, inherits: bool, options: &Options) -> Result<Self> {
        let name = target.path();
        let destination = Destination::open(target, mode, inherits);
        let destination = destination.map_err(|error| Error::write(name, error))?;
        Self::new(name, destination, options)
    }

    /// Writes to a stream such as standard output. `name` is for messages.
    pub fn stream(name: &str, out: impl Write + Send + 'static, options: &Options) -> Result<Self> {
        Self::new(Path::new(name), Destination::stream(out), options)
    }

    fn new(name: &Path, destination: Destination, options: &Options) -> Result<Self> {
        let compression = Compression::of_path(name);
        let destination = Compressor::new(destination, compression, options);
        Ok(Self {
            name: name.to_owned(),
            destination: destination.map_err(|error| Error::write(name, error))?,
            is_compressed: compression.is_some(),
        })
    }

    /// The name to use in messages.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Creates the error for a failure to write to this output.
    pub fn failed(&self, error: io::Error) -> Error {
        Error::write(&self.name, error)
    }

    /// Returns the temporary file that will replace the destination, for a writer that needs to
    /// seek. Returns `None` for a stream, and for compressed output.
    pub fn scratch_file(&self) -> Option<&File> {
        match self.destination.get_ref() {
            Destination::File(file, _) if !self.is_compressed => Some(file.get_ref().file()),
            _ => None,
        }
    }

    /// Completes the output, by replacing the file or flushing the stream.
    pub fn commit(self) -> Result<()> {
        let failed = |error| Error::write(&self.name, error);
        match self.destination.finish().map_err(failed)? {
            Destination::Stream(stream) => stream.commit().map_err(failed),
            Destination::File(file, target) => {
                let file = file.into_inner().map_err(|error| failed(error.into()))?;
                // Syncing can take seconds, so it comes before the check for other writers.
                file.sync().map_err(failed)?;
                target.replace(|| file.commit())
            }
        }
    }
}

impl fmt::Debug for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut output = f.debug_struct("Output");
        output.field("name", &self.name).finish_non_exhaustive()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.destination.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.destination.flush()
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Destination {
    fn writer(&mut self) -> &mut dyn Write {
        match self {
            Self::File(file, _) => file,
            Self::Stream(stream) => stream,
        }
    }

    fn stream(writer: impl Write + Send + 'static) -> Self {
        Self::Stream(Held::new(Box::new(Pipe::new(writer))))
    }

    /// If it `inherits`, a file gets the permissions of the one that it replaces.
    fn open(target: &Target, mode: u32, inherits: bool) -> io::Result<Self> {
        let path = target.path();
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            metadata => Some(metadata?),
        };
        let replaceable = existing.as_ref().is_none_or(fs::Metadata::is_file);
        let Some(file) = follow_links(path).filter(|_| replaceable) else {
            return Ok(Self::stream(File::options().append(true).open(path)?));
        };
        let replacement = Replacement::new(file, existing.as_ref(), mode, inherits)?;
        Ok(Self::File(BufWriter::new(replacement), target.clone()))
    }
}

/// Follows symlinks to the file that `path` leads to, which need not exist. Returns `None` for a
/// descriptor such as `/dev/stdout`, since replacing the file behind it would cut off whoever has
/// it open.
fn follow_links(path: &Path) -> Option<PathBuf> {
    /// More links than any system follows, so only a loop reaches this limit.
    const MOST_LINKS: usize = 256;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc/self/fd") {
            break;
        }
        match fs::read_link(&path) {
            Ok(target) => path = path.parent()?.join(target),
            Err(_) => return Some(path),
        }
    }
    None
}
