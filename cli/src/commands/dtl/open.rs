//! `pipetab dtl open`

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;

use super::Global;
use crate::failure::{Failure, Status};
use crate::input::{Format, Input};
use crate::opening::{self, OpeningOptions};
use crate::output::Output;
use crate::report;

const EXAMPLES: &str = "\
Examples:
  pipetab dtl open pay.dtl --secret data.key --key hr.pem.pub    Print the plain file
  pipetab dtl open pay.dtl --passphrase -o pay.dtl               Decrypt it in place";

/// Verify a sealed file, and only then write it as plain DTL
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// Write to this file, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    opening: OpeningOptions,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let input = Input::single(args.file.as_deref())?;
    let mut output = Output::create(args.output.as_deref(), &input)?;
    let credentials = args.opening.credentials()?;
    report::on_stderr(&input, |found| {
        let verified = credentials.open(
            &input,
            input.expecting(Format::Dtl, found)?,
            global.threads(),
            found,
        )?;
        if verified.report().has_comments() && !verified.report().is_trusted() {
            found.push(opening::unsigned("the comments"));
        }
        // `io::copy` would not tell which side failed.
        let mut plain = BufReader::with_capacity(64 * 1024, verified.into_reader());
        loop {
            let block = plain.fill_buf().map_err(|it| input.failed(it, found))?;
            if block.is_empty() {
                return Ok::<_, Failure>(());
            }
            output.write_all(block).map_err(|it| output.failed(it))?;
            let length = block.len();
            plain.consume(length);
        }
    })?;
    output.commit()?;
    Ok(Status::Fine)
}
