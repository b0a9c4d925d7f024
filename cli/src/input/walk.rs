//! Finding the files that paths stand for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};

use super::{Format, Input, Readable};
use crate::failure::Failure;
use crate::terminal;

/// The inputs of a command that takes many paths: each once, with a folder's files sorted by name.
pub(crate) fn find(paths: &[PathBuf]) -> Vec<Result<Input, Failure>> {
    let mut found = Vec::new();
    if paths.is_empty() && terminal::has_piped_input() {
        found.push(Ok(Input::Stdin));
    } else if paths.is_empty() {
        found.extend(walk(Path::new(".")));
    }
    for path in paths {
        match Input::named(path) {
            Input::File(folder) if folder.is_dir() => found.extend(walk(&folder)),
            input => found.push(Ok(input)),
        }
    }
    let mut seen = HashSet::new();
    found.retain(|input| input.as_ref().map_or(true, |it| seen.insert(it.clone())));
    found
}

fn walk(folder: &Path) -> impl Iterator<Item = Result<Input, Failure>> + use<> {
    let in_repository = folder
        .canonicalize()
        .is_ok_and(|folder| folder.ancestors().any(|it| it.join(".git").exists()));
    let entries = WalkBuilder::new(folder)
        // Only .gitignore hides a file, so that every checkout of a tree gives the same result.
        .standard_filters(false)
        .git_ignore(true)
        .parents(true)
        // Within a repository, this keeps a .gitignore above its root from applying.
        .require_git(in_repository)
        .filter_entry(|entry| entry.file_name() != ".git")
        .sort_by_file_name(Ord::cmp)
        .build();
    entries.filter_map(|entry| match entry {
        Ok(entry) if !is_ours(&entry) => None,
        Ok(entry) => {
            let path = entry.path();
            let path = path.strip_prefix(".").unwrap_or(path);
            Some(Ok(Input::File(path.to_owned())))
        }
        Err(error) => Some(Err(error.into())),
    })
}

/// A dangling link counts, so that it is reported. A FIFO does not, since opening it would hang.
fn is_ours(entry: &DirEntry) -> bool {
    let path = entry.path();
    matches!(
        Format::of_path(path),
        Some(Format::Dwd | Format::Dtl | Format::Tdat)
    ) && path.metadata().map_or(true, |it| it.is_file())
}
