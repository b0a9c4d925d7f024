//! JSON as text: checked, sliced and copied, but never rebuilt, so numbers and key order survive.

use std::borrow::Cow;
use std::convert::Infallible;
use std::ops::Range;

use serde::de::IgnoredAny;
use wide::u8x16;

use super::quick;
use crate::limits;
use crate::text::simd::find_escapable;

/// Why a text is not JSON.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct JsonError {
    /// The character at fault; empty at the end of the text.
    pub at: Range<usize>,
    /// What is wrong there.
    pub reason: String,
    /// Whether the only mistake is nesting past [`limits::JSON_DEPTH`].
    pub too_deep: bool,
}

/// Checks that `text` is one JSON value, nested within the limit.
pub fn check(text: &str) -> Result<(), JsonError> {
    if let Err(error) = serde_json::from_str::<IgnoredAny>(text) {
        let message = error.to_string();
        let reason = message
            .rsplit_once(" at line ")
            .map_or(&*message, |(reason, _)| reason);
        let earlier_lines = text
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1));
        let at = match error.is_eof() {
            true => text.len(),
            false => earlier_lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1),
        };
        return Err(JsonError {
            at: text.floor_char_boundary(at)..text.ceil_char_boundary((at + 1).min(text.len())),
            reason: reason.replace("EOF", "it ends"),
            too_deep: false,
        });
    }
    match too_deep(text) {
        None => Ok(()),
        Some(at) => Err(JsonError {
            at: at..at + 1,
            reason: format!(
                "it is nested deeper than the limit of {} levels",
                limits::JSON_DEPTH
            ),
            too_deep: true,
        }),
    }
}

/// The bytes of valid JSON that lie outside its strings, with their positions.
#[inline]
fn outside_strings(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let (mut inside, mut escaped) = (false, false);
    text.bytes().enumerate().filter(move |&(_, byte)| {
        let was_inside = inside;
        inside ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        !was_inside && !inside
    })
}

fn too_deep(text: &str) -> Option<usize> {
    if text.len() <= 2 * limits::JSON_DEPTH {
        return None;
    }
    let mut depth = 0;
    let found = outside_strings(text).find(|(_, byte)| {
        match byte {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            _ => {}
        }
        depth > limits::JSON_DEPTH
    });
    found.map(|(at, _)| at)
}

/// The keys and values as they are spelled, repeated keys included, if `text` is an object.
pub fn members(text: &str) -> Option<Vec<(&str, &str)>> {
    let mut members = Vec::new();
    let Ok(()) = each_member(text, |key, value, _| {
        members.push((key, value));
        Ok::<(), Infallible>(())
    })?;
    Some(members)
}

/// The elements of an array as raw JSON, or `None` for any other value. `value` must be valid JSON
/// with no whitespace around it.
#[inline]
pub fn elements(value: &str) -> Option<impl Iterator<Item = &str>> {
    let mut rest = value.strip_prefix('[')?.strip_suffix(']')?;
    Some(std::iter::from_fn(move || {
        let mut depth = 0_usize;
        let comma = outside_strings(rest).find(|&(_, byte)| {
            match byte {
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth -= 1,
                _ => {}
            }
            byte == b',' && depth == 0
        });
        let element;
        (element, rest) = comma.map_or((rest, ""), |(at, _)| (&rest[..at], &rest[at + 1..]));
        Some(element.trim_ascii()).filter(|element| !element.is_empty())
    }))
}

/// Decodes `value`, which must be valid JSON. Returns `None` unless it is a string with no lone
/// surrogate.
#[inline]
pub fn string(value: &str) -> Option<Cow<'_, str>> {
    let inner = value.strip_prefix('"')?.strip_suffix('"')?;
    match inner.as_bytes().contains(&b'\\') {
        false => Some(inner.into()),
        true => serde_json::from_str::<String>(value).ok().map(Cow::Owned),
    }
}

/// Like [`string`], but also returns a number or a boolean, as it is written.
#[inline]
pub fn scalar(value: &str) -> Option<Cow<'_, str>> {
    match value.as_bytes() {
        [b'"', ..] => string(value),
        [b'{' | b'[' | b'n', ..] => None,
        _ => Some(value.into()),
    }
}

/// Where the slice `part` lies within `text`.
#[inline]
pub fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}

/// Appends valid JSON without the whitespace between its tokens.
pub fn write_compact(text: &str, out: &mut String) {
    let mut copied = 0;
    for (at, _) in outside_strings(text).filter(|(_, byte)| byte.is_ascii_whitespace()) {
        out.push_str(&text[copied..at]);
        copied = at + 1;
    }
    out.push_str(&text[copied..]);
}

/// Appends `text` as a quoted string, which JSON and TDAT spell alike.
#[inline]
pub fn write_string(text: &str, out: &mut String) {
    out.push('"');
    let mut copied = 0;
    while let Some(at) = find_escapable(text.as_bytes(), copied..text.len()) {
        out.push_str(&text[copied..at]);
        write_escape(text.as_bytes()[at], out);
        copied = at + 1;
    }
    out.push_str(&text[copied..]);
    out.push('"');
}

/// `text` as a JSON string.
pub fn quoted(text: &str) -> String {
    let mut quoted = String::new();
    write_string(text, &mut quoted);
    quoted
}

/// Appends the escape for a quote, a backslash or a control character.
#[inline]
pub fn write_escape(byte: u8, out: &mut String) {
    out.push_str(match byte {
        b'"' => r#"\""#,
        b'\\' => r"\\",
        b'\x08' => r"\b",
        b'\x0C' => r"\f",
        b'\n' => r"\n",
        b'\r' => r"\r",
        b'\t' => r"\t",
        _ => {
            out.push_str(r"\u00");
            let digits = [byte >> 4, byte & 0xF].map(|digit| char::from_digit(digit.into(), 16));
            return out.extend(digits.into_iter().flatten());
        }
    });
}

/// What checking a value has shown about it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Plain {
    /// It passes [`is_plain_integer`](super::number::is_plain_integer).
    Integer,
    /// It is not such an integer, but passes [`is_plain_float`](super::number::is_plain_float).
    Float,
    /// It is a string with no escape.
    String,
    /// Nothing is known, except that it is valid.
    Unknown,
}

/// Checks the object that `text` starts with, and passes each key and value to `visit` as they are
/// spelled, up to its first error. `None` if the text is not an object.
///
/// It is quickest if more text follows the object.
#[inline(always)]
pub fn each_member<'a, E>(
    text: &'a str,
    mut visit: impl FnMut(&'a str, &'a str, Plain) -> Result<(), E>,
) -> Option<Result<(), E>> {
    let bytes = text.as_bytes();
    let mut at = after(b'{', bytes, 0)?;
    if bytes.get(at) == Some(&b'}') {
        return Some(Ok(()));
    }
    loop {
        bytes.get(at).filter(|&&first| first == b'"')?;
        let key_end = string_end(text, at)?.0;
        let start = after(b':', bytes, key_end)?;
        let (end, plain) = value_end(text, start)?;
        if let Err(error) = visit(&text[at..key_end], &text[start..end], plain) {
            return Some(Err(error));
        }
        match after(b',', bytes, end) {
            Some(next) => at = next,
            None => return (bytes.get(skip_space(bytes, end)) == Some(&b'}')).then_some(Ok(())),
        }
    }
}

/// The first byte from `at` on that is not whitespace, or the end.
#[inline(always)]
pub fn skip_space(bytes: &[u8], mut at: usize) -> usize {
    while let Some(b' ' | b'\n' | b'\r' | b'\t') = bytes.get(at) {
        at += 1;
    }
    at
}

/// Where the token after `mark` starts, if that mark comes next.
#[inline(always)]
fn after(mark: u8, bytes: &[u8], at: usize) -> Option<usize> {
    if let Some(&[first, b'!'..=u8::MAX]) = bytes.get(at..)?.first_chunk()
        && first == mark
    {
        return Some(at + 1);
    }
    let at = skip_space(bytes, at);
    (bytes.get(at) == Some(&mark)).then(|| skip_space(bytes, at + 1))
}

#[inline(always)]
fn string_end(text: &str, start: usize) -> Option<(usize, Plain)> {
    let stop = find_escapable(text.as_bytes(), start + 1..text.len())?;
    match text.as_bytes()[stop] {
        b'"' => Some((stop + 1, Plain::String)),
        _ => any_value_end(text, start),
    }
}

#[inline(always)]
fn value_end(text: &str, start: usize) -> Option<(usize, Plain)> {
    let bytes = text.as_bytes();
    let lane = match bytes[start..].first_chunk::<16>() {
        Some([b'"', ..]) => return string_end(text, start),
        Some(lane) => lane,
        None => return any_value_end(text, start),
    };
    let vector = u8x16::from_array(*lane);
    // Below the minus are the comma and all whitespace.
    let ends = vector.min(u8x16::splat(b',')).simd_eq(vector) | vector.simd_eq(u8x16::splat(b'}'));
    let length = ends.to_bitmask().trailing_zeros() as usize;
    let (end, word) = (start + length, u64::from_le_bytes(*lane.first_chunk()?));
    let is_word = |it: &[u8; 8], own: usize| {
        (length == own) & ((word ^ u64::from_le_bytes(*it)) << (64 - 8 * own) == 0)
    };
    if length >= lane.len() {
        any_value_end(text, start)
    } else if quick::is_integer(bytes, start..end) {
        Some((end, Plain::Integer))
    } else if is_word(b"true    ", 4) | is_word(b"false   ", 5) | is_word(b"null    ", 4) {
        Some((end, Plain::Unknown))
    } else if quick::is_float(bytes, start..end) {
        Some((end, Plain::Float))
    } else {
        any_value_end(text, start)
    }
}

#[inline(never)]
fn any_value_end(text: &str, start: usize) -> Option<(usize, Plain)> {
    let mut values = serde_json::Deserializer::from_str(&text[start..]).into_iter::<IgnoredAny>();
    values.next()?.ok()?;
    Some((start + values.byte_offset(), Plain::Unknown))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_point_at_a_whole_character() {
        assert_eq!(check(r#"{"é":é}"#).unwrap_err().at, 6..8);
        assert_eq!(check("[1,").unwrap_err().at, 3..3);
    }

    #[test]
    fn nesting_is_limited_outside_strings_only() {
        let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
        assert_eq!(check(&nested(128)), Ok(()));
        assert!(check(&nested(129)).unwrap_err().too_deep);
        assert!(check(&nested(1_000_000)).unwrap_err().too_deep);
        assert_eq!(check(&format!(r#"["\"{}"]"#, nested(200))), Ok(()));
    }

    #[test]
    fn elements_end_at_their_own_commas() {
        let all = |text| elements(text).map(Vec::from_iter);
        assert_eq!(all("[ ]"), Some(vec![]));
        assert_eq!(all("{}"), None);
        let spelled = [r#""a,\"]\\""#, "1.10", r#"[1,{"b":[2,3]}]"#, "null"];
        let array = format!("[ {}\n]", spelled.join(" ,\t"));
        assert_eq!(all(&array), Some(spelled.to_vec()));
    }

    #[test]
    fn compacting_leaves_strings_and_numbers_alone() {
        let mut out = String::new();
        write_compact("{ \"a \\\\\" :\n[1.10, \"\\\" b\"] }", &mut out);
        assert_eq!(out, r#"{"a \\":[1.10,"\" b"]}"#);
    }

    #[test]
    fn strings_are_escaped_as_serde_json_does() {
        let text: String = ('\0'..='\u{100}').collect();
        let mut out = String::new();
        write_string(&text, &mut out);
        assert_eq!(out, serde_json::to_string(&text).unwrap());
    }

    use serde_json::value::RawValue;

    use super::super::{json, number};

    #[test]
    fn objects_are_read_as_serde_json_reads_them() {
        let values = [
            "0",
            "-0",
            "01",
            "-",
            "1.",
            "1.50",
            "1e5",
            "1E+5",
            "1+1",
            "1234567890123456789",
            "true",
            "tru",
            "truer",
            "false",
            "null",
            "nul\0",
            "\"\"",
            "\"é\"",
            r#""\"""#,
            r#""\x""#,
            "\"\t\"",
            "\"",
            "[1,{\"a\":[]}]",
            "[1,]",
            "{}",
            "",
            "1 2",
            "1\"a\"",
            "é",
        ];
        let layouts = [
            r#"{"k":V}"#,
            " { \"k\" :\nV\t, \"\\u006b2\" : V } ",
            r#"{"k":V,}"#,
            r#"{"k"V}"#,
            "{V:V}",
            r#"{"k":V"#,
            r#"{"k":V "l":V}"#,
            "V",
        ];
        for (layout, value) in layouts
            .iter()
            .flat_map(|it| values.map(|value| (it, value)))
        {
            let object = layout.replace('V', value);
            type Members<'a> = std::collections::BTreeMap<String, &'a RawValue>;
            let expected = serde_json::from_str::<Members<'_>>(&object).ok();
            let expected =
                expected.map(|it| Vec::from_iter(it.into_iter().map(|(k, v)| (k, v.get()))));
            for text in [object.clone(), format!("{object:80}")] {
                let mut found = Vec::new();
                let outcome = each_member(&text, |key, value, plain| {
                    assert!(match plain {
                        Plain::Integer => number::is_plain_integer(value.as_bytes()),
                        Plain::Float => number::is_plain_float(value.as_bytes()),
                        Plain::String => value.starts_with('"') && !value.contains('\\'),
                        Plain::Unknown => true,
                    });
                    found.push((json::string(key).unwrap().into_owned(), value));
                    Ok::<(), ()>(())
                });
                assert_eq!(outcome.map(|_| found), expected, "{text}");
            }
        }
    }
}
