//! Replacing a file atomically: whoever opens it gets the old content or all of the new.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::attributes;

/// A temporary file in the target's folder that holds its new content. It is deleted unless it is
/// committed.
#[derive(Debug)]
pub(super) struct Replacement {
    file: File,
    /// `None` if the file is unnamed, which leaves nothing behind even if the process is killed.
    name: Option<TempPath>,
    target: PathBuf,
    /// Whether to sync to disk. That is done when replacing a file, so that a crash cannot lose it.
    is_durable: bool,
}

impl Replacement {
    /// Starts replacing `target`, which must not be a symlink. `old` is the metadata of the
    /// existing file. If there is none, the new file gets `mode`, less the umask.
    pub(super) fn new(target: PathBuf, old: Option<&Metadata>, mode: u32) -> io::Result<Self> {
        // Keep the file private until it has the old file's mode.
        let mode = if old.is_some() { super::PRIVATE } else { mode };
        let (file, name) = match nameless::create(folder(&target), mode) {
            Some(file) => (file, None),
            None => {
                let named = hidden().make_in(folder(&target), |path| create_new(path, mode))?;
                let (file, name) = named.into_parts();
                (file, Some(name))
            }
        };
        if let Some(old) = old {
            attributes::copy(&target, old, &file)?;
        }
        Ok(Self {
            file,
            name,
            target,
            is_durable: old.is_some(),
        })
    }

    pub(super) fn file(&self) -> &File {
        &self.file
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        if self.is_durable {
            self.file.sync_all()?;
        }
        Ok(())
    }

    /// Renames it over the target. Call [`sync`](Self::sync) first.
    pub(super) fn commit(self) -> io::Result<()> {
        let name = match self.name {
            Some(name) => name,
            None => hidden()
                .make_in(folder(&self.target), |to| nameless::link(&self.file, to))?
                .into_temp_path(),
        };
        name.persist(&self.target)?;
        if self.is_durable {
            sync_folder(folder(&self.target))?;
        }
        Ok(())
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn folder(target: &Path) -> &Path {
    let parent = target
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// Syncs `folder`, so that a rename in it survives a crash. It is not an error if the folder does
/// not allow that.
fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}

fn hidden() -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(".pipetab-");
    builder
}

/// Creates a file. Fails if anything is at `path`, even a dangling symlink.
#[cfg_attr(not(unix), expect(unused_variables))]
pub fn create_new(path: &Path, mode: u32) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
    options.write(true).create_new(true).open(path)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// Creates an unnamed file. Returns `None` if the file system has no `O_TMPFILE`, or there is
    /// no `/proc` to link it through.
    pub(super) fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from_raw_mode(mode)).ok()?);
        descriptor(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, to: &Path) -> io::Result<()> {
        linkat(CWD, descriptor(file), CWD, to, AtFlags::SYMLINK_FOLLOW).map_err(io::Error::from)
    }

    fn descriptor(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path, _: u32) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
