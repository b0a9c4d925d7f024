//! The fast path for rows: find all delimiters of a run, then check its cells a column at a time.
//!
//! A loop over one column runs a single check, so the processor can predict nearly every branch.
//! The fast path reports nothing. Any line that it is unsure of goes to the format's lexer.

use std::ops::Range;

use super::Run;
use crate::model::{Batch, Span};
use crate::text::{Block, Line, simd};

/// How many rows are checked together. A set of them fits in a `u64`.
const GROUP: usize = u64::BITS as usize;

/// A format's steps for reading rows, from the quickest to the most thorough.
pub trait RowSteps {
    /// How many pipes stand before the first cell of a row.
    const LEADING_PIPES: usize;

    /// Removes from [`cell_starts`](simd::cell_starts) the pipes that are part of a value. It is
    /// called only if there are too many. It must keep the start of each line. It may guess, so long
    /// as a cell that it joins wrongly fails the checks.
    fn skip_pipes_in_values(&self, _starts: &mut Vec<u32>) {}

    /// Whether a line needs the lexer, judging by its text up to the first delimiter.
    fn is_doubtful(&self, first: Range<usize>) -> bool;

    /// Calls [`ColumnCells::check`] with the quick check for column `at`.
    fn check(&self, at: usize, cells: ColumnCells<'_>) -> FailedRows;

    /// Reads a cell that failed the quick check. Returns `None` if its line needs the lexer.
    fn read_cell(&mut self, at: usize, cell: Range<usize>, batch: &mut Batch) -> Option<Span>;

    /// Reads any line with the lexer, and reports all that is wrong with it.
    fn read_line(&mut self, line: &Line<'_>, batch: &mut Batch);
}

/// The cells of one column in a group of rows.
#[derive(Debug)]
pub struct ColumnCells<'a> {
    /// Where each cell of the group starts, from the first of this column on.
    starts: &'a [u32],
    /// The number of `starts` in a row.
    stride: usize,
    /// The length of the delimiter after each cell, which is 2 for CRLF.
    gap: usize,
    /// Where the values go, from the first of this column on.
    values: &'a mut [Span],
    /// The number of `values` in a row.
    width: usize,
    rows: usize,
}

/// The rows of a group whose cell failed a quick check, a bit for each.
#[derive(Debug)]
pub struct FailedRows(u64);

impl ColumnCells<'_> {
    /// Stores the value that `read` finds in each cell. A cell that fails keeps its range.
    #[inline(never)]
    pub fn check(self, read: impl Fn(Range<usize>) -> Option<Span>) -> FailedRows {
        let mut failed = 0;
        for row in 0..self.rows {
            let from = row * self.stride;
            let next = self.starts[from + 1] as usize;
            let cell = self.starts[from] as usize..next - self.gap;
            self.values[row * self.width] = read(cell.clone()).unwrap_or_else(|| {
                std::hint::cold_path();
                failed |= 1 << row;
                Span::source(cell)
            });
        }
        FailedRows(failed)
    }
}

/// Adds the valid rows of `run` to `batch`, whose source is the block.
pub fn read_by_column<S: RowSteps>(mut steps: S, block: &Block, run: &Run, batch: &mut Batch) {
    let (bytes, width) = (block.text().as_bytes(), batch.schema().columns().len());
    let stride = S::LEADING_PIPES + width;
    let expected = (run.rows as usize).saturating_mul(stride);
    let starts = simd::cell_starts(bytes, run.bytes.clone(), expected);
    let Some(mut starts) = starts.filter(|_| width > 0) else {
        return run.lines(block).for_each(|it| steps.read_line(&it, batch));
    };
    if starts.len() - 1 > expected {
        steps.skip_pipes_in_values(&mut starts);
    }
    let starts_line = |start: &u32| bytes[*start as usize - 1] == b'\n';
    // The run has one line feed for each row. If each row ends in one, none is anywhere else.
    let is_regular =
        starts.len() - 1 == expected && starts[stride..].iter().step_by(stride).all(starts_line);
    let (mut rest, mut number) = (&starts[..], run.first_line);
    while let [first, later @ ..] = rest
        && !later.is_empty()
    {
        // A group is of lines that have all their cells, and that end alike.
        let belongs = |row: &&[u32]| {
            (is_regular || row.iter().position(starts_line) == Some(stride - 1))
                && follows_crlf(bytes, row[stride - 1]) == follows_crlf(bytes, later[stride - 1])
        };
        let rows = later
            .chunks_exact(stride)
            .take(GROUP)
            .take_while(belongs)
            .count();
        if rows > 0 {
            read_group(&mut steps, block, &rest[..=rows * stride], number, batch);
            (rest, number) = (&rest[rows * stride..], number + rows as u64);
        } else {
            steps.read_line(&block.line_at(*first as usize, number).0, batch);
            rest = &later[later.iter().position(starts_line).unwrap_or(later.len())..];
            number += 1;
        }
    }
}

#[inline(always)]
fn follows_crlf(bytes: &[u8], line_start: u32) -> bool {
    bytes.get((line_start as usize).wrapping_sub(2)) == Some(&b'\r')
}

/// Reads a group of lines, of which the first is line `number`.
fn read_group<S: RowSteps>(
    steps: &mut S,
    block: &Block,
    starts: &[u32],
    number: u64,
    batch: &mut Batch,
) {
    let width = batch.schema().columns().len();
    let stride = S::LEADING_PIPES + width;
    let rows = (starts.len() - 1) / stride;
    let crlf = follows_crlf(block.text().as_bytes(), starts[stride]);
    let mut doubtful = 0_u64;
    for row in 0..rows {
        let first = starts[row * stride] as usize..starts[row * stride + 1] as usize - 1;
        doubtful |= u64::from(steps.is_doubtful(first)) << row;
    }

    let top = batch.spans().len();
    batch.spans().resize(top + rows * width, Span::NULL);
    for at in 0..width {
        let cells = ColumnCells {
            starts: &starts[S::LEADING_PIPES + at..],
            stride,
            gap: 1 + usize::from(crlf && at + 1 == width),
            values: &mut batch.spans()[top + at..],
            width,
            rows,
        };
        let mut failed = steps.check(at, cells).0 & !doubtful;
        while failed != 0 {
            let row = failed.trailing_zeros();
            let index = top + row as usize * width + at;
            match steps.read_cell(at, batch.spans()[index].range(), batch) {
                Some(value) => batch.spans()[index] = value,
                None => doubtful |= 1 << row,
            }
            failed &= failed - 1;
        }
    }
    if doubtful == 0 {
        return batch.end_rows(number..number + rows as u64);
    }

    let values = batch.spans().split_off(top);
    let lines = block.lines_in(starts[0] as usize..starts[rows * stride] as usize, number);
    for (row, (line, values)) in lines.zip(values.chunks(width)).enumerate() {
        if doubtful >> row & 1 == 1 {
            steps.read_line(&line, batch);
        } else {
            batch.spans().extend_from_slice(values);
            batch.end_row(line.number());
        }
    }
}
