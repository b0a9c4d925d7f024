//! The totals of a run over many files.

use std::fmt;

use pipetab_core::plumbing::plural;
use pipetab_core::{Diagnostics, Severity};

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Summary {
    /// Files with a verdict.
    pub(crate) checked: u64,
    /// Those of them that failed.
    pub(crate) failed: u64,
    /// Paths without one, such as a missing file.
    pub(crate) unchecked: u64,
    pub(crate) errors: u64,
    pub(crate) warnings: u64,
}

impl Summary {
    /// Adds the errors and warnings of one file, shown or not.
    pub(crate) fn count(&mut self, found: &Diagnostics) {
        self.errors += found.count(Severity::Error);
        self.warnings += found.count(Severity::Warning);
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Checked {}: ", plural(self.checked, "file"))?;
        match self.errors {
            0 => write!(f, "no errors")?,
            errors => write!(f, "{}", plural(errors, "error"))?,
        }
        if self.warnings > 0 {
            write!(f, ", {}", plural(self.warnings, "warning"))?;
        }
        if self.failed > 0 {
            write!(f, "; {} failed", plural(self.failed, "file"))?;
        }
        if self.unchecked > 0 {
            write!(
                f,
                "; {} could not be checked",
                plural(self.unchecked, "path")
            )?;
        }
        write!(f, ".")
    }
}
