//! The lock that a file is under from before it is read until it has been replaced.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use crate::error::{Error, ErrorKind, Result};

/// A file that is about to be written. Of two changes at once one would be lost, so the file is
/// locked for as long as this, a clone of it or an [`Output`](super::Output) to it exists.
///
/// Make it before you read anything. It does not matter whether the file is also an input: asking
/// that would itself race with the other writer.
#[derive(Debug, Clone)]
pub struct Target {
    path: PathBuf,
    /// `None` if the file does not exist, or its file system has no locks.
    lock: Option<Arc<Lock>>,
    version: Option<Version>,
    was_replaced: bool,
}

impl Target {
    /// Locks the file at `path`. If someone else is changing it, this calls `on_wait` and waits.
    pub fn lock(path: &Path, on_wait: impl FnOnce()) -> Self {
        let (before, mut on_wait) = (Version::of(path), Some(on_wait));
        let lock = Lock::take(path, &mut || on_wait.take().map_or((), |call| call()));
        let version = Version::of(path);
        Self {
            path: path.to_owned(),
            lock: lock.ok().map(Arc::new),
            was_replaced: version != before,
            version,
        }
    }

    /// Fails if someone else changed the file while [`lock`](Self::lock) waited. A new text for the
    /// whole file was made before that change, and would undo it.
    pub fn forbid_replaced(&self) -> Result<()> {
        if !self.was_replaced {
            return Ok(());
        }
        let verdict = "was changed while this edit waited for its turn";
        let error = Error::judging(ErrorKind::Refused, &self.path, verdict);
        Err(error.with_help("nothing was written; look at the new version, and edit that"))
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Calls `rename`, unless a program that ignores the lock has changed the file meanwhile.
    pub(super) fn replace(&self, rename: impl FnOnce() -> io::Result<()>) -> Result<()> {
        // A file that has appeared since the start may be in the middle of a change, which would
        // then undo this one.
        let _late_lock = match (&self.lock, &self.version) {
            (None, None) => Lock::take(&self.path, &mut || ()).ok(),
            _ => None,
        };
        if self.version.is_some() && Version::of(&self.path) != self.version {
            let name = self.path.display();
            return Err(Error::usage(
                format!("another program has changed {name} meanwhile"),
                "nothing was written; run the command again",
            ));
        }
        rename().map_err(|error| Error::write(&self.path, error))
    }
}

#[derive(Debug, Clone, PartialEq)]
struct Version(FileId, u64, Option<SystemTime>);

impl Version {
    fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        let id = FileId::of(path)?;
        Some(Self(id, metadata.len(), metadata.modified().ok()))
    }
}

#[derive(Debug)]
struct Lock(File);

#[cfg(unix)]
impl Lock {
    fn take(path: &Path, on_wait: &mut dyn FnMut()) -> io::Result<Self> {
        loop {
            // Opening a named pipe would block.
            if !fs::metadata(path)?.is_file() {
                return Err(io::ErrorKind::Unsupported.into());
            }
            let lock = Self(File::open(path)?);
            match lock.0.try_lock() {
                Ok(()) => {}
                Err(fs::TryLockError::Error(error)) => return Err(error),
                Err(fs::TryLockError::WouldBlock) => {
                    on_wait();
                    while let Err(error) = lock.0.lock() {
                        if error.kind() != io::ErrorKind::Interrupted {
                            return Err(error);
                        }
                    }
                }
            }
            // The previous holder may have replaced the file. If so, lock the new one.
            if FileId::of_metadata(&lock.0.metadata()?) == FileId::of(path) {
                return Ok(lock);
            }
        }
    }
}

#[cfg(windows)]
impl Lock {
    /// A lock on the file itself would stop its holder from reading and replacing it. So the lock
    /// is a second file beside it, which only one handle can have open, and which the system
    /// deletes when that handle is closed.
    fn take(path: &Path, on_wait: &mut dyn FnMut()) -> io::Result<Self> {
        use std::os::windows::fs::OpenOptionsExt;

        const DELETE_ON_CLOSE: u32 = 0x0400_0000;
        const SHARING_VIOLATION: i32 = 32;
        let mut name = path.canonicalize()?.into_os_string();
        name.push(".pipetab-lock");
        let mut options = File::options();
        options.write(true).create(true).truncate(false);
        options.share_mode(0).custom_flags(DELETE_ON_CLOSE);
        let mut denials = 0;
        loop {
            match options.open(&name) {
                Err(error) if error.raw_os_error() == Some(SHARING_VIOLATION) => on_wait(),
                // Access is also denied for a moment while the last holder's file is being deleted.
                Err(error) if error.kind() == io::ErrorKind::PermissionDenied && denials < 50 => {
                    denials += 1;
                }
                opened => return opened.map(Self),
            }
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Closing the file is not enough, since a child that was forked meanwhile has it open too.
        let _ = self.0.unlock();
    }
}

/// The identity of a regular file. It is the same for every path and link that leads to the file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileId(#[cfg(unix)] (u64, u64), #[cfg(not(unix))] PathBuf);

impl FileId {
    /// `None` if there is no regular file at `path`.
    pub fn of(path: &Path) -> Option<Self> {
        #[cfg(unix)]
        return Self::of_metadata(&path.metadata().ok()?);
        #[cfg(not(unix))]
        return path
            .canonicalize()
            .ok()
            .filter(|path| path.is_file())
            .map(Self);
    }

    #[cfg(unix)]
    fn of_metadata(metadata: &fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let id = Self((metadata.dev(), metadata.ino()));
        metadata.is_file().then_some(id)
    }
}
