//! Writes each table to a separate output.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Origin, Spool, TableStart, lock};

use super::sink::{Capacity, Encoder, Sink};

/// The outputs of an [`EachTable`], stored one after another in one spool. No file appears unless
/// all tables convert, and the limit on open files does not limit the number of tables.
#[derive(Debug, Clone, Default)]
pub struct TableOutputs(Arc<Mutex<SpooledOutputs>>);

#[derive(Debug, Default)]
struct SpooledOutputs {
    bytes: Spool,
    tables: Vec<(String, Range<u64>)>,
}

impl TableOutputs {
    /// Returns the spool, and the name and byte range of each table in it.
    pub fn take(self) -> (Spool, Vec<(String, Range<u64>)>) {
        let SpooledOutputs { bytes, tables } = std::mem::take(&mut *lock(&self.0));
        (bytes, tables)
    }
}

impl Write for TableOutputs {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Gives each table to a new sink of its own.
#[derive(Debug)]
pub struct EachTable<S, M> {
    make: M,
    parts: TableOutputs,
    origin: Origin,
    /// The sink of the current table, or of the next one between tables.
    sink: S,
    table: (String, u64),
}

impl<S, M: FnMut(TableOutputs) -> S> EachTable<S, M> {
    /// Creates the sink. `make` is called for each table, and must return a sink that writes to its
    /// argument.
    pub fn new(parts: &TableOutputs, mut make: M) -> Self {
        Self {
            sink: make(parts.clone()),
            make,
            parts: parts.clone(),
            origin: Origin::default(),
            table: Default::default(),
        }
    }
}

impl<S: Sink, M: FnMut(TableOutputs) -> S + Send> Sink for EachTable<S, M> {
    type Encoder = S::Encoder;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> S::Encoder {
        self.sink.encoder()
    }

    fn start(&mut self, origin: &Origin) -> io::Result<()> {
        self.origin = origin.clone();
        Ok(())
    }

    fn start_table(&mut self, table: &TableStart, diagnostics: &mut Diagnostics) -> io::Result<()> {
        self.table = (
            table.schema.name().to_owned(),
            lock(&self.parts.0).bytes.len(),
        );
        self.sink.start(&self.origin)?;
        self.sink.start_table(table, diagnostics)
    }

    fn review_rows(&mut self, rows: &<S::Encoder as Encoder>::Rows, diagnostics: &mut Diagnostics) {
        self.sink.review_rows(rows, diagnostics);
    }

    fn write_rows(&mut self, rows: <S::Encoder as Encoder>::Rows) -> io::Result<()> {
        self.sink.write_rows(rows)
    }

    fn review_table(&mut self, diagnostics: &mut Diagnostics) {
        self.sink.review_table(diagnostics);
    }

    fn end_table(&mut self) -> io::Result<()> {
        self.sink.end_table()?;
        std::mem::replace(&mut self.sink, (self.make)(self.parts.clone())).finish()?;
        let (name, start) = std::mem::take(&mut self.table);
        let mut store = lock(&self.parts.0);
        let end = store.bytes.len();
        store.tables.push((name, start..end));
        Ok(())
    }
}
