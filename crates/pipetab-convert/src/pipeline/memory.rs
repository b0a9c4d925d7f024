//! Tables in memory, as a source and as a sink.

use std::sync::Arc;
use std::{io, vec};

use pipetab_core::plumbing::{Batch, Chunk, Event, Origin, Source, TableStart};
use pipetab_core::{Diagnostics, Schema, Table};

use super::sink::{Capacity, Encoder, Sink};

/// A [`Source`] over owned tables.
#[derive(Debug)]
pub struct MemorySource {
    /// Taken when the origin event is emitted.
    origin: Option<Origin>,
    tables: vec::IntoIter<Table>,
}

impl MemorySource {
    /// A source that yields `tables` in order.
    pub fn new(tables: Vec<Table>) -> Self {
        Self {
            origin: Some(Origin::Other),
            tables: tables.into_iter(),
        }
    }
}

impl Source for MemorySource {
    fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        if let Some(origin) = self.origin.take() {
            return Ok(Some(Chunk::new(0, |_| vec![Event::Origin(origin)])));
        }
        Ok(self.tables.next().map(|table| {
            let batch = table.into_batch();
            Chunk::new(batch.bytes(), |_| {
                let mut events = vec![Event::Table(TableStart::new(
                    Arc::clone(batch.schema()),
                    None,
                    Some(batch.len() as u64),
                ))];
                events.extend((!batch.is_empty()).then_some(Event::Rows(batch)));
                events
            })
        }))
    }
}

/// A sink that collects one table in memory. Its rows keep their line numbers.
#[derive(Debug)]
pub struct TableSink<'a>(&'a mut Option<Table>);

impl<'a> TableSink<'a> {
    /// A sink that fills `table`, if the source has one.
    pub fn new(table: &'a mut Option<Table>) -> Self {
        Self(table)
    }
}

/// An encoder that passes batches on unchanged.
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
}
