//! The sink in which tables and rows wait until they are asked for.

use std::collections::VecDeque;
use std::io;
use std::sync::Arc;

#[cfg(feature = "arrow")]
use pipetab_convert::plumbing::{ArrowExporter, ArrowRows};
use pipetab_convert::plumbing::{Capacity, Encoder, Sink};
use pipetab_core::plumbing::{Batch, Origin, TableStart};
use pipetab_core::{Diagnostics, Schema};

pub(super) enum Item {
    Table(Arc<Schema>),
    Rows(Batch),
    #[cfg(feature = "arrow")]
    Arrow(ArrowRows),
    Failure(crate::Error),
}

#[derive(Default)]
pub(super) struct Queue {
    pub(super) origin: Origin,
    pub(super) items: VecDeque<Item>,
    pub(super) encoder: ItemEncoder,
}

/// Leaves rows as they are, but for those of a table that is wanted in Arrow.
#[derive(Clone, Default)]
pub(super) struct ItemEncoder {
    #[cfg(feature = "arrow")]
    pub(super) arrow: Option<(Arc<Schema>, Arc<ArrowExporter>)>,
}

impl Encoder for ItemEncoder {
    type Rows = Item;

    #[cfg_attr(not(feature = "arrow"), expect(unused_variables))]
    fn encode(&self, batch: Batch, found: &mut Diagnostics) -> Item {
        #[cfg(feature = "arrow")]
        if let Some((_, exporter)) = self.arrow.as_ref().filter(|(it, _)| it == batch.schema()) {
            return Item::Arrow(exporter.export(&batch, found));
        }
        Item::Rows(batch)
    }
}

impl Sink for Queue {
    type Encoder = ItemEncoder;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> ItemEncoder {
        self.encoder.clone()
    }

    fn start(&mut self, origin: &Origin) -> io::Result<()> {
        self.origin.clone_from(origin);
        Ok(())
    }

    fn start_table(&mut self, table: &TableStart, _: &mut Diagnostics) -> io::Result<()> {
        self.items.push_back(Item::Table(Arc::clone(&table.schema)));
        Ok(())
    }

    fn write_rows(&mut self, rows: Item) -> io::Result<()> {
        self.items.push_back(rows);
        Ok(())
    }

    fn finish(self) -> io::Result<()> {
        Ok(())
    }
}
