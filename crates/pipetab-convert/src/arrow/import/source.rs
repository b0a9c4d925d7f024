//! Batches of columns as a [`Source`], cut into chunks that any thread can turn into rows.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Chunk, Event, Source, TableStart};

use super::column::{ColumnData, VALUE_BYTES, total_bytes};
use super::error::ImportError;
use super::rows::to_batch;
use super::table::TableReader;

const CHUNK_BYTES: usize = 384 * 1024;

/// The most that the values of one row take. A dictionary lets a few bits stand for a long text.
const ROW_BYTES: usize = 128 * 1024 * 1024;

/// Consecutive rows, by column.
#[derive(Clone, Default)]
pub(crate) struct ColumnBatch {
    pub(crate) columns: Arc<[ColumnData]>,
    pub(crate) rows: usize,
}

/// One pass over some of the columns of a table.
pub(crate) trait ColumnBatches: Send {
    /// `None` is the end. It is not called again after that, nor after an error.
    fn next_batch(&mut self) -> Result<Option<ColumnBatch>, ImportError>;
}

pub(crate) struct ColumnSource<B> {
    /// The events before the rows, until they are passed on.
    opening: Option<Vec<Event>>,
    table: Arc<TableReader>,
    /// `None` after the end or an error.
    batches: Option<B>,
    batch: ColumnBatch,
    /// How many rows of `batch` have been passed on.
    done_in_batch: usize,
    done: u64,
}

impl<B: ColumnBatches> ColumnSource<B> {
    /// `rows` is how many the batches hold in all, if that is known.
    pub(crate) fn new(table: TableReader, batches: B, rows: Option<u64>) -> Self {
        let start = TableStart::new(Arc::clone(&table.schema), None, rows);
        let origin = Event::Origin(table.origin.clone());
        Self {
            opening: Some(vec![origin, Event::Table(start)]),
            table: Arc::new(table),
            batches: Some(batches),
            batch: ColumnBatch::default(),
            done_in_batch: 0,
            done: 0,
        }
    }

    fn next_rows(&mut self) -> Result<Option<Chunk>, ImportError> {
        let Some(batches) = &mut self.batches else {
            return Ok(None);
        };
        while self.done_in_batch == self.batch.rows {
            // Free the old batch before reading the next.
            (self.batch, self.done_in_batch) = Default::default();
            let Some(batch) = batches.next_batch()? else {
                self.batches = None;
                return Ok(None);
            };
            self.batch = batch;
        }
        let (rows, bytes) = self.rows_for_chunk();
        let first_row = self.done + 1;
        if bytes > ROW_BYTES {
            let what = format!("the values of row {first_row} take");
            return Err(ImportError::too_large(&what, ROW_BYTES));
        }
        self.done_in_batch = rows.end;
        self.done += rows.len() as u64;
        let (table, columns) = (Arc::clone(&self.table), Arc::clone(&self.batch.columns));
        Ok(Some(Chunk::new(bytes, move |found| {
            vec![Event::Rows(to_batch(
                &table, &columns, rows, first_row, found,
            ))]
        })))
    }

    /// The next rows of the batch that fill a chunk, but at least one, and their memory.
    fn rows_for_chunk(&self) -> (Range<usize>, usize) {
        let (columns, start) = (&self.batch.columns, self.done_in_batch);
        let (mut end, mut bytes) = (start, 0_usize);
        // The step doubles while the rows are small, so that no row is measured more than a few
        // times.
        let mut step = (CHUNK_BYTES / 8 / (VALUE_BYTES * columns.len()).max(1)).clamp(1, 64);
        while end < self.batch.rows && step > 0 && bytes < CHUNK_BYTES / 2 {
            step = step.min(self.batch.rows - end);
            let more = total_bytes(columns, end..end + step);
            if bytes.saturating_add(more) <= CHUNK_BYTES || (end == start && step == 1) {
                (end, bytes, step) = (end + step, bytes + more, step * 2);
            } else {
                step /= 2;
            }
        }
        (start..end, bytes)
    }
}

impl<B: ColumnBatches> Source for ColumnSource<B> {
    fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        if let Some(opening) = self.opening.take() {
            return Ok(Some(Chunk::new(0, |_| opening)));
        }
        Ok(self.next_rows().unwrap_or_else(|error| {
            self.batches = None;
            let codes = self.table.codes;
            Some(Chunk::in_order(
                move |found| Ok(error.report(codes, found)?),
            ))
        }))
    }
}
