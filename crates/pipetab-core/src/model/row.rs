//! A view of one row.

use std::fmt;

use super::{Batch, Cells, ColumnIndex, Schema, Type, Value};
use crate::RowError;
use crate::diagnostic::Place;

/// One valid row, borrowed from a reader or a [`Table`](crate::Table).
#[derive(Clone, Copy)]
pub struct Row<'a> {
    batch: &'a Batch,
    index: usize,
}

impl<'a> Row<'a> {
    #[inline]
    pub(super) fn new(batch: &'a Batch, index: usize) -> Self {
        Self { batch, index }
    }

    /// The name and columns of its table.
    #[inline]
    pub fn schema(&self) -> &'a Schema {
        self.batch.schema()
    }

    /// The line that the row was read from, counting from 1. `None` if it was not read from a line.
    pub fn line(&self) -> Option<u64> {
        Some(self.batch.line(self.index)).filter(|&line| line > 0)
    }

    /// A cell, by the name or the position of its column. `None` means that there is no such
    /// column; an empty cell is [`Value::Null`].
    pub fn get(&self, column: impl ColumnIndex) -> Option<Value<'a>> {
        Some(self.value(column.position(self.schema())?))
    }

    /// All cells, in column order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = Value<'a>> + use<'a> {
        let row = *self;
        (0..row.schema().columns().len()).map(move |column| row.value(column))
    }

    fn value(&self, column: usize) -> Value<'a> {
        let cells = self.cells();
        let value = match self.schema().columns()[column].ty() {
            Type::Array(element) => cells.elements(column).map(|texts| {
                Value::Array(
                    texts
                        .map(|text| Value::decode(element.as_type(), text))
                        .collect(),
                )
            }),
            ty => cells.text(column).map(|text| Value::decode(ty, text)),
        };
        value.unwrap_or_default()
    }
}

/// For pipetab's own writers.
#[doc(hidden)]
impl<'a> Row<'a> {
    #[inline]
    pub fn cells(&self) -> Cells<'a> {
        self.batch.cells(self.index)
    }

    /// Its number within the table, counting from 1.
    pub fn number(&self) -> u64 {
        self.batch.number(self.index)
    }

    /// Where the cell of `column` stands, if the row was read from a line.
    pub fn place(&self, column: usize) -> Option<Place> {
        Some(self.batch.places().cell(self.line()?, column))
    }

    /// An error that names this row, and the column if one cell is at fault.
    pub fn error(&self, column: Option<usize>, reason: impl Into<String>) -> RowError {
        let schema = self.schema();
        let column = column.map(|column| schema.columns()[column].name());
        RowError::new(schema.name(), self.number(), column, reason)
    }
}

impl PartialEq for Row<'_> {
    /// Compares the values, not the column names or the place in a file.
    fn eq(&self, other: &Self) -> bool {
        self.values().eq(other.values())
    }
}

impl Eq for Row<'_> {}

impl fmt::Debug for Row<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.schema().columns().iter().map(|column| column.name());
        f.debug_map().entries(names.zip(self.values())).finish()
    }
}
