//! Stepping through the rows of a file, a little memory at a time.

use std::ops::Range;
use std::sync::Arc;

use parquet::file::metadata::ParquetMetaData;
use pipetab_core::plumbing::quote;

use super::fault::Fault;
use super::leaf::{LeafReader, Run};
use super::limits;
use crate::input::seekable::Seekable;

const STRETCH_BYTES: usize = 512 * 1024;

/// The most rows that are read before their size is looked at.
const STEP_ROWS: usize = 512;

/// Consecutive rows, with a run for each leaf.
pub(super) struct Stretch {
    pub(super) runs: Vec<Run>,
    /// Counting from 1.
    pub(super) first_row: u64,
    pub(super) rows: usize,
    pub(super) bytes: usize,
}

/// One pass over some of the leaves.
pub(super) struct Stretches {
    file: Seekable,
    footer: Arc<ParquetMetaData>,
    leaves: Range<usize>,
    readers: Vec<LeafReader>,
    groups_opened: usize,
    left_in_group: u64,
    rows_read: u64,
    /// The rows to try next, going by the size of the last ones.
    step: usize,
}

impl Stretches {
    pub(super) fn new(
        file: &Seekable,
        footer: &Arc<ParquetMetaData>,
        leaves: Range<usize>,
    ) -> Self {
        Self {
            file: file.clone(),
            footer: Arc::clone(footer),
            leaves,
            readers: Vec::new(),
            groups_opened: 0,
            left_in_group: 0,
            rows_read: 0,
            step: 1,
        }
    }

    pub(super) fn next(&mut self) -> Result<Option<Stretch>, Fault> {
        while self.left_in_group == 0 {
            self.close_group()?;
            if !self.open_group()? {
                return Ok(None);
            }
        }
        let mut stretch = self.empty_stretch();
        while self.left_in_group > 0 && stretch.bytes < STRETCH_BYTES {
            let rows = self.safe_step();
            let bytes = self.read(rows, rows, &mut stretch.runs)?;
            if bytes > limits::ROW_BYTES {
                let what = format!("the values from row {} on take", self.rows_read + 1);
                return Err(Fault::too_large(&what, limits::ROW_BYTES));
            }
            stretch.rows += rows;
            stretch.bytes += bytes;
            self.rows_read += rows as u64;
            self.left_in_group -= rows as u64;
            let fitting = STRETCH_BYTES / bytes.div_ceil(rows).max(1);
            self.step = fitting.clamp(1, STEP_ROWS.min(self.step * 2));
        }
        Ok(Some(stretch))
    }

    fn empty_stretch(&self) -> Stretch {
        let leaves = &self.footer.file_metadata().schema_descr().columns()[self.leaves.clone()];
        Stretch {
            runs: leaves
                .iter()
                .map(|leaf| Run::new(leaf.physical_type()))
                .collect(),
            first_row: self.rows_read + 1,
            rows: 0,
            bytes: 0,
        }
    }

    /// So many rows as stay within the open pages, and cannot swell out of their dictionaries.
    fn safe_step(&self) -> usize {
        let at_hand = self.readers.iter().map(LeafReader::levels_at_hand).min();
        let longest: usize = self.readers.iter().map(LeafReader::longest).sum();
        let step = self
            .step
            .min(at_hand.unwrap_or(0))
            .min(8 * STRETCH_BYTES / longest.max(1));
        self.left_in_group.min(step.max(1) as u64) as usize
    }

    /// Asks each leaf for `rows`, of which it must have `expected`. Gives their memory.
    fn read(&mut self, rows: usize, expected: usize, runs: &mut [Run]) -> Result<usize, Fault> {
        let mut total = 0;
        for (at, run) in runs.iter_mut().enumerate() {
            let fault = match self.readers[at].read(rows, run) {
                Ok((read, bytes)) if read == expected => {
                    total += bytes;
                    continue;
                }
                Ok(_) => Fault::damaged("it does not have the rows that the footer declares"),
                Err(fault) => fault,
            };
            return Err(self.locate(fault, self.leaves.start + at));
        }
        Ok(total)
    }

    /// Makes sure that no rows are left behind.
    fn close_group(&mut self) -> Result<(), Fault> {
        if !self.readers.is_empty() {
            self.read(1, 0, &mut self.empty_stretch().runs)?;
            self.readers.clear();
        }
        Ok(())
    }

    fn open_group(&mut self) -> Result<bool, Fault> {
        let Some(group) = self.footer.row_groups().get(self.groups_opened) else {
            return Ok(false);
        };
        self.groups_opened += 1;
        self.left_in_group = group.num_rows().cast_unsigned();
        let open = Arc::default();
        for leaf in self.leaves.clone() {
            let chunk = group
                .columns()
                .get(leaf)
                .ok_or_else(|| Fault::damaged("it is missing"));
            let reader = chunk.and_then(|chunk| LeafReader::new(&self.file, chunk, &open));
            self.readers
                .push(reader.map_err(|fault| self.locate(fault, leaf))?);
        }
        Ok(true)
    }

    fn locate(&self, fault: Fault, leaf: usize) -> Fault {
        let column = self
            .footer
            .file_metadata()
            .schema_descr()
            .get_column_root(leaf);
        fault.within(format!(
            "row group {}, column {}",
            self.groups_opened,
            quote(column.name())
        ))
    }
}
