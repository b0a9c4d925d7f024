//! One call's work on one input, and what it has found so far.

use std::io;
use std::path::{Path, PathBuf};

use dwd::plumbing::Declarations;
use pipetab_convert::plumbing::{ConvertError, PipelineOptions, SelectionError, Sink, convert};
use pipetab_core::plumbing::{Source, did_you_mean, option};
use pipetab_core::{Diagnostics, message};

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

pub(crate) struct Job<'a> {
    pub(crate) name: PathBuf,
    pub(crate) options: &'a Options,
    pub(crate) found: Diagnostics,
    /// The table to pick, unless the reader has done so.
    pub(crate) table: Option<&'a str>,
    /// What to declare in a rule, unless the reader has done so.
    pub(crate) declarations: Declarations<'a>,
    /// Whether cells of CSV and xlsx stay text, where their types would be inferred.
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
            ..self.options.pipeline()
        }
    }

    /// Does `work`. What it finds comes with its result, or with its error.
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

    /// The error for input that does not allow what was asked, as `verdict` says after its name.
    pub(crate) fn refused(&self, verdict: &str) -> Error {
        Error::judging(ErrorKind::Refused, &self.name, verdict)
    }

    /// The same, with the diagnostics that say why.
    pub(crate) fn refused_for(&self, errors: Diagnostics, verdict: &str) -> Error {
        self.refused(verdict).with_diagnostics(&self.name, errors)
    }
}

pub(crate) fn pipeline_error(name: &Path, error: ConvertError) -> Error {
    let selection = match error {
        // A source has no other way to say that the options do not fit its tables.
        ConvertError::Read(error) => {
            return error
                .downcast()
                .unwrap_or_else(|error| Error::read(name, error));
        }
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
                "pick one with ",
                option("table").with_placeholder("NAME"),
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

pub(crate) fn needs_secret(problem: String) -> Error {
    let help = message!["give the secret with ", option("secret")];
    Error::new(ErrorKind::NeedsSecret, problem).advising(help)
}
