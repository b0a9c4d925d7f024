//! Apache Parquet, through the column API of the `parquet` crate.

pub(crate) mod codes;
mod metadata;
mod read;
mod write;

use std::fmt::Display;

use pipetab_core::{Code, Diagnostic, RowError};

use crate::pipeline::sink::at_line;

pub use read::parquet_source;
pub use write::ParquetSink;

/// The Julian day of 1970-01-01, from which Parquet counts.
const EPOCH_DAY: i32 = 2_440_588;

/// A value that cannot be carried, in either direction.
#[derive(Debug)]
struct Loss {
    /// What is wrong with the value.
    reason: String,
    /// What `--lossy` puts in its place.
    substitute: &'static str,
}

impl Loss {
    fn new(reason: impl Display, substitute: &'static str) -> Self {
        let reason = reason.to_string();
        Self { reason, substitute }
    }

    /// The error, or if `lossy` the warning. `locate` adds the table, row and column to a reason.
    fn report(
        self,
        lossy: bool,
        line: Option<u64>,
        locate: impl FnOnce(String) -> RowError,
    ) -> Diagnostic {
        let say = |code: Code, reason| Diagnostic::new(code, locate(reason).to_string());
        let Self { reason, substitute } = self;
        let diagnostic = match lossy {
            true => say(
                codes::CHANGED_VALUE,
                format!("{reason}, so it became {substitute}"),
            ),
            false => say(codes::UNFIT_VALUE, reason)
                .with_help(format!("with `--lossy` it becomes {substitute}")),
        };
        at_line(diagnostic, line)
    }
}
