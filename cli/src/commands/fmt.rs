//! `pipetab fmt`

use std::io;

use pipetab_core::Diagnostics;

use super::Global;
use crate::config::ConfigArgs;
use crate::failure::{Failure, Status};
use crate::rewrite::{Draft, Files, Mode, Remarks, Revision, Rewrite, Wording};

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

/// Give files their canonical layout, keeping every value and comment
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
    config: ConfigArgs,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let rewrite = Rewrite {
        files: &args.files,
        mode: match (args.diff, args.check) {
            (true, _) => Mode::Diff,
            (false, true) => Mode::Check,
            (false, false) => Mode::Write,
        },
        wording: WORDING,
        revise: |draft: &Draft, remarks: &mut Remarks| revise(draft, args.compact, remarks),
    };
    rewrite.run(&args.config.load()?, global.threads())
}

fn revise(draft: &Draft, compact: bool, remarks: &mut Remarks) -> io::Result<Revision> {
    let found = draft.check(Diagnostics::new())?;
    let text = str::from_utf8(&draft.bytes).ok();
    let valid = text.filter(|_| !found.has_errors());
    let formatted = valid.and_then(|text| draft.format.lay_out(text, compact));
    Ok(match formatted {
        Some(text) => Revision::Text(draft.with_text(text)),
        None => {
            remarks.found = found;
            Revision::Invalid
        }
    })
}
