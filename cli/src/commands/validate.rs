//! `pipetab validate`

use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use pipetab_core::Diagnostics;

use super::Global;
use crate::failure::{Failure, Status};
use crate::input::{self, Format, Input};
use crate::output::{self, Pipe};
use crate::policy::Policy;
use crate::report::{ReportFormat, Summary};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  pipetab validate                                Check every file under this folder
  pipetab validate --strict rules/ orders.dtl     Fail on warnings too
  pipetab validate --output-format json data/     Report to a program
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
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let summary = check_all(args, global.threads()).map_err(output::stdout_failed)?;
    match summary {
        Summary { unchecked: 1.., .. } => Ok(Status::CouldNotRun),
        Summary { checked: 0, .. } => Err(Failure::NothingToCheck),
        Summary { failed: 1.., .. } => Ok(Status::InputAtFault),
        _ => Ok(Status::Fine),
    }
}

/// Only a failure to write the report ends this early.
fn check_all(args: &Args, threads: NonZeroUsize) -> io::Result<Summary> {
    let mut out = BufWriter::new(Pipe::new(io::stdout()));
    let mut reporter = args
        .output_format
        .reporter(terminal::has_colour(&io::stdout()));
    let mut summary = Summary::default();
    for input in input::find(&args.paths, &Default::default()) {
        let mut diagnostics = args.policy.diagnostics();
        let outcome = match input {
            Ok(input) => {
                let outcome = check(&input, args.from, threads, &mut diagnostics);
                reporter.file(&mut out, &input.name(), &diagnostics)?;
                out.flush()?;
                outcome
            }
            Err(failure) => Err(failure),
        };
        summary.count(&diagnostics);
        match outcome {
            Ok(()) | Err(Failure::Invalid { .. }) => {
                summary.checked += 1;
                summary.failed += u64::from(args.policy.fails(&diagnostics));
            }
            Err(failure) => {
                failure.print();
                summary.unchecked += 1;
            }
        }
    }
    reporter.finish(&mut out, &summary)?;
    out.flush()?;
    Ok(summary)
}

fn check(
    input: &Input,
    from: Option<Format>,
    threads: NonZeroUsize,
    diagnostics: &mut Diagnostics,
) -> Result<(), Failure> {
    let (format, bytes) = input.bytes(from, diagnostics)?;
    let checked = format.check(bytes, threads, diagnostics);
    checked.map_err(|error| input.failed(error, diagnostics))
}
