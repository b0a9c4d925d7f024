//! The file that holds the plain text while it is edited.

use std::env;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Child;

use pipetab::{Error, Result};
use tempfile::TempDir;

use crate::failure::usage;
use crate::output::{self, PRIVATE};

/// A private file in a private folder, where the editor also puts its backups and swap files.
/// Dropping this removes the whole folder.
pub(crate) struct Scratch {
    path: PathBuf,
    _folder: TempDir,
    cleaner: Option<Child>,
}

impl Scratch {
    /// Creates an empty file for the plain text of `sealed`, outside any repository that `sealed`
    /// is in.
    pub(crate) fn create(sealed: &Path) -> Result<(Self, File)> {
        let parent = outside_repository(sealed).ok_or_else(|| {
            usage(
                "there is no temporary folder outside the repository for the plain text",
                "set TMPDIR to one",
            )
        })?;
        Self::create_in(&parent).map_err(|error| Error::write(&parent, error))
    }

    fn create_in(parent: &Path) -> io::Result<(Self, File)> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let folder = builder.prefix("pipetab-edit-").tempdir_in(parent)?;
        let scratch = Self {
            path: folder.path().join("plain.dtl"),
            cleaner: start_cleaner(folder.path())?,
            _folder: folder,
        };
        let file = output::create_new(&scratch.path, PRIVATE)?;
        Ok((scratch, file))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // `wait` closes the cleaner's input, which starts the removal. If that fails, dropping
        // `_folder` still removes the folder.
        let _ = self.cleaner.as_mut().map(Child::wait);
    }
}

/// Returns the first writable temporary folder outside the repository. `XDG_RUNTIME_DIR` is tried
/// first, because it is usually in memory.
fn outside_repository(sealed: &Path) -> Option<PathBuf> {
    let sealed = sealed.canonicalize().ok()?;
    let repository = sealed.ancestors().find(|it| it.join(".git").exists());
    let named = ["XDG_RUNTIME_DIR", "TMPDIR"]
        .into_iter()
        .filter_map(env::var_os);
    let folders = named
        .map(PathBuf::from)
        .chain([env::temp_dir(), "/tmp".into()]);
    let mut folders = folders.filter_map(|it| it.canonicalize().ok());
    folders.find(|it| {
        repository.is_none_or(|root| !it.starts_with(root)) && tempfile::tempfile_in(it).is_ok()
    })
}

/// Starts a process that removes `folder` when its standard input closes. That happens however
/// pipetab ends, even on SIGKILL, which no handler can catch. The process has its own group, so
/// Ctrl-C does not reach it.
#[cfg(unix)]
fn start_cleaner(folder: &Path) -> io::Result<Option<Child>> {
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};

    const SCRIPT: &str = r#"trap '' HUP INT QUIT TERM; read -r _; command -p rm -rf -- "$1""#;
    let mut shell = Command::new("/bin/sh");
    shell
        .args(["-c", SCRIPT, "sh"])
        .arg(folder)
        .env_clear()
        .process_group(0);
    shell
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    shell.spawn().map(Some)
}

#[cfg(not(unix))]
fn start_cleaner(_: &Path) -> io::Result<Option<Child>> {
    Ok(None)
}
