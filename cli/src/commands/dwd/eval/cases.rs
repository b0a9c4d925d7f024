//! Evaluates cases, and writes each result as soon as its case has been read.

use std::io::{self, BufWriter, Stdout, Write};

use pipetab::dwd::{Evaluation, Evaluator, Facts};
use pipetab::{Diagnostics, ErrorKind, Format, Options, Result};

use super::{OutputFormat, human};
use crate::input::InputFile;
use crate::output::{Pipe, stdout_failed};
use crate::plumbing::Decisions;
use crate::terminal;

/// The most unused names, and the most invalid cases, that are reported.
const MOST_REPORTED: usize = 100;

pub(super) struct Results<'a> {
    evaluator: &'a Evaluator<'a>,
    format: OutputFormat,
    out: BufWriter<Pipe<Stdout>>,
}

impl<'a> Results<'a> {
    pub(super) fn new(evaluator: &'a Evaluator<'a>, format: OutputFormat) -> Self {
        let out = BufWriter::with_capacity(64 * 1024, Pipe::new(io::stdout()));
        Self {
            evaluator,
            format,
            out,
        }
    }

    /// Evaluates a single case, whose facts all come from `--fact`.
    pub(super) fn of_flags(mut self, rule: &InputFile) -> Result<()> {
        let evaluation = self.evaluator.evaluate(&Facts::new());
        let evaluation =
            evaluation.map_err(|found| rule.refused_for(found, "cannot be evaluated"))?;
        self.write(&evaluation, None)?;
        self.flush()
    }

    /// Evaluates each case in `file`. Results stop at the first invalid case, so that the nth
    /// result always belongs to the nth case. Later cases are only checked.
    pub(super) fn of_file(mut self, file: &InputFile, options: &Options) -> Result<()> {
        let mut reader = pipetab::read_cases(file.input(), options)?;
        let mut is_stream = reader.format() != Format::Json;
        let (mut ahead, mut invalid, mut unused) = (None, 0, 0);
        let mut decisions = Decisions::warning_once(self.evaluator, MOST_REPORTED + 1);
        let mut warn = |warning| {
            unused += 1;
            if unused > MOST_REPORTED {
                return terminal::message("note", "further unused names are not shown");
            }
            file.report(&Diagnostics::from(warning));
        };
        while let Some(case) = ahead.take().or_else(|| reader.next()) {
            // Look ahead, since a file with only one case gets the detailed output.
            if !is_stream && self.format == OutputFormat::Human {
                ahead = reader.next();
                is_stream = ahead.is_some();
            }
            let evaluation = match case {
                Ok(facts) => {
                    let line = facts.line().filter(|_| is_stream);
                    let evaluation = decisions.decide(&facts, &mut warn);
                    evaluation.map(|evaluation| (evaluation, line))
                }
                Err(error) if error.kind() == ErrorKind::Invalid => {
                    Err(error.diagnostics().clone())
                }
                Err(error) => return Err(error),
            };
            match evaluation {
                Ok((evaluation, line)) if invalid == 0 => self.write(&evaluation, line)?,
                Ok(_) => {}
                Err(found) => {
                    self.flush()?;
                    file.report(&found);
                    invalid += 1;
                }
            }
            if invalid == MOST_REPORTED {
                let verdict = format!("has {invalid} invalid cases, and was read no further");
                return Err(file.refused(&verdict));
            }
            if reader.may_block() {
                self.flush()?;
            }
        }
        self.flush()?;
        file.report(&reader.warnings());
        if invalid == 0 {
            Ok(())
        } else {
            Err(file.refused("is invalid"))
        }
    }

    /// Writes one result. `line` is the case's line in the file, or `None` if it is the only case.
    fn write(&mut self, evaluation: &Evaluation<'_>, line: Option<u64>) -> Result<()> {
        let out = &mut self.out;
        let written = match (self.format, line) {
            (OutputFormat::Json, _) => {
                serde_json::to_writer(&mut *out, evaluation).map_err(Into::into)
            }
            (OutputFormat::Human, Some(line)) => {
                write!(out, "line {line}: {}", human::summary(evaluation))
            }
            (OutputFormat::Human, None) => {
                write!(out, "{}", human::account(evaluation, self.evaluator))
            }
        };
        written.and_then(|()| writeln!(out)).map_err(stdout_failed)
    }

    fn flush(&mut self) -> Result<()> {
        self.out.flush().map_err(stdout_failed)
    }
}
