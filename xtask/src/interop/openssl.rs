//! OpenSSL reads our keys and reproduces our Ed25519 signatures, and we read its keys.

use super::{Scratch, agree, passed};
use crate::{Result, process};

/// Each kind of private key, and the command that writes it.
const THEIR_KEYS: &[(&str, &str)] = &[
    ("Ed25519", "genpkey -algorithm ed25519"),
    (
        "secp256k1 PKCS#8",
        "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:secp256k1",
    ),
    ("secp256k1 SEC1", "ecparam -name secp256k1 -genkey -noout"),
    (
        "secp256k1 SEC1 after EC PARAMETERS",
        "ecparam -name secp256k1 -genkey",
    ),
];

pub(super) fn check(scratch: &Scratch) -> Result {
    process::require("openssl", "openssl")?;
    let openssl = |arguments: &str| scratch.run("openssl", arguments);

    for algorithm in ["ed25519", "secp256k1"] {
        let key = format!("{algorithm}.pem");
        scratch.pipetab(&format!("dtl keygen --algorithm {algorithm} -o {key}"))?;
        agree(
            &format!("it reads our {algorithm} key, and derives the same public key"),
            scratch.read(&format!("{key}.pub"))?.trim(),
            &openssl(&format!("pkey -in {key} -pubout"))?,
        )?;
    }

    let signed = scratch.sign_and_verify("ed25519.pem", "ed25519.pem.pub")?;
    scratch.write("message", &signed.message)?;
    openssl("pkeyutl -sign -inkey ed25519.pem -rawin -in message -out signature")?;
    let theirs = scratch.read_hex("signature")?;
    agree(
        "it makes the same Ed25519 file signature",
        &signed.signature,
        &theirs,
    )?;

    for (kind, generate) in THEIR_KEYS {
        openssl(&format!("{generate} -out theirs.pem"))?;
        openssl("pkey -in theirs.pem -pubout -out theirs.pub")?;
        scratch.sign_and_verify("theirs.pem", "theirs.pub")?;
        passed(&format!("we sign and verify with its key pair: {kind}"));
    }
    Ok(())
}
