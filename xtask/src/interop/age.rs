//! The `age` program recovers the file key from the slot for recipients, and we read its keys.

use super::{Scratch, agree, passed};
use crate::{Result, process};

pub(super) fn check(scratch: &Scratch) -> Result {
    process::require("age", "age")?;
    process::require("ssh-keygen", "openssh-client")?;
    process::require("openssl", "openssl")?;
    scratch.pipetab("dtl keygen --algorithm age -o ours")?;
    scratch.run("age-keygen", "-o theirs")?;
    scratch.run("ssh-keygen", "-q -t ed25519 -N  -C interop -f ssh")?;
    let ours = scratch.read("ours.pub")?;
    agree(
        "it derives our identity's recipient",
        ours.trim(),
        &scratch.run("age-keygen", "-y ours")?,
    )?;

    let theirs = scratch.run("age-keygen", "-y theirs")?;
    let recipients = format!("--recipient ours.pub --recipient {theirs} --recipient ssh.pub");
    scratch.pipetab(&format!(
        "dtl seal orders.dtl --mode S2 {recipients} -o sealed.dtl"
    ))?;
    let sealed = scratch.read("sealed.dtl")?;
    let value = |kind: &str| {
        let row = sealed.lines().find(|line| line.starts_with(kind));
        row.and_then(|row| row.rsplit('|').next())
            .ok_or("a row of `DTL_KEYS` is missing")
    };
    scratch.write("slot.txt", value("age|")?)?;
    scratch.run("openssl", "base64 -d -A -in slot.txt -out slot.age")?;
    let message = format!(
        "DTL-S2-v1 mac\n{}",
        scratch.pipetab("dtl digest sealed.dtl")?
    );
    for identity in ["ours", "theirs", "ssh"] {
        scratch.run(
            "age",
            &format!("-d -i {identity} -o {identity}.key slot.age"),
        )?;
        let key = blake3::Hash::from_hex(scratch.read_hex(&format!("{identity}.key"))?)?;
        let mac = blake3::keyed_hash(key.as_bytes(), message.as_bytes());
        let claim = format!("with the identity `{identity}` it recovers the key that made the mac");
        agree(&claim, value("mac|")?, &mac.to_hex())?;
        scratch.pipetab(&format!("dtl verify sealed.dtl --identity {identity}"))?;
    }
    passed("we open the file with each of those identities");
    Ok(())
}
