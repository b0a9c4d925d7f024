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
    /// The file starts like the format named here, but is not valid in it.
    #[error("this looks like {0}, but it is damaged or cut short")]
    Malformed(&'static str),
    /// The file holds something that cannot sign DTL, such as an RSA key. The text says what.
    #[error("this is {0}; use an Ed25519 or secp256k1 key")]
    Unsupported(&'static str),
    /// The file holds more than one key.
    #[error(
        "this file holds several keys; give each in a file of its own, or give the file as a list of signers"
    )]
    Several,
    /// The private key is encrypted; see [`unlock_key_file`](crate::unlock_key_file).
    #[error("this key is protected by a passphrase")]
    Protected,
    /// A public key was given to sign with.
    #[error("this is a public key or a wallet, and signing needs the private key")]
    NotPrivate,
    /// A private key in hex was given without its algorithm.
    #[error("hex digits do not say whether a key is Ed25519 or secp256k1; name the algorithm")]
    NeedsAlgorithm,
    /// The file holds this many hex digits, which is not the length of any key.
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
    /// What was given as an encryption secret looks like something else. The text says what.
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
    /// The passphrase does not unlock the protected key.
    #[error("the passphrase does not unlock this key")]
    WrongPassphrase,
    /// The key is protected by an old or rare scheme.
    #[error(
        "this key is protected in a way that pipetab cannot read; \
         `openssl pkcs8 -topk8 -in KEY -out COPY` makes a protected copy that it can"
    )]
    UnknownProtection,
    /// A list of signers or recipients names nobody.
    #[error("the list has no keys")]
    EmptyList,
    /// A line of `allowed_signers` has an option, which pipetab would not enforce.
    #[error(
        "this key has an option, such as `valid-before`, \
         which pipetab would not enforce; list it without options"
    )]
    SignerOption,
    /// A line of `allowed_signers` says that its key is not for pipetab. The text says how.
    #[error("this key {0}")]
    NotForPipetab(&'static str),
    /// The text is not a recipient.
    #[error("a recipient is a public key: `age1…` of the X25519 kind, or an `ssh-ed25519` line")]
    NotRecipient,
    /// The file holds no identity.
    #[error("an identity is a private key: `AGE-SECRET-KEY-1…`, or an OpenSSH Ed25519 key")]
    NotIdentity,
    /// The Cargo feature `age` is off.
    #[error("this pipetab was built without the `age` feature")]
    AgeNotBuiltIn,
    /// This line of a list, counting from 1, is at fault.
    #[error("line {0}: {1}")]
    Line(usize, Box<KeyError>),
}

impl KeyError {
    pub(super) fn on_line(self, line: usize) -> Self {
        Self::Line(line, Box::new(self))
    }
}
