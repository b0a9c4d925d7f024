//! Many cases: reading their facts from JSON or from a table, and deciding them in turn.

use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;

use dwd::{Evaluation, Evaluator, Facts, FactsReader, ReadError};
use pipetab_core::{Diagnostic, Diagnostics, Schema};

use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use crate::input::{Bytes, Input};
use crate::job::Job;
use crate::options::Options;
use crate::read::{Reader, read_for};

/// Starts reading the cases in an input. A case is one set of facts to evaluate a rule on. NDJSON
/// and CSV are read in constant memory.
///
/// JSON is read by [`FactsReader`]. In any other format, each row is a case. CSV and xlsx cells are
/// kept as text, unless [`Options::schema`] gives their column a type.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let cases = pipetab::read_cases(Input::bytes("age,zip\n9,01730\n40,\n"), &Options::default())?;
/// let counts: Vec<_> = cases.map(|facts| facts.unwrap().iter().count()).collect();
/// assert_eq!(counts, [2, 1]);
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the input cannot be opened. Other errors come from iterating over the [`Cases`].
pub fn read_cases(mut input: Input, options: &Options) -> Result<Cases> {
    let name = input.name.clone();
    let named = options.from.or_else(|| Format::of_input_path(&name));
    let format = match named {
        Some(json @ (Format::Json | Format::Ndjson)) => json,
        _ if options.from.is_none() && input.starts_like_json()? => Format::Json,
        Some(format) => format,
        // If the format is unknown, the JSON reader gives the most helpful message.
        None => input.sniff()?.unwrap_or(Format::Json),
    };
    let source = match format {
        Format::Json | Format::Ndjson => {
            options.forbid_keys("read_cases")?;
            let bytes: Bytes = Box::new(input.open()?);
            Source::Json(match format {
                Format::Ndjson => FactsReader::ndjson(bytes),
                _ => FactsReader::new(bytes),
            })
        }
        _ => Source::Table(open_table(input, options)?.0.into()),
    };
    Ok(Cases {
        name,
        format,
        source,
        has_ended: false,
        is_doubtful: named.is_none(),
    })
}

/// Returns a reader at the start of the first table. CSV and xlsx cells are kept as text.
pub(super) fn open_table(input: Input, options: &Options) -> Result<(Reader, Schema)> {
    let mut job = Job::new(&input.name, options);
    job.keeps_text = true;
    let refused = job.refused("has no table of cases");
    let mut reader = read_for(input, job)?;
    let schema = reader
        .next_table()?
        .cloned()
        .filter(|_| reader.rule().is_none());
    Ok((reader, schema.ok_or(refused)?))
}

/// Starts the error for a second table, whose cases would be ignored.
pub(super) const FOLLOWED: &str = "the cases are followed by another table";

/// An iterator over the [`Facts`] of each case in an input; see [`read_cases`].
///
/// For JSON, iteration continues after a case that is [`ErrorKind::Invalid`]. For a table, it ends
/// at the first error.
pub struct Cases {
    name: PathBuf,
    format: Format,
    source: Source,
    has_ended: bool,
    /// Whether the input may not be a table at all: its format was guessed, and no row has been
    /// read.
    is_doubtful: bool,
}

enum Source {
    Json(FactsReader<Bytes>),
    Table(Box<Reader>),
}

impl Cases {
    /// The format in which the input is read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The warnings so far from reading a table, such as what was assumed. JSON has none.
    pub fn warnings(&self) -> Diagnostics {
        match &self.source {
            Source::Json(_) => Diagnostics::new(),
            Source::Table(reader) => reader.warnings().clone(),
        }
    }

    /// Whether reading the next case may block. If so, flush your results first.
    pub fn may_block(&self) -> bool {
        matches!(&self.source, Source::Json(reader) if reader.may_block())
    }
}

impl Iterator for Cases {
    type Item = Result<Facts>;

    fn next(&mut self) -> Option<Result<Facts>> {
        let name = &self.name;
        match &mut self.source {
            _ if self.has_ended => None,
            Source::Json(reader) => Some(reader.next()?.map_err(|error| match error {
                ReadError::Invalid(found) => Error::invalid(name).with_diagnostics(name, found),
                ReadError::Io(error) => Error::read(name, error),
                error => Error::new(ErrorKind::Usage, error.to_string()),
            })),
            Source::Table(reader) => {
                let case = reader
                    .next_row()
                    .map(|row| row.map(Facts::from_row))
                    .transpose();
                self.has_ended = !matches!(case, Some(Ok(_)));
                if std::mem::take(&mut self.is_doubtful) && case.is_none() {
                    let refused = Error::judging(ErrorKind::Refused, name, "has no cases");
                    return Some(Err(refused.with_help(
                        "give a JSON object, or a table with a case in each row",
                    )));
                }
                case.or_else(|| reader.expect_end(FOLLOWED).err().map(Err))
            }
        }
    }
}

impl fmt::Debug for Cases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut cases = f.debug_struct("Cases");
        cases.field("name", &self.name).finish_non_exhaustive()
    }
}

/// Decides one case after another, and warns of facts that name nothing in the rule.
#[derive(Debug)]
pub struct Decisions<'a> {
    evaluator: &'a Evaluator<'a>,
    /// The names that have had their warning. `None` if each case gets its own.
    warned: Option<HashSet<String>>,
    most_names: usize,
}

impl<'a> Decisions<'a> {
    /// Warns once about each name, and about at most `most_names`. The command does this, since a
    /// file may have a million cases with the same mistake.
    pub fn warning_once(evaluator: &'a Evaluator<'a>, most_names: usize) -> Self {
        Self {
            evaluator,
            warned: Some(HashSet::new()),
            most_names,
        }
    }

    pub(super) fn warning_of_every_case(evaluator: &'a Evaluator<'a>) -> Self {
        Self {
            warned: None,
            ..Self::warning_once(evaluator, usize::MAX)
        }
    }

    /// Decides a case, or says why its facts do not fit the rule.
    pub fn decide(
        &mut self,
        facts: &Facts,
        mut warn: impl FnMut(Diagnostic),
    ) -> Result<Evaluation<'a>, Diagnostics> {
        for fact in facts.iter() {
            if let Some(warned) = &self.warned
                && (warned.len() == self.most_names || warned.contains(fact.name()))
            {
                continue;
            }
            if let Some(warning) = self.evaluator.check_name(fact) {
                warn(warning);
                if let Some(warned) = &mut self.warned {
                    warned.insert(fact.name().to_owned());
                }
            }
        }
        self.evaluator.evaluate(facts)
    }
}
