//! One table in memory as a sink.

use std::io;

use pipetab_core::plumbing::{Batch, TableStart};
use pipetab_core::{Diagnostics, Schema, Table};

use crate::sink::{Capacity, Encoder, Sink};

/// Gathers one table, whose rows keep their lines.
#[derive(Debug)]
pub struct TableSink<'a>(&'a mut Option<Table>);

impl<'a> TableSink<'a> {
    /// A sink that fills `table`, if the source has one.
    pub fn new(table: &'a mut Option<Table>) -> Self {
        Self(table)
    }
}

/// Passes rows on as they are.
#[derive(Debug)]
pub struct Unchanged;

impl Encoder for Unchanged {
    type Rows = Batch;

    fn encode(&self, batch: Batch, _: &mut Diagnostics) -> Batch {
        batch
    }
}

impl Sink for TableSink<'_> {
    type Encoder = Unchanged;

    const CAPACITY: Capacity = Capacity::OneTable;

    fn encoder(&self) -> Unchanged {
        Unchanged
    }

    fn start_table(&mut self, start: &TableStart, _: &mut Diagnostics) -> io::Result<()> {
        *self.0 = Some(Table::new(Schema::clone(&start.schema)));
        Ok(())
    }

    fn write_rows(&mut self, rows: Batch) -> io::Result<()> {
        if let Some(table) = self.0 {
            rows.rows().for_each(|row| table.push_copy(row));
        }
        Ok(())
    }

    fn finish(self) -> io::Result<()> {
        Ok(())
    }
}
