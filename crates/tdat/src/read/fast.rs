//! The fast path for rows. It handles the usual spellings, and leaves any other line to the lexer.

use std::ops::Range;

use pipetab_core::plumbing::simd::{self, find_escapable};
use pipetab_core::plumbing::{
    Appender, Batch, Block, ColumnCells, FailedRows, Line, RowSteps, Run, Span, quick,
    read_by_column,
};

use super::{cells, scalar, string};
use crate::syntax::TdatType;

/// Adds the rows of `run` to `batch`, and gives each line that is not plainly valid to `full`.
pub(super) fn read_rows(
    types: &[Option<TdatType>],
    block: &Block,
    run: &Run,
    batch: &mut Batch,
    full: impl FnMut(&Line<'_>, &mut Batch),
) {
    let steps = Steps {
        types,
        text: block.text(),
        room: Appender::with_capacity(0),
        full,
    };
    read_by_column(steps, block, run, batch);
}

struct Steps<'a, F> {
    types: &'a [Option<TdatType>],
    text: &'a str,
    /// Where a string with escapes is decoded.
    room: Appender,
    full: F,
}

impl<F: FnMut(&Line<'_>, &mut Batch)> RowSteps for Steps<'_, F> {
    const LEADING_PIPES: usize = 1;

    fn skip_pipes_in_values(&self, starts: &mut Vec<u32>) {
        skip_pipes_in_strings(self.text.as_bytes(), starts);
    }

    #[inline(always)]
    fn is_doubtful(&self, first: Range<usize>) -> bool {
        !first.is_empty() && !trim(self.text.as_bytes(), first).is_empty()
    }

    fn check(&self, at: usize, cells: ColumnCells<'_>) -> FailedRows {
        let bytes = self.text.as_bytes();
        match self.types[at] {
            Some(TdatType::Integer) => accept(bytes, cells, |at| quick::is_integer(bytes, at)),
            Some(TdatType::Float) => accept(bytes, cells, |at| quick::is_float(bytes, at)),
            Some(TdatType::Boolean) => accept(bytes, cells, |at| is_boolean(&bytes[at])),
            Some(TdatType::Time) => accept(bytes, cells, |at| quick::is_date_time(&bytes[at])),
            Some(TdatType::String) => cells.check(move |cell| plain_string(bytes, cell)),
            None => cells.check(|_| None),
        }
    }

    fn read_cell(&mut self, at: usize, cell: Range<usize>, batch: &mut Batch) -> Option<Span> {
        let (text, cell) = (self.text, trim(self.text.as_bytes(), cell));
        match self.types[at]? {
            TdatType::String if text[cell.clone()].starts_with('"') => {
                let (span, close) =
                    string::decode(text, cell.start + 1, &mut self.room, batch).ok()?;
                (close + 1 == cell.end).then_some(span)
            }
            ty => scalar::read(ty, &text[cell.clone()], cell.start, batch),
        }
    }

    fn read_line(&mut self, line: &Line<'_>, batch: &mut Batch) {
        (self.full)(line, batch);
    }
}

/// Removes the starts that follow a pipe inside a string. All starts of lines stay.
fn skip_pipes_in_strings(bytes: &[u8], starts: &mut Vec<u32>) {
    let mut close = 0;
    starts.retain(|&start| {
        let start = start as usize;
        if start < close {
            return false;
        }
        let first = trim_start(bytes, start..bytes.len());
        if bytes.get(first) == Some(&b'"') {
            close = string_end(bytes, first + 1).map_or(0, |end| end + 1);
        }
        true
    });
}

/// The position of the quote that ends the string whose content starts at `start`. In an invalid
/// string the search may stop earlier, but never after the line feed.
fn string_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut stop = find_escapable(bytes, start..bytes.len())?;
    while bytes[stop] == b'\\' && bytes[stop + 1] != b'\n' {
        stop = find_escapable(bytes, stop + 2..bytes.len())?;
    }
    Some(stop)
}

/// Accepts, without their padding, the cells that are empty or that pass `test`.
#[inline(always)]
fn accept(bytes: &[u8], cells: ColumnCells<'_>, test: impl Fn(Range<usize>) -> bool) -> FailedRows {
    cells.check(move |cell| {
        let cell = trim(bytes, cell);
        (test(cell.clone()) || cell.is_empty()).then(|| Span::source_or_null(cell))
    })
}

/// Whether a cell is `true` or `false`. The processor cannot predict which, so no branch depends on
/// it.
#[inline(always)]
fn is_boolean(cell: &[u8]) -> bool {
    let key = |start: &[u8; 4], length: usize| {
        u64::from(u32::from_le_bytes(*start)) | (length as u64) << 32
    };
    cell.first_chunk().is_some_and(|start| {
        let found = key(start, cell.len());
        ((found == key(b"true", 4)) | (found == key(b"fals", 5))) & cell.ends_with(b"e")
    })
}

/// The value of a cell that is empty, or is a string without escapes.
#[inline(always)]
fn plain_string(bytes: &[u8], mut cell: Range<usize>) -> Option<Span> {
    let is_quoted = |cell: &Range<usize>| matches!(bytes[cell.clone()], [b'"', .., b'"']);
    if !is_quoted(&cell) {
        cell = trim(bytes, cell);
        if !is_quoted(&cell) {
            return cell.is_empty().then_some(Span::NULL);
        }
    }
    let content = cell.start + 1..cell.end - 1;
    let is_plain = find_escapable(bytes, content.clone()).is_none();
    is_plain.then(|| Span::source(content))
}

/// Shows `visit` each of some valid rows, as a text and the cells in it without their padding.
#[inline(always)]
pub(crate) fn each_row(
    block: &Block,
    run: &Run,
    width: usize,
    mut visit: impl FnMut(&str, &[Range<usize>]),
) {
    let (text, expected) = (&**block.text(), run.rows as usize * (width + 1));
    let (bytes, mut cells) = (text.as_bytes(), Vec::new());
    let Some(mut starts) = simd::cell_starts(bytes, run.bytes.clone(), expected) else {
        return run
            .lines(block)
            .for_each(|line| visit(line.text(), &cells::spans(&line)));
    };
    if starts.len() - 1 > expected {
        skip_pipes_in_strings(bytes, &mut starts);
    }
    for row in starts.windows(width + 2).step_by(width + 1) {
        let cell = |pair: &[u32]| trim(bytes, pair[0] as usize..pair[1] as usize - 1);
        cells.clear();
        cells.extend(row[1..].windows(2).map(cell));
        visit(text, &cells);
    }
}

#[inline(always)]
fn is_padding(byte: u8) -> bool {
    byte <= b' ' && matches!(byte, b' ' | b'\t' | b'\r')
}

#[inline(always)]
fn trim_start(bytes: &[u8], mut at: Range<usize>) -> usize {
    while at.start < at.end && is_padding(bytes[at.start]) {
        at.start += 1;
    }
    at.start
}

#[inline(always)]
fn trim(bytes: &[u8], mut at: Range<usize>) -> Range<usize> {
    // Most cells have no padding.
    if let [first, .., last] = bytes[at.clone()]
        && first > b' '
        && last > b' '
    {
        return at;
    }
    while at.start < at.end && is_padding(bytes[at.end - 1]) {
        at.end -= 1;
    }
    trim_start(bytes, at.clone())..at.end
}
