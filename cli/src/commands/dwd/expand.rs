//! `pipetab dwd expand`

use dwd::Form;

use super::form::FormOptions;
use crate::failure::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  pipetab dwd expand postage.dwd                   Print the whole matrix
  pipetab dwd expand postage.dwd -o postage.dwd    Convert it in place";

/// Write a table in array form, with a truth value in every column
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    options: FormOptions,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    args.options.convert(Form::Array)
}
