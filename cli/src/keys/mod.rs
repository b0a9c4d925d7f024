//! The options that name keys and secrets, shared by every command that takes one.
//!
//! No message here quotes an argument unless a file has that name: it may be the secret itself.

mod argument;
mod file;
mod prompt;
mod secret;
mod signing;
mod trust;

pub(crate) use argument::forbid_secret_arguments;
pub(crate) use prompt::Purpose;
pub(crate) use secret::{PASSPHRASE_VARIABLE, SECRET_HINT, SecretOptions, environment_passphrase};
pub(crate) use signing::SigningOptions;
pub(crate) use trust::{TrustOptions, wallets};

/// The heading in `--help` of all these options.
pub(crate) const HEADING: &str = "Keys and secrets";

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
