//! A line of the input, which knows how to point at its own parts.

use std::cell::Cell;
use std::ops::Range;

use crate::diagnostic::{Code, Diagnostic, Edit, Place};

/// One line, without its LF or CRLF. Ranges given to its methods count bytes of [`Line::text`].
#[derive(Debug, Clone)]
pub struct Line<'a> {
    text: &'a str,
    number: u64,
    offset: u64,
    /// The line ending that follows the text in its file.
    ending: &'static str,
    /// The last byte position that was turned into a column, and that column. Counting continues
    /// from there, so a line with a mistake in each of 60,000 cells still takes linear time.
    counted: Cell<(usize, u64)>,
}

impl<'a> Line<'a> {
    /// Line `number`, counting from 1, which starts at byte `offset` of its file.
    #[inline]
    pub fn new(text: &'a str, number: u64, offset: u64) -> Self {
        Self {
            text,
            number,
            offset,
            ending: "\n",
            counted: Cell::new((0, 1)),
        }
    }

    /// Sets what follows the text in its file, if that is not LF.
    #[inline]
    pub(super) fn ending_in(mut self, ending: &'static str) -> Self {
        self.ending = ending;
        self
    }

    /// Whether this is the file's last line and has no LF, as when a file is cut short.
    pub fn lacks_ending(&self) -> bool {
        !self.ending.ends_with('\n')
    }

    /// Its bytes in the file, with its ending.
    pub fn span(&self) -> Range<u64> {
        self.offset..self.offset + (self.text.len() + self.ending.len()) as u64
    }

    /// Marks the text as part of a longer line, in which it starts at `column`.
    pub fn at_column(self, column: u64) -> Self {
        self.counted.set((0, column));
        self
    }

    /// The text.
    #[inline]
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The line number, counting from 1.
    #[inline]
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The position of its first byte in the file.
    #[inline]
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The range of the whole line.
    #[inline]
    pub fn all(&self) -> Range<usize> {
        0..self.text.len()
    }

    /// The empty range at its end.
    pub fn end(&self) -> Range<usize> {
        self.text.len()..self.text.len()
    }

    /// Whether it holds only spaces and tabs.
    pub fn is_blank(&self) -> bool {
        self.text.bytes().all(|byte| matches!(byte, b' ' | b'\t'))
    }

    /// `range` without the `padding` characters at its ends.
    #[inline]
    pub fn trim(&self, range: Range<usize>, padding: &[char]) -> Range<usize> {
        let text = &self.text[range.clone()];
        if !text.starts_with(padding) && !text.ends_with(padding) {
            return range;
        }
        let rest = text.trim_start_matches(padding);
        let start = range.end - rest.len();
        start..start + rest.trim_end_matches(padding).len()
    }

    /// A place that can be kept for a diagnostic found later.
    pub fn place(&self, range: Range<usize>) -> Place {
        let (from, column) = self.counted.get();
        let width = |range: Range<usize>| self.text[range].chars().count() as u64;
        let column = if from <= range.start {
            column + width(from..range.start)
        } else {
            column - width(range.start..from)
        };
        self.counted.set((range.start, column));
        Place::new(self.text, range, self.number, column, self.offset)
    }

    /// A diagnostic whose caret stands under `range`.
    pub fn diagnostic(
        &self,
        code: Code,
        range: Range<usize>,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic::new(code, message).at(self.place(range))
    }

    /// An edit that replaces `range`.
    pub fn edit(&self, range: Range<usize>, text: impl Into<String>) -> Edit {
        let span = self.offset + range.start as u64..self.offset + range.end as u64;
        Edit::new(span, text)
    }
}

impl std::ops::Index<Range<usize>> for Line<'_> {
    type Output = str;

    #[inline]
    fn index(&self, range: Range<usize>) -> &str {
        &self.text[range]
    }
}
