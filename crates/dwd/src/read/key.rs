//! The spelling of one metadata key.

use std::ops::Range;

use pipetab_core::plumbing::{Line, quote};
use pipetab_core::{Applicability, Diagnostic, limits};

use super::frame::within;
use crate::codes;

fn is_key_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.')
}

/// `metadata-key = key-segment *("." key-segment)`, `key-segment = 1*(ALPHA / DIGIT / "_" / "-")`
pub(crate) fn is_key(text: &str) -> bool {
    text.chars().all(is_key_character) && !text.split('.').any(str::is_empty)
}

/// What is wrong with the key at `field`.
pub(super) fn check(line: &Line<'_>, field: Range<usize>) -> Option<Diagnostic> {
    let key = &line[field.clone()];
    if !is_key(key) {
        return Some(malformed(line, field));
    }
    let (dot, _) = key.match_indices('.').nth(limits::KEY_SEGMENTS - 1)?;
    let limit = limits::KEY_SEGMENTS;
    let message = format!("the key has more than the limit of {limit} segments");
    let deep = line.diagnostic(
        codes::KEY_TOO_DEEP,
        field.start + dot + 1..field.end,
        message,
    );
    Some(deep.with_help("nest it less deeply"))
}

fn malformed(line: &Line<'_>, field: Range<usize>) -> Diagnostic {
    let key = &line[field.clone()];
    let (at, problem) = match key.char_indices().find(|(_, c)| !is_key_character(*c)) {
        Some((at, c)) => (
            at..at + c.len_utf8(),
            format!("holds {}", quote(&c.to_string())),
        ),
        None if key.is_empty() => (0..0, "is empty".to_owned()),
        None => {
            let leading = key.starts_with('.').then_some(0);
            let dot = leading.or(key.find("..").map(|at| at + 1));
            let dot = dot.unwrap_or(key.len() - 1);
            (dot..dot + 1, "has an empty segment".to_owned())
        }
    };
    let message = match key {
        "" => format!("the key {problem}"),
        _ => format!("the key {} {problem}", quote(key)),
    };
    let invalid = line.diagnostic(codes::INVALID_KEY, within(&field, at), message);
    let guess = key.replace(' ', "_").replace('[', ".").replace(']', "");
    let segments: Vec<_> = guess.split('.').filter(|part| !part.is_empty()).collect();
    let guess = segments.join(".");
    match is_key(&guess) {
        true => invalid
            .with_help(format!("did you mean {}?", quote(&guess)))
            .with_fix(pipetab_core::Fix::new(
                Applicability::Unsafe,
                [line.edit(field, guess)],
            )),
        false => invalid.with_help("a key is ASCII letters, digits, `_` and `-`, joined by dots"),
    }
}
