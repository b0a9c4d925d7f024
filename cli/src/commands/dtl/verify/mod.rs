//! `pipetab dtl verify`

mod human;

pub(super) use human::secret_of;

use std::path::{Path, PathBuf};

use pipetab::dtl_security::Report;
use pipetab::{Error, ReportFormat, Result};
use serde_json::{Value, json};

use super::{Global, OutputFormat};
use crate::failure::{self, Status};
use crate::input::InputFile;
use crate::options::OpeningFlags;
use crate::output;
use crate::report::{self, Limit};

const EXAMPLES: &str = "\
Examples:
  # Require both files to be signed by this key
  pipetab dtl verify a.dtl b.dtl --key hr.pem.pub
  # Require both keys to have signed every row
  pipetab dtl verify a.dtl --all-keys --key a.pub --key b.pub
  # Also decrypt the rows, and check them
  pipetab dtl verify a.dtl --secret data.key --key hr.pem.pub
  # Require the file to be encrypted, and signed by a key in the file `team`
  pipetab dtl verify a.dtl --signers team --require S2,W1";

/// Check a sealed file, and list what is proved and what is not
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Files, or - for standard input [default: piped input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Require every row of every table to be signed by all the keys given
    #[arg(long, requires = "trusted")]
    all_keys: bool,

    /// Accept a signed file without checking who signed it
    #[arg(long, conflicts_with = "trusted")]
    integrity_only: bool,

    /// The format of the report
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: OutputFormat,

    #[command(flatten)]
    opening: OpeningFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let files = InputFile::several(&args.files)?;
    let mut options = global.options();
    args.opening.apply(&mut options)?;
    options.all_keys = args.all_keys;
    options.integrity_only = args.integrity_only;
    let mut status = Status::Fine;
    let mut entries = Vec::new();
    for file in &files {
        let outcome = pipetab::verify(file.input(), &options);
        let outcome = outcome.map_err(|error| args.opening.explain(error));
        status = status.max(outcome.as_ref().map_or_else(Status::of, |_| Status::Fine));
        match (args.output_format, outcome) {
            (OutputFormat::Json, outcome) => entries.push(json_entry(file.name(), &outcome)),
            (OutputFormat::Human, Ok(report)) => {
                file.report(report.warnings());
                output::print(&human::account(&file.name().to_string_lossy(), &report))?;
            }
            (OutputFormat::Human, Err(error)) => report::error(&error, Limit::Fixed),
        }
    }
    if args.output_format == OutputFormat::Json {
        output::print(&format!("[\n  {}\n]\n", entries.join(",\n  ")))?;
    }
    Ok(status)
}

/// Formats one file's result as a line of the JSON array.
fn json_entry(name: &Path, outcome: &Result<Report>) -> String {
    let found = outcome
        .as_ref()
        .map_or_else(Error::diagnostics, Report::warnings);
    let found = pipetab::render(name, found, ReportFormat::Json);
    let found: Value = serde_json::from_str(&found).expect("a JSON report is JSON");
    let entry = json!({
        "path": name.to_string_lossy(),
        "verified": outcome.is_ok(),
        "proof": outcome.as_ref().ok(),
        "failure": outcome.as_ref().err().map(|error| json!({
            "status": Status::of(error) as u8,
            "message": error.message(),
            "help": failure::help(error),
        })),
        "diagnostics": found,
    });
    entry.to_string()
}
