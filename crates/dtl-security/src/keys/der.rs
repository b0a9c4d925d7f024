//! Keys in ASN.1: PKCS#8, SEC1 and SubjectPublicKeyInfo.

use k256::pkcs8::der::asn1::{AnyRef, OctetStringRef};
use k256::pkcs8::der::{self, Decode, Reader};
use k256::pkcs8::{
    AlgorithmIdentifierRef, AssociatedOid, ObjectIdentifier, PrivateKeyInfoRef,
    SubjectPublicKeyInfoRef,
};
use sec1::EcPrivateKey;

use super::file::{DSA, Key, RSA};
use super::{Algorithm, KeyError, SigningKey, Wallet};

/// `None` if the bytes are none of the known structures.
pub(super) fn read(bytes: &[u8]) -> Option<Result<Key, KeyError>> {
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
