//! Cutting a table into blocks of whole rows, which any thread can parse.

use std::ops::Range;
use std::sync::Arc;

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::json::skip_space;
use pipetab_core::plumbing::{BLOCK_SIZE, Position};

use super::codes;
use super::error::{PassError, ValueLocator};
use super::raw::Family;
use super::scanner::{Extent, JsonScanner, ROW_DEPTH, Reach};
use crate::input::seekable::changed;

/// What holds the rows of a table together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RowLayout {
    /// An array within an object.
    Member,
    /// An array that is the whole text.
    Root,
    /// No brackets: objects follow each other to the end of the text.
    Lines,
}

#[derive(Debug)]
pub(super) struct RowBlock {
    pub(super) text: Arc<str>,
    start: Position,
    rows: Vec<Range<usize>>,
    /// Counting from 1 within the table.
    pub(super) first_row: u64,
}

impl RowBlock {
    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = &str> {
        self.rows.iter().map(|row| &self.text[row.clone()])
    }

    /// Each row, and the same with all that follows it in the block.
    pub(super) fn rows_and_rests(&self) -> impl Iterator<Item = (&str, &str)> {
        self.rows()
            .zip(self.rows.iter().map(|row| &self.text[row.start..]))
    }

    pub(super) fn locator(&self) -> ValueLocator<'_> {
        ValueLocator::new(&self.text, self.start)
    }
}

/// One pass over the rows of a table.
#[derive(Debug)]
pub(super) struct BlockCutter {
    layout: RowLayout,
    start: u64,
    rows: u64,
}

impl BlockCutter {
    pub(super) fn new(layout: RowLayout, start: Position) -> Self {
        Self {
            layout,
            start: start.offset,
            rows: 0,
        }
    }

    /// How many rows have been cut.
    pub(super) fn rows(&self) -> u64 {
        self.rows
    }

    /// The next block, of at least one row and at most `most_rows`. Do not call it again after
    /// `None`.
    pub(super) fn next(
        &mut self,
        scanner: &mut JsonScanner,
        most_rows: usize,
    ) -> Result<Option<RowBlock>, PassError> {
        if !self.find_row(scanner)? {
            return Ok(None);
        }
        scanner.want(BLOCK_SIZE)?;
        let mut end = scanner.measure()?;
        let mut rows = Vec::new();
        rows.push(0..end);
        let near = &scanner.ahead()[..scanner.ahead().len().min(BLOCK_SIZE.max(end))];
        while rows.len() < most_rows
            && let Some(row) = self.row_after(near, end)
        {
            end = row.end;
            rows.push(row);
        }
        let text = simdutf8::basic::from_utf8(&near[..end]).map_err(|_| changed())?;
        let block = RowBlock {
            text: text.into(),
            start: scanner.position(),
            rows,
            first_row: self.rows + 1,
        };
        self.rows += block.rows.len() as u64;
        scanner.consume(end);
        Ok(Some(block))
    }

    /// Goes to the brace of the next row, or past the end of the table.
    fn find_row(&self, scanner: &mut JsonScanner) -> Result<bool, PassError> {
        scanner.skip_to(self.start)?;
        let ended = match self.layout {
            RowLayout::Lines => scanner.peek()?.is_none(),
            _ if self.rows == 0 => {
                scanner.expect(b'[')?;
                scanner.eat(b']')?
            }
            _ if scanner.eat(b']')? => true,
            _ => {
                scanner.expect(b',')?;
                false
            }
        };
        match (scanner.peek()?, ended) {
            (Some(_), true) if self.layout == RowLayout::Root => {
                Err(PassError::more_after_rows(scanner.position()))
            }
            (_, true) => Ok(false),
            (Some(b'{'), false) => Ok(true),
            (Some(first), false) => {
                let found = Family::of(first).map_or("null", Family::noun);
                let message = format!("row {} is {found}, not an object", self.rows + 1);
                let error = Diagnostic::new(codes::NOT_A_ROW, message);
                let help = r#"a row names its columns, as in `{"bin":"A1","stock":4}`"#;
                Err(PassError::refused(
                    error.with_help(help),
                    scanner.position(),
                ))
            }
            (None, false) => Err(PassError::Malformed),
        }
    }

    /// The row after the one that stops at `end`. Anything unusual is left to the next block.
    fn row_after(&self, bytes: &[u8], end: usize) -> Option<Range<usize>> {
        let mut start = skip_space(bytes, end);
        if self.layout != RowLayout::Lines {
            bytes.get(start).filter(|&&byte| byte == b',')?;
            start = skip_space(bytes, start + 1);
        }
        bytes.get(start).filter(|&&byte| byte == b'{')?;
        match Extent::new(b'{', ROW_DEPTH).follow(&bytes[start..]) {
            Reach::End(length) => Some(start..start + length),
            _ => None,
        }
    }
}
