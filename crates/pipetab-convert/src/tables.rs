//! Tables in memory as a source.

use std::sync::Arc;
use std::{io, vec};

use pipetab_core::plumbing::{Chunk, Event, Origin, Source, TableStart};
use pipetab_core::{Diagnostics, Table};

/// A [`Source`] over owned tables.
#[derive(Debug)]
pub struct Tables {
    /// `None` once it has been given.
    origin: Option<Origin>,
    tables: vec::IntoIter<Table>,
}

impl Tables {
    /// A source that yields `tables` in order.
    pub fn new(tables: Vec<Table>) -> Self {
        Self {
            origin: Some(Origin::Other),
            tables: tables.into_iter(),
        }
    }
}

impl Source for Tables {
    fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        if let Some(origin) = self.origin.take() {
            return Ok(Some(Chunk::new(0, |_| vec![Event::Origin(origin)])));
        }
        Ok(self.tables.next().map(|table| {
            let batch = table.into_batch();
            Chunk::new(batch.bytes(), |_| {
                let mut events = vec![Event::Table(TableStart {
                    schema: Arc::clone(batch.schema()),
                    line: None,
                    rows: Some(batch.len() as u64),
                    encrypted: false,
                })];
                events.extend((!batch.is_empty()).then_some(Event::Rows(batch)));
                events
            })
        }))
    }
}
