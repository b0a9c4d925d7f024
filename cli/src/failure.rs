//! How a command ends.

use std::io;
use std::path::Path;

use dtl_security::KeyError;
use pipetab_convert::plumbing::SelectionError;
use pipetab_core::plumbing::did_you_mean;

use crate::{keys, terminal};

/// The exit status. Of several outcomes, the greatest holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Fine = 0,
    InputAtFault = 1,
    CouldNotRun = 2,
}

/// Why a command, or its work on one file, came to nothing.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The input's diagnostics say why.
    #[error("{name} is invalid")]
    Invalid { name: String },
    /// The input may be valid, but its proofs or claims do not allow what was asked.
    #[error("{name} {verdict}")]
    Rejected {
        name: String,
        verdict: String,
        help: Option<String>,
    },
    /// A request that a library turned down, in words that also say what to do.
    #[error("{0}")]
    Request(String),
    /// The argument is left out, since it may be the secret itself.
    #[error("cannot read the file that `{option}` names: {}", reason(.error))]
    NoKeyFile {
        option: &'static str,
        error: io::Error,
    },
    #[error("cannot use {name}: {error}")]
    Key { name: String, error: KeyError },
    #[error("there is no private key to sign with")]
    NeedsKey,
    #[error("the system gives no random bytes: {}", reason(.0))]
    NoRandomness(io::Error),
    /// A mistake in the arguments that clap cannot see.
    #[error("{problem}")]
    Usage { problem: String, help: String },
    #[error("cannot read {name}: {}", reason(.error))]
    Read { name: String, error: io::Error },
    #[error("cannot write {name}: {}", reason(.error))]
    Write { name: String, error: io::Error },
    #[error("cannot search a folder: {0}")]
    Walk(#[from] ignore::Error),
    #[error("cannot tell the format of {name}")]
    UnknownFormat { name: String, formats: String },
    #[error("nothing to check: found no .dwd, .dtl or .tdat file")]
    NothingToCheck,
    #[error(transparent)]
    Selection(#[from] SelectionError),
}

impl Failure {
    pub(crate) fn usage(problem: impl Into<String>, help: impl Into<String>) -> Self {
        Self::Usage {
            problem: problem.into(),
            help: help.into(),
        }
    }

    pub(crate) fn unwritable(path: &Path, error: io::Error) -> Self {
        let name = path.to_string_lossy().into_owned();
        Self::Write { name, error }
    }

    pub(crate) fn request(error: impl std::error::Error) -> Self {
        Self::Request(error.to_string())
    }

    pub(crate) fn status(&self) -> Status {
        match self {
            Self::Invalid { .. } | Self::Rejected { .. } => Status::InputAtFault,
            Self::Usage { .. }
            | Self::Request(_)
            | Self::NoKeyFile { .. }
            | Self::Key { .. }
            | Self::NeedsKey
            | Self::NoRandomness(_)
            | Self::Read { .. }
            | Self::Write { .. }
            | Self::Walk(_)
            | Self::UnknownFormat { .. }
            | Self::NothingToCheck
            | Self::Selection(_) => Status::CouldNotRun,
        }
    }

    pub(crate) fn help(&self) -> Option<String> {
        let help = match self {
            Self::Usage { help, .. } => help,
            Self::Rejected { help, .. } => return help.clone(),
            Self::Key {
                error: KeyError::NeedsAlgorithm,
                ..
            } => "add `--algorithm ed25519` or `--algorithm secp256k1`",
            Self::NoKeyFile { .. } => "give the path of a file; no secret is ever an argument",
            Self::NeedsKey => "name one with `--key FILE`; `pipetab dtl keygen` makes one",
            Self::Selection(SelectionError::Encrypted { .. }) => keys::SECRET_HINT,
            Self::UnknownFormat { formats, .. } => {
                return Some(format!("name it with `--from {formats}`"));
            }
            Self::NothingToCheck => {
                "name a file to check it whatever its extension, or if .gitignore lists it; see also `exclude` in pipetab.toml"
            }
            Self::Selection(SelectionError::Several { .. }) => {
                "pick one with `--table NAME`, or write a file for each with `-o FOLDER/`"
            }
            Self::Selection(SelectionError::Unknown { name, tables }) => {
                return did_you_mean(name, tables.iter().map(String::as_str));
            }
            _ => return None,
        };
        Some(help.to_owned())
    }

    /// Tells the user, on standard error.
    pub(crate) fn print(&self) {
        terminal::message("error", &self.to_string());
        if let Some(help) = self.help() {
            terminal::message("help", &help);
        }
    }
}

/// The system's words, without the error number after them.
fn reason(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error ").unwrap_or(text.len()));
    text
}

/// The error for a format whose Cargo feature is off.
#[cfg(not(all(feature = "parquet", feature = "xlsx", feature = "zstd")))]
pub(crate) fn not_built_in(feature: &str) -> io::Error {
    let reason = format!("this pipetab was built without the `{feature}` feature");
    io::Error::new(io::ErrorKind::Unsupported, reason)
}
