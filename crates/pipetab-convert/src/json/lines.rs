//! NDJSON: the rows of one table, and nothing else.

use std::io::{self, Write};

use super::rows::{Objects, RowEncoder};
use crate::pipeline::sink::{Capacity, Sink};

/// Writes one object a line.
#[derive(Debug)]
pub struct NdjsonSink<W> {
    out: W,
}

impl<W> NdjsonSink<W> {
    /// A sink that writes to `out`.
    pub fn new(out: W) -> Self {
        Self { out }
    }
}

impl<W: Write + Send> Sink for NdjsonSink<W> {
    type Encoder = RowEncoder;

    const CAPACITY: Capacity = Capacity::OneTable;

    fn encoder(&self) -> RowEncoder {
        RowEncoder {
            before: "",
            after: "\n",
        }
    }

    fn write_rows(&mut self, rows: Objects) -> io::Result<()> {
        rows.drain(|text| self.out.write_all(text))
    }

    fn finish(self) -> io::Result<()> {
        Ok(())
    }
}
