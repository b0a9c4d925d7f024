//! How a command ends. Its own failures are errors of the library's type.

use std::fmt::Display;

use pipetab::{Error, ErrorKind};

use crate::terminal;

/// The exit status. Of several outcomes, the greatest holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Fine = 0,
    InputAtFault = 1,
    CouldNotRun = 2,
}

impl Status {
    pub(crate) fn of(error: &Error) -> Self {
        match error.kind() {
            ErrorKind::Invalid | ErrorKind::Unverified | ErrorKind::Refused => Self::InputAtFault,
            _ => Self::CouldNotRun,
        }
    }
}

/// A mistake in the arguments that clap cannot see.
pub(crate) fn usage(problem: impl Into<String>, help: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, problem).with_help(help)
}

/// A request that a library turned down, in words that also say what to do.
pub(crate) fn bad_request(error: impl Display) -> Error {
    Error::new(ErrorKind::Usage, error.to_string())
}

/// What to do about `error`. The command has more ways to give a secret than the library.
pub(crate) fn help(error: &Error) -> Option<&str> {
    match error.kind() {
        ErrorKind::NeedsSecret => Some(
            "give the secret with `--secret FILE`, `--passphrase`, \
             `--passphrase-file FILE` or PIPETAB_PASSPHRASE; \
             a recipient gives `--identity FILE`, and `seal` also takes `--recipient`",
        ),
        _ => error.help(),
    }
}

/// Tells the user, on standard error. Its diagnostics are left to the caller.
pub(crate) fn print(error: &Error) {
    terminal::message("error", error.message());
    if let Some(help) = help(error) {
        terminal::message("help", help);
    }
}
