//! The elements of a JSON array, as text.

use std::borrow::Cow;

/// One element of an array.
#[derive(Debug)]
pub(super) enum Element<'a> {
    String(Cow<'a, str>),
    /// A number or a boolean.
    Bare(&'a str),
    /// What no array of the table model holds. No element follows it.
    Other,
}

/// The elements of `text`, which is valid JSON, if it is an array.
pub(super) fn elements(text: &str) -> Option<impl Iterator<Item = Element<'_>>> {
    let mut rest = text.strip_prefix('[')?.strip_suffix(']')?;
    Some(std::iter::from_fn(move || {
        let start = rest.trim_start_matches([',', ' ', '\t', '\n', '\r']);
        let (element, length) = match start.as_bytes().first()? {
            b'"' => string(start),
            b'[' | b'{' | b'n' => (Element::Other, start.len()),
            _ => {
                let length = start.find(',').unwrap_or(start.len());
                (Element::Bare(start[..length].trim_ascii_end()), length)
            }
        };
        rest = &start[length..];
        Some(element)
    }))
}

/// The string that `text` starts with, and its length with the quotes.
fn string(text: &str) -> (Element<'_>, usize) {
    let mut escaped = false;
    let inside = text.bytes().skip(1).take_while(|&byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        !closes
    });
    let length = inside.count() + 2;
    let value = &text[1..length - 1];
    if !value.contains('\\') {
        return (Element::String(value.into()), length);
    }
    match serde_json::from_str::<String>(&text[..length]) {
        Ok(value) => (Element::String(value.into()), length),
        // Half of a surrogate pair.
        Err(_) => (Element::Other, text.len()),
    }
}
