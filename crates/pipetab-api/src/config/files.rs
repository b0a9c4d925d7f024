//! The files that a configuration can name: those on the disk, and those that were given to it.
//!
//! A file's *name* here is its path from the folder of `pipetab.toml`, which is what globs match.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::{self, Component, Path, PathBuf};

use ignore::WalkBuilder;
use ignore::gitignore::Gitignore;
use pipetab_convert::plumbing::Seekable;
use pipetab_core::message;
use pipetab_core::plumbing::{Spool, option};

use super::exclude::spellings;
use crate::constraints::Block;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::input::Input;

#[derive(Clone, Default)]
pub(crate) struct Files {
    /// The folder's path as given, and with symlinks resolved. Without it, the disk is not read.
    roots: Option<[PathBuf; 2]>,
    given: BTreeMap<PathBuf, Seekable>,
    exclude: Option<Gitignore>,
}

impl Files {
    pub(super) fn new(config: Option<&Path>, exclude: Gitignore) -> Result<Self> {
        let mut roots = None;
        if let Some(file) = config {
            let mut root = path::absolute(file).map_err(|error| Error::read(file, error))?;
            root.pop();
            let resolved = root.canonicalize().unwrap_or_else(|_| root.clone());
            roots = Some([root, resolved]);
        }
        Ok(Self {
            roots,
            given: BTreeMap::new(),
            exclude: Some(exclude),
        })
    }

    pub(super) fn add(&mut self, name: &Path, bytes: Vec<u8>) {
        self.given
            .insert(plain(name), Spool::in_memory(bytes).into());
    }

    fn roots(&self) -> Option<&[PathBuf; 2]> {
        // This keeps the walking of folders out of the WebAssembly module.
        self.roots
            .as_ref()
            .filter(|_| !cfg!(target_family = "wasm"))
    }

    /// The names of the input at `path`. A symlink can give it several, and it has none if it is
    /// outside the folder.
    pub(crate) fn names(&self, path: &Path) -> Vec<PathBuf> {
        let Some(roots) = self.roots() else {
            return vec![plain(path)];
        };
        let mut names = Vec::new();
        for path in spellings(path).chain(path.canonicalize()) {
            let name = roots.iter().find_map(|root| path.strip_prefix(root).ok());
            names.extend(name.map(Path::to_owned));
        }
        names.dedup();
        names
    }

    /// The path of the file `name`: from the current folder if it is under that, as reports for CI
    /// need it.
    pub(crate) fn path(&self, name: &Path) -> PathBuf {
        let Some([_, root]) = self.roots() else {
            return plain(name);
        };
        let path = root.join(name);
        let here = env::current_dir().and_then(|here| here.canonicalize());
        let inner = here.ok().and_then(|here| path.strip_prefix(here).ok());
        inner.unwrap_or(&path).components().collect()
    }

    /// What is the same for all paths of one file.
    pub(crate) fn identity(&self, path: &Path) -> PathBuf {
        if self.roots().is_none() {
            return plain(path);
        }
        let resolved = path.canonicalize().ok().or_else(|| spellings(path).last());
        resolved.unwrap_or_else(|| path.to_owned())
    }

    pub(crate) fn open(&self, name: &Path) -> Result<Input> {
        let path = self.path(name);
        match self.given.get(&plain(name)) {
            Some(bytes) => Ok(Input::stored(bytes.clone()).name(path)),
            None if self.roots().is_some() => Ok(Input::path(path)),
            None => Err(Error::usage(
                format!("{} was not given", path.display()),
                message!["add it to ", option("files")],
            )),
        }
    }

    /// Whether `block` covers the file with these names, and `exclude` does not.
    pub(crate) fn matches(&self, block: &Block, names: &[PathBuf]) -> bool {
        let is_covered = |name: &PathBuf| covers(&block.matcher, name, false);
        names
            .iter()
            .any(|name| is_covered(name) && !self.excludes(name, false))
    }

    fn excludes(&self, name: &Path, is_folder: bool) -> bool {
        (self.exclude.as_ref()).is_some_and(|globs| covers(globs, name, is_folder))
    }

    /// The names of the DTL and TDAT files that `block` covers, in order. The search ends once it
    /// has found `enough`.
    pub(crate) fn find(&self, block: &Block, enough: usize) -> BTreeSet<PathBuf> {
        let is_wanted = |name: &PathBuf| {
            matches!(Format::of_path(name), Some(Format::Dtl | Format::Tdat))
                && self.matches(block, std::slice::from_ref(name))
        };
        let given = self.given.keys().filter(|name| is_wanted(name));
        let mut found = BTreeSet::from_iter(given.cloned());
        let Some([_, root]) = self.roots() else {
            return found;
        };
        // A file that is named in full counts even if .gitignore lists it.
        let named = block.globs.iter().map(|glob| plain(Path::new(glob)));
        found.extend(named.filter(|name| is_wanted(name) && root.join(name).is_file()));
        let starts = block.globs.iter().filter(|glob| !glob.starts_with('!'));
        for start in BTreeSet::from_iter(starts.map(|glob| fixed_folder(glob))) {
            let more = self.walk(root, &start).filter(is_wanted);
            for name in more.take(enough.saturating_sub(found.len())) {
                found.insert(name);
            }
        }
        found
    }

    /// The names of the files under the folder `start`, but for those that `validate` would skip.
    fn walk(&self, root: &Path, start: &Path) -> impl Iterator<Item = PathBuf> + use<> {
        let in_repository = root.ancestors().any(|folder| folder.join(".git").exists());
        let (files, base, root) = (self.clone(), root.to_owned(), root.to_owned());
        let entries = WalkBuilder::new(root.join(start))
            .standard_filters(false)
            .git_ignore(true)
            .parents(true)
            .require_git(in_repository)
            .filter_entry(move |entry| {
                let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
                let name = entry.path().strip_prefix(&base).unwrap_or(entry.path());
                entry.file_name() != ".git" && !(is_folder && files.excludes(name, true))
            })
            .build();
        let paths = entries.flatten().filter(|entry| entry.path().is_file());
        paths.filter_map(move |entry| Some(entry.path().strip_prefix(&root).ok()?.to_owned()))
    }
}

/// Whether `globs` match `name`, or a folder that holds it.
fn covers(globs: &Gitignore, name: &Path, is_folder: bool) -> bool {
    let levels = name
        .ancestors()
        .take_while(|level| !level.as_os_str().is_empty());
    (levels.enumerate()).any(|(up, level)| globs.matched(level, is_folder || up > 0).is_ignore())
}

/// The deepest folder that holds all that `glob` can match.
fn fixed_folder(glob: &str) -> PathBuf {
    let glob = glob.trim_end_matches('/');
    let fixed = glob
        .split(['*', '?', '[', '{', '\\'])
        .next()
        .unwrap_or(glob);
    plain(Path::new(
        fixed.rsplit_once('/').map_or("", |(folder, _)| folder),
    ))
}

/// `name` without `./` or `/` at its start.
fn plain(name: &Path) -> PathBuf {
    let is_step =
        |part: &Component<'_>| matches!(part, Component::Normal(_) | Component::ParentDir);
    name.components().filter(is_step).collect()
}
