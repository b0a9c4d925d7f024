//! Signing keys, the wallets that name them, and the secrets and recipients that encrypt.

mod age;
mod error;
mod file;
mod openssh;
mod recipient;
mod secret;
mod signature;
mod signers;
mod signing;
#[cfg(test)]
mod tests;
mod text;
mod wallet;

use std::fmt;

pub use error::KeyError;
pub use file::unlock_key_file;
pub use recipient::{Identity, Recipient};
pub(crate) use secret::Material;
pub use secret::Secret;
pub(crate) use signature::Signature;
pub use signers::Signers;
pub use signing::SigningKey;
pub use text::SecretText;
pub use wallet::Wallet;

/// A signature algorithm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Ed25519, with strict verification.
    Ed25519,
    /// ECDSA on secp256k1, as Ethereum's `personal_sign` uses it.
    Secp256k1,
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ed25519 => "Ed25519",
            Self::Secp256k1 => "secp256k1",
        })
    }
}
