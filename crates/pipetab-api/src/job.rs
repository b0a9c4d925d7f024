//! The state of one call on one input: its options, and the diagnostics found so far.

use std::io;
use std::path::{Path, PathBuf};

use dwd::plumbing::Declarations;
use pipetab_convert::plumbing::{ConvertError, PipelineOptions, SelectionError, Sink, convert};
use pipetab_core::plumbing::{Message, Source, did_you_mean, option, quote};
use pipetab_core::{Diagnostics, message};

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

pub(crate) struct Job<'a> {
    pub(crate) name: PathBuf,
    pub(crate) options: &'a Options,
    pub(crate) found: Diagnostics,
    /// The table to select, or `None` if the reader has already selected it.
    pub(crate) table: Option<&'a str>,
    /// The hit policy and values to declare in a rule. Empty if the reader has already applied
    /// them.
    pub(crate) declarations: Declarations<'a>,
    /// Whether CSV and xlsx cells are kept as text instead of having their types inferred.
    pub(crate) keeps_text: bool,
}

impl<'a> Job<'a> {
    pub(crate) fn new(name: &Path, options: &'a Options) -> Self {
        Self {
            name: name.to_owned(),
            options,
            found: options.empty_diagnostics(),
            table: options.table.as_deref(),
            declarations: Declarations {
                policy: options.hit_policy,
                values: &options.values,
            },
            keeps_text: false,
        }
    }

    pub(crate) fn pipeline(&self) -> PipelineOptions<'a> {
        PipelineOptions {
            table: self.table,
            strict: self.options.strict,
            threads: self.options.thread_count(),
        }
    }

    /// Runs `work`, and attaches the diagnostics to its result or its error.
    pub(crate) fn run<T>(
        mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Diagnostics)> {
        match work(&mut self) {
            Ok(value) => Ok((value, self.found)),
            Err(error) => Err(error.with_diagnostics(self.name, self.found)),
        }
    }

    /// Writes the chosen tables of `source` to `sink`.
    pub(crate) fn carry(&mut self, source: &mut dyn Source, sink: impl Sink) -> Result<()> {
        let carried = convert(source, sink, self.pipeline(), &mut self.found);
        carried.map_err(|error| pipeline_error(&self.name, error))
    }

    pub(crate) fn unreadable(&self, error: io::Error) -> Error {
        Error::read(&self.name, error)
    }

    pub(crate) fn invalid(&self) -> Error {
        Error::invalid(&self.name)
    }

    /// Creates the error for input that cannot be used as asked. Its message is the input's name
    /// followed by `verdict`.
    pub(crate) fn refused(&self, verdict: &str) -> Error {
        Error::judging(ErrorKind::Refused, &self.name, verdict)
    }

    /// Like `refused`, with the diagnostics that say why.
    pub(crate) fn refused_for(&self, errors: Diagnostics, verdict: &str) -> Error {
        self.refused(verdict).with_diagnostics(&self.name, errors)
    }
}

pub(crate) fn pipeline_error(name: &Path, error: ConvertError) -> Error {
    let selection = match error {
        ConvertError::Read(error) => return Error::of_stream(name, error),
        ConvertError::Write(error) => return Error::output(error),
        ConvertError::Invalid => return Error::invalid(name),
        ConvertError::Selection(selection) => selection,
    };
    let problem = selection.to_string();
    match selection {
        SelectionError::Encrypted { .. } => needs_secret(problem),
        SelectionError::Several { .. } => Error::usage(
            problem,
            message![
                pick_a_table(),
                ", or write a file for each with ",
                option("output").with_placeholder("FOLDER/"),
            ],
        ),
        SelectionError::Unknown { name, tables } => {
            match did_you_mean(&name, tables.iter().map(String::as_str)) {
                Some(help) => Error::usage(problem, help),
                None => Error::new(ErrorKind::Usage, problem),
            }
        }
    }
}

/// The help for an input that has several tables where one is needed.
/// The position of the table `wanted` among the `names` of those in `file`, or of its only table.
pub(crate) fn choose_table(names: &[&str], file: &Path, wanted: Option<&str>) -> Result<usize> {
    let file = file.display();
    let listed = || Vec::from_iter(names.iter().copied().take(20).map(quote)).join(", ");
    match (wanted, names) {
        (_, []) => Err(Error::new(
            ErrorKind::Refused,
            format!("{file} has no data table"),
        )),
        (None, [_]) => Ok(0),
        (None, _) => Err(Error::usage(
            format!("{file} has several tables: {}", listed()),
            pick_a_table(),
        )),
        (Some(name), _) => names.iter().position(|&it| it == name).ok_or_else(|| {
            let help = did_you_mean(name, names.iter().copied());
            let help = help.unwrap_or_else(|| format!("it has {}", listed()));
            Error::usage(format!("{file} has no data table {}", quote(name)), help)
        }),
    }
}

pub(crate) fn pick_a_table() -> Message {
    message!["pick one with ", option("table").with_placeholder("NAME")]
}

pub(crate) fn needs_secret(problem: String) -> Error {
    let help = message!["give the secret with ", option("secret")];
    Error::new(ErrorKind::NeedsSecret, problem).advising(help)
}
