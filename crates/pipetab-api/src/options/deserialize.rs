//! Deserializes options, with each value spelled as on the command line.

use std::ops::RangeInclusive;

use dtl_security::Digest;
use dtl_security::token::Kind;
use pipetab_core::{Code, Column, Timestamp};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::{
    CellRange, DateOrder, DecimalMark, Delimiter, Encoding, JsonPointer, Layout, Marker, Orient,
    Quote, SealModes, TimeZone, parse_columns, parse_rows, parse_schema,
};
use crate::codes::parse_code;
use crate::config::Config;
use crate::error::Error;
use crate::filter::Filter;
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
    SealModes,
    Layout,
    DateOrder,
    DecimalMark,
    TimeZone,
    Encoding,
    Delimiter,
    Quote,
    Marker,
    CellRange,
    JsonPointer,
    Orient,
    Filter,
    Config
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

pub(super) fn columns<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(
        untagged,
        expecting = "`columns` is a list of names, or names with commas between them"
    )]
    enum Given {
        List(Vec<String>),
        Text(String),
    }

    match Option::deserialize(input)? {
        None => Ok(Vec::new()),
        Some(Given::List(names)) => Ok(names),
        Some(Given::Text(text)) => Ok(parse_columns(&text)),
    }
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

pub(super) fn missing<'de, D: Deserializer<'de>>(input: D) -> Result<dwd::Missing, D::Error> {
    match &*String::deserialize(input)? {
        "unknown" => Ok(dwd::Missing::Unknown),
        "false" => Ok(dwd::Missing::False),
        _ => Err(D::Error::custom(r#"`missing` is "unknown" or "false""#)),
    }
}

pub(super) fn rows<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Vec<RangeInclusive<u64>>, D::Error> {
    let text = Option::<String>::deserialize(input)?;
    let ranges = text.iter().flat_map(|text| text.split(','));
    ranges
        .map(|range| parse_rows(range).map_err(with_help))
        .collect()
}

pub(super) fn kind<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Kind>, D::Error> {
    let name = Option::<String>::deserialize(input)?;
    let kind = name.map(|name| match &*name.to_ascii_lowercase() {
        "id" => Ok(Kind::Id),
        "access" => Ok(Kind::Access),
        _ => Err(D::Error::custom(r#"`kind` is "id" or "access""#)),
    });
    kind.transpose()
}

pub(super) fn time<'de, D: Deserializer<'de>>(
    input: D,
) -> Result<Option<Timestamp<'static>>, D::Error> {
    let problem = "`at` is a date, a time and a zone, as in 2026-03-31T09:30:00Z";
    let time = Option::<String>::deserialize(input)?.map(|text| text.parse());
    time.transpose().map_err(|_| D::Error::custom(problem))
}

pub(super) fn digest<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Digest>, D::Error> {
    let digest = Option::<String>::deserialize(input)?.map(|text| text.parse());
    digest.transpose().map_err(D::Error::custom)
}
