//! `pipetab validate`

mod duplicates;

use std::io::{self, BufWriter, Stdout, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use dwd::plumbing::Identity;
use pipetab_core::Diagnostics;

use self::duplicates::Rules;
use super::Global;
use crate::config::ConfigArgs;
use crate::failure::{Failure, Status};
use crate::input::{self, Format, Input};
use crate::output::{self, Pipe};
use crate::policy::Policy;
use crate::report::{ReportFormat, Reporter, Summary};
use crate::schedule::{self, Found};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  pipetab validate                                Check every file under this folder
  pipetab validate --strict rules/ orders.dtl     Fail on warnings too
  pipetab validate --output-format json data/     Report to a program
  pipetab validate --output-format github .       Annotate a pull request
  zcat log.tdat.gz | pipetab validate             Check standard input";

/// Check files, and report every mistake with its place
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Files, folders, or - for standard input [default: piped input, else this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The format of the input [default: by extension, else by content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    from: Option<Format>,

    /// The format of the report
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: ReportFormat,

    #[command(flatten)]
    policy: Policy,

    /// Let warnings pass, whatever pipetab.toml says
    #[arg(long, overrides_with = "strict", help_heading = "Diagnostics")]
    no_strict: bool,

    #[command(flatten)]
    config: ConfigArgs,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let config = args.config.load()?;
    let mut policy = args.policy.over(&config);
    policy.strict &= !args.no_strict;
    let mut report = Report {
        out: BufWriter::new(Pipe::new(io::stdout())),
        reporter: args
            .output_format
            .reporter(terminal::has_colour(&io::stdout())),
        policy: &policy,
        rules: Rules::default(),
        summary: Summary::default(),
    };
    let written = schedule::run(
        input::find(&args.paths, &config),
        global.threads(),
        |found, threads| Checked::new(found, args.from, threads, policy.diagnostics()),
        |group| report.add_all(group),
    );
    let summary = written.and_then(|()| report.finish());
    Ok(match summary.map_err(output::stdout_failed)? {
        Summary { unchecked: 1.., .. } => Status::CouldNotRun,
        Summary { failed: 1.., .. } => Status::InputAtFault,
        _ => Status::Fine,
    })
}

/// All that can be said of a file without looking at the others.
struct Checked {
    /// `None` where the search itself failed.
    input: Option<Input>,
    diagnostics: Diagnostics,
    outcome: Result<Option<Identity>, Failure>,
}

impl Checked {
    fn new(
        found: Found,
        from: Option<Format>,
        threads: NonZeroUsize,
        mut diagnostics: Diagnostics,
    ) -> Self {
        let (outcome, input) = match found {
            Ok(input) => (check(&input, from, threads, &mut diagnostics), Some(input)),
            Err(failure) => (Err(failure), None),
        };
        Self {
            input,
            diagnostics,
            outcome,
        }
    }
}

fn check(
    input: &Input,
    from: Option<Format>,
    threads: NonZeroUsize,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Identity>, Failure> {
    let checked = match input.bytes(from, diagnostics)? {
        (Format::Dwd, bytes) => dwd::plumbing::identify(bytes, diagnostics),
        (format, bytes) => format.check(bytes, threads, diagnostics).map(|()| None),
    };
    checked.map_err(|error| input.failed(error, diagnostics))
}

/// The part of a run that takes the files in order.
struct Report<'a> {
    out: BufWriter<Pipe<Stdout>>,
    reporter: Box<dyn Reporter>,
    policy: &'a Policy,
    rules: Rules,
    summary: Summary,
}

impl Report<'_> {
    fn add_all(&mut self, group: Vec<Checked>) -> io::Result<()> {
        group.into_iter().try_for_each(|file| self.add(file))?;
        self.out.flush()
    }

    fn add(&mut self, mut file: Checked) -> io::Result<()> {
        if let Some(input) = &file.input {
            let rule = file.outcome.as_mut().ok().and_then(Option::take);
            if let Some(duplicate) = rule.and_then(|rule| self.rules.add(&input.name(), rule)) {
                file.diagnostics.push(duplicate);
            }
            self.reporter
                .input(&mut self.out, input, &file.diagnostics)?;
        }
        self.summary.count(&file.diagnostics);
        match file.outcome {
            Ok(_) | Err(Failure::Invalid { .. }) => {
                self.summary.checked += 1;
                self.summary.failed += u64::from(self.policy.fails(&file.diagnostics));
            }
            Err(failure) => {
                self.reporter
                    .unchecked(&mut self.out, file.input.as_ref(), &failure)?;
                self.out.flush()?;
                failure.print();
                self.summary.unchecked += 1;
            }
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<Summary> {
        self.reporter.finish(&mut self.out, &self.summary)?;
        self.out.flush()?;
        Ok(self.summary)
    }
}
