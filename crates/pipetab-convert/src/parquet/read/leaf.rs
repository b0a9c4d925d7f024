//! The levels and values of one leaf column, as they are stored.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parquet::basic::Type as Physical;
use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::data_type::{ByteArray, FixedLenByteArray, Int96};
use parquet::file::metadata::ColumnChunkMetaData;

use super::fault::{Fault, guard};
use super::pages::{Gauge, Pages};
use crate::input::seekable::Seekable;

/// A value that is not null, before its logical type is applied.
#[derive(Debug, Clone, Copy)]
pub(super) enum Raw<'a> {
    Boolean(bool),
    Int32(i32),
    Int64(i64),
    Int96(&'a Int96),
    Float(f32),
    Double(f64),
    Bytes(&'a [u8]),
}

enum Values {
    Boolean(Vec<bool>),
    Int32(Vec<i32>),
    Int64(Vec<i64>),
    Int96(Vec<Int96>),
    Float(Vec<f32>),
    Double(Vec<f64>),
    Bytes(Vec<ByteArray>),
    Fixed(Vec<FixedLenByteArray>),
}

/// What a leaf holds for some whole rows.
pub(super) struct Run {
    /// Levels that can only be 0 are left out.
    definitions: Vec<i16>,
    repetitions: Vec<i16>,
    values: Values,
    pub(super) levels: usize,
}

impl Run {
    pub(super) fn new(physical: Physical) -> Self {
        let values = match physical {
            Physical::BOOLEAN => Values::Boolean(Vec::new()),
            Physical::INT32 => Values::Int32(Vec::new()),
            Physical::INT64 => Values::Int64(Vec::new()),
            Physical::INT96 => Values::Int96(Vec::new()),
            Physical::FLOAT => Values::Float(Vec::new()),
            Physical::DOUBLE => Values::Double(Vec::new()),
            Physical::BYTE_ARRAY => Values::Bytes(Vec::new()),
            Physical::FIXED_LEN_BYTE_ARRAY => Values::Fixed(Vec::new()),
        };
        Self {
            definitions: Vec::new(),
            repetitions: Vec::new(),
            values,
            levels: 0,
        }
    }

    #[inline]
    pub(super) fn definition(&self, at: usize) -> i16 {
        self.definitions.get(at).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn repetition(&self, at: usize) -> i16 {
        self.repetitions.get(at).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn value(&self, at: usize) -> Option<Raw<'_>> {
        Some(match &self.values {
            Values::Boolean(values) => Raw::Boolean(*values.get(at)?),
            Values::Int32(values) => Raw::Int32(*values.get(at)?),
            Values::Int64(values) => Raw::Int64(*values.get(at)?),
            Values::Int96(values) => Raw::Int96(values.get(at)?),
            Values::Float(values) => Raw::Float(*values.get(at)?),
            Values::Double(values) => Raw::Double(*values.get(at)?),
            Values::Bytes(values) => Raw::Bytes(values.get(at)?.data()),
            Values::Fixed(values) => Raw::Bytes(values.get(at)?.data()),
        })
    }
}

/// Reads one column chunk.
pub(super) struct LeafReader {
    reader: ColumnReader,
    gauge: Arc<Gauge>,
    open: Arc<AtomicUsize>,
    levels_read: usize,
}

impl LeafReader {
    /// `open` counts the memory of its pages together with those of other columns.
    pub(super) fn new(
        file: &Seekable,
        chunk: &ColumnChunkMetaData,
        open: &Arc<AtomicUsize>,
    ) -> Result<Self, Fault> {
        let gauge = Arc::<Gauge>::default();
        let pages = Box::new(Pages::new(
            file,
            chunk,
            Arc::clone(&gauge),
            Arc::clone(open),
        )?);
        let reader = guard(|| Ok(get_column_reader(chunk.column_descr_ptr(), pages)))?;
        Ok(Self {
            reader,
            gauge,
            open: Arc::clone(open),
            levels_read: 0,
        })
    }

    /// The levels that can be read without opening another page.
    pub(super) fn levels_at_hand(&self) -> usize {
        self.gauge
            .levels
            .load(Relaxed)
            .saturating_sub(self.levels_read)
    }

    /// The most that a value at hand can take beyond the bytes of its page.
    pub(super) fn longest(&self) -> usize {
        self.gauge.longest.load(Relaxed)
    }

    /// Adds up to `rows` rows to `run`. Gives their number, and about the memory that they take.
    pub(super) fn read(&mut self, rows: usize, run: &mut Run) -> Result<(usize, usize), Fault> {
        /// For the levels, the value, and the cell that it will be.
        const LEVEL_BYTES: usize = 32;
        use ColumnReader as R;
        let (definitions, repetitions) = (Some(&mut run.definitions), Some(&mut run.repetitions));
        let mut text = 0;
        let (rows, _, levels) = guard(|| match (&mut self.reader, &mut run.values) {
            (R::BoolColumnReader(reader), Values::Boolean(out)) => {
                reader.read_records(rows, definitions, repetitions, out)
            }
            (R::Int32ColumnReader(reader), Values::Int32(out)) => {
                reader.read_records(rows, definitions, repetitions, out)
            }
            (R::Int64ColumnReader(reader), Values::Int64(out)) => {
                reader.read_records(rows, definitions, repetitions, out)
            }
            (R::Int96ColumnReader(reader), Values::Int96(out)) => {
                reader.read_records(rows, definitions, repetitions, out)
            }
            (R::FloatColumnReader(reader), Values::Float(out)) => {
                reader.read_records(rows, definitions, repetitions, out)
            }
            (R::DoubleColumnReader(reader), Values::Double(out)) => {
                reader.read_records(rows, definitions, repetitions, out)
            }
            // `len` panics on a value that the decoder left unset, so it is called under the guard.
            (R::ByteArrayColumnReader(reader), Values::Bytes(out)) => {
                let start = out.len();
                let counts = reader.read_records(rows, definitions, repetitions, out)?;
                text = out[start..].iter().map(ByteArray::len).sum();
                Ok(counts)
            }
            (R::FixedLenByteArrayColumnReader(reader), Values::Fixed(out)) => {
                let start = out.len();
                let counts = reader.read_records(rows, definitions, repetitions, out)?;
                text = out[start..].iter().map(|value| value.len()).sum();
                Ok(counts)
            }
            _ => unreachable!("a run has the physical type of its leaf"),
        })?;
        run.levels += levels;
        self.levels_read += levels;
        self.gauge.settle(&self.open);
        Ok((rows, text + levels * LEVEL_BYTES))
    }
}
