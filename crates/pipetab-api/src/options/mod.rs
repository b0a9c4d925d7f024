//! The options of every function.

mod deserialize;
mod values;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::thread;

use dtl_security::{Secret, Wallet};
use pipetab_core::plumbing::option;
use pipetab_core::{Code, Column, Diagnostics, Severity, message};
use serde::Deserialize;

pub use values::{DateOrder, DecimalMark, Delimiter, Encoding, Layout, TimeZone, parse_schema};

use crate::error::{Error, Result};
use crate::format::Format;

/// The options of every function. They have the names and meanings of the command's flags, so
/// `date_order` is `--date-order`.
///
/// A function passes over the options that are not for it, so one value can serve several calls.
/// The exceptions are `key` and `secret`: a function that would not check them refuses them.
///
/// ```
/// use pipetab::{DateOrder, Options};
///
/// let mut options = Options::default();
/// options.date_order = Some(DateOrder::DayFirst);
/// options.schema = pipetab::parse_schema("zip:s")?;
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// They also deserialize, with each value spelled as on the command line. An unknown name is an error.
///
/// ```
/// let json = r#"{"date_order": "dmy", "schema": "zip:s", "ignore": ["dtl/unknown-domain"]}"#;
/// let options: pipetab::Options = serde_json::from_str(json)?;
/// assert_eq!(options.date_order, Some(pipetab::DateOrder::DayFirst));
/// # Ok::<(), serde_json::Error>(())
/// ```
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The format of the input. Without it, the extension decides, and then the content.
    pub from: Option<Format>,
    /// Makes a warning fail a validation, a reading or a conversion.
    pub strict: bool,
    /// Codes that are neither reported nor fixed. A function that passes data on refuses to ignore
    /// an error, since that would lose rows.
    #[serde(deserialize_with = "deserialize::codes")]
    pub ignore: Vec<Code>,
    /// How many diagnostics of each severity to keep; the rest are counted. The default is 100,
    /// and 0 keeps all.
    pub max_errors: usize,
    /// The most threads to use. The default is one for each core. No result depends on it.
    pub threads: Option<NonZeroUsize>,

    /// Takes only this table, or names the one table of a file that does not name it.
    pub table: Option<String>,
    /// Replaces a value that cannot be carried, with a warning, instead of failing.
    pub lossy: bool,
    /// The types of these columns; see [`parse_schema`]. Of two for one column, the later holds.
    #[serde(deserialize_with = "deserialize::schema")]
    pub schema: Vec<Column>,
    /// How to read dates such as `03/04/2026`.
    pub date_order: Option<DateOrder>,
    /// How to read numbers such as `1,234`.
    pub decimal: Option<DecimalMark>,
    /// The zone of times that have none.
    pub assume_tz: Option<TimeZone>,
    /// The delimiter of CSV input. Without it, it is detected.
    pub delimiter: Option<Delimiter>,
    /// The encoding of CSV input. Without it, it is detected.
    pub encoding: Option<Encoding>,
    /// In CSV and TSV, neither adds nor removes the apostrophe that keeps text from running as a
    /// formula.
    pub raw_text: bool,

    /// In JSON output, gives the file's header and each column's type as well.
    pub with_schema: bool,

    /// The hit policy to give a rule that is converted. A sheet's is otherwise `unique`.
    pub hit_policy: Option<dwd::HitPolicy>,
    /// All the values of some keys of a rule that is converted. Each deserializes from `KEY=VALUES`.
    #[serde(deserialize_with = "deserialize::values")]
    pub values: Vec<dwd::DeclaredValues>,
    /// How a rule is laid out in a format for tables.
    pub layout: Layout,

    /// Demands a signature by one of these keys. Each deserializes from a wallet, or from the text
    /// of a key file.
    #[serde(deserialize_with = "deserialize::wallets")]
    pub key: Vec<Wallet>,
    /// Demands that the file was encrypted with this secret, and decrypts it. It deserializes from
    /// the text of a secret's file, or from `{"passphrase": "…"}`.
    #[serde(deserialize_with = "deserialize::secret")]
    pub secret: Option<Arc<Secret>>,
    /// Demands that each key signed every row of every table.
    pub all_keys: bool,
    /// Lets [`verify`](crate::verify) accept a signed file without checking who signed it.
    pub integrity_only: bool,
    /// Accepts a sealed file of `dtl-parser` 1.2, which cannot prove that its rows are complete.
    pub legacy: bool,

    /// Has [`format()`](crate::format()) leave the columns of TDAT unaligned.
    pub compact: bool,
    /// Has [`fix`](crate::fix) also apply guesses. The command calls it `--unsafe`.
    pub unsafe_fixes: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            from: None,
            strict: false,
            ignore: Vec::new(),
            max_errors: 100,
            threads: None,
            table: None,
            lossy: false,
            schema: Vec::new(),
            date_order: None,
            decimal: None,
            assume_tz: None,
            delimiter: None,
            encoding: None,
            raw_text: false,
            with_schema: false,
            hit_policy: None,
            values: Vec::new(),
            layout: Layout::default(),
            key: Vec::new(),
            secret: None,
            all_keys: false,
            integrity_only: false,
            legacy: false,
            compact: false,
            unsafe_fixes: false,
        }
    }
}

impl Options {
    pub(crate) fn thread_count(&self) -> NonZeroUsize {
        let wanted = self.threads.filter(|_| !cfg!(target_family = "wasm"));
        let threads = wanted.or_else(|| thread::available_parallelism().ok());
        threads.unwrap_or(NonZeroUsize::MIN)
    }

    /// An empty list for one file.
    pub(crate) fn empty_diagnostics(&self) -> Diagnostics {
        let limit = match self.max_errors {
            0 => usize::MAX,
            limit => limit,
        };
        Diagnostics::with_limit(limit).ignoring(&self.ignore)
    }

    pub(crate) fn pipeline(&self) -> pipetab_convert::plumbing::PipelineOptions<'_> {
        pipetab_convert::plumbing::PipelineOptions {
            table: self.table.as_deref(),
            strict: self.strict,
            threads: self.thread_count(),
        }
    }

    /// Whether the input has to be verified before any of it is used.
    pub(crate) fn demands_proof(&self) -> bool {
        !self.key.is_empty() || self.secret.is_some() || self.all_keys
    }

    /// For a function that verifies nothing, whose caller must not think that it did.
    pub(crate) fn forbid_keys(&self, function: &str) -> Result<()> {
        if self.demands_proof() {
            return Err(Error::usage(
                format!("`{function}` checks no key or secret"),
                message![
                    "leave out ",
                    option("key"),
                    " and ",
                    option("secret"),
                    ", or call `verify`"
                ],
            ));
        }
        Ok(())
    }

    /// For a function that passes data on. Readers skip a row with an error, so ignoring the error
    /// would lose data.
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
}
