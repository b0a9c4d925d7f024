//! `pipetab fix`

use pipetab::Result;

use super::Global;
use crate::failure::Status;
use crate::rewrite::{Files, Mode, Rewriter, Wording};
use crate::walk::ConfigFlags;

const EXAMPLES: &str = "\
Examples:
  pipetab fix                             Fix every file under this folder
  pipetab fix --diff orders.dtl           Show what would change
  pipetab fix --unsafe --diff data/       Show the guesses too";

const WORDING: Wording = Wording {
    done: "Fixed",
    due: "Would fix",
};

/// Fix the mistakes that need no guessing, and report the rest
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,

    /// Write nothing; print the changes as a unified diff, and fail if there are any
    #[arg(long)]
    diff: bool,

    /// Also apply guesses, such as the nearest enum value or a new row count
    #[arg(long = "unsafe")]
    guessing: bool,

    /// Also renew the row counts, as after settling a merge conflict
    #[arg(long)]
    recount: bool,

    #[command(flatten)]
    config: ConfigFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let mut options = global.options();
    (options.unsafe_fixes, options.recount) = (args.guessing, args.recount);
    let rewriter = Rewriter {
        files: &args.files,
        mode: if args.diff { Mode::Diff } else { Mode::Write },
        wording: WORDING,
        function: pipetab::fix,
    };
    rewriter.run(&args.config.load()?, options)
}
