//! `pipetab git resolve`

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use pipetab::{Diagnostics, Error, Format, Result};

use super::setup::Given;
use super::{Global, MergeFlags, Versions};
use crate::commands::dtl::edit::{Editor, Scratch, wants_another_try};
use crate::commands::merge::conclude;
use crate::commands::trouble;
use crate::failure::{Status, usage};
use crate::options::ByFlag;
use crate::output::{self, Output, PUBLIC};
use crate::plumbing::merge_resolving;
use crate::report::{self, Limit};
use crate::{git, terminal};

const EXAMPLES: &str = "\
It works in a clone with no setup too, and otherwise adds to the options of
`pipetab git setup`. A file that merges is staged. If a sealed file has conflicts,
$VISUAL or $EDITOR opens its plain text in a private folder.

Examples:
  pipetab git resolve                         Merge every conflicted DTL and TDAT file
  pipetab git resolve pay.dtl --readers all   Approve a reader whom one side has added";

/// Merge the files that git has left in conflict
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The files or folders [default: the whole repository]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    by: ByFlag,

    #[command(flatten)]
    given: Given,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let whole = [git::root()?];
    let paths = git::operands(if args.paths.is_empty() {
        &whole
    } else {
        &args.paths
    });
    // Each entry is "MODE HASH STAGE\tPATH".
    let (entries, mut files) = (
        git::run(&["ls-files", "-z", "--unmerged", "--"], &paths)?,
        BTreeMap::new(),
    );
    for entry in git::fields(&entries) {
        let tab = entry.iter().position(|&byte| byte == b'\t').unwrap_or(0);
        let path = PathBuf::from(git::text(&entry[tab + 1..]));
        let is_table = matches!(Format::of_path(&path), Some(Format::Dtl | Format::Tdat));
        if (is_table || args.paths.contains(&path)) && entry.starts_with(b"100") {
            files
                .entry(path)
                .or_insert_with(Vec::new)
                .push(entry[tab - 1]);
        }
    }
    if files.is_empty() {
        terminal::message("note", "no DTL or TDAT file is in conflict");
    }
    let (flags, mut status) = (args.given.with_saved()?, Status::Fine);
    for (path, stages) in &files {
        status = status.max(resolve(path, stages, args, &flags, global).unwrap_or_else(trouble));
    }
    Ok(status)
}

fn resolve(
    path: &Path,
    stages: &[u8],
    args: &Args,
    flags: &MergeFlags,
    global: &Global,
) -> Result<Status> {
    let name = path.display();
    if !stages.ends_with(b"23") {
        terminal::message(
            "error",
            &format!("one side has deleted or renamed {name}, and the other has changed it"),
        );
        terminal::message("help", "keep it with `git add`, or delete it with `git rm`");
        return Ok(Status::InputAtFault);
    }
    let base = if stages.starts_with(b"1") {
        git::content(":1", path)?
    } else {
        Vec::new()
    };
    let versions = Versions {
        path,
        texts: [base, git::content(":2", path)?, git::content(":3", path)?],
    };
    let mut options = versions.options(flags, global)?;
    args.by.apply(&mut options);
    let (target, mut text) = (output::lock(path), Vec::new());
    let mut merged = merge_resolving(versions.inputs(), &mut text, &options, &mut |_, _| Ok(None))?;
    forbid_handwork(&versions, &text)?;
    if !merged.is_clean() && versions.are_sealed() {
        let editor = Editor::from_environment()
            .map_err(|error| error.with_help("set one of them, to settle the conflicts"))?;
        let mut tries = 0;
        let mut edit = |plain: &str, found: &Diagnostics| {
            report::diagnostics(Path::new("<the merged text>"), found, Limit::Fixed);
            tries += 1;
            let goes_on = tries == 1
                || (io::stdin().is_terminal() && wants_another_try("your changes are dropped"));
            goes_on.then(|| by_hand(&editor, path, plain)).transpose()
        };
        text.clear();
        merged = merge_resolving(versions.inputs(), &mut text, &options, &mut edit)?;
    }
    let mut output = Output::file(&target, PUBLIC, &options)?;
    output
        .write_all(&text)
        .map_err(|error| output.failed(error))?;
    let status = conclude(&merged, path, output, &options)?;
    if merged.is_clean() {
        git::run(&["add", "--"], &[path.as_os_str()])?;
        terminal::message("note", &format!("merged and staged {name}"));
    }
    Ok(status)
}

fn by_hand(editor: &Editor, file: &Path, text: &str) -> Result<String> {
    let (scratch, mut plain) = Scratch::create(file)?;
    let path = scratch.path();
    plain
        .write_all(text.as_bytes())
        .map_err(|error| Error::write(path, error))?;
    drop(plain);
    editor.open(path)?;
    fs::read_to_string(path).map_err(|error| Error::read(path, error))
}

/// Fails if someone has begun to settle the file by hand, since replacing it would lose their work.
fn forbid_handwork(versions: &Versions<'_>, merged: &[u8]) -> Result<()> {
    fn lines(text: &[u8]) -> HashSet<&[u8]> {
        text.split(|&byte| byte == b'\n')
            .map(<[u8]>::trim_ascii_end)
            .collect()
    }
    let current = fs::read(versions.path).unwrap_or_default();
    let is_marker = |line: &[u8]| {
        let marks = [b"<<<<<<<", b"=======", b">>>>>>>", b"|||||||"];
        marks.iter().any(|mark| line.starts_with(*mark))
    };
    let is_no_text = |line: &[u8]| line.is_empty() || is_marker(line);
    // This is what a driver leaves that has not run.
    let rest = current.strip_prefix(&versions.texts[1][..]);
    if current.is_empty()
        || current == merged
        || rest.is_some_and(|rest| lines(rest).into_iter().all(is_no_text))
    {
        return Ok(());
    }
    let [base, ours, theirs] = versions.texts.each_ref().map(|text| lines(text));
    let (merged, current) = (lines(merged), lines(&current));
    let is_known = |line: &&[u8]| {
        is_no_text(line)
            || [&base, &ours, &theirs, &merged]
                .iter()
                .any(|it| it.contains(line))
    };
    // Any merge keeps a line that both sides have, or that one has added.
    let stays = |line: &&&[u8]| match (ours.contains(*line), theirs.contains(*line)) {
        (true, true) => true,
        (ours, theirs) => (ours || theirs) && !base.contains(*line),
    };
    let is_whole = merged
        .iter()
        .filter(stays)
        .all(|line| current.contains(line));
    if is_whole && current.iter().any(|line| is_marker(line)) && current.iter().all(is_known) {
        return Ok(());
    }
    Err(usage(
        format!(
            "{} has been edited since the conflict, so it was left alone",
            versions.path.display()
        ),
        "finish it and run `git add`, or start again with `git checkout --ours` and this command",
    ))
}
