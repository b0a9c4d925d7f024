//! What ends a pass early, and the places at which errors point.

use std::io;

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::{Line, Place, Position, json};

use super::codes;

#[derive(Debug)]
pub(super) enum PassError {
    Io(io::Error),
    /// The text is not JSON. Blocks are cut by brackets and quotes alone, so the real mistake may
    /// be much earlier, and [`first_mistake`](super::syntax::first_mistake) has to find it.
    Malformed,
    /// The text is refused, unless a syntax error before byte `until` is the real cause.
    Refused {
        error: Diagnostic,
        until: u64,
    },
}

impl PassError {
    pub(super) fn refused(error: Diagnostic, at: Position) -> Self {
        Self::Refused {
            error: error.at(at.place()),
            until: at.offset + CONTEXT_BYTES as u64,
        }
    }

    pub(super) fn more_after_rows(at: Position) -> Self {
        let error = Diagnostic::new(codes::SYNTAX, "more follows the array of rows");
        Self::refused(error.with_help("put all rows in one array"), at)
    }

    pub(super) fn too_many_columns(at: Position) -> Self {
        let message = "there are more distinct keys than the limit of 65,536 columns";
        let error = Diagnostic::new(codes::TOO_MANY_COLUMNS, message);
        let help = "if the keys are data, such as ids, make them the values of one column";
        Self::refused(error.with_help(help), at)
    }
}

impl From<io::Error> for PassError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// More than a diagnostic shows on either side of its caret.
pub(super) const CONTEXT_BYTES: usize = 512;

/// Finds the positions of parts of a text. They must be asked for in order, so the total time is
/// linear.
#[derive(Debug)]
pub(super) struct ValueLocator<'a> {
    text: &'a str,
    at: usize,
    position: Position,
}

impl<'a> ValueLocator<'a> {
    pub(super) fn new(text: &'a str, position: Position) -> Self {
        Self {
            text,
            at: 0,
            position,
        }
    }

    /// Where `part` starts. It is a slice of the text, and no earlier than the last one.
    pub(super) fn position(&mut self, part: &str) -> Position {
        let start = json::range_in(self.text, part).start;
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
