//! Finds the files to check under the given paths.

use std::collections::{BTreeSet, HashSet};
use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead};
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use pipetab::{Error, ErrorKind, Format, Result};

use crate::failure::usage;
use crate::input::InputFile;
use crate::plumbing::Config;
use crate::{git, terminal};

/// Finds the inputs of a command that takes many paths. Each file is listed once, and a folder's
/// files are sorted by name.
///
/// If no file is found, the list holds an error. An empty list means that `config` excludes every
/// path that was named. That is not an error, since it happens when a git hook passes the files of
/// a commit.
pub(crate) fn find(paths: &[PathBuf], config: &Config) -> Vec<Result<InputFile>> {
    let mut search = Search::default();
    if paths.is_empty() && terminal::has_piped_input() && !is_stdin_empty() {
        search.add(InputFile::Stdin, OsString::new());
    } else if paths.is_empty() {
        search.name(Path::new("."), config);
    }
    for path in paths {
        search.name(path, config);
    }
    search.note_ignored();
    if search.found.is_empty() && (paths.is_empty() || !search.skipped) {
        search.found.push(Err(usage(
"nothing to check: found no .dwd, .dtl or .tdat file",
"name a file to check it whatever its extension, or if .gitignore lists it; see also `exclude` in pipetab.toml",
)));
    }
    search.found
}

/// Whether standard input is empty. CI runners attach an empty pipe to every step, and checking
/// that instead of the folder would always pass. This does not consume any input.
fn is_stdin_empty() -> bool {
    io::stdin().lock().fill_buf().is_ok_and(<[u8]>::is_empty)
}

#[derive(Default)]
struct Search {
    found: Vec<Result<InputFile>>,
    /// The resolved paths seen so far, since one file can have many paths. Standard input is the
    /// empty path.
    seen: HashSet<OsString>,
    /// Whether a path that was named is excluded.
    skipped: bool,
    /// The files of the folders that git tracks, although it is told to ignore them.
    tracked: BTreeSet<PathBuf>,
}

impl Search {
    fn name(&mut self, path: &Path, config: &Config) {
        match InputFile::named(path) {
            InputFile::Stdin => self.add(InputFile::Stdin, OsString::new()),
            _ if config.exclude.covers(path) && path.exists() => {
                let (path, file) = (path.display(), Config::FILE_NAME);
                let note = format!("skipped {path}, which `exclude` in {file} covers");
                terminal::message("note", &note);
                self.skipped = true;
            }
            _ if path.is_dir() => self.walk(path, config),
            input => self.add(input, resolve(path).into()),
        }
    }

    fn add(&mut self, input: InputFile, resolved: OsString) {
        if self.seen.insert(resolved) {
            self.found.push(Ok(input));
        }
    }

    /// Says which tracked files were skipped, since whoever checks a repository expects all of it.
    fn note_ignored(&self) {
        const MOST_NAMED: usize = 10;
        let is_skipped = |path: &&PathBuf| !self.seen.contains(resolve(path).as_os_str());
        let skipped = Vec::from_iter(self.tracked.iter().filter(is_skipped));
        for path in skipped.iter().take(MOST_NAMED) {
            let path = path.strip_prefix(".").unwrap_or(path).display();
            let note = format!(
                "skipped {path}, which git tracks but .gitignore covers; name it to include it"
            );
            terminal::message("note", &note);
        }
        if skipped.len() > MOST_NAMED {
            let more = skipped.len() - MOST_NAMED;
            terminal::message("note", &format!("skipped {more} more like these"));
        }
    }

    fn walk(&mut self, folder: &Path, config: &Config) {
        let base = resolve(folder);
        let in_repository = base.ancestors().any(|it| it.join(".git").exists());
        if in_repository {
            let tracked = tracked_but_ignored(folder).into_iter();
            (self.tracked).extend(tracked.filter(|path| !config.exclude.covers(path)));
        }
        let is_excluded = config.exclude.below(folder);
        let entries = WalkBuilder::new(folder)
            // Do not use the user's own ignore files, so that every checkout gives the same result.
            .standard_filters(false)
            .git_ignore(true)
            .parents(true)
            // Within a repository, this keeps a .gitignore above its root from applying.
            .require_git(in_repository)
            .filter_entry(move |entry| {
                let is_folder = entry.file_type().is_some_and(|it| it.is_dir());
                entry.file_name() != ".git" && !is_excluded(entry.path(), is_folder)
            })
            // Siblings differ only in their names, and whole paths compare faster.
            .sort_by_file_path(|a, b| a.as_os_str().cmp(b.as_os_str()))
            .build();
        for entry in entries {
            match entry {
                Ok(entry) if is_ours(&entry) => {
                    let path = entry.path();
                    let resolved = match path.strip_prefix(folder) {
                        Ok(rest) if !entry.path_is_symlink() => base.join(rest),
                        _ => resolve(path),
                    };
                    let path = path.strip_prefix(".").unwrap_or(path);
                    self.add(InputFile::Path(path.to_owned()), resolved.into());
                }
                Ok(_) => {}
                Err(error) => {
                    let problem = format!("cannot search a folder: {error}");
                    self.found.push(Err(Error::new(ErrorKind::Read, problem)));
                }
            }
        }
    }
}

/// The DWD, DTL and TDAT files under `folder` that git both tracks and is told to ignore. Without
/// git there are none.
fn tracked_but_ignored(folder: &Path) -> Vec<PathBuf> {
    // A repository's settings could otherwise have git start a program of their choice.
    let words = ["-c", "core.fsmonitor=false", "-C"];
    let rest = [
        "ls-files",
        "-z",
        "--cached",
        "--ignored",
        "--exclude-standard",
    ]
    .map(OsStr::new);
    let listed = git::run(&words, &[&[folder.as_os_str()], &rest[..]].concat()).unwrap_or_default();
    let paths = git::fields(&listed).map(|name| folder.join(git::text(name)));
    paths
        .filter(|path| has_our_extension(path) && path.is_file())
        .collect()
}

fn has_our_extension(path: &Path) -> bool {
    Format::of_path(path).is_some_and(|format| Format::NATIVE.contains(&format))
}

fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Whether this is a DWD, DTL or TDAT file. A dangling link counts, so that it is reported. A FIFO
/// does not, since opening it would hang.
fn is_ours(entry: &DirEntry) -> bool {
    let path = entry.path();
    has_our_extension(path)
        && (entry.file_type().is_some_and(|it| it.is_file())
            || path.metadata().map_or(true, |it| it.is_file()))
}

// The options of each command that `pipetab.toml` governs.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Configuration")]
pub(crate) struct ConfigFlags {
    /// Read settings from this file [default: the nearest pipetab.toml in the current folder or
    /// above]
    #[arg(long, value_name = "FILE", overrides_with = "no_config")]
    config: Option<PathBuf>,

    /// Do not read pipetab.toml
    #[arg(long)]
    no_config: bool,
}

impl ConfigFlags {
    pub(crate) fn load(&self) -> Result<Config> {
        match &self.config {
            Some(file) => Config::load(file),
            None if self.no_config => Ok(Config::default()),
            None => Config::discover(Path::new(".")),
        }
    }
}
