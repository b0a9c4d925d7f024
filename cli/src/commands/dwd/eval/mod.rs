//! `pipetab dwd eval`

mod human;

use std::io::{self, BufWriter, Stdout, Write};
use std::path::PathBuf;

use pipetab::dwd::{Evaluation, Evaluator, Facts, Missing};
use pipetab::{Diagnostic, Diagnostics, ErrorKind, Format, Options, Result};

use super::{OutputFormat, load, readings, second_input};
use crate::commands::Global;
use crate::failure::{Status, usage};
use crate::input::InputFile;
use crate::options::CaseFlags;
use crate::output::{Pipe, stdout_failed};
use crate::plumbing::{Decisions, quote};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  # See which facts the rule needs
  pipetab dwd eval rule.dwd
  # Get the answer for one case
  pipetab dwd eval rule.dwd --fact 'is a member=true' --fact age=11
  # Print a line of JSON for each case in a file
  pipetab dwd eval rule.dwd --facts cases.ndjson --output-format json";

/// Run a rule on some facts, and print its answer
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The rule, or - for standard input
    file: PathBuf,

    /// Read the facts from this file, or - for standard input. A JSON object is one case; NDJSON, a
    /// JSON array or a table holds many
    #[arg(long, value_name = "FILE")]
    facts: Option<PathBuf>,

    /// Give one fact, which overrides --facts (repeatable). Either give a value to compare, as in
    /// age=11, or set a condition to true, false, unknown or both by its id or sentence, as in
    /// W3.1=true
    #[arg(long, value_name = "NAME=VALUE")]
    fact: Vec<String>,

    /// The value of a condition for which no fact is given
    #[arg(long, value_name = "VALUE", default_value = "unknown")]
    missing: MissingValue,

    /// The format of the result
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: OutputFormat,

    #[command(flatten)]
    reading: CaseFlags,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum MissingValue {
    Unknown,
    False,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let input = InputFile::named(&args.file);
    let file = args.facts.as_deref().map(|path| second_input(&input, path));
    let file = file.transpose()?;
    let rule = load(&input, &[])?;
    let mut options = args.reading.options(global.options());
    options.missing = match args.missing {
        MissingValue::Unknown => Missing::Unknown,
        MissingValue::False => Missing::False,
    };
    let evaluator = rule.evaluator(&options)?;
    input.report(evaluator.warnings());
    let evaluator = with_flags(evaluator, &args.fact)?;
    let results = Results::new(&evaluator, args.output_format);
    match file {
        Some(file) => results.of_file(&file, &options)?,
        None => results.of_flags(&input)?,
    }
    Ok(Status::Fine)
}

fn with_flags<'a>(evaluator: Evaluator<'a>, flags: &[String]) -> Result<Evaluator<'a>> {
    let mut facts = Facts::new();
    for flag in flags {
        // Split at the `=` that gives the longest known name: `size = large=true` sets the
        // condition `size = large`, even if `size` is a key. If no name is known, split at the last
        // `=`, as for a mistyped sentence.
        let known = readings(flag).rfind(|(name, _)| evaluator.knows(name));
        let (name, value) = known
            .or_else(|| readings(flag).next_back())
            .ok_or_else(|| {
                let problem = format!("`--fact` {} has no `=`", quote(flag));
                usage(
                    problem,
                    "write `--fact NAME=VALUE`, as in `--fact W3.1=true`",
                )
            })?;
        facts = facts.with(name, value.trim());
    }
    let misuse = |mistake: Diagnostic| usage(mistake.message(), mistake.help().unwrap_or_default());
    if let Some(unknown) = facts.iter().find_map(|fact| evaluator.check_name(fact)) {
        return Err(misuse(unknown));
    }
    evaluator
        .overriding(&facts)
        .map_err(|found| misuse(found.into_iter().next().expect("a refusal has a reason")))
}

/// The most unused names, and the most invalid cases, that are reported.
const MOST_REPORTED: usize = 100;

struct Results<'a> {
    evaluator: &'a Evaluator<'a>,
    format: OutputFormat,
    out: BufWriter<Pipe<Stdout>>,
}

impl<'a> Results<'a> {
    fn new(evaluator: &'a Evaluator<'a>, format: OutputFormat) -> Self {
        let out = BufWriter::with_capacity(64 * 1024, Pipe::new(io::stdout()));
        Self {
            evaluator,
            format,
            out,
        }
    }

    /// Evaluates a single case, whose facts all come from `--fact`.
    fn of_flags(mut self, rule: &InputFile) -> Result<()> {
        let evaluation = self.evaluator.evaluate(&Facts::new());
        let evaluation =
            evaluation.map_err(|found| rule.refused_for(found, "cannot be evaluated"))?;
        self.write(&evaluation, None)?;
        self.flush()
    }

    /// Evaluates each case in `file`. Results stop at the first invalid case, so that the nth
    /// result always belongs to the nth case. Later cases are only checked.
    fn of_file(mut self, file: &InputFile, options: &Options) -> Result<()> {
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
