//! `pipetab fmt`

use pipetab::Result;

use super::Global;
use crate::failure::Status;
use crate::rewrite::{Files, Mode, Rewriter, Wording};
use crate::walk::ConfigFlags;

const EXAMPLES: &str = "\
Examples:
  pipetab fmt                          Format every file under this folder
  pipetab fmt --check .                Fail if any file would change
  pipetab fmt --diff orders.dtl        Show what would change
  pipetab fmt --compact < log.tdat     Print TDAT without padding";

const WORDING: Wording = Wording {
    done: "Formatted",
    due: "Would format",
};

/// Format files in the standard layout, keeping every value and comment
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,

    /// Write nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,

    /// Write nothing; print the changes as a unified diff, and fail if there are any
    #[arg(long)]
    diff: bool,

    /// Do not align the columns of TDAT
    #[arg(long)]
    compact: bool,

    #[command(flatten)]
    config: ConfigFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let mut options = global.options();
    options.compact = args.compact;
    let rewriter = Rewriter {
        files: &args.files,
        mode: match (args.diff, args.check) {
            (true, _) => Mode::Diff,
            (false, true) => Mode::Check,
            (false, false) => Mode::Write,
        },
        wording: WORDING,
        function: pipetab::format,
    };
    rewriter.run(&args.config.load()?, options)
}
