//! Finds the first syntax error and names its likely cause.

use std::io::{self, BufReader, Read};

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::{quote, starts_character};
use serde::de::IgnoredAny;

use super::codes;
use super::error::{CONTEXT_BYTES, ValueLocator};
use super::scanner::JsonScanner;
use crate::input::decode::DecodedInput;

const SPACE: [char; 4] = [' ', '\t', '\r', '\n'];

/// The first place before byte `until` at which `text` stops being a series of JSON values.
pub(super) fn first_mistake(text: &DecodedInput, until: u64) -> io::Result<Option<Diagnostic>> {
    let mut input = BufReader::new(text.reader()?).take(until);
    let mut values = serde_json::Deserializer::from_reader(&mut input).into_iter::<IgnoredAny>();
    let error = match values.find_map(Result::err) {
        Some(error) if error.is_io() => return Err(error.into()),
        // An error at the limit only says that a value was cut there.
        Some(error) if input.limit() > 0 => error,
        _ => return Ok(None),
    };
    // serde_json reads a byte at a time, so the last byte it read is the faulty one.
    let offset = text.offset() + until - input.limit() - u64::from(!error.is_eof());

    let mut scanner = JsonScanner::open(text)?;
    scanner.skip_to(offset.saturating_sub(CONTEXT_BYTES as u64))?;
    scanner.want(2 * CONTEXT_BYTES)?;
    let ahead = scanner.ahead().iter();
    scanner.consume(ahead.take_while(|&&byte| !starts_character(byte)).count());
    let near = scanner.ahead().utf8_chunks().next();
    let near = near.map_or("", |chunk| chunk.valid());
    let near = &near[..near.floor_char_boundary(2 * CONTEXT_BYTES)];
    let at = offset.saturating_sub(scanner.position().offset) as usize;

    let reason = error.to_string();
    let reason = reason.split(" at line ").next().unwrap_or_default();
    let (part, message, help) = explain(near, near.floor_char_boundary(at), reason);
    let place = ValueLocator::new(near, scanner.position()).place(part);
    let error = Diagnostic::new(codes::SYNTAX, message).at(place);
    Ok(Some(error.with_help(help)))
}

/// Explains why serde_json stopped at `at` with `reason`. Returns the part of `text` to mark, a
/// message and help.
fn explain<'a>(text: &'a str, at: usize, reason: &str) -> (&'a str, String, &'static str) {
    let before = text[..at].trim_end_matches(SPACE);
    let gap = &text[before.len()..before.len()];
    let Some(found) = text[at..].chars().next() else {
        let help = "it may have been cut short; otherwise close the open quote or bracket";
        return (gap, "the file ends in the middle of a value".into(), help);
    };
    let mark = &text[at..at + found.len_utf8()];
    let in_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '+' | '.');
    let start = text[..at].trim_end_matches(in_word).len();
    let word = &text[start..text.len() - text[at..].trim_start_matches(in_word).len()];
    let fence = text
        .find("```")
        .filter(|&fence| fence >= at && (fence == at || text[..fence].ends_with('\n')));

    let (part, message, help) = match found {
        '\n' | '\r' if reason.starts_with("control") => (
            mark,
            "the line ends inside a string",
            r"close its quote, or write a line break as `\n`",
        ),
        _ if reason.starts_with("control") => (
            mark,
            "a string holds a raw control character",
            r"escape it, as `\t` for a tab",
        ),
        _ if reason.contains("escape") => (
            mark,
            "a backslash starts no valid escape",
            r"write a backslash itself as `\\`",
        ),
        _ if let Some(fence) = fence => (
            &text[fence..fence + 3],
            "a Markdown code fence is not JSON",
            "keep only what stands between the fences",
        ),
        '/' | '#' => (mark, "JSON has no comments", "remove the comment"),
        '\'' => (
            mark,
            "JSON has no single quotes",
            "put strings and keys in double quotes",
        ),
        '“' | '”' | '„' | '‘' | '’' => (
            mark,
            "JSON has no curly quotes",
            "put strings and keys in straight double quotes",
        ),
        '\u{feff}' => (
            mark,
            "a byte order mark stands inside the file",
            "remove it; it is left over from joining files",
        ),
        ']' | '}' if before.ends_with(',') => (
            &before[before.len() - 1..],
            "JSON allows no trailing comma",
            "remove it",
        ),
        ',' if before.ends_with('}') => (
            mark,
            "a comma follows an object that is in no array",
            "put `[` and `]` around the rows, or remove the commas between them",
        ),
        '{' | '[' | '"' if reason.starts_with("expected `,`") => (
            gap,
            "a comma or a closing bracket is missing",
            r#"add it; a quote within a string is written `\"`"#,
        ),
        _ if !word.is_empty() => {
            let (what, help) = explain_word(word, reason);
            return (word, format!("{} {what}", quote(word)), help);
        }
        _ => {
            let message = format!("unexpected {}: {reason}", quote(mark));
            return (mark, message, "check the quotes, commas and brackets");
        }
    };
    (part, message.to_owned(), help)
}

fn explain_word(word: &str, reason: &str) -> (&'static str, &'static str) {
    let unsigned = word.trim_start_matches(['-', '+']).to_ascii_lowercase();
    match unsigned.as_str() {
        _ if reason.starts_with("key") => ("is a key without quotes", "put it in double quotes"),
        "nan" | "inf" | "infinity" => (
            "is not a JSON number",
            "write `null`, or put it in double quotes",
        ),
        _ if reason.starts_with("expected `") && !word.starts_with(char::is_numeric) => (
            "follows a complete value",
            r#"add the missing comma or colon; a quote within a string is written `\"`"#,
        ),
        "true" | "false" | "null" | "none" | "undefined" => {
            ("is not JSON", "write `true`, `false` or `null`")
        }
        _ if reason.starts_with("expected `") || reason.contains("number") => (
            "is not a JSON number, or lacks a comma or colon before it",
            "a number has no leading zero, and digits around its point; quote it if it is text",
        ),
        _ => ("is not JSON", "put text in double quotes"),
    }
}
