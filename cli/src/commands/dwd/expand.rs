//! `pipetab dwd expand`

use pipetab::Result;
use pipetab::dwd::Form;

use super::form::FormFlags;
use crate::failure::Status;

const EXAMPLES: &str = "\
Examples:
  pipetab dwd expand postage.dwd                   Print the whole matrix
  pipetab dwd expand postage.dwd -o postage.dwd    Convert it in place";

/// Write a table in array form, with a truth value in every column
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    options: FormFlags,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    args.options.convert(Form::Array)
}
