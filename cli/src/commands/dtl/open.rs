//! `pipetab dtl open`

use std::path::PathBuf;

use pipetab::Result;

use super::Global;
use crate::failure::Status;
use crate::input::InputFile;
use crate::options::OpeningFlags;
use crate::output::{self, Output};

const EXAMPLES: &str = "\
Examples:
  # Check who signed a file, and print it decrypted
  pipetab dtl open pay.dtl --secret data.key --key hr.pem.pub
  # Decrypt a file in place with a passphrase
  pipetab dtl open pay.dtl --passphrase -o pay.dtl";

/// Verify a sealed file, and write it as plain DTL if it passes
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// Write to this file, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    opening: OpeningFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let input = InputFile::single(args.file.as_deref())?;
    let mut options = global.options();
    args.opening.apply(&mut options)?;
    let mut output = match output::target(args.output.as_deref())? {
        Some(target) => Output::plain(&target, &options)?,
        None => output::stdout(&options)?,
    };
    let warnings = pipetab::open_sealed(input.input(), &mut output, &options);
    let warnings =
        warnings.map_err(|it| output::naming(output.name(), args.opening.explain(it)))?;
    input.report(&warnings);
    output.commit()?;
    Ok(Status::Fine)
}
