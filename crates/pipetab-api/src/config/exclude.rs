//! Which paths the globs of `exclude` cover.

use std::path::{self, Component, Path, PathBuf};

use ignore::gitignore::Gitignore;

/// Globs that are relative to the folder of the `pipetab.toml` that lists them.
#[derive(Debug, Clone, Default)]
pub struct Excludes(Option<Rooted>);

#[derive(Debug, Clone)]
struct Rooted {
    /// The folder's path as given, and with symlinks resolved. A file's path may start with either.
    roots: [PathBuf; 2],
    globs: Gitignore,
}

impl Excludes {
    pub(super) fn new(file: &Path, globs: Gitignore) -> Self {
        let rooted = || {
            let root = path::absolute(file).ok()?.parent()?.to_owned();
            let resolved = root.canonicalize().unwrap_or_else(|_| root.clone());
            let roots = [root, resolved];
            (!globs.is_empty()).then_some(Rooted { roots, globs })
        };
        Self(rooted())
    }

    /// Whether the globs match `path`, or a folder that contains it.
    pub fn covers(&self, path: &Path) -> bool {
        let Some(rooted) = &self.0 else {
            return false;
        };
        let is_folder = path.is_dir();
        // As in git, `!` cannot bring back a file whose folder is excluded.
        let is_covered = |path: PathBuf| {
            let mut levels = path.ancestors().enumerate();
            levels.any(|(up, path)| rooted.matches(path, is_folder || up > 0))
        };
        spellings(path).any(is_covered)
    }

    /// Returns a function that tests whether an entry found under `folder` is excluded. It does not
    /// check the entry's parents or access the disk.
    pub fn below(&self, folder: &Path) -> impl Fn(&Path, bool) -> bool + use<> {
        let rooted = self.0.clone();
        let mut bases = Vec::from_iter(spellings(folder));
        bases.dedup();
        let folder = folder.to_owned();
        move |entry, is_folder| match (&rooted, entry.strip_prefix(&folder)) {
            (Some(rooted), Ok(rest)) => {
                let mut paths = bases.iter().map(|base| base.join(rest));
                paths.any(|path| rooted.matches(&path, is_folder))
            }
            _ => false,
        }
    }
}

impl Rooted {
    fn matches(&self, path: &Path, is_folder: bool) -> bool {
        let inner = self
            .roots
            .iter()
            .find_map(|root| path.strip_prefix(root).ok());
        let inner = inner.filter(|inner| !inner.as_os_str().is_empty());
        inner.is_some_and(|inner| self.globs.matched(inner, is_folder).is_ignore())
    }
}

/// Returns up to two absolute forms of `path`: as written, unless it contains `..`, and with the
/// symlinks in its folder resolved.
pub(super) fn spellings(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let written = path::absolute(path).ok();
    let resolved = written.as_ref().and_then(|path| {
        if path.is_dir() {
            return path.canonicalize().ok();
        }
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    });
    let is_direct = |path: &PathBuf| !path.components().any(|part| part == Component::ParentDir);
    written.filter(is_direct).into_iter().chain(resolved)
}
