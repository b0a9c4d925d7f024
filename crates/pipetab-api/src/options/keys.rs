//! Deserializes keys and secrets. No message here quotes a value, since it may be a private key.

use std::sync::Arc;

use dtl_security::{
    Algorithm, Identity, KeyError, Recipient, Secret, Signers, SigningKey, Wallet, unlock_key_file,
};
use pipetab_core::plumbing::IS_HOSTED;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use zeroize::Zeroizing;

/// The size limit for a key file in the options.
pub const MOST_KEY_BYTES: usize = 1024 * 1024;

/// The content of a file: its text, or its bytes as `{"hex": "…"}`. The packages pass bytes
/// through unread, so that only `dtl-security` decides what encoding they have.
#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields)]
pub(super) enum FileContent {
    Text(String),
    Bytes { hex: String },
}

impl FileContent {
    pub(super) fn decode<E: serde::de::Error>(self) -> Result<Zeroizing<Vec<u8>>, E> {
        Ok(match self {
            Self::Text(text) => Zeroizing::new(text.into_bytes()),
            Self::Bytes { hex } => {
                let hex = Zeroizing::new(hex);
                let mut bytes = Zeroizing::new(vec![0; hex.len() / 2]);
                faster_hex::hex_decode(hex.as_bytes(), &mut bytes)
                    .map_err(|_| E::custom("`hex` holds two hex digits for each byte"))?;
                bytes
            }
        })
    }

    /// The bytes of a key file.
    fn into_bytes<E: serde::de::Error>(self) -> Result<Zeroizing<Vec<u8>>, E> {
        let bytes = self.decode()?;
        if bytes.len() > MOST_KEY_BYTES {
            return Err(E::custom("a key file is longer than the limit of 1 MiB"));
        }
        Ok(bytes)
    }

    fn parse<T, E: serde::de::Error>(
        self,
        parse: impl FnOnce(&[u8]) -> Result<T, KeyError>,
    ) -> Result<T, E> {
        parse(&self.into_bytes::<E>()?).map_err(E::custom)
    }
}

pub(super) fn wallets<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Wallet>, D::Error> {
    let files = Vec::<FileContent>::deserialize(input).map_err(|_| {
        D::Error::custom("`key` or `trust` is a list of wallets or of key files' texts")
    })?;
    if files.is_empty() {
        return Err(D::Error::custom(
            "an empty list of trusted keys would check nothing",
        ));
    }
    let wallet = |file: FileContent| file.parse(|bytes| Wallet::from_key_file(bytes, None));
    files.into_iter().map(wallet).collect()
}

pub(super) fn signers<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Signers>, D::Error> {
    let file = Option::<FileContent>::deserialize(input)
        .map_err(|_| D::Error::custom("`signers` is the text of a list of keys"))?;
    file.map(|file| file.parse(Signers::from_file)).transpose()
}

pub(super) fn recipients<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Recipient>, D::Error> {
    let files = Vec::<FileContent>::deserialize(input)
        .map_err(|_| D::Error::custom("recipients are a list of public keys"))?;
    let mut recipients = Vec::new();
    for file in files {
        recipients.extend(file.parse::<_, D::Error>(Recipient::list_from_file)?);
    }
    Ok(recipients)
}

pub(super) fn readers<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Option<Vec<Recipient>>, D::Error> {
    recipients(input).map(Some)
}

pub(super) fn secrets<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Arc<Secret>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(
        untagged,
        deny_unknown_fields,
        expecting = "`secret` is the text of a secret's file, an object with a `passphrase`, or a list of those"
    )]
    enum Given {
        File(FileContent),
        Several(Vec<Given>),
        Passphrase { passphrase: String },
    }

    let given = match Option::deserialize(input)? {
        None => return Ok(Vec::new()),
        Some(Given::Several(list)) if !list.is_empty() => list,
        Some(one) => vec![one],
    };
    let mut secrets = Vec::new();
    for one in given {
        let secret = match one {
            Given::File(file) => Secret::from_key_file(&file.into_bytes::<D::Error>()?),
            Given::Passphrase { passphrase } => {
                Secret::from_passphrase(&Zeroizing::new(passphrase))
            }
            Given::Several(_) => Err(KeyError::NotSecret("an empty or nested list")),
        };
        secrets.push(Arc::new(secret.map_err(D::Error::custom)?));
    }
    Ok(secrets)
}

pub(super) fn identity<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Option<Arc<Identity>>, D::Error> {
    private_key(input, |bytes, _| Identity::from_key_file(bytes))
}

pub(super) fn signing_key<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Option<Arc<SigningKey>>, D::Error> {
    private_key(input, |bytes, algorithm| {
        // With its algorithm, a key may also be its 32 bare bytes.
        if bytes.len() == 32 && algorithm.is_some() && str::from_utf8(bytes).is_err() {
            let hex = Zeroizing::new(faster_hex::hex_string(bytes));
            return SigningKey::from_key_file(hex.as_bytes(), algorithm);
        }
        SigningKey::from_key_file(bytes, algorithm)
    })
}

fn private_key<'de, D: Deserializer<'de>, T>(
    input: D,
    parse: impl Fn(&[u8], Option<Algorithm>) -> Result<T, KeyError>,
) -> Result<Option<Arc<T>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(
        untagged,
        deny_unknown_fields,
        expecting = "a private key is the text of its file, or an object with that as `key`, and a `passphrase` or an `algorithm`"
    )]
    enum Given {
        File(FileContent),
        Described {
            key: FileContent,
            passphrase: Option<String>,
            algorithm: Option<Named>,
        },
    }

    #[derive(Deserialize)]
    #[serde(rename_all = "lowercase")]
    enum Named {
        Ed25519,
        Secp256k1,
    }

    let (file, passphrase, algorithm) = match Option::deserialize(input)? {
        None => return Ok(None),
        Some(Given::File(key)) => (key, None, None),
        Some(Given::Described {
            key,
            passphrase,
            algorithm,
        }) => (key, passphrase.map(Zeroizing::new), algorithm),
    };
    let algorithm = algorithm.map(|named| match named {
        Named::Ed25519 => Algorithm::Ed25519,
        Named::Secp256k1 => Algorithm::Secp256k1,
    });
    let key = file.parse::<_, D::Error>(|bytes| match (parse(bytes, algorithm), passphrase) {
        (Err(KeyError::Protected), Some(passphrase)) if !IS_HOSTED => {
            let text = unlock_key_file(bytes, passphrase.as_bytes())?;
            parse(text.expose().as_bytes(), algorithm)
        }
        (key, _) => key,
    })?;
    Ok(Some(Arc::new(key)))
}
