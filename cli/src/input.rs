//! The files that the command line names.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pipetab::{Diagnostics, Error, ErrorKind, Input, Result};

use crate::failure::usage;
use crate::plumbing::{NativeFormat, is_sealed};
use crate::report::{self, Limit};
use crate::{progress, terminal};

/// A path, or `-`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum InputFile {
    Stdin,
    Path(PathBuf),
}

impl InputFile {
    /// The input of a command that takes one optional file.
    pub(crate) fn single(path: Option<&Path>) -> Result<Self> {
        match path {
            Some(path) => Ok(Self::named(path)),
            None if terminal::has_piped_input() => Ok(Self::Stdin),
            None => Err(usage("there is no input", "name a file, or pipe one in")),
        }
    }

    /// The inputs of a command that takes any number of files, but no folders.
    pub(crate) fn several(paths: &[PathBuf]) -> Result<Vec<Self>> {
        match paths {
            [] => Ok(vec![Self::single(None)?]),
            _ => Ok(paths.iter().map(|path| Self::named(path)).collect()),
        }
    }

    pub(crate) fn named(path: &Path) -> Self {
        match path.as_os_str() == "-" {
            true => Self::Stdin,
            false => Self::Path(path.to_owned()),
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Stdin => None,
            Self::Path(path) => Some(path),
        }
    }

    /// The name to use in reports. Control characters are not yet escaped.
    pub(crate) fn name(&self) -> &Path {
        self.path().unwrap_or(Path::new("<stdin>"))
    }

    /// Returns the library's [`Input`] for this file, with a progress bar.
    pub(crate) fn input(&self) -> Input {
        progress::watch(match self {
            Self::Stdin => Input::reader(terminal::widened(io::stdin())).name(self.name()),
            Self::Path(path) => Input::path(path),
        })
    }

    /// Whether it starts as a sealed file does. Standard input may, since it cannot be read twice.
    pub(crate) fn may_be_sealed(&self) -> bool {
        let open = |path| Input::path(path).open().ok();
        self.path()
            .is_none_or(|path| !path.is_file() || open(path).is_some_and(starts_sealed))
    }

    /// Prints diagnostics without ending the command. It is for commands without `--max-errors`.
    pub(crate) fn report(&self, found: &Diagnostics) {
        report::diagnostics(self.name(), found, Limit::Fixed);
    }

    /// Creates an error whose message is the file's name followed by `verdict`.
    pub(crate) fn refused(&self, verdict: &str) -> Error {
        let message = format!("{} {verdict}", self.name().display());
        Error::new(ErrorKind::Refused, message)
    }

    /// Like `refused`, with the diagnostics that say why.
    pub(crate) fn refused_for(&self, errors: Diagnostics, verdict: &str) -> Error {
        self.refused(verdict).with_diagnostics(self.name(), errors)
    }
}

pub(crate) fn starts_sealed(file: impl Read) -> bool {
    is_sealed(NativeFormat::Dtl, file.take(64 * 1024)).unwrap_or(false)
}

/// Fails if more than one of `files` is standard input.
pub(crate) fn forbid_second_stdin(files: &[&InputFile]) -> Result<()> {
    if files.iter().filter(|file| file.path().is_none()).count() > 1 {
        return Err(usage(
            "only one input can be standard input",
            "name a file for the other",
        ));
    }
    Ok(())
}
