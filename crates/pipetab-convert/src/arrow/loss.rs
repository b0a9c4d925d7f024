//! A value that cannot be carried, in either direction.

use std::fmt::Display;

use pipetab_core::plumbing::option;
use pipetab_core::{Code, Diagnostic, RowError, message};

use super::codes::FormatCodes;

#[derive(Debug)]
pub(super) struct Loss {
    /// What is wrong with the value.
    reason: String,
    /// What a lossy conversion puts in its place.
    pub(super) substitute: &'static str,
}

impl Loss {
    #[cold]
    pub(super) fn new(reason: impl Display, substitute: &'static str) -> Box<Self> {
        let reason = reason.to_string();
        Box::new(Self { reason, substitute })
    }

    /// The error, or if `lossy` the warning. `locate` adds the table, row and column to a reason.
    pub(super) fn report(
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
