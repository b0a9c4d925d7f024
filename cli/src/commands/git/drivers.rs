//! The two commands that git calls.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use pipetab::{Error, Result};

use super::setup::Given;
use super::{Global, MergeFlags, Versions};
use crate::commands::merge::{conclude, leave_both_sides};
use crate::commands::trouble;
use crate::failure::Status;
use crate::keys::Purpose;
use crate::output::{self, Output, PUBLIC};
use crate::plumbing::review_text;
use crate::terminal;

/// Merge for git, into OURS
#[derive(Debug, clap::Args)]
pub(crate) struct MergeArgs {
    base: PathBuf,
    ours: PathBuf,
    theirs: PathBuf,
    path: PathBuf,

    #[command(flatten)]
    merging: MergeFlags,
}

/// Show a file for `git diff`
#[derive(Debug, clap::Args)]
pub(crate) struct TextArgs {
    file: PathBuf,

    #[command(flatten)]
    given: Given,
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(|error| Error::read(path, error))
}

/// The status is 1 whenever OURS has conflict markers. `setup` deals with any other failure.
pub(super) fn merge(args: &MergeArgs, global: &Global) -> Result<Status> {
    let versions = Versions {
        path: &args.path,
        texts: [read(&args.base)?, read(&args.ours)?, read(&args.theirs)?],
    };
    let target = output::lock(&args.ours);
    let merged = versions.options(&args.merging, global).and_then(|options| {
        let mut output = Output::file(&target, PUBLIC, &options)?;
        let [base, ours, theirs] = versions.inputs();
        let merged = pipetab::merge(base, ours, theirs, &mut output, &options)?;
        conclude(&merged, &args.path, output, &options)
    });
    merged.or_else(|error| {
        trouble(error);
        leave_both_sides(&target, &versions.texts[2])?;
        terminal::message(
            "help",
            "`pipetab git resolve` tries again, and takes the same options",
        );
        Ok(Status::InputAtFault)
    })
}

pub(super) fn textconv(args: &TextArgs, global: &Global) -> Result<Status> {
    let flags = &args.given.flags;
    let keys = || flags.complete(flags.keys.options(global, Purpose::Decrypt)?);
    let text = review_text(read(&args.file)?, !args.given.words.is_empty(), keys);
    let mut output = output::stdout(&global.options())?;
    output
        .write_all(&text)
        .map_err(|error| output.failed(error))?;
    output.commit().map(|()| Status::Fine)
}
