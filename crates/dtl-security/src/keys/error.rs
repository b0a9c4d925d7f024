//! Why a key was refused.

/// Why a key, a wallet or a secret cannot be used. It never holds any part of the input.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KeyError {
    /// The file holds nothing.
    #[error("the key file is empty")]
    Empty,
    /// The file is in no known form.
    #[error("this is not a key: expected PEM, DER, an OpenSSH key, a wallet or hex digits")]
    Unrecognized,
    /// The file starts like the named form, but is not valid as one.
    #[error("this looks like {0}, but it is damaged or cut short")]
    Malformed(&'static str),
    /// The file holds the named thing, which cannot sign DTL.
    #[error("this is {0}; use an Ed25519 or secp256k1 key")]
    Unsupported(&'static str),
    /// The file holds more than one key.
    #[error("this file holds several keys; give each in a file of its own")]
    Several,
    /// The private key is encrypted.
    #[error(
        "this key is protected by a passphrase; make a copy without one, \
         with `openssl pkey` or `ssh-keygen -p`"
    )]
    Protected,
    /// A public key was given to sign with.
    #[error("this is a public key or a wallet, and signing needs the private key")]
    NotPrivate,
    /// A private key in hex was given without its algorithm.
    #[error("hex digits do not say whether a key is Ed25519 or secp256k1; name the algorithm")]
    NeedsAlgorithm,
    /// The file holds this many hex digits, as no key does.
    #[error(
        "this is {0} hex digits, but a private or Ed25519 key has 64, an address 40, \
         and a secp256k1 public key 66, 128 or 130"
    )]
    HexLength(usize),
    /// The value is not a point or a scalar of its curve.
    #[error("this is not a valid {0} key; check that it is whole and of that algorithm")]
    Invalid(super::Algorithm),
    /// The Ed25519 public key has small order.
    #[error("this Ed25519 key is weak: anyone could sign for it, so it cannot be trusted")]
    Weak,
    /// The text is not a wallet.
    #[error("a wallet is `0x` and 64 hex digits (Ed25519) or 40 (secp256k1)")]
    NotWallet,
    /// An encryption secret was given where a signing key or a wallet is needed.
    #[error(
        "this is an AES-256 secret, which encrypts; signatures need an Ed25519 or secp256k1 key"
    )]
    NotSigningKey,
    /// What was given as an encryption secret seems to be the named thing.
    #[error(
        "this looks like {0}; a secret is `aes256:` and 64 hex digits, those digits alone, or 32 raw bytes"
    )]
    NotSecret(&'static str),
    /// The passphrase has no characters.
    #[error("the passphrase is empty")]
    EmptyPassphrase,
    /// The passphrase file is not text.
    #[error(
        "the passphrase is not UTF-8 or UTF-16 text; if this is a key file, give it as the secret"
    )]
    PassphraseNotText,
}
