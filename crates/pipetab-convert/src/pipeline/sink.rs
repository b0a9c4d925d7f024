//! The traits that an output format implements.

use std::io;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Batch, Origin, TableStart};

/// The parallel half of an output format, which encodes each batch independently of the others.
pub trait Encoder: Sync {
    /// Rows that are ready to be written.
    type Rows: Send;

    /// Encodes a batch, on any thread, and reports the values that the format cannot hold.
    fn encode(&self, batch: Batch, diagnostics: &mut Diagnostics) -> Self::Rows;
}

/// The sequential half of an output format. It is called in file order, and never after an error.
pub trait Sink: Send + Sized {
    /// The parallel half of the format.
    type Encoder: Encoder;

    /// How many tables one output holds.
    const CAPACITY: Capacity;

    /// The encoder for all of its tables.
    fn encoder(&self) -> Self::Encoder;

    /// Starts the output, before any table.
    fn start(&mut self, _: &Origin) -> io::Result<()> {
        Ok(())
    }

    /// Starts a table, and reports the names and types that the format cannot hold.
    fn start_table(&mut self, _: &TableStart, _: &mut Diagnostics) -> io::Result<()> {
        Ok(())
    }

    /// Reports problems that depend on earlier rows. It is called just before the rows are written.
    fn review_rows(&mut self, _: &<Self::Encoder as Encoder>::Rows, _: &mut Diagnostics) {}

    /// Writes rows of the table that started last.
    fn write_rows(&mut self, rows: <Self::Encoder as Encoder>::Rows) -> io::Result<()>;

    /// Reports problems that depend on all rows of the current table, just before it ends.
    fn review_table(&mut self, _: &mut Diagnostics) {}

    /// Called before an output with no tables ends. Reports an error if the format needs a table.
    fn review_absence(&mut self, _: &mut Diagnostics) {}

    /// Ends the table that started last.
    fn end_table(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// Ends the output. Flushing is left to the owner of the writer.
    fn finish(self) -> io::Result<()> {
        Ok(())
    }
}

/// How many tables one output holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Capacity {
    /// One table. If the source has several, one must be selected.
    OneTable,
    /// Any number of tables.
    ManyTables,
}
