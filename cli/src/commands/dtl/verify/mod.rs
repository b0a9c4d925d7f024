//! `pipetab dtl verify`

mod human;
mod json;

use std::path::PathBuf;

use dtl_security::{Report, Verifier};
use pipetab_core::Diagnostics;

use super::{Global, OutputFormat};
use crate::failure::{Failure, Status};
use crate::input::{Format, Input};
use crate::opening::{Credentials, OpeningOptions};
use crate::{output, report};

const EXAMPLES: &str = "\
Examples:
  pipetab dtl verify a.dtl b.dtl --key hr.pem.pub                  Require this signer
  pipetab dtl verify a.dtl --all-keys --key a.pub --key b.pub      Require both on every row
  pipetab dtl verify a.dtl --secret data.key --key hr.pem.pub      Check the plain rows too";

/// Check a sealed file's proofs, and say what they show and what they do not
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Files, or - for standard input [default: piped input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Require that each key signed every row of every table
    #[arg(long, requires = "key")]
    all_keys: bool,

    /// Accept a signed file without checking who signed it
    #[arg(long, conflicts_with = "key")]
    integrity_only: bool,

    /// The format of the report
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: OutputFormat,

    #[command(flatten)]
    opening: OpeningOptions,
}

/// What came of one file.
struct Verdict {
    path: String,
    diagnostics: Diagnostics,
    outcome: Result<Report, Failure>,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let inputs = Input::several(&args.files)?;
    let credentials = args.opening.credentials()?;
    let verifier = credentials.verifier(global.threads());
    let verifier = verifier.all_keys(args.all_keys);
    let verifier = verifier.integrity_only(args.integrity_only);
    let mut status = Status::Fine;
    let mut entries = Vec::new();
    for input in &inputs {
        let verdict = verify(input, &verifier, &credentials);
        if let Err(failure) = &verdict.outcome {
            status = status.max(failure.status());
        }
        match args.output_format {
            OutputFormat::Json => entries.push(json::entry(&verdict)),
            OutputFormat::Human => {
                report::to_stderr(&verdict.path, &verdict.diagnostics);
                match &verdict.outcome {
                    Ok(report) => output::print(&human::account(&verdict.path, report))?,
                    Err(failure) => failure.print(),
                }
            }
        }
    }
    if args.output_format == OutputFormat::Json {
        output::print(&format!("[\n  {}\n]\n", entries.join(",\n  ")))?;
    }
    Ok(status)
}

fn verify(input: &Input, verifier: &Verifier<'_>, credentials: &Credentials) -> Verdict {
    let mut diagnostics = Diagnostics::new();
    let outcome = input
        .expecting(Format::Dtl, &mut diagnostics)
        .and_then(|bytes| {
            let report = verifier.verify(bytes);
            report.map_err(|error| credentials.failed(error, input, &mut diagnostics))
        });
    if let Ok(report) = &outcome {
        diagnostics.absorb(report.warnings().clone());
    }
    Verdict {
        path: input.name().into_owned(),
        diagnostics,
        outcome,
    }
}
