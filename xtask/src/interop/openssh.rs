//! We read the keys of `ssh-keygen`.

use super::{Scratch, passed};
use crate::{Result, process};

pub(super) fn check(scratch: &Scratch) -> Result {
    process::require("ssh-keygen", "openssh-client")?;
    scratch.run("ssh-keygen", "-q -t ed25519 -N  -C interop -f id_ed25519")?;
    scratch.sign_and_verify("id_ed25519", "id_ed25519.pub")?;
    passed("we sign and verify with its Ed25519 key pair");
    Ok(())
}
