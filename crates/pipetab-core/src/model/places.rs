//! Where the cells of a batch stand in their file.
//!
//! A cell's span cannot tell: a null has none, and a string with escapes is stored elsewhere. So a
//! batch only keeps hold of its lines, and the format splits one again when a diagnostic needs it.
//! Reading pays nothing for each row.

use std::fmt::Debug;
use std::ops::Range;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use crate::diagnostic::Place;
use crate::text::{Block, Line};

/// How a table's format cuts its lines into parts. A line may be invalid, or only partly typed.
// The bounds keep `Table` and `Row`, which can hold one, `Send`, `Sync` and `UnwindSafe`.
pub trait SplitLine: Debug + Send + Sync + RefUnwindSafe {
    /// Where each cell of a row stands.
    fn cell_spans(&self, row: &Line<'_>) -> Vec<Range<usize>>;

    /// Where each `name:type` stands in the line that declares the columns.
    fn column_spans(&self, header: &Line<'_>) -> Vec<Range<usize>>;
}

/// Finds the cells of one batch. It is cheap to clone, and can outlive the batch.
#[derive(Debug, Clone, Default)]
pub struct CellPlaces {
    /// `None` unless the rows are lines of DTL or TDAT.
    lines: Option<Arc<RowLines>>,
    /// The position in the file of each column, if columns were picked from among others.
    picked: Option<Arc<[usize]>>,
}

#[derive(Debug)]
struct RowLines {
    format: Arc<dyn SplitLine>,
    block: Block,
    bytes: Range<usize>,
    first_line: u64,
    /// Where each line starts in the block. It is made for the first diagnostic, so that a mistake
    /// in every row still takes linear time.
    starts: OnceLock<Vec<usize>>,
}

impl CellPlaces {
    /// The places of the rows that fill `bytes` of `block`, from line `first_line` on.
    pub(crate) fn new(
        format: Arc<dyn SplitLine>,
        block: Block,
        bytes: Range<usize>,
        first_line: u64,
    ) -> Self {
        let lines = RowLines {
            format,
            block,
            bytes,
            first_line,
            starts: OnceLock::new(),
        };
        Self {
            lines: Some(Arc::new(lines)),
            picked: None,
        }
    }

    /// The line of the first row, valid or not, if each line is a row.
    pub(super) fn first_line(&self) -> Option<u64> {
        self.lines.as_ref().map(|lines| lines.first_line)
    }

    /// The places that are left when only the columns at `positions` are kept.
    pub(super) fn pick(&self, positions: &[usize]) -> Self {
        Self {
            lines: self.lines.clone(),
            picked: Some(positions.iter().map(|&at| self.in_file(at)).collect()),
        }
    }

    /// The place of the cell in `column` of the row that was read from `line`. It is the start of
    /// the line if the batch does not know its text, as when it comes from CSV or was retyped.
    pub fn cell(&self, line: u64, column: usize) -> Place {
        self.find(line, column)
            .unwrap_or_else(|| Place::point(line, 1))
    }

    fn in_file(&self, column: usize) -> usize {
        self.picked.as_ref().map_or(column, |picked| picked[column])
    }

    fn find(&self, number: u64, column: usize) -> Option<Place> {
        let rows = self.lines.as_deref()?;
        let starts = rows.starts.get_or_init(|| {
            let lines = rows.block.lines_in(rows.bytes.clone(), rows.first_line);
            lines.map(|line| rows.block.position(&line)).collect()
        });
        let start = *starts.get(number.checked_sub(rows.first_line)? as usize)?;
        let (line, _) = rows.block.line_at(start, number);
        let span = rows
            .format
            .cell_spans(&line)
            .get(self.in_file(column))?
            .clone();
        Some(line.place(span))
    }
}
