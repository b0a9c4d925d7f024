//! Values that keep their text, because a machine type could lose part of it.
//!
//! They compare by spelling: `1.10` is not `1.1`.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use time::{OffsetDateTime, UtcOffset};

use crate::ParseValueError;
use crate::diagnostic::quote;
use crate::scalar::datetime::{self, DateTime};
use crate::scalar::{json, number::Decimal};

/// A decimal number with all the digits that were written. It compares by spelling, so `1.10` does
/// not equal `1.1`.
///
/// ```
/// let price: pipetab_core::Float = "19.90".parse()?;
/// assert_eq!((price.as_str(), price.to_f64()), ("19.90", 19.9));
/// # Ok::<(), pipetab_core::ParseValueError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Float<'a>(pub(super) Cow<'a, str>);

impl Float<'_> {
    /// The number, in a spelling that JSON allows.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The nearest double, which is always finite.
    pub fn to_f64(&self) -> f64 {
        self.0.parse().expect("a Float is checked when it is made")
    }

    /// A copy that borrows nothing.
    pub fn into_owned(self) -> Float<'static> {
        Float(self.0.into_owned().into())
    }
}

impl FromStr for Float<'_> {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match Decimal::parse(text).filter(|number| number.to_f64().is_some()) {
            Some(number) => Ok(Self(number.to_json().into())),
            None => Err(ParseValueError::new(text, "a finite 64-bit float")),
        }
    }
}

impl TryFrom<f64> for Float<'_> {
    type Error = ParseValueError;

    /// Takes the shortest spelling that reads back as `value`. Fails for NaN and infinity.
    fn try_from(value: f64) -> Result<Self, Self::Error> {
        format!("{value:?}").parse()
    }
}

impl fmt::Display for Float<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// A moment in time with its zone and all its fractional digits. It compares by spelling, so the
/// same moment written in two zones gives two unequal values.
///
/// TDAT's times are UTC, and display with a `Z`.
///
/// ```
/// let due: pipetab_core::Timestamp = "2026-03-01T09:30+01:00".parse()?;
/// assert_eq!(due.to_string(), "2026-03-01T09:30+01:00");
/// assert_eq!(due.to_offset_date_time().map(|due| due.unix_timestamp()), Some(1_772_353_800));
/// # Ok::<(), pipetab_core::ParseValueError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Timestamp<'a>(
    /// The text without a final `Z`. UTC times from both DTL and TDAT can then borrow their text
    /// and compare equal.
    Cow<'a, str>,
);

impl<'a> Timestamp<'a> {
    pub(super) fn from_checked(text: &'a str) -> Self {
        Self(text.strip_suffix('Z').unwrap_or(text).into())
    }

    pub(super) fn parts(&self) -> DateTime<'_> {
        DateTime::parse(&self.0).expect("a Timestamp is checked when it is made")
    }

    /// Converts to the `time` crate's type. Returns `None` if the timestamp is more precise than a
    /// nanosecond.
    pub fn to_offset_date_time(&self) -> Option<OffsetDateTime> {
        let parts = self.parts();
        let offset =
            UtcOffset::from_whole_seconds(i32::from(parts.offset.unwrap_or(0)) * 60).ok()?;
        Some(
            parts
                .local
                .replace_nanosecond(parts.nanosecond()?)
                .ok()?
                .assume_offset(offset),
        )
    }

    /// A copy that borrows nothing.
    pub fn into_owned(self) -> Timestamp<'static> {
        Timestamp(self.0.into_owned().into())
    }
}

impl FromStr for Timestamp<'_> {
    type Err = ParseValueError;

    /// Reads ISO 8601 with a zone; the seconds may be left out.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let reason = match DateTime::parse(text) {
            Ok(parts) if parts.offset.is_some() => {
                return Ok(Timestamp::from_checked(text).into_owned());
            }
            Ok(_) => "it has no time zone".to_owned(),
            Err(error) => error.to_string(),
        };
        Err(ParseValueError(format!(
            "{} is not a timestamp: {reason}",
            quote(text)
        )))
    }
}

impl TryFrom<OffsetDateTime> for Timestamp<'_> {
    type Error = ParseValueError;

    /// Fails outside the years 0 to 9999, and for an offset that is not whole minutes.
    fn try_from(moment: OffsetDateTime) -> Result<Self, Self::Error> {
        let offset = moment.offset();
        if !(0..=9999).contains(&moment.year()) || offset.seconds_past_minute() != 0 {
            return Err(ParseValueError(format!(
                "{moment} has no ISO 8601 spelling"
            )));
        }
        let fraction = format!("{:09}", moment.nanosecond());
        let mut text = String::new();
        let parts = DateTime {
            local: moment.date().with_time(moment.time()),
            has_seconds: true,
            fraction: fraction.trim_end_matches('0'),
            offset: None,
        };
        parts.write_local(&mut text);
        datetime::write_offset(offset.whole_minutes(), &mut text);
        text.parse()
    }
}

impl fmt::Display for Timestamp<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let zone = if datetime::has_zone(&self.0) { "" } else { "Z" };
        write!(f, "{}{zone}", self.0)
    }
}

/// A JSON object or array, kept as text so that its numbers and key order stay exact.
/// It compares by spelling.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Json<'a>(pub(super) Cow<'a, str>);

impl Json<'_> {
    /// The JSON text, on one line. Pass it to [`serde_json::from_str`] to parse it.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// A copy that borrows nothing.
    pub fn into_owned(self) -> Json<'static> {
        Json(self.0.into_owned().into())
    }
}

impl FromStr for Json<'_> {
    type Err = ParseValueError;

    /// Checks the text and drops the whitespace between its tokens.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let refuse = |reason: &str| ParseValueError(format!("{} {reason}", quote(text)));
        json::check(text).map_err(|error| refuse(&format!("is not JSON: {}", error.reason)))?;
        if !text.trim_start().starts_with(['{', '[']) {
            return Err(refuse("is not a JSON object or array"));
        }
        let mut compact = String::with_capacity(text.len());
        json::write_compact(text, &mut compact);
        Ok(Self(compact.into()))
    }
}

impl fmt::Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
