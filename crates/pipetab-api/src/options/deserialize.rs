//! Options from JSON and the like, with each value spelled as on the command line.

use std::sync::Arc;

use dtl_security::{Secret, Wallet};
use pipetab_core::{Code, Column};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use zeroize::Zeroizing;

use super::{DateOrder, DecimalMark, Delimiter, Encoding, Layout, TimeZone, parse_schema};
use crate::codes::parse_code;
use crate::error::Error;
use crate::format::Format;

fn with_help<E: serde::de::Error>(error: Error) -> E {
    match error.help() {
        Some(help) => E::custom(format_args!("{error}; {help}")),
        None => E::custom(error),
    }
}

macro_rules! deserialize_from_str {
    ($($name:ty),+) => {$(
        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                String::deserialize(input)?.parse().map_err(with_help)
            }
        }
    )+};
}

deserialize_from_str!(
    Format,
    Layout,
    DateOrder,
    DecimalMark,
    TimeZone,
    Encoding,
    Delimiter
);

pub(super) fn codes<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Code>, D::Error> {
    let names = Vec::<String>::deserialize(input)?;
    let codes = names.iter().map(|name| parse_code(name).map_err(with_help));
    codes.collect()
}

pub(super) fn schema<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Column>, D::Error> {
    let text = Option::<String>::deserialize(input)?;
    text.map_or(Ok(Vec::new()), |text| {
        parse_schema(&text).map_err(with_help)
    })
}

pub(super) fn values<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Vec<dwd::DeclaredValues>, D::Error> {
    let texts = Vec::<String>::deserialize(input)?;
    texts
        .iter()
        .map(|text| text.parse().map_err(D::Error::custom))
        .collect()
}

pub(super) fn wallets<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Wallet>, D::Error> {
    // A key file may hold a private key, so serde's own message, which quotes, is not passed on.
    let texts = Vec::<String>::deserialize(input)
        .map_err(|_| D::Error::custom("`key` is a list of wallets or of key files' texts"))?;
    let wallet = |text: &String| Wallet::from_key_file(text.as_bytes(), None);
    let wallets = Zeroizing::new(texts)
        .iter()
        .map(wallet)
        .collect::<Result<_, _>>();
    wallets.map_err(D::Error::custom)
}

pub(super) fn secret<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Arc<Secret>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(
        untagged,
        deny_unknown_fields,
        expecting = "`secret` is the text of a secret's file, or an object with a `passphrase`"
    )]
    enum Given {
        KeyFile(String),
        Passphrase { passphrase: String },
    }

    let secret = match Option::deserialize(input)? {
        None => return Ok(None),
        Some(Given::KeyFile(text)) => Secret::from_key_file(Zeroizing::new(text).as_bytes()),
        Some(Given::Passphrase { passphrase }) => {
            Secret::from_passphrase(&Zeroizing::new(passphrase))
        }
    };
    secret.map(|it| Some(it.into())).map_err(D::Error::custom)
}
