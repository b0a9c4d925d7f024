//! Why reading stops, and the guard around the `parquet` crate.

use std::fmt::Display;
use std::io;

use parquet::errors::ParquetError;
use pipetab_core::{Diagnostic, Diagnostics};

use crate::input::catch_panic::catch_panic;
use crate::parquet::codes;

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    /// The bytes could not be had, which says nothing about them.
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("{0}")]
    Damaged(String),
    #[error("{0}")]
    TooLarge(String),
    #[error("{0}")]
    Unsupported(String),
    #[error("{0}")]
    Columns(String),
}

impl Fault {
    pub(super) fn damaged(reason: impl Display) -> Self {
        Self::Damaged(reason.to_string())
    }

    /// `what` is past a limit of `bytes`.
    pub(super) fn too_large(what: &str, bytes: usize) -> Self {
        Self::TooLarge(format!("{what} more than the limit of {} MiB", bytes >> 20))
    }

    /// Says where in the file it is.
    pub(super) fn within(mut self, place: impl Display) -> Self {
        if let Self::Damaged(why) | Self::TooLarge(why) | Self::Unsupported(why) = &mut self {
            *why = format!("{place}: {why}");
        }
        self
    }

    pub(super) fn report(self, found: &mut Diagnostics) -> io::Result<()> {
        let (code, message, help) = match self {
            Self::Io(error) => return Err(error),
            Self::Columns(why) => {
                found.push(Diagnostic::new(codes::INVALID_COLUMNS, why));
                return Ok(());
            }
            Self::Damaged(why) => (
                codes::DAMAGED,
                format!("this is not a sound Parquet file: {why}"),
                "fetch or export the file again",
            ),
            Self::TooLarge(why) => (
                codes::TOO_LARGE,
                why,
                "unless the file is damaged, export it with smaller pages or in several parts",
            ),
            Self::Unsupported(why) => (codes::UNSUPPORTED, why, "export the data again without it"),
        };
        found.push(Diagnostic::new(code, message).with_help(help));
        Ok(())
    }
}

impl From<ParquetError> for Fault {
    fn from(error: ParquetError) -> Self {
        match error {
            ParquetError::External(cause) => match cause.downcast::<Self>() {
                Ok(fault) => *fault,
                Err(cause) => Self::damaged(cause),
            },
            ParquetError::General(why) | ParquetError::EOF(why) => Self::Damaged(why),
            ParquetError::NYI(why) => Self::Unsupported(why),
            error => Self::damaged(error),
        }
    }
}

impl From<Fault> for ParquetError {
    fn from(fault: Fault) -> Self {
        Self::External(Box::new(fault))
    }
}

/// Calls into the `parquet` crate, and takes a panic there for damage.
pub(super) fn guard<T>(call: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, Fault> {
    Ok(catch_panic(call).ok_or_else(|| Fault::damaged("its bytes do not decode"))??)
}
