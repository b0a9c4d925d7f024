//! What follows from the options, and which of them a function or a format refuses.

use std::borrow::Cow;
use std::collections::HashSet;
use std::num::NonZeroUsize;
use std::path::Path;
use std::thread;

use pipetab_core::plumbing::option;
use pipetab_core::{Code, Column, Diagnostics, Severity, message};

use super::Options;
use crate::error::{Error, ErrorKind, Result};
use crate::filter::Filter;
use crate::format::Format;

impl Options {
    pub(crate) fn thread_count(&self) -> NonZeroUsize {
        let wanted = self.threads.filter(|_| !cfg!(target_family = "wasm"));
        let threads = wanted.or_else(|| thread::available_parallelism().ok());
        threads.unwrap_or(NonZeroUsize::MIN)
    }

    /// Creates an empty list of diagnostics for one file, with the limit and filters of these
    /// options.
    pub(crate) fn empty_diagnostics(&self) -> Diagnostics {
        let limit = match self.max_errors {
            0 => usize::MAX,
            limit => limit,
        };
        let list = Diagnostics::with_limit(limit).ignoring(&self.ignore);
        if self.has_secrecy() {
            return crate::codes::concealing(list);
        }
        list
    }

    /// Whether the input has to be verified before any of it is used.
    pub(crate) fn demands_proof(&self) -> bool {
        let demands = self.require.is_some() || self.all_keys || !self.trust.is_empty();
        demands || self.readers.is_some() || self.checks_signer() || self.decrypts()
    }

    /// Fails if an option asks for verification. A function that verifies nothing calls this, so
    /// that its caller cannot believe that it did.
    pub(crate) fn forbid_keys(&self, function: &str) -> Result<()> {
        if self.demands_proof() {
            return Err(Error::usage(
                format!("`{function}` checks no key or secret"),
                message![
                    "leave out ",
                    option("key"),
                    ", ",
                    option("secret"),
                    " and every other option that demands a proof, or call `verify`"
                ],
            ));
        }
        Ok(())
    }

    /// With `strict`, fails if there is a warning about the file `name`, which is then not to be
    /// written. The functions that seal and change files leave this to their caller.
    #[doc(hidden)]
    pub fn check_warnings(&self, name: &Path, warnings: &Diagnostics) -> Result<()> {
        if !warnings.fail(self.strict) {
            return Ok(());
        }
        let error = Error::judging(
            ErrorKind::Refused,
            name,
            "has warnings, so nothing was written",
        );
        Err(error.with_diagnostics(name, warnings.clone()))
    }

    /// Fails if `ignore` lists an error code. A function that returns or writes data calls this:
    /// readers skip a row with an error, so ignoring the error would lose data.
    pub(crate) fn forbid_ignored_errors(&self) -> Result<()> {
        let is_error = |code: &&Code| code.severity() == Severity::Error;
        match self.ignore.iter().find(is_error) {
            Some(code) => Err(Error::usage(
                format!("`{code}` is an error, and ignoring it here would lose data"),
                "mend the input; only `validate` can ignore errors",
            )),
            None => Ok(()),
        }
    }

    /// Whether a secret or an identity is set.
    pub(crate) fn decrypts(&self) -> bool {
        !self.secret.is_empty() || self.identity.is_some()
    }

    pub(crate) fn checks_signer(&self) -> bool {
        !self.key.is_empty() || self.signers.is_some()
    }

    /// Returns a copy without the secrets. When they are meant for encrypting, `demands_proof` must
    /// not count them.
    pub(crate) fn without_secrets(&self) -> Self {
        Self {
            secret: Vec::new(),
            ..self.clone()
        }
    }

    /// Returns a copy without the secrets and the identity.
    pub(crate) fn without_decryption(&self) -> Self {
        Self {
            identity: None,
            ..self.without_secrets()
        }
    }

    /// Returns these options with the `ignore` and `strict` of the configuration added.
    pub(crate) fn with_settings(&self) -> Cow<'_, Self> {
        let mut options = Cow::Borrowed(self);
        if let Some(config) = &self.config
            && (config.strict || !config.ignore.is_empty())
        {
            options.to_mut().strict |= config.strict;
            options.to_mut().ignore.extend(&config.ignore);
        }
        options
    }

    /// Returns a copy that asks for no verification, for reading a second input such as new rows.
    pub(crate) fn without_demands(&self) -> Self {
        Self {
            key: Vec::new(),
            signers: None,
            trust: Vec::new(),
            secret: Vec::new(),
            identity: None,
            require: None,
            readers: None,
            ..self.clone()
        }
    }

    /// Whether the input or the output is encrypted.
    pub(crate) fn has_secrecy(&self) -> bool {
        self.decrypts() || !self.recipient.is_empty()
    }

    /// The last type that `schema` gives each column.
    pub(super) fn latest_types(&self) -> Vec<Column> {
        let mut seen = HashSet::new();
        let latest_first = self.schema.iter().rev();
        let latest = latest_first.filter(|column| seen.insert(column.name()));
        latest.cloned().collect()
    }

    /// Whether only some rows or columns are wanted.
    pub(crate) fn selects(&self) -> bool {
        !self.columns.is_empty() || !self.r#where.is_empty()
    }

    /// Fails if only some rows or columns are wanted. A function that works on whole tables calls
    /// this, since it would take what is left out for deleted.
    pub(crate) fn forbid_selection(&self) -> Result<()> {
        if self.selects() {
            let problem = message![
                option("columns"),
                " and ",
                option("where"),
                " do not apply here"
            ];
            return Err(Error::usage(problem, "pick the rows with `convert` first"));
        }
        Ok(())
    }

    /// The columns that `columns` and `where` name. It is empty if all columns are needed.
    pub(crate) fn used_columns(&self) -> Vec<String> {
        let tested = self.r#where.iter().filter(|_| !self.columns.is_empty());
        let tested = tested.flat_map(Filter::possible_columns).map(str::to_owned);
        self.columns.iter().cloned().chain(tested).collect()
    }

    /// Fails on an option that the input format has no use for. Ignoring the option would return
    /// other rows than were asked for.
    pub(crate) fn check_input(&self, format: Format) -> Result<()> {
        let is_csv = matches!(format, Format::Csv | Format::Tsv);
        let is_json = matches!(format, Format::Json | Format::Ndjson);
        let is_grid = is_csv || format == Format::Xlsx;
        let csv = ("CSV", is_csv);
        let json = ("JSON", is_json);
        let grids = ("CSV and workbooks", is_grid);
        let rows = ("CSV, workbooks and JSON", is_grid || is_json);
        let uses = [
            ("no_header", self.no_header, rows),
            (
                "skip_rows",
                self.skip_rows.is_some_and(|rows| rows > 0),
                rows,
            ),
            ("skip_footer", self.skip_footer > 0, rows),
            ("comment", self.comment.is_some(), grids),
            ("range", self.range.is_some(), grids),
            ("quote", self.quote.is_some(), csv),
            ("escape", self.escape.is_some(), csv),
            ("rows_at", self.rows_at.is_some(), json),
            ("orient", self.orient.is_some(), json),
        ];
        if let Some((name, _, (formats, _))) = uses
            .into_iter()
            .find(|&(_, is_given, (_, fits))| is_given && !fits)
        {
            return Err(Error::usage(
                message![
                    option(name),
                    format!(" is for {formats}, but the input is {format}")
                ],
                message![
                    "leave it out, or name the right format with ",
                    option("from")
                ],
            ));
        }
        if is_csv {
            self.check_marks()?;
        }
        Ok(())
    }

    /// Fails if one character has two meanings in CSV.
    fn check_marks(&self) -> Result<()> {
        let quote = self.quote.unwrap_or_default().0;
        // A quote that escapes itself is ordinary CSV.
        let escape = self.escape.filter(|escape| Some(escape.0) != quote);
        let marks = [
            ("delimiter", self.delimiter.map(|delimiter| delimiter.0)),
            ("quote", quote),
            ("comment", self.comment.map(|comment| comment.0)),
            ("escape", escape.map(|escape| escape.0)),
        ];
        for (at, &(name, mark)) in marks.iter().enumerate() {
            let earlier = marks[..at].iter().find(|other| other.1 == mark);
            if let (Some(&(other, _)), Some(_)) = (earlier, mark) {
                let same = " are the same character";
                let message = message![option(other), " and ", option(name), same];
                return Err(Error::usage(message, "give each its own"));
            }
        }
        Ok(())
    }

    /// Fails on an option that the output format has no use for.
    pub(crate) fn check_output(&self, to: Format) -> Result<()> {
        let given = [
            ("out_delimiter", self.out_delimiter.is_some()),
            ("bom", self.bom),
        ];
        match given.into_iter().find(|(_, is_given)| *is_given) {
            Some((name, _)) if !matches!(to, Format::Csv | Format::Tsv) => Err(Error::usage(
                message![option(name), " is for CSV and TSV output"],
                message![
                    "leave it out, or use ",
                    option("to").with_value(Format::Csv)
                ],
            )),
            _ => Ok(()),
        }
    }
}
