//! Where a command's result goes. Dropping an [`Output`] takes back all that can be taken back.

mod replacement;
mod stream;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use replacement::Replacement;
pub(crate) use replacement::create_new;
use stream::Held;
pub(crate) use stream::Pipe;

use crate::failure::Failure;
use crate::input::{Compression, Input};

const STDOUT: &str = "standard output";

/// The failure for an error in writing to standard output.
pub(crate) fn stdout_failed(error: io::Error) -> Failure {
    write_failed(STDOUT, error)
}

/// Writes a short result to standard output.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut out = Pipe::new(io::stdout());
    let written = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    written.map_err(stdout_failed)
}

/// Refuses a name that would promise compressed content.
pub(crate) fn forbid_compression(path: Option<&Path>) -> Result<(), Failure> {
    match path.and_then(Compression::of_path) {
        Some(_) => Err(Failure::usage(
            "pipetab does not compress its output",
            "pipe it through `gzip` or `zstd`",
        )),
        None => Ok(()),
    }
}

fn write_failed(name: &str, error: io::Error) -> Failure {
    let name = name.to_owned();
    Failure::Write { name, error }
}

/// A buffered destination that is complete only after [`Output::commit`].
pub(crate) struct Output {
    name: String,
    destination: Destination,
}

enum Destination {
    File(BufWriter<Replacement>),
    Stream(Held<Box<dyn Write + Send>>),
}

impl Output {
    /// The file at `path`, which may be `input` itself, or standard output for none and for `-`.
    pub(crate) fn create(path: Option<&Path>, input: &Input) -> Result<Self, Failure> {
        forbid_compression(path)?;
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            return Ok(Self {
                name: STDOUT.to_owned(),
                destination: Destination::stream(io::stdout()),
            });
        };
        let name = path.to_string_lossy().into_owned();
        match Destination::open(path, input) {
            Ok(destination) => Ok(Self { name, destination }),
            Err(error) => Err(write_failed(&name, error)),
        }
    }

    /// The failure for an error in writing to it.
    pub(crate) fn failed(&self, error: io::Error) -> Failure {
        write_failed(&self.name, error)
    }

    /// Makes what was written the result.
    pub(crate) fn commit(self) -> Result<(), Failure> {
        let outcome = match self.destination {
            Destination::File(file) => file
                .into_inner()
                .map_err(io::Error::from)
                .and_then(Replacement::commit),
            Destination::Stream(stream) => stream.commit(),
        };
        outcome.map_err(|error| write_failed(&self.name, error))
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.destination {
            Destination::File(file) => file,
            Destination::Stream(stream) => stream,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Destination {
    fn stream(writer: impl Write + Send + 'static) -> Self {
        Self::Stream(Held::new(Box::new(Pipe::new(writer))))
    }

    fn open(path: &Path, input: &Input) -> io::Result<Self> {
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            metadata => Some(metadata?),
        };
        let replaceable = existing.as_ref().is_none_or(fs::Metadata::is_file);
        let Some(target) = follow_links(path).filter(|_| replaceable) else {
            return Ok(Self::stream(File::options().append(true).open(path)?));
        };
        let real = |path: &Path| path.canonicalize().ok();
        let only_copy = existing.is_some() && input.path().and_then(real) == real(path);
        let replacement = Replacement::new(target, existing.as_ref(), only_copy)?;
        Ok(Self::File(BufWriter::new(replacement)))
    }
}

/// The file that `path` leads to, which need not exist. `None` for a descriptor such as
/// `/dev/stdout`: replacing the file behind it would cut off whoever has it open.
fn follow_links(path: &Path) -> Option<PathBuf> {
    /// More than any system follows, so only a loop gets this far.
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
