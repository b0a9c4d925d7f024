//! Replacing a file atomically: whoever opens it gets the old content or all of the new.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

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
    /// existing file. If there is none, the new file gets `mode`, less the umask. If there is one,
    /// the new file `inherits` its owner and permissions, or else is private.
    pub(super) fn new(
        target: PathBuf,
        old: Option<&Metadata>,
        mode: u32,
        inherits: bool,
    ) -> io::Result<Self> {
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
        if let Some(old) = old.filter(|_| inherits) {
            copy_attributes(&target, old, &file)?;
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

/// Copies the attributes to `new`, which must still be private and writable.
pub(super) fn copy_attributes(old_path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Set the group separately. Only root may change the owner, but any member may set the
        // group.
        let _ = fchown(new, None, Some(old.gid()));
        let _ = fchown(new, Some(old.uid()), None);
    }
    copy_extended(old_path, new)?;
    new.set_permissions(old.permissions())
}

/// Copies the extended attributes, which on Linux include the ACL. With an ACL, the mode's group
/// bits are its mask, so copying only the mode would give the whole group what was meant for one
/// user.
#[cfg(target_os = "linux")]
fn copy_extended(old: &Path, new: &File) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr, listxattr};
    use rustix::io::Errno;

    const ACL: &[u8] = b"system.posix_acl_access";
    /// The kernel's limit on a value, and on the list of names.
    const MOST_BYTES: usize = 64 * 1024;

    // The new file may have inherited an ACL from its folder that the old file does not have.
    match fremovexattr(new, ACL) {
        Ok(()) | Err(Errno::NODATA | Errno::NOTSUP) => {}
        Err(error) => return Err(error.into()),
    }
    let (mut names, mut value) = (vec![0; MOST_BYTES], vec![0; MOST_BYTES]);
    let length = match listxattr(old, &mut names[..]) {
        Err(Errno::NOTSUP) => 0,
        length => length?,
    };
    let names = names[..length].split(|&byte| byte == 0);
    let mut names = Vec::from_iter(names.filter(|name| !name.is_empty()));
    // Set the ACL last, since it may take away the right to set the other attributes.
    names.sort_by_key(|&name| name == ACL);
    for name in names {
        let copied = getxattr(old, name, &mut value[..])
            .and_then(|length| fsetxattr(new, name, &value[..length], XattrFlags::empty()));
        // Ignore failures for `security.*`. The system labels new files itself, and may forbid
        // changes.
        if let (Err(error), false) = (copied, name.starts_with(b"security.")) {
            let (name, error) = (String::from_utf8_lossy(name), io::Error::from(error));
            let reason = format!("its attribute `{name}` cannot be kept: {error}");
            return Err(io::Error::new(error.kind(), reason));
        }
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn copy_extended(_: &Path, _: &File) -> io::Result<()> {
    Ok(())
}
