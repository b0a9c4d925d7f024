//! Taking JSON apart into slices of its text, so that no digit or key is disturbed.

use std::borrow::Cow;
use std::fmt;

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::quote;
use serde::de::{Deserializer as _, Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::codes;
use super::stop::Stop;

/// The kinds of value that cannot share a typed column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Boolean,
    Number,
    String,
    Array,
    Object,
}

impl Family {
    /// That of a value which starts with the byte `first`, unless it is null.
    pub(super) fn of(first: u8) -> Option<Self> {
        Some(match first {
            b'n' => return None,
            b't' | b'f' => Self::Boolean,
            b'"' => Self::String,
            b'[' => Self::Array,
            b'{' => Self::Object,
            _ => Self::Number,
        })
    }

    pub(super) fn of_value(value: &str) -> Option<Self> {
        value.bytes().next().and_then(Self::of)
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Boolean => "a boolean",
            Self::Number => "a number",
            Self::String => "a string",
            Self::Array => "an array",
            Self::Object => "an object",
        }
    }
}

/// Checks `object`, and passes each key and value to `visit` as they are spelled.
pub(super) fn each_member<'a>(
    object: &'a str,
    visit: impl FnMut(&'a str, &'a str) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let mut stop = None;
    let members = Members {
        visit,
        stop: &mut stop,
    };
    let outcome = Deserializer::from_str(object).deserialize_map(members);
    outcome.map_err(|_| stop.unwrap_or(Stop::Malformed))
}

struct Members<'s, F> {
    visit: F,
    stop: &'s mut Option<Stop>,
}

impl<'a, F: FnMut(&'a str, &'a str) -> Result<(), Stop>> Visitor<'a> for Members<'_, F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a row")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<(), A::Error> {
        while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
            if let Err(stop) = (self.visit)(key.get(), value.get()) {
                *self.stop = Some(stop);
                return Err(A::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}

/// Passes each element of a valid array to `visit`, and gives its first error.
pub(super) fn each_element<'a, E>(
    array: &'a str,
    visit: impl FnMut(&'a str) -> Result<(), E>,
) -> Result<(), E> {
    let outcome = Deserializer::from_str(array).deserialize_seq(Elements(visit));
    outcome.expect("an array is checked with its row")
}

struct Elements<F>(F);

impl<'a, E, F: FnMut(&'a str) -> Result<(), E>> Visitor<'a> for Elements<F> {
    type Value = Result<(), E>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut all: A) -> Result<Self::Value, A::Error> {
        let mut outcome = Ok(());
        while let Some(element) = all.next_element::<&RawValue>()? {
            outcome = outcome.and_then(|()| (self.0)(element.get()));
        }
        Ok(outcome)
    }
}

/// The text of a valid value, if it is a string with no lone surrogate.
#[inline]
pub(super) fn string(value: &str) -> Option<Cow<'_, str>> {
    let inner = value.strip_prefix('"')?.strip_suffix('"')?;
    match inner.as_bytes().contains(&b'\\') {
        false => Some(inner.into()),
        true => serde_json::from_str::<String>(value).ok().map(Cow::Owned),
    }
}

/// The first escape in `json` that is half of a surrogate pair, with the error to place there.
pub(super) fn lone_surrogate(json: &str) -> Option<(&str, Diagnostic)> {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |at: usize| {
        let digits = json.get(at..at + ESCAPE)?.strip_prefix(r"\u")?;
        u16::from_str_radix(digits, 16).ok()
    };
    let mut at = 0;
    loop {
        at += memchr::memchr(b'\\', json.as_bytes().get(at..)?)?;
        match unit(at) {
            Some(0xD800..0xDC00) if matches!(unit(at + ESCAPE), Some(0xDC00..0xE000)) => {
                at += 2 * ESCAPE;
            }
            Some(0xD800..0xE000) => break,
            _ => at += 2,
        }
    }
    let escape = &json[at..at + ESCAPE];
    let message = format!("{} is a lone surrogate, not a character", quote(escape));
    let error = Diagnostic::new(codes::LONE_SURROGATE, message);
    let help = "add the other half of the pair, or remove this one";
    Some((escape, error.with_help(help)))
}

pub(super) fn duplicate_key(name: &str) -> Diagnostic {
    let message = format!("duplicate key {}", quote(name));
    Diagnostic::new(codes::DUPLICATE_KEY, message).with_help("rename or remove one of the two")
}
