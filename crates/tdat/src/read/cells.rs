//! Cutting a line at its pipes.

use std::ops::Range;

use pipetab_core::plumbing::Line;
use pipetab_core::plumbing::lexer::{self, Token};
use pipetab_core::{Applicability, Diagnostic, Fix};

use crate::codes;
use crate::syntax::WHITESPACE;

/// One cell of a row.
#[derive(Debug, Clone)]
pub(super) struct RawCell {
    /// Its text, without padding.
    pub(super) at: Range<usize>,
    pub(super) quoting: CellQuoting,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum CellQuoting {
    /// The cell does not start with a quote.
    Bare,
    /// It is one string.
    Quoted,
    /// Its string ends just before this position, and more text follows.
    Overrun(usize),
    /// Its string never ends, so the cell is the rest of the line.
    Unclosed,
}

fn skip_whitespace(text: &str, from: usize) -> usize {
    text.len() - text[from..].trim_start_matches(WHITESPACE).len()
}

/// Where the first cell starts: after the leading pipe, or where that pipe should be.
pub(super) fn start(line: &Line<'_>) -> usize {
    let first = skip_whitespace(line.text(), 0);
    first + usize::from(line.text()[first..].starts_with('|'))
}

/// `row = ws 1*( "|" ws [value] ws )`, where only a string can hold a pipe.
pub(super) fn of<'a>(line: &'a Line<'_>) -> impl Iterator<Item = RawCell> + 'a {
    let text = line.text();
    let mut next = Some(start(line));
    std::iter::from_fn(move || {
        let from = skip_whitespace(text, next.take()?);
        let mut tokens = lexer::tokens(text, from..text.len());
        let quoted = text[from..].starts_with('"');
        let close = quoted.then(|| tokens.next().and_then(|_| tokens.close_string()));
        let pipe = match close {
            Some(None) => None,
            _ => tokens.find(|(token, _)| *token == Token::Pipe),
        };
        next = pipe.as_ref().map(|(_, at)| at.end);
        let at = line.trim(
            from..pipe.map_or(text.len(), |(_, at)| at.start),
            WHITESPACE,
        );
        let quoting = match close {
            None => CellQuoting::Bare,
            Some(None) => CellQuoting::Unclosed,
            Some(Some(end)) if end == at.end => CellQuoting::Quoted,
            Some(Some(end)) => CellQuoting::Overrun(end),
        };
        Some(RawCell { at, quoting })
    })
}

/// The error for a line that lacks its first pipe, if it does. `what` is "header" or "row".
pub(super) fn missing_leading_pipe(line: &Line<'_>, what: &str) -> Option<Diagnostic> {
    let at = start(line);
    (!line[0..at].ends_with('|')).then(|| {
        let message = format!("this {what} does not start with a pipe");
        line.diagnostic(codes::MISSING_LEADING_PIPE, at..at, message)
            .with_help("put `|` before the first cell too")
            .with_replacement(Applicability::Safe, "|")
    })
}

/// The error for a line that ends in an extra pipe. `what` is "header" or "row".
pub(super) fn trailing_pipe(line: &Line<'_>, what: &str) -> Diagnostic {
    let end = line.text().trim_end_matches(WHITESPACE).len();
    let padding = line[0..end - 1].trim_end_matches(WHITESPACE).len();
    let message = format!("this {what} ends in a pipe that starts no cell");
    line.diagnostic(codes::TRAILING_PIPE, end - 1..end, message)
        .with_help("remove it: a pipe stands before each cell, and none after the last")
        .with_fix(Fix::new(Applicability::Safe, [line.edit(padding..end, "")]))
}

/// Where the cells of a row stand, without their padding, even if the row is unfinished.
pub(super) fn spans(line: &Line<'_>) -> Vec<Range<usize>> {
    of(line).map(|cell| cell.at).collect()
}
