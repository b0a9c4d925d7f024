//! Giving a new file the owner, mode, ACL and extended attributes of the one that it replaces.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Copies the attributes to `new`, which must still be private and writable.
pub(super) fn copy(old_path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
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
