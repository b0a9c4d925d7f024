//! The bridge between the table model and Apache Arrow, for data frames and for Parquet.
//!
//! [`import`] turns Arrow's arrays into rows, and [`export`] rows into arrays. [`metadata`] carries
//! what Arrow has no place for.

pub(crate) mod codes;
pub(crate) mod export;
pub(crate) mod import;
pub(crate) mod metadata;

use std::fmt::Display;

use pipetab_core::plumbing::option;
use pipetab_core::{Code, Diagnostic, RowError, message};

use codes::FormatCodes;
pub use export::{ArrowExporter, ArrowRows};
pub use import::arrow_source;

/// The Julian day of 1970-01-01, from which Arrow and Parquet count.
const EPOCH_DAY: i32 = 2_440_588;

/// The extension type of a text column that holds JSON.
const JSON_EXTENSION: &str = "arrow.json";

#[derive(Debug)]
struct Loss {
    /// What is wrong with the value.
    reason: String,
    /// What a lossy conversion puts in its place.
    substitute: &'static str,
}

impl Loss {
    #[cold]
    fn new(reason: impl Display, substitute: &'static str) -> Box<Self> {
        let reason = reason.to_string();
        Box::new(Self { reason, substitute })
    }

    /// The error, or if `lossy` the warning. `locate` adds the table, row and column to a reason.
    fn report(
        self,
        codes: &FormatCodes,
        lossy: bool,
        locate: impl FnOnce(String) -> RowError,
    ) -> Diagnostic {
        let say = |code: Code, reason| Diagnostic::new(code, locate(reason).to_string());
        let Self { reason, substitute } = self;
        if lossy {
            let reason = format!("{reason}, so it became {substitute}");
            return say(codes.changed_value, reason);
        }
        let help = message!["with ", option("lossy"), " it becomes ", substitute];
        say(codes.unfit_value, reason).with_help(help)
    }
}
