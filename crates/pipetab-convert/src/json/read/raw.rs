//! Helpers for unparsed JSON values: their kinds, their keys, and the errors that any row can have.

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::json::{self, Plain};
use pipetab_core::plumbing::quote;

use super::codes;
use super::error::PassError;
use crate::input::options::is_null;

/// The kinds of JSON value. A typed column holds values of only one kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    Boolean,
    Number,
    String,
    Array,
    Object,
}

impl Family {
    /// The family of a value that starts with the byte `first`, or `None` for null.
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

/// Whether `value` is a scalar that spells one of the words for null.
#[inline(always)]
pub(super) fn is_null_word(value: &str, nulls: &[String]) -> bool {
    !nulls.is_empty() && json::scalar(value).is_some_and(|text| is_null(nulls, &text))
}

/// Validates `object` and passes the source text of each key and value to `visit`.
#[inline(always)]
pub(super) fn each_member<'a>(
    object: &'a str,
    visit: impl FnMut(&'a str, &'a str, Plain) -> Result<(), PassError>,
) -> Result<(), PassError> {
    json::each_member(object, visit).unwrap_or(Err(PassError::Malformed))
}

/// Finds the first escape in `json` that is half of a surrogate pair, and the error for it.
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

/// The key at each position of the latest rows, as it was spelled, with its column.
#[derive(Debug, Default)]
pub(super) struct KeyOrder<'a> {
    keys: Vec<(&'a str, usize)>,
    position: usize,
}

impl<'a> KeyOrder<'a> {
    pub(super) fn start_row(&mut self) {
        self.position = 0;
    }

    /// The column of the row's next key. `find` is asked unless that key stood here before.
    #[inline(always)]
    pub(super) fn column<E>(
        &mut self,
        key: &'a str,
        find: impl FnOnce() -> Result<usize, E>,
    ) -> Result<usize, E> {
        let position = self.position;
        self.position += 1;
        match self.keys.get_mut(position) {
            Some((known, _)) if is_same(known.as_bytes(), key.as_bytes()) => {}
            Some(other) => *other = (key, find()?),
            None => self.keys.push((key, find()?)),
        }
        Ok(self.keys[position].1)
    }
}

/// For a short key, calling `memcmp` takes longer than comparing its two ends.
#[inline(always)]
fn is_same(one: &[u8], other: &[u8]) -> bool {
    #[inline(always)]
    fn has_same_ends<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        one.first_chunk::<N>() == other.first_chunk() && one.last_chunk::<N>() == other.last_chunk()
    }
    match one.len() {
        length if length != other.len() => false,
        4..8 => has_same_ends::<4>(one, other),
        8..=16 => has_same_ends::<8>(one, other),
        _ => one == other,
    }
}
