//! Strings, and the ways in which their quotes and escapes go wrong.
//!
//! ```text
//! string = DQUOTE *( unescaped / "\" ( DQUOTE / "\" / "/" / "b" / "f" / "n" / "r" / "t" / "u" 4HEXDIG ) ) DQUOTE
//! ```

use std::ops::Range;

use pipetab_core::plumbing::simd::{Window, find_escapable};
use pipetab_core::plumbing::{Appender, Batch, Line, Span, json, markdown, quote};
use pipetab_core::{Applicability, Diagnostic, Fix};

use crate::codes;
use crate::syntax::WHITESPACE;

/// Why a quote, a backslash or a control character cannot stand where it does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum EscapeError {
    Unescaped,
    UnknownEscape,
    LoneSurrogate,
}

const UNICODE_ESCAPE: usize = r"\u0000".len();

/// The character that the escape at the start of `bytes` stands for, and the escape's length.
#[inline]
fn unescape(bytes: &[u8]) -> Result<(char, usize), EscapeError> {
    let [b'\\', rest @ ..] = bytes else {
        return Err(EscapeError::Unescaped);
    };
    if let Some(meaning @ 1..) = rest
        .first()
        .map(|&letter| SHORT_ESCAPES[usize::from(letter)])
    {
        return Ok((meaning.into(), 2));
    }
    let first = code_unit(bytes).ok_or(EscapeError::UnknownEscape)?;
    let second = code_unit(&bytes[UNICODE_ESCAPE..]);
    match char::decode_utf16([first].into_iter().chain(second)).next() {
        Some(Ok(c)) => Ok((c, c.len_utf16() * UNICODE_ESCAPE)),
        _ => Err(EscapeError::LoneSurrogate),
    }
}

fn code_unit(bytes: &[u8]) -> Option<u16> {
    let digits = bytes.strip_prefix(br"\u")?.first_chunk::<4>()?;
    digits.iter().try_fold(0, |unit, &digit| {
        Some(unit << 4 | char::from(digit).to_digit(16)? as u16)
    })
}

/// What each escape of two characters stands for, indexed by the letter. Other bytes give 0.
const SHORT_ESCAPES: [u8; 256] = {
    let (mut table, letters, meanings) = ([0; 256], br#""\/bfnrt"#, b"\"\\/\x08\x0C\n\r\t");
    let mut at = 0;
    while at < letters.len() {
        table[letters[at] as usize] = meanings[at];
        at += 1;
    }
    table
};

/// Stores the string whose content starts at `start`, and returns it with the position of its
/// closing quote. On failure, returns the first error and its position. `out` is a scratch buffer.
pub(super) fn decode(
    text: &str,
    start: usize,
    out: &mut Appender,
    batch: &mut Batch,
) -> Result<(Span, usize), (EscapeError, usize)> {
    let (bytes, mut at) = (text.as_bytes(), start);
    out.truncate(0);
    'windows: while at < bytes.len() {
        let (base, mut marks) = (at, Window::at(bytes, at).escapable());
        while marks != 0 {
            let stop = base + marks.trailing_zeros() as usize;
            out.start_of(&bytes[at..], stop - at);
            let meaning = SHORT_ESCAPES[usize::from(*bytes.get(stop + 1).unwrap_or(&0))];
            if (bytes[stop] == b'\\') & (meaning != 0) {
                out.byte(meaning);
                at = stop + 2;
                marks &= !(0b11 << marks.trailing_zeros());
            } else if bytes[stop] == b'"' {
                let text = simdutf8::basic::from_utf8(out.as_bytes());
                return Ok((
                    batch.store(text.expect("only whole characters were copied")),
                    stop,
                ));
            } else {
                let (c, length) = unescape(&bytes[stop..]).map_err(|problem| (problem, stop))?;
                out.bytes(c.encode_utf8(&mut [0; 4]).as_bytes());
                at = stop + length;
                continue 'windows;
            }
        }
        let rest = bytes.len().min(base + Window::WIDTH).saturating_sub(at);
        out.at_most::<{ Window::WIDTH }>(&bytes[at..], rest);
        at += rest;
    }
    Err((EscapeError::Unescaped, at))
}

/// Reads a cell that the lexer found to be one string.
pub(super) fn read(
    line: &Line<'_>,
    cell: Range<usize>,
    batch: &mut Batch,
) -> Result<Span, Diagnostic> {
    let text = line.text();
    let (problem, at) = match decode(
        text,
        cell.start + 1,
        &mut Appender::with_capacity(cell.len()),
        batch,
    ) {
        Ok((span, _)) => return Ok(span),
        Err(problem) => problem,
    };
    let mistake = match problem {
        EscapeError::Unescaped => {
            let message = format!(
                "the control character U+{:04X} is not escaped",
                text.as_bytes()[at]
            );
            let escape = json::quoted(&text[at..=at]);
            line.diagnostic(codes::UNESCAPED_CONTROL, at..at + 1, message)
                .with_help(format!("write it as `{}`", escape.trim_matches('"')))
        }
        EscapeError::UnknownEscape => {
            let escape = at..text.ceil_char_boundary(at + 2);
            let message = match &line[escape.clone()] {
                r"\u" => r"`\u` is not followed by four hexadecimal digits".to_owned(),
                other => format!("unknown escape {}", quote(other)),
            };
            line.diagnostic(codes::INVALID_ESCAPE, escape, message)
                .with_help(r"write a backslash as `\\`")
        }
        EscapeError::LoneSurrogate => {
            let escape = at..at + UNICODE_ESCAPE;
            let message = format!(
                "{} is half of a surrogate pair",
                quote(&line[escape.clone()])
            );
            line.diagnostic(codes::INVALID_ESCAPE, escape, message)
                .with_help("add the other half, or write the character itself")
        }
    };
    Err(with_escapes(mistake, line, at..cell.end - 1))
}

/// Adds a fix that escapes every character of `content` that needs it. A lone surrogate cannot be
/// fixed, so then no fix is added.
fn with_escapes(mistake: Diagnostic, line: &Line<'_>, content: Range<usize>) -> Diagnostic {
    let text = &line[content.clone()];
    let mut applicability = Applicability::Safe;
    let (mut fixed, mut copied) = (String::new(), 0);
    while let Some(at) = find_escapable(text.as_bytes(), copied..text.len()) {
        fixed.push_str(&text[copied..at]);
        copied = match unescape(&text.as_bytes()[at..]) {
            Ok((_, length)) => {
                fixed.push_str(&text[at..at + length]);
                at + length
            }
            Err(EscapeError::LoneSurrogate) => return mistake,
            Err(EscapeError::Unescaped | EscapeError::UnknownEscape) => {
                if !text.as_bytes()[at].is_ascii_control() {
                    applicability = Applicability::Unsafe;
                }
                json::write_escape(text.as_bytes()[at], &mut fixed);
                at + 1
            }
        };
    }
    fixed.push_str(&text[copied..]);
    mistake.with_fix(Fix::new(applicability, [line.edit(content, fixed)]))
}

/// The error for a cell of a string column that does not start with a quote.
pub(super) fn unquoted(line: &Line<'_>, cell: Range<usize>) -> Diagnostic {
    let text = &line[cell.clone()];
    let message = format!("the string {} is not in double quotes", quote(text));
    let mistake = line.diagnostic(codes::UNQUOTED_STRING, cell, message);
    if markdown::means_null(text) {
        let help = format!(
            "leave the cell empty for null, or write {}",
            quote(&json::quoted(text))
        );
        return mistake
            .with_help(help)
            .with_replacement(Applicability::Unsafe, "");
    }
    let other_quotes = [("'", '\''), ("“", '”'), ("‘", '’'), ("", '"')];
    let inside = other_quotes
        .iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(*close));
    // Quotes and backslashes may be meant as text or as syntax.
    if inside.is_none() && !text.contains(['"', '\\']) {
        return mistake.with_respelling(json::quoted(text));
    }
    let guess = json::quoted(inside.unwrap_or(text));
    mistake
        .with_help(format!("did you mean {}?", quote(&guess)))
        .with_replacement(Applicability::Unsafe, guess)
}

/// The error for a string with no closing quote. The row should have `later` more cells after it.
pub(super) fn unclosed(line: &Line<'_>, rest: Range<usize>, later: usize) -> Diagnostic {
    let text = &line[rest.clone()];
    let cell = text
        .rsplitn(later + 1, '|')
        .last()
        .unwrap_or(text)
        .trim_end_matches(WHITESPACE);
    let end = rest.start + cell.len();
    let mistake = line.diagnostic(
        codes::UNCLOSED_STRING,
        rest.start..end,
        "this string has no closing quote",
    );
    let (help, edit) = match cell.ends_with(r#"\""#) {
        true => (
            r"the backslash escapes the last quote; write a backslash as `\\`",
            line.edit(end - 1..end - 1, r"\"),
        ),
        false => (
            r#"add `"` at its end; a line break inside a string is written `\n`"#,
            line.edit(end..end, "\""),
        ),
    };
    match line.lacks_ending() {
        true => mistake.with_help("the file ends here, and may be cut short"),
        false => mistake
            .with_help(help)
            .with_fix(Fix::new(Applicability::Unsafe, [edit])),
    }
}

/// The error for a cell whose string ends just before `close`, with more text after it.
pub(super) fn overrun(line: &Line<'_>, cell: Range<usize>, close: usize) -> Diagnostic {
    let extra = line.trim(close..cell.end, WHITESPACE);
    let message = format!(
        "{} follows the end of a string",
        quote(&line[extra.clone()])
    );
    let mistake = line.diagnostic(codes::TEXT_AFTER_STRING, extra.clone(), message);
    if line[cell.start..close - 1]
        .trim_end_matches(WHITESPACE)
        .ends_with('|')
    {
        return mistake.with_help("the string before it may lack its closing quote");
    }
    let mistake =
        mistake.with_help(r#"write a quote inside a string as `\"`, and a pipe between cells"#);
    match line[extra].ends_with('"') {
        true => with_escapes(mistake, line, close - 1..cell.end - 1),
        false => mistake,
    }
}
