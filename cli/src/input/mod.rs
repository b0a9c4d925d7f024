//! From the paths on the command line to tables and rules.

mod compression;
mod format;
mod replay;
mod sniff;
mod walk;

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use pipetab_core::{Diagnostic, Diagnostics};

pub(crate) use compression::Compression;
pub(crate) use format::{AnyFormat, Content, Foreign, Format, Readable};
pub(crate) use walk::find;

use crate::failure::Failure;
use crate::{progress, terminal};

pub(crate) type Bytes = Box<dyn Read + Send>;

/// Something to read, not yet opened.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Input {
    Stdin,
    File(PathBuf),
}

impl Input {
    /// The input of a command that takes one optional file.
    pub(crate) fn single(path: Option<&Path>) -> Result<Self, Failure> {
        match path {
            Some(path) => Ok(Self::named(path)),
            None if terminal::has_piped_input() => Ok(Self::Stdin),
            None => Err(Failure::usage(
                "there is no input",
                "name a file, or pipe one in",
            )),
        }
    }

    /// The inputs of a command that takes any number of files, but no folders.
    pub(crate) fn several(paths: &[PathBuf]) -> Result<Vec<Self>, Failure> {
        match paths {
            [] => Ok(vec![Self::single(None)?]),
            _ => Ok(paths.iter().map(|path| Self::named(path)).collect()),
        }
    }

    fn named(path: &Path) -> Self {
        match path.as_os_str() == "-" {
            true => Self::Stdin,
            false => Self::File(path.to_owned()),
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdin => None,
            Self::File(path) => Some(path),
        }
    }

    /// What reports call it. Control characters are not yet escaped.
    pub(crate) fn name(&self) -> Cow<'_, str> {
        self.path().map_or("<stdin>".into(), Path::to_string_lossy)
    }

    /// Starts the reader of `format` on what [`Input::bytes`] gave.
    pub(crate) fn read(
        &self,
        format: Format,
        bytes: Bytes,
        diagnostics: &mut Diagnostics,
    ) -> Result<Content, Failure> {
        let content = format.read(bytes, diagnostics);
        let content = content.map_err(|error| self.failed(error, diagnostics))?;
        content.ok_or_else(|| self.invalid())
    }

    /// Opens and unpacks it, and tells its format.
    pub(crate) fn bytes<F: Readable>(
        &self,
        from: Option<F>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(F, Bytes), Failure> {
        let (format, bytes) = self
            .identify(from)
            .map_err(|error| self.failed(error, diagnostics))?;
        let format = format.ok_or_else(|| match self.path().and_then(AnyFormat::of_path) {
            Some(_) => Failure::usage(
                format!("{} is not DWD, DTL or TDAT", self.name()),
                "`pipetab convert`, `show` and `stats` read the other formats",
            ),
            None => Failure::UnknownFormat {
                name: self.name().into_owned(),
                formats: F::names(),
            },
        })?;
        Ok((format, bytes))
    }

    /// Opens and unpacks it, for a command that reads `format` under any name. One whose name and
    /// content both speak against that is the wrong file, and would draw an error on every line.
    pub(crate) fn expecting(
        &self,
        format: Format,
        diagnostics: &mut Diagnostics,
    ) -> Result<Bytes, Failure> {
        let mut bytes = self.unpacked(diagnostics)?;
        let named = self.path().and_then(AnyFormat::of_path);
        if named.is_none_or(|it| it == AnyFormat::Own(format)) {
            return Ok(bytes);
        }
        let start = peek(&mut bytes, sniff::BYTES);
        let start = start.map_err(|error| self.failed(error, diagnostics))?;
        if Format::of_content(&start) == Some(format) {
            return Ok(bytes);
        }
        let wanted = format.name();
        Err(Failure::Rejected {
            name: self.name().into_owned(),
            verdict: format!("is not {}", wanted.to_uppercase()),
            help: Some(format!(
                "convert it first, with `pipetab convert --to {wanted}`"
            )),
        })
    }

    /// Opens and unpacks it, whatever it holds.
    pub(crate) fn unpacked(&self, diagnostics: &mut Diagnostics) -> Result<Bytes, Failure> {
        self.unpack()
            .map_err(|error| self.failed(error, diagnostics))
    }

    fn unpack(&self) -> io::Result<Bytes> {
        let mut bytes = match self {
            Self::Stdin => progress::watch(terminal::widened(io::stdin()), None),
            Self::File(path) => {
                let file = File::open(path)?;
                let length = Some(file.metadata()?.len()).filter(|&length| length > 0);
                progress::watch(file, length)
            }
        };
        let magic = peek(&mut bytes, Compression::MAGIC_BYTES)?;
        let by_name = || self.path().and_then(Compression::of_path);
        if let Some(compression) = Compression::of_magic(&magic).or_else(by_name) {
            bytes = compression.unpack(bytes)?;
        }
        Ok(bytes)
    }

    fn identify<F: Readable>(&self, from: Option<F>) -> io::Result<(Option<F>, Bytes)> {
        let mut bytes = self.unpack()?;
        let format = match from.or_else(|| self.path().and_then(F::of_path)) {
            None => F::of_content(&peek(&mut bytes, sniff::BYTES)?),
            known => known,
        };
        Ok((format, bytes))
    }

    /// The failure for an error in reading it. One that carries a diagnostic is its own fault.
    pub(crate) fn failed(&self, error: io::Error, diagnostics: &mut Diagnostics) -> Failure {
        match error.downcast::<Diagnostic>() {
            Ok(mistake) => {
                diagnostics.push(mistake);
                self.invalid()
            }
            Err(error) => Failure::Read {
                name: self.name().into_owned(),
                error,
            },
        }
    }

    /// The failure that its name followed by `verdict` tells.
    pub(crate) fn rejected(&self, verdict: impl Into<String>) -> Failure {
        Failure::Rejected {
            name: self.name().into_owned(),
            verdict: verdict.into(),
            help: None,
        }
    }

    /// The failure for when its diagnostics say what is wrong.
    pub(crate) fn invalid(&self) -> Failure {
        Failure::Invalid {
            name: self.name().into_owned(),
        }
    }
}

/// The first `count` bytes, which stay to be read.
fn peek(bytes: &mut Bytes, count: usize) -> io::Result<Vec<u8>> {
    let mut start = Vec::with_capacity(count);
    let ended = bytes.take(count as u64).read_to_end(&mut start)? < count;
    let rest = std::mem::replace(bytes, Box::new(io::empty()));
    let again = Cursor::new(start.clone());
    // A terminal would wait for a second end of file.
    *bytes = match ended {
        true => Box::new(again),
        false => Box::new(again.chain(rest)),
    };
    Ok(start)
}
