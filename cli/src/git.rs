//! Running the user's `git`. No text of the user's is ever passed where git expects an option.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use pipetab::{Error, ErrorKind, Result};

use crate::failure::usage;

fn attempt(words: &[&str], operands: &[&OsStr]) -> Result<Output> {
    let mut git = Command::new("git");
    git.arg("--literal-pathspecs").args(words).args(operands);
    git.stdin(Stdio::null())
        .output()
        .map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => usage(
                "this command needs git, which was not found",
                "install git, or add its folder to PATH",
            ),
            _ => Error::new(ErrorKind::Usage, format!("cannot run git: {error}")),
        })
}

/// Returns what git prints. `words` must end the options before any operand that a user has chosen.
pub(crate) fn run(words: &[&str], operands: &[&OsStr]) -> Result<Vec<u8>> {
    let output = attempt(words, operands)?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let said = String::from_utf8_lossy(&output.stderr);
    let said = said
        .lines()
        .next()
        .unwrap_or("")
        .trim_start_matches("fatal: ");
    Err(Error::new(
        ErrorKind::Usage,
        format!("`git {}` failed: {said}", words[0]),
    ))
}

/// Like `run`, for a question that git answers with its status. Returns `None` for no.
pub(crate) fn ask(words: &[&str], operands: &[&OsStr]) -> Result<Option<Vec<u8>>> {
    let output = attempt(words, operands)?;
    Ok(output.status.success().then_some(output.stdout))
}

/// The top folder of the work tree.
pub(crate) fn root() -> Result<PathBuf> {
    let line = run(&["rev-parse", "--show-toplevel"], &[])?;
    Ok(text(line.strip_suffix(b"\n").unwrap_or(&line)).into())
}

/// The fields of an output that `-z` has asked for.
pub(crate) fn fields(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output
        .split(|&byte| byte == 0)
        .filter(|field| !field.is_empty())
}

#[cfg(unix)]
pub(crate) fn text(bytes: &[u8]) -> OsString {
    <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).to_owned()
}

#[cfg(not(unix))]
pub(crate) fn text(bytes: &[u8]) -> OsString {
    String::from_utf8_lossy(bytes).into_owned().into()
}

pub(crate) fn operands(paths: &[PathBuf]) -> Vec<&OsStr> {
    paths.iter().map(|path| path.as_os_str()).collect()
}

/// A file as a checkout would write it. `version` is the hash of a commit, or a stage of the index
/// such as `:2`. `path` starts at the current folder.
pub(crate) fn content(version: &str, path: &Path) -> Result<Vec<u8>> {
    let mut name = OsString::from(format!("{version}:./"));
    name.push(path);
    run(&["cat-file", "--filters"], &[&name])
}

/// A file that may differ from what a commit has.
pub(crate) struct Changed {
    /// From the current folder.
    pub(crate) path: PathBuf,
    pub(crate) is_new: bool,
}

/// The hash of the commit that `revision` names.
pub(crate) fn commit(revision: &str) -> Result<String> {
    root()?;
    let name = format!("{revision}^{{commit}}");
    let hash = ask(
        &["rev-parse", "--verify", "--quiet", "--end-of-options"],
        &[name.as_ref()],
    )?;
    let hash = hash.map(|hash| String::from_utf8_lossy(&hash).trim().to_owned());
    hash.filter(|hash| hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .ok_or_else(|| {
            usage(
                format!("git knows no commit `{revision}`"),
                "in a shallow clone, as in CI, fetch it first",
            )
        })
}

/// The files under `paths` that differ from `commit`, and those that git does not track yet.
pub(crate) fn changed_since(commit: &str, paths: &[PathBuf]) -> Result<Vec<Changed>> {
    let folder = |flag| {
        run(&["rev-parse", flag], &[]).map(|line| PathBuf::from(text(line.trim_ascii_end())))
    };
    let (prefix, up, paths) = (
        folder("--show-prefix")?,
        folder("--show-cdup")?,
        operands(paths),
    );
    let words = [
        "diff",
        "--name-status",
        "-z",
        "--no-renames",
        "--no-relative",
        commit,
        "--",
    ];
    let (listed, mut changed) = (run(&words, &paths)?, Vec::new());
    for pair in Vec::from_iter(fields(&listed)).chunks_exact(2) {
        let name = PathBuf::from(text(pair[1]));
        let path = name
            .strip_prefix(&prefix)
            .map_or_else(|_| up.join(&name), Path::to_owned);
        changed.push(Changed {
            path,
            is_new: pair[0] == b"A",
        });
    }
    let untracked = run(
        &["ls-files", "-z", "--others", "--exclude-standard", "--"],
        &paths,
    )?;
    changed.extend(fields(&untracked).map(|name| Changed {
        path: text(name).into(),
        is_new: true,
    }));
    // A file that was only taken out of the index is in both lists, and the first is right.
    changed.sort_by(|a, b| a.path.cmp(&b.path));
    changed.dedup_by(|later, earlier| later.path == earlier.path);
    Ok(changed)
}
