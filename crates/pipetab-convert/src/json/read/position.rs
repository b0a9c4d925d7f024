//! Lines and columns in text that is never held whole.

use std::ops::Range;

use pipetab_core::plumbing::{Line, Place};

/// More than a diagnostic shows on either side of its caret.
pub(super) const CONTEXT_BYTES: usize = 512;

/// A point in the decoded text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Position {
    /// In bytes, with those of a byte order mark.
    pub(super) offset: u64,
    pub(super) line: u64,
    pub(super) column: u64,
}

impl Position {
    pub(super) fn advance(&mut self, over: &[u8]) {
        self.offset += over.len() as u64;
        let mut rest = over;
        if let Some(last) = memchr::memrchr(b'\n', over) {
            self.line += memchr::memchr_iter(b'\n', over).count() as u64;
            (self.column, rest) = (1, &over[last + 1..]);
        }
        self.column += match rest.is_ascii() {
            true => rest.len(),
            false => rest.iter().filter(|&&byte| starts_character(byte)).count(),
        } as u64;
    }

    pub(super) fn place(self) -> Place {
        Place::point(self.line, self.column)
    }
}

pub(super) fn starts_character(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

/// Finds the parts of a text, in order, in time that is linear for all of them together.
#[derive(Debug)]
pub(super) struct Locator<'a> {
    text: &'a str,
    at: usize,
    position: Position,
}

impl<'a> Locator<'a> {
    pub(super) fn new(text: &'a str, position: Position) -> Self {
        Self {
            text,
            at: 0,
            position,
        }
    }

    /// Where `part` starts. It is a slice of the text, and no earlier than the last one.
    pub(super) fn position(&mut self, part: &str) -> Position {
        let start = range_in(self.text, part).start;
        self.position.advance(&self.text.as_bytes()[self.at..start]);
        self.at = start;
        self.position
    }

    /// As [`Self::position`], with an excerpt in which the first line of `part` is marked.
    pub(super) fn place(&mut self, part: &str) -> Place {
        let (position, text) = (self.position(part), self.text);
        let from = text.floor_char_boundary(self.at.saturating_sub(CONTEXT_BYTES));
        let before = text[from..self.at].rsplit('\n').next().unwrap_or_default();
        let to = text.floor_char_boundary(self.at + part.len() + CONTEXT_BYTES);
        let onward = text[self.at..to].split(['\r', '\n']).next();
        let onward = onward.unwrap_or_default().len();
        let shown = &text[self.at - before.len()..self.at + onward];
        Line::new(shown, position.line, position.offset - before.len() as u64)
            .at_column(position.column - before.chars().count() as u64)
            .place(before.len()..before.len() + part.len().min(onward))
    }
}

/// Where the slice `part` lies within `text`.
pub(super) fn range_in(text: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - text.as_ptr().addr();
    start..start + part.len()
}
