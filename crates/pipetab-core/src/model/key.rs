//! Equality and order by value, whatever the spelling.

use std::borrow::Cow;
use std::time::Duration;

use time::{Date, OffsetDateTime};
use uuid::Uuid;

use super::{Row, Timestamp, Type};
use crate::scalar::datetime::{self, DateTime};
use crate::scalar::number::{Decimal, NumberKey};
use crate::scalar::{self, boolean, json};

/// A value without its spelling, for comparing, sorting and hashing.
///
/// Two [`Value`](super::Value)s are equal only if they are spelled alike. Their keys are equal if
/// they mean the same: `1.10` is `1.1`, an instant is the same in any zone, and a UUID in either
/// letter case. Nothing is rounded. Keys of different kinds sort in the order of the variants.
///
/// # Design
///
/// Each value has exactly one key, so the derived `Eq`, `Ord` and `Hash` agree, and comparing
/// parses nothing. Making a key allocates only for an array, JSON with whitespace, a number with
/// more than 19 significant digits, or an instant finer than a nanosecond.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ValueKey<'a> {
    /// An empty cell. It equals any other empty cell, but not the empty string.
    Null,
    /// False sorts before true.
    Boolean(bool),
    /// An integer or a float, so that `1` equals `1.0`.
    Number(NumberKey),
    /// A day.
    Date(Date),
    /// A timestamp.
    Instant(InstantKey),
    /// A UUID.
    Uuid(Uuid),
    /// A string or an enum value. It sorts by code point.
    Text(Cow<'a, str>),
    /// JSON without the whitespace between its tokens. Its numbers, escapes and order of members
    /// count as they are written.
    Json(Cow<'a, str>),
    /// The elements of an array, which sorts as a word does by its letters.
    Array(Vec<ValueKey<'a>>),
}

impl<'a> ValueKey<'a> {
    /// The key of the cell at position `column`, which the row must have.
    #[inline]
    pub fn of_cell(row: Row<'a>, column: usize) -> Self {
        let checked = |ty: &Type, text| {
            Self::parse(ty, text).expect("a cell is checked before it enters a batch")
        };
        let key = match row.schema().columns()[column].ty() {
            Type::Array(element) => row.cells().elements(column).map(|texts| {
                Self::Array(texts.map(|text| checked(element.as_type(), text)).collect())
            }),
            ty => row.cells().text(column).map(|text| checked(ty, text)),
        };
        key.unwrap_or(Self::Null)
    }

    /// The key of one value of type `ty`, or `None` if `text` spells none or `ty` is an array.
    ///
    /// Spellings that no cell has are read too, such as `+1.0` for an integer or `yes`. A timestamp
    /// without a zone is in UTC. The text of an enum value or of JSON is not checked.
    #[inline]
    pub fn parse(ty: &Type, text: &'a str) -> Option<Self> {
        Some(match ty {
            Type::String | Type::Enum(_) => Self::Text(text.into()),
            Type::Integer => Self::Number(match text.parse::<i64>() {
                Ok(number) => number.into(),
                Err(_) => Decimal::parse(text)?.to_i64().ok()?.into(),
            }),
            Type::Float => Self::Number(Decimal::parse(text)?.into()),
            Type::Boolean => Self::Boolean(boolean::respell(text)?),
            Type::Date => Self::Date(datetime::parse_date(text).ok()?),
            Type::Timestamp => Self::Instant(DateTime::parse(text).ok()?.into()),
            Type::Uuid => Self::Uuid(scalar::uuid::parse(text)?),
            Type::Json if text.bytes().any(|byte| byte.is_ascii_whitespace()) => {
                let mut compact = String::with_capacity(text.len());
                json::write_compact(text, &mut compact);
                Self::Json(compact.into())
            }
            Type::Json => Self::Json(text.into()),
            Type::Array(_) => return None,
        })
    }

    /// Appends a compact form of the key, for keeping many. Two lists of keys give the same bytes
    /// only if they are equal. The bytes have no useful order.
    #[inline]
    pub fn write_bytes(&self, out: &mut Vec<u8>) {
        // UTF-8 never has this byte, so it can end a text or a list.
        const END: u8 = 0xff;
        let mut write = |kind: u8, parts: &[&[u8]]| {
            out.push(kind);
            for part in parts {
                out.extend_from_slice(part);
            }
        };
        match self {
            Self::Null => write(0, &[]),
            Self::Boolean(truth) => write(1, &[&[u8::from(*truth)]]),
            Self::Number(number) => {
                write(2, &[]);
                number.write_bytes(out);
                out.push(END);
            }
            Self::Date(day) => write(3, &[&day.to_julian_day().to_le_bytes()]),
            Self::Instant(at) => {
                let (seconds, fraction) = (at.seconds.to_le_bytes(), at.nanoseconds.to_le_bytes());
                write(4, &[&seconds, &fraction, at.finer.as_bytes(), &[END]]);
            }
            Self::Uuid(id) => write(5, &[id.as_bytes()]),
            Self::Text(text) => write(6, &[text.as_bytes(), &[END]]),
            Self::Json(json) => write(7, &[json.as_bytes(), &[END]]),
            Self::Array(keys) => {
                write(8, &[]);
                for key in keys {
                    key.write_bytes(out);
                }
                out.push(END);
            }
        }
    }

    /// A copy that borrows nothing.
    pub fn into_owned(self) -> ValueKey<'static> {
        match self {
            Self::Null => ValueKey::Null,
            Self::Boolean(truth) => ValueKey::Boolean(truth),
            Self::Number(number) => ValueKey::Number(number),
            Self::Date(day) => ValueKey::Date(day),
            Self::Instant(instant) => ValueKey::Instant(instant),
            Self::Uuid(id) => ValueKey::Uuid(id),
            Self::Text(text) => ValueKey::Text(text.into_owned().into()),
            Self::Json(json) => ValueKey::Json(json.into_owned().into()),
            Self::Array(keys) => ValueKey::Array(keys.into_iter().map(Self::into_owned).collect()),
        }
    }
}

/// A point in time, whatever its zone and however many digits it has.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstantKey {
    /// Since 1970.
    seconds: i64,
    nanoseconds: u32,
    /// The digits after those. Without trailing zeros, they sort as their values do.
    finer: Box<str>,
}

impl InstantKey {
    /// The instant that is `duration` later. It saturates, far beyond any timestamp.
    #[must_use]
    pub fn plus(&self, duration: Duration) -> Self {
        let later = duration.saturating_add(Duration::from_nanos(self.nanoseconds.into()));
        Self {
            seconds: self.seconds.saturating_add_unsigned(later.as_secs()),
            nanoseconds: later.subsec_nanos(),
            finer: self.finer.clone(),
        }
    }
}

impl From<DateTime<'_>> for InstantKey {
    #[inline]
    fn from(time: DateTime<'_>) -> Self {
        let (seconds, digits) = time.unix_time();
        let (fraction, finer) = digits.split_at(digits.len().min(9));
        let nanoseconds = DateTime { fraction, ..time }.nanosecond();
        Self {
            seconds,
            nanoseconds: nanoseconds.expect("nine digits are no finer than a nanosecond"),
            finer: finer.into(),
        }
    }
}

impl From<&Timestamp<'_>> for InstantKey {
    fn from(timestamp: &Timestamp<'_>) -> Self {
        timestamp.parts().into()
    }
}

impl From<OffsetDateTime> for InstantKey {
    fn from(time: OffsetDateTime) -> Self {
        Self {
            seconds: time.unix_timestamp(),
            nanoseconds: time.nanosecond(),
            finer: Box::default(),
        }
    }
}
