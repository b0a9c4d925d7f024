//! The options that name keys and secrets, shared by every command that takes one.
//!
//! An argument may be the secret itself, so no message here quotes one unless a file has that name.

mod file;
mod private;
mod recipient;
mod secret;
mod trust;

use std::ffi::OsString;
use std::path::Path;

use pipetab::dtl_security::{self, KeyError};
use pipetab::{Error, Result};

use crate::failure::{bad_request, usage};
use secret::OTHER_WAYS;

pub(crate) use file::{is_key_file, load};
pub(crate) use private::{KeyPassphraseFlag, SigningFlags};
pub(crate) use recipient::{IdentityFlag, ReadersFlag, recipients};
pub(crate) use secret::{
    PASSPHRASE_VARIABLE, Purpose, SecretFlags, environment_has_passphrase, environment_passphrase,
};
pub(crate) use trust::{TrustFlags, signers, wallets};

/// The heading in `--help` of all these options.
pub(crate) const HEADING: &str = "Keys and secrets";

/// Creates the error for a key or secret that cannot be used. `name` describes it in the message.
fn unusable(name: &str, error: &KeyError) -> Error {
    let unusable = bad_request(format_args!("cannot use {name}: {error}"));
    match error {
        KeyError::NeedsAlgorithm => {
            unusable.with_help("add `--algorithm ed25519` or `--algorithm secp256k1`")
        }
        KeyError::Protected => unusable.with_help("give its public key here"),
        _ => unusable,
    }
}

/// A signature algorithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Algorithm {
    Ed25519,
    Secp256k1,
}

impl From<Algorithm> for dtl_security::Algorithm {
    fn from(algorithm: Algorithm) -> Self {
        match algorithm {
            Algorithm::Ed25519 => Self::Ed25519,
            Algorithm::Secp256k1 => Self::Secp256k1,
        }
    }
}

/// How a PEM key, a secret, an identity and a compact token (`@dtlv1` in base64url) start.
const MARKS: [&str; 4] = ["-----BEGIN", "aes256:", "AGE-SECRET-KEY-", "QGR0bHYx"];

pub(crate) fn forbid_secret_arguments(arguments: &[OsString]) -> Result<()> {
    let is_no_file = |argument: &OsString| !Path::new(argument).exists();
    for (at, argument) in arguments.iter().enumerate() {
        let text = argument.to_string_lossy();
        if MARKS.iter().any(|mark| text.contains(mark)) && is_no_file(argument) {
            return Err(usage(
                "an argument looks like a key, a secret or a token",
                "give the path of a file that holds it; in bash, `<(printenv NAME)` is a path to a variable",
            ));
        }
        let is_stray =
            |next: &OsString| !next.to_string_lossy().starts_with('-') && is_no_file(next);
        let has_stray = text == "--passphrase" && arguments.get(at + 1).is_some_and(is_stray);
        if has_stray || text.starts_with("--passphrase=") {
            return Err(usage(
                "`--passphrase` takes no value, and what follows it is not a file to read",
                format!("on its own it asks at the terminal; otherwise {OTHER_WAYS}"),
            ));
        }
    }
    Ok(())
}
