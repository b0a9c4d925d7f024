//! `pipetab dwd compact`

use dwd::Form;

use super::form::FormOptions;
use crate::failure::{Failure, Status};

const EXAMPLES: &str = "\
Examples:
  pipetab dwd compact postage.dwd                   Print the short form
  pipetab dwd compact postage.dwd -o postage.dwd    Convert it in place";

/// Write a table in coordinates form, listing only the columns that hold 01
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    options: FormOptions,
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    args.options.convert(Form::Coordinates)
}
