//! `pipetab lsp`

use super::Global;
use crate::failure::{Failure, Status};
use crate::lsp;

const AFTER_HELP: &str = "\
An editor starts this command, and speaks the Language Server Protocol on its standard input and
output. It gets live errors, quick fixes, formatting, hover, completion and an outline.";

/// Run the language server, for editors
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Args {
    /// Use standard input and output, as it always does (some editors pass this)
    #[arg(long)]
    stdio: bool,
}

pub(super) fn run(_: &Args, global: &Global) -> Result<Status, Failure> {
    lsp::serve(global.threads())
}
