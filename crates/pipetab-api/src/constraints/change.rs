//! Keeping a change from breaking the constraints.

use std::path::Path;

use dtl::plumbing::ROW_COUNT_MISMATCH;
use pipetab_core::Diagnostics;

use super::{Contract, Text, add_referring, require_name};
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

impl<'a> Contract<'a> {
    /// The contract that the new text of the file `name` has to keep. If that text is written to
    /// another file which has a contract of its own, it is that one.
    pub(crate) fn for_changing(name: &Path, options: &'a Options) -> Result<Option<Self>> {
        let Some(config) = options
            .config
            .as_ref()
            .filter(|config| config.has_constraints())
        else {
            return Ok(None);
        };
        let Some(destination) = &config.destination else {
            return require_name(name).map(|()| Self::of(name, options));
        };
        Ok(Self::of(destination, options).or_else(|| Self::of(name, options)))
    }

    /// Checks `text` as the new content of the file `name`, and returns the warnings. Its row counts
    /// may be out of date.
    ///
    /// Fails if it breaks a constraint, also one of a file that refers to it.
    pub(crate) fn check_change(&self, name: &Path, text: Text) -> Result<Diagnostics> {
        let text_name = text.name.clone();
        let ignored = [
            &self.options.ignore[..],
            &self.config.ignore,
            &[ROW_COUNT_MISMATCH],
        ];
        let mut found = self.options.empty_diagnostics().ignoring(&ignored.concat());
        let findings = self.check(text, &mut found)?;
        // Whoever wrote the text has reported the reader's warnings.
        found.keep_only_errors();
        found.absorb(findings.own);
        add_referring(&mut found, &findings.referring);
        if found.fail(self.config.strict) {
            let verdict = "was not changed, since it would break its constraints";
            let error = Error::judging(ErrorKind::Refused, name, verdict);
            return Err(error.with_diagnostics(text_name, found));
        }
        Ok(found)
    }
}
