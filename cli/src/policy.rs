//! Which diagnostics are shown, and which of them fail a file.

use pipetab_core::{Code, Diagnostics, Severity};

use crate::codes;
use crate::config::Config;
use crate::failure::Failure;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Diagnostics")]
pub(crate) struct Policy {
    /// Fail on warnings too
    #[arg(long)]
    pub(crate) strict: bool,

    /// Leave out this code, such as dtl/unknown-domain (repeat it, or separate codes by commas)
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = codes::parse)]
    ignore: Vec<Code>,

    /// Show this many diagnostics of each severity for a file and count the rest; 0 shows all
    #[arg(long, value_name = "N", default_value_t = 100)]
    max_errors: usize,
}

impl Policy {
    /// These options on top of `config`.
    pub(crate) fn over(&self, config: &Config) -> Self {
        Self {
            strict: self.strict || config.strict,
            ignore: [&*self.ignore, &config.ignore].concat(),
            max_errors: self.max_errors,
        }
    }

    /// An empty list for one file.
    pub(crate) fn diagnostics(&self) -> Diagnostics {
        let limit = match self.max_errors {
            0 => usize::MAX,
            limit => limit,
        };
        Diagnostics::with_limit(limit).ignoring(&self.ignore)
    }

    pub(crate) fn fails(&self, diagnostics: &Diagnostics) -> bool {
        diagnostics.has_errors() || (self.strict && diagnostics.count(Severity::Warning) > 0)
    }

    /// For commands that pass data on. Readers skip a row with an error, so ignoring it loses data.
    pub(crate) fn forbid_ignored_errors(&self) -> Result<(), Failure> {
        let is_error = |code: &&Code| code.severity() == Severity::Error;
        match self.ignore.iter().find(is_error) {
            Some(code) => Err(Failure::usage(
                format!("`{code}` is an error, and ignoring it here would lose data"),
                "mend the input; only `validate` can ignore errors",
            )),
            None => Ok(()),
        }
    }
}
