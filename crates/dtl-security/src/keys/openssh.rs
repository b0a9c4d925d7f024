//! Keys as `ssh-keygen` writes them.

use ssh_key::{PrivateKey, PublicKey};

use super::file::{DSA, Key, RSA};
use super::{Algorithm, KeyError, SigningKey, Wallet};

pub(super) const LABEL: &str = "OPENSSH PRIVATE KEY";
pub(super) const DAMAGED: KeyError = KeyError::Malformed("an OpenSSH key");

/// Reads the content of an `OPENSSH PRIVATE KEY` block.
pub(super) fn private(bytes: &[u8]) -> Result<Key, KeyError> {
    let key = PrivateKey::from_bytes(bytes).map_err(|_| DAMAGED)?;
    let wallet = wallet(key.public_key())?;
    let pair = key.key_data().ed25519().ok_or(KeyError::Protected)?;
    let key = SigningKey::from_bytes(Algorithm::Ed25519, pair.private.as_ref())?;
    if key.wallet() == wallet {
        Ok(Key::Private(key))
    } else {
        Err(DAMAGED)
    }
}

/// Reads a line of a `.pub` file, if it starts like one.
pub(super) fn public_line(line: &str) -> Option<Result<Key, KeyError>> {
    let line = line.trim();
    let read = || wallet(&PublicKey::from_openssh(line).map_err(|_| DAMAGED)?).map(Key::Public);
    starts_with_key_type(line).then(read)
}

pub(super) fn starts_with_key_type(text: &str) -> bool {
    ["ssh-", "ecdsa-sha2-", "sk-"]
        .iter()
        .any(|start| text.starts_with(start))
}

/// Reads what the base64 of a `.pub` line holds.
pub(super) fn public_blob(bytes: &[u8]) -> Option<Wallet> {
    wallet(&PublicKey::from_bytes(bytes).ok()?).ok()
}

fn wallet(key: &PublicKey) -> Result<Wallet, KeyError> {
    if let Some(key) = key.key_data().ed25519() {
        return Wallet::ed25519(&key.0);
    }
    Err(match key.algorithm() {
        ssh_key::Algorithm::Rsa { .. } => RSA,
        ssh_key::Algorithm::Dsa => DSA,
        ssh_key::Algorithm::Ecdsa { .. } => KeyError::Unsupported("a P-256, P-384 or P-521 key"),
        _ => KeyError::Unsupported("an OpenSSH key of another kind"),
    })
}
