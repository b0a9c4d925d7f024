//! `pipetab merge`

use std::fs;
use std::path::{Path, PathBuf};

use pipetab::dtl_security::Signers;
use pipetab::{Error, Merged, Options, Result};

use super::Global;
use super::dtl::changing::KeyFlags;
use crate::failure::Status;
use crate::input::{InputFile, forbid_second_stdin};
use crate::options::ByFlag;
use crate::output::{self, FileId, Output, PUBLIC, Target};
use crate::plumbing::write_both_sides;
use crate::report::{self, Limit};
use crate::walk::ConfigFlags;
use crate::{keys, terminal};

const EXAMPLES: &str = "\
`pipetab git setup` makes git call this for you.

Examples:
  pipetab merge base.dtl ours.dtl theirs.dtl --by id -o merged.dtl

Exit status:
  0  The merge is clean
  1  There are conflicts, which the output has between markers
  2  Trouble, such as an invalid input";

/// Merge two changed versions of a DTL or TDAT file, row by row and cell by cell
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The version that both sides started from. An empty file has no tables
    base: PathBuf,

    /// Our version
    ours: PathBuf,

    /// Their version
    theirs: PathBuf,

    /// Write to this file, which may be OURS [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    by: ByFlag,

    /// The file's real name, which gives its format and its part of pipetab.toml [default: OURS]
    #[arg(long, value_name = "NAME")]
    path: Option<PathBuf>,

    #[command(flatten)]
    config: ConfigFlags,

    #[command(flatten)]
    merging: MergeFlags,
}

// The flags for merging sealed files.
#[derive(Debug, clap::Args)]
pub(super) struct MergeFlags {
    /// Allow the text of an encrypted row in a comment, or in a table that is not encrypted
    #[arg(long)]
    allow_plaintext: bool,

    #[command(flatten)]
    pub(super) keys: KeyFlags,

    /// Like --signers, but only for the base, which someone who has left may have signed
    #[arg(long, value_name = "FILE", help_heading = keys::HEADING)]
    base_signers: Option<PathBuf>,
}

impl MergeFlags {
    /// Adds what `keys` does not load.
    pub(super) fn complete(&self, mut options: Options) -> Result<Options> {
        options.allow_plaintext = self.allow_plaintext;
        let load = |path: &Path| keys::load("--base-signers", path, Signers::from_file);
        options.base_signers = self.base_signers.as_deref().map(load).transpose()?;
        Ok(options)
    }
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let files = [&args.base, &args.ours, &args.theirs].map(|path| InputFile::named(path));
    forbid_second_stdin(&files.each_ref())?;
    let options = args.options(global, &files);
    let target = output::target(args.output.as_deref())?;
    let name = args.path.as_deref().or(target.as_ref().map(Target::path));
    let merged = options.and_then(|options| {
        let mut output = output::start(target.as_ref(), PUBLIC, &options)?;
        let [base, ours, theirs] = files.each_ref().map(InputFile::input);
        let merged = pipetab::merge(base, ours, theirs, &mut output, &options);
        let merged = merged
            .map_err(|error| output::naming(output.name(), args.merging.keys.explain(error)))?;
        conclude(
            &merged,
            name.unwrap_or(Path::new("<the output>")),
            output,
            &options,
        )
    });
    let is_ours = |target: &&Target| {
        FileId::of(target.path()).is_some_and(|id| Some(id) == FileId::of(&args.ours))
    };
    if let Some(target) = target.as_ref().filter(is_ours)
        && merged.is_err()
        && let Ok(theirs) = fs::read(&args.theirs)
    {
        leave_both_sides(target, &theirs)?;
    }
    merged
}

impl Args {
    fn options(&self, global: &Global, files: &[InputFile; 3]) -> Result<Options> {
        let options = self.merging.keys.options_for(global, &files.each_ref())?;
        let mut options = self.merging.complete(options)?;
        options.config = Some(self.config.load()?);
        options.path = self.path.clone();
        self.by.apply(&mut options);
        Ok(options)
    }
}

/// Reports on the merged file `name`, and saves it.
pub(super) fn conclude(
    merged: &Merged,
    name: &Path,
    output: Output,
    options: &Options,
) -> Result<Status> {
    if merged.is_clean() {
        options.check_warnings(name, merged.diagnostics())?;
    }
    output.commit()?;
    report::diagnostics(name, merged.diagnostics(), Limit::Fixed);
    Ok(if merged.is_clean() {
        Status::Fine
    } else {
        Status::InputAtFault
    })
}

/// Puts their side beside ours in `target`, which holds ours, after a merge into it has failed.
pub(super) fn leave_both_sides(target: &Target, theirs: &[u8]) -> Result<()> {
    let ours = fs::read(target.path()).map_err(|error| Error::read(target.path(), error))?;
    if ours.starts_with(b"<<<<<<< ") {
        return Ok(());
    }
    let mut output = Output::file(target, PUBLIC, &Options::default())?;
    write_both_sides(&ours, theirs, &mut output)?;
    output.commit()?;
    let note = "the output holds both sides between conflict markers, so that neither is dropped";
    terminal::message("note", note);
    Ok(())
}
