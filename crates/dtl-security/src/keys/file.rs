//! Working out what a key file holds, and unlocking one that has a passphrase.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use k256::pkcs8::der::asn1::{AnyRef, OctetStringRef};
use k256::pkcs8::der::{self, Decode, Reader};
use k256::pkcs8::{
    AlgorithmIdentifierRef, AssociatedOid, ObjectIdentifier, PrivateKeyInfoRef,
    SubjectPublicKeyInfoRef,
};
use pkcs8::{EncryptedPrivateKeyInfoRef, LineEnding, pkcs5};
use sec1::EcPrivateKey;
use ssh_key::PrivateKey;
use zeroize::Zeroizing;

use super::secret::PREFIX;
use super::text::{self, after_0x, is_hex, unhex_secret};
use super::{Algorithm, KeyError, SecretText, SigningKey, Wallet, openssh};

pub(super) const BEGIN: &str = "-----BEGIN ";
pub(super) const END: &str = "-----END ";
pub(super) const DAMAGED_PEM: KeyError = KeyError::Malformed("a PEM file");
pub(super) const RSA: KeyError = KeyError::Unsupported("an RSA key");
pub(super) const DSA: KeyError = KeyError::Unsupported("a DSA key");

pub(super) enum Key {
    Private(SigningKey),
    Public(Wallet),
    /// 64 hex digits of no stated algorithm: a private key, or an Ed25519 public key.
    Bare(Zeroizing<[u8; 32]>),
}

pub(super) fn read(bytes: &[u8], hex_is: Option<Algorithm>) -> Result<Key, KeyError> {
    if let Some(key) = read_der(bytes) {
        return key;
    }
    let text = text::decode(bytes).ok_or(KeyError::Unrecognized)?;
    let text = text.trim();
    let digits = after_0x(text).unwrap_or(text);
    let key = if text.is_empty() {
        Err(KeyError::Empty)
    } else if text.starts_with(PREFIX) {
        Err(KeyError::NotSigningKey)
    } else if text.lines().any(super::recipient::is_age_key) {
        Err(KeyError::Unsupported("an age key, which cannot sign"))
    } else if text.contains(BEGIN) {
        pem(text)
    } else if is_hex(digits) {
        return hex(digits, hex_is);
    } else {
        only(text.lines().filter_map(openssh::public_line))
    };
    // Only one format was parsed above, so look for a second key in any other format.
    let mut named = outside_blocks(text).flat_map(named_wallets);
    match key {
        Ok(key) if named.any(|other| other != key.wallet().ok()) => Err(KeyError::Several),
        Err(KeyError::Unrecognized) if named.nth(1).is_some() => Err(KeyError::Several),
        key => key,
    }
}

impl Key {
    pub(super) fn wallet(&self) -> Result<Wallet, KeyError> {
        match self {
            Self::Private(key) => Ok(key.wallet()),
            Self::Public(wallet) => Ok(*wallet),
            Self::Bare(key) => Wallet::ed25519(key),
        }
    }
}

/// The lines that are neither comments nor inside a PEM block.
fn outside_blocks(text: &str) -> impl Iterator<Item = &str> {
    let mut parts = text.split(BEGIN);
    let before = parts.next();
    let after = parts.filter_map(|block| Some(block.split_once(END)?.1));
    let parts = before.into_iter().chain(after);
    parts.flat_map(text::entries).map(|(_, line)| line)
}

/// Each word of a line that has the shape of a key, as its wallet if it has one.
pub(super) fn named_wallets(line: &str) -> impl Iterator<Item = Option<Wallet>> {
    const SHORTEST: usize = 40;
    let words = line.split(|it: char| !it.is_ascii_alphanumeric() && !"+/=".contains(it));
    words.filter_map(|word| {
        // Joining files that lack a final newline leaves other text in front of a wallet.
        let prefix = word.rfind("0x").max(word.rfind("0X"));
        let digits = prefix.map_or(word, |at| &word[at + 2..]);
        if digits.len() >= SHORTEST && is_hex(digits) {
            return Some(hex(digits, None).and_then(|key| key.wallet()).ok());
        }
        let is_ssh = word.len() >= SHORTEST && word.starts_with("AAAA");
        is_ssh.then(|| openssh::public_blob(&unbase64(word).ok()?))
    })
}

/// The one key of a file. Picking among several would be a guess at whom to trust.
fn only(mut keys: impl Iterator<Item = Result<Key, KeyError>>) -> Result<Key, KeyError> {
    let key = keys.next().unwrap_or(Err(KeyError::Unrecognized))?;
    keys.try_fold(key, |key, next| match (key, next?) {
        // Some tools write a private key and its public key to one file.
        (Key::Private(key), Key::Public(wallet)) | (Key::Public(wallet), Key::Private(key))
            if key.wallet() == wallet =>
        {
            Ok(Key::Private(key))
        }
        _ => Err(KeyError::Several),
    })
}

fn hex(digits: &str, hex_is: Option<Algorithm>) -> Result<Key, KeyError> {
    if let Some(key) = unhex_secret(digits) {
        return match hex_is {
            Some(algorithm) => SigningKey::from_bytes(algorithm, &key).map(Key::Private),
            None => Ok(Key::Bare(key)),
        };
    }
    let wrong_length = KeyError::HexLength(digits.len());
    let mut point = Zeroizing::new([4; 65]);
    let (start, end) = match digits.len() {
        66 => (0, 33),
        // Ethereum leaves out the tag of an uncompressed point.
        128 => (1, 65),
        130 => (0, 65),
        _ => return Wallet::address(digits).map(Key::Public).ok_or(wrong_length),
    };
    faster_hex::hex_decode(digits.as_bytes(), &mut point[start..end]).map_err(|_| wrong_length)?;
    Wallet::secp256k1(&point[..end]).map(Key::Public)
}

/// Reads PEM as laxly as OpenSSL does: with text around the blocks, and lines of any length.
fn pem(text: &str) -> Result<Key, KeyError> {
    let blocks = text.split(BEGIN).skip(1);
    only(
        blocks
            .filter(|block| !block.starts_with("EC PARAMETERS"))
            .map(pem_block),
    )
}

/// The label and the body of a block, from what follows its [`BEGIN`].
pub(super) fn split_block(block: &str) -> Result<(&str, &str), KeyError> {
    let (label, rest) = block.split_once("-----").ok_or(DAMAGED_PEM)?;
    Ok((label, rest.split_once(END).ok_or(DAMAGED_PEM)?.0))
}

pub(super) fn pem_block(block: &str) -> Result<Key, KeyError> {
    let (label, body) = split_block(block)?;
    match label {
        "RSA PRIVATE KEY" | "RSA PUBLIC KEY" => Err(RSA),
        "DSA PRIVATE KEY" => Err(DSA),
        "CERTIFICATE" => Err(KeyError::Unsupported("a certificate")),
        "ENCRYPTED PRIVATE KEY" => Err(KeyError::Protected),
        _ if body.contains("Proc-Type: 4,ENCRYPTED") => Err(KeyError::Protected),
        openssh::LABEL => openssh::private(&unbase64(body)?),
        "PRIVATE KEY" | "EC PRIVATE KEY" | "PUBLIC KEY" => {
            read_der(&unbase64(body)?).unwrap_or(Err(DAMAGED_PEM))
        }
        _ => Err(KeyError::Unsupported("a PEM file of another kind")),
    }
}

pub(super) fn unbase64(body: &str) -> Result<Zeroizing<Vec<u8>>, KeyError> {
    let digits = text::collect(body.chars().filter(|character| !character.is_whitespace()));
    let mut bytes = Zeroizing::new(vec![0; digits.len()]);
    let length = STANDARD.decode_slice(digits.as_bytes(), &mut bytes);
    bytes.truncate(length.map_err(|_| DAMAGED_PEM)?);
    Ok(bytes)
}

/// Reads a key in ASN.1: PKCS#8, SEC1 or SubjectPublicKeyInfo. `None` if it is none of these.
fn read_der(bytes: &[u8]) -> Option<Result<Key, KeyError>> {
    if let Ok(info) = PrivateKeyInfoRef::from_der(bytes) {
        Some(pkcs8(info).map(Key::Private))
    } else if let Ok(key) = EcPrivateKey::from_der(bytes) {
        Some(sec1(key).map(Key::Private))
    } else if let Ok(info) = SubjectPublicKeyInfoRef::from_der(bytes) {
        Some(public(&info).map(Key::Public))
    } else {
        is_encrypted(bytes).then_some(Err(KeyError::Protected))
    }
}

fn pkcs8(info: PrivateKeyInfoRef<'_>) -> Result<SigningKey, KeyError> {
    let algorithm = algorithm(&info.algorithm)?;
    let key = match algorithm {
        Algorithm::Ed25519 => info.try_into().map(SigningKey::ed25519),
        Algorithm::Secp256k1 => info.try_into().map(SigningKey::secp256k1),
    };
    key.map_err(|_| KeyError::Invalid(algorithm))
}

fn sec1(key: EcPrivateKey<'_>) -> Result<SigningKey, KeyError> {
    let algorithm = curve(key.parameters.and_then(|curve| curve.named_curve()))?;
    let key = k256::SecretKey::try_from(key).map_err(|_| KeyError::Invalid(algorithm))?;
    Ok(SigningKey::secp256k1(key.into()))
}

fn public(info: &SubjectPublicKeyInfoRef<'_>) -> Result<Wallet, KeyError> {
    let algorithm = algorithm(&info.algorithm)?;
    let key = info.subject_public_key.as_bytes().unwrap_or_default();
    match algorithm {
        Algorithm::Ed25519 => {
            Wallet::ed25519(key.try_into().map_err(|_| KeyError::Invalid(algorithm))?)
        }
        Algorithm::Secp256k1 => Wallet::secp256k1(key),
    }
}

/// `EncryptedPrivateKeyInfo ::= SEQUENCE { AlgorithmIdentifier, OCTET STRING }`
fn is_encrypted(bytes: &[u8]) -> bool {
    let parsed = AnyRef::from_der(bytes).and_then(|any| {
        any.sequence(|fields| {
            fields.decode::<AlgorithmIdentifierRef<'_>>()?;
            fields.decode::<&OctetStringRef>()?;
            Ok::<_, der::Error>(())
        })
    });
    parsed.is_ok()
}

fn algorithm(identifier: &AlgorithmIdentifierRef<'_>) -> Result<Algorithm, KeyError> {
    match identifier.oid.to_string().as_str() {
        "1.3.101.112" => Ok(Algorithm::Ed25519),
        "1.2.840.10045.2.1" => curve(identifier.parameters_oid().ok()),
        "1.2.840.113549.1.1.1" | "1.2.840.113549.1.1.10" => Err(RSA),
        "1.2.840.10040.4.1" => Err(DSA),
        "1.3.101.110" => Err(KeyError::Unsupported("an X25519 key, which cannot sign")),
        "1.3.101.113" => Err(KeyError::Unsupported("an Ed448 key")),
        _ => Err(KeyError::Unsupported("a key of another algorithm")),
    }
}

fn curve(name: Option<ObjectIdentifier>) -> Result<Algorithm, KeyError> {
    if name == Some(k256::Secp256k1::OID) {
        return Ok(Algorithm::Secp256k1);
    }
    Err(KeyError::Unsupported(
        match name.map(|name| name.to_string()).as_deref() {
            Some("1.2.840.10045.3.1.7") => "a P-256 key",
            Some("1.3.132.0.34") => "a P-384 key",
            Some("1.3.132.0.35") => "a P-521 key",
            Some(_) => "a key on another curve",
            None => "a key that does not name its curve",
        },
    ))
}

/// Decrypts an OpenSSH or PKCS#8 key that gave [`KeyError::Protected`]. The result is the text of
/// a key file, for [`SigningKey`] or [`Identity`](super::Identity).
///
/// # Errors
///
/// Fails if the passphrase is wrong, or the file does not hold a key that is protected in one of
/// these ways.
pub fn unlock_key_file(bytes: &[u8], passphrase: &[u8]) -> Result<SecretText, KeyError> {
    let Some(text) = text::decode(bytes).filter(|text| text.contains(BEGIN)) else {
        return unlock_pkcs8(bytes, passphrase);
    };
    let (before, block) = text.split_once(BEGIN).unwrap_or_default();
    let (label, body) = split_block(block)?;
    let key = match label {
        openssh::LABEL => ssh(&unbase64(body)?, passphrase)?,
        "ENCRYPTED PRIVATE KEY" => unlock_pkcs8(&unbase64(body)?, passphrase)?,
        _ => return Err(KeyError::UnknownProtection),
    };
    // Keep the text around the block, so that a second key there is still noticed.
    let after = block.split_once(END).unwrap_or_default().1;
    let after = after.split_once("-----").unwrap_or_default().1;
    let parts = [before, key.expose(), after];
    Ok(SecretText(text::collect(
        parts.iter().flat_map(|it| it.chars()),
    )))
}

fn ssh(bytes: &[u8], passphrase: &[u8]) -> Result<SecretText, KeyError> {
    let key = PrivateKey::from_bytes(bytes).map_err(|_| openssh::DAMAGED)?;
    let key = key
        .decrypt(passphrase)
        .map_err(|_| KeyError::WrongPassphrase)?;
    let text = key.to_openssh(ssh_key::LineEnding::LF);
    text.map(SecretText).map_err(|_| openssh::DAMAGED)
}

fn unlock_pkcs8(bytes: &[u8], passphrase: &[u8]) -> Result<SecretText, KeyError> {
    let info = EncryptedPrivateKeyInfoRef::try_from(bytes);
    let key = info
        .map_err(|_| KeyError::UnknownProtection)?
        .decrypt(passphrase);
    let key = key.map_err(|error| match error {
        pkcs8::Error::EncryptedPrivateKey(
            pkcs5::Error::UnsupportedAlgorithm { .. } | pkcs5::Error::NoPbes1CryptSupport,
        ) => KeyError::UnknownProtection,
        _ => KeyError::WrongPassphrase,
    })?;
    let text = key.to_pem("PRIVATE KEY", LineEnding::LF);
    text.map(SecretText).map_err(|_| DAMAGED_PEM)
}
