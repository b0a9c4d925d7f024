//! Converts rows of text to columns of binary values, and gathers those into column chunks.

use std::sync::Arc;

use bytes::Bytes;
use parquet::column::writer::{
    ColumnCloseResult, ColumnWriter, get_column_writer, get_typed_column_writer_mut,
};
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DataType, DoubleType, Int32Type, Int64Type,
};
use parquet::errors::Result;
use parquet::file::properties::WriterPropertiesPtr;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use pipetab_core::plumbing::{Batch, quote};
use pipetab_core::{Diagnostic, Diagnostics, Schema, Type};

use crate::arrow::export::values::{ValueParser, Values};
use crate::parquet::codes::{self, PARQUET};
use crate::pipeline::sink::Encoder;

/// The definition levels of what pipetab writes.
pub(super) mod level {
    pub(in super::super) const NULL: i16 = 0;
    /// A value, or an array that may be empty.
    pub(in super::super) const CELL: i16 = 1;
    pub(in super::super) const ELEMENT: i16 = 2;
}

#[derive(Debug)]
pub(super) struct ColumnBuffer {
    pub(super) definitions: Vec<i16>,
    /// Empty unless the column is an array.
    pub(super) repetitions: Vec<i16>,
    /// The values that are not null.
    pub(super) values: Values,
}

impl ColumnBuffer {
    /// An empty buffer for each column.
    pub(super) fn for_table(table: &Schema) -> Vec<Self> {
        let buffers = table.columns().iter().map(|column| Self {
            definitions: Vec::new(),
            repetitions: Vec::new(),
            values: Values::new(column.ty(), 0),
        });
        buffers.collect()
    }

    fn append(&mut self, more: Self) {
        use Values::{Booleans, Days, Doubles, Integers, Microseconds, Texts};
        self.definitions.extend(more.definitions);
        self.repetitions.extend(more.repetitions);
        match (&mut self.values, more.values) {
            (Integers(own), Integers(more)) | (Microseconds(own), Microseconds(more)) => {
                own.extend(more)
            }
            (Doubles(own), Doubles(more)) => own.extend(more),
            (Booleans(own), Booleans(more)) => own.extend(more),
            (Days(own), Days(more)) => own.extend(more),
            (
                Texts { text, lengths },
                Texts {
                    text: more,
                    lengths: more_lengths,
                },
            ) => {
                text.bytes(more.as_bytes());
                lengths.extend(more_lengths);
            }
            _ => unreachable!("all batches of a table have its schema"),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let values = match &self.values {
            Values::Integers(values) | Values::Microseconds(values) => size_of_val(&values[..]),
            Values::Doubles(values) => size_of_val(&values[..]),
            Values::Booleans(values) => values.len(),
            Values::Days(values) => size_of_val(&values[..]),
            Values::Texts { text, lengths } => text.len() + size_of_val(&lengths[..]),
        };
        values + size_of_val(&self.definitions[..]) + size_of_val(&self.repetitions[..])
    }

    fn write(self, leaf: &ColumnDescPtr, writer: &mut ColumnWriter<'_>) -> Result<()> {
        let levels = Levels {
            definitions: &self.definitions,
            repetitions: (leaf.max_rep_level() > 0).then_some(&self.repetitions[..]),
        };
        match self.values {
            Values::Integers(values) | Values::Microseconds(values) => {
                levels.write::<Int64Type>(&values, writer)
            }
            Values::Doubles(values) => levels.write::<DoubleType>(&values, writer),
            Values::Booleans(values) => levels.write::<BoolType>(&values, writer),
            Values::Days(values) => levels.write::<Int32Type>(&values, writer),
            Values::Texts { text, lengths } => {
                let mut text = Bytes::from(text.into_bytes());
                let texts = lengths
                    .into_iter()
                    .map(|length| text.split_to(length as usize).into());
                levels.write_texts(texts, leaf.max_def_level(), writer)
            }
        }
    }
}

/// One column of a row group, in the pieces that it came in.
#[derive(Debug, Default)]
pub(super) struct PendingChunk {
    pieces: Vec<ColumnBuffer>,
    pub(super) bytes: usize,
}

impl PendingChunk {
    pub(super) fn push(&mut self, piece: ColumnBuffer) {
        /// Smaller pieces are joined, since each has a cost of its own.
        const SMALL: usize = 512;
        self.bytes += piece.bytes();
        match self.pieces.last_mut() {
            Some(last) if last.definitions.len() < SMALL => last.append(piece),
            Some(_) => self.pieces.push(piece),
            None => self.pieces = vec![piece],
        }
    }

    /// Encodes and compresses all values as one column chunk.
    pub(super) fn encode(
        self,
        leaf: &ColumnDescPtr,
        properties: &WriterPropertiesPtr,
    ) -> Result<(Bytes, ColumnCloseResult)> {
        let mut pages = TrackedWrite::new(Vec::new());
        let page_writer = Box::new(SerializedPageWriter::new(&mut pages));
        let mut writer = get_column_writer(Arc::clone(leaf), Arc::clone(properties), page_writer);
        for piece in self.pieces {
            piece.write(leaf, &mut writer)?;
        }
        let summary = writer.close()?;
        Ok((pages.into_inner()?.into(), summary))
    }
}

#[derive(Clone, Copy)]
struct Levels<'a> {
    definitions: &'a [i16],
    repetitions: Option<&'a [i16]>,
}

impl Levels<'_> {
    fn write<T: DataType>(self, values: &[T::T], writer: &mut ColumnWriter<'_>) -> Result<()> {
        let writer = get_typed_column_writer_mut::<T>(writer);
        writer
            .write_batch(values, Some(self.definitions), self.repetitions)
            .map(drop)
    }

    /// Writes a few rows at a time, since the writer needs 32 bytes for each string.
    fn write_texts(
        self,
        mut texts: impl Iterator<Item = ByteArray>,
        present: i16,
        writer: &mut ColumnWriter<'_>,
    ) -> Result<()> {
        const STEP: usize = 1024;
        let mut values = Vec::new();
        let mut start = 0;
        while start < self.definitions.len() {
            let mut end = self.definitions.len().min(start + STEP);
            if let Some(repetitions) = self.repetitions {
                end += repetitions[end..]
                    .iter()
                    .take_while(|&&level| level > 0)
                    .count();
            }
            let part = Self {
                definitions: &self.definitions[start..end],
                repetitions: self.repetitions.map(|all| &all[start..end]),
            };
            let count = part
                .definitions
                .iter()
                .filter(|&&level| level == present)
                .count();
            values.clear();
            values.extend(texts.by_ref().take(count));
            part.write::<ByteArrayType>(&values, writer)?;
            start = end;
        }
        Ok(())
    }
}

/// Decodes the cells of a batch, column by column.
#[derive(Debug)]
pub struct ColumnEncoder {
    pub(super) lossy: bool,
}

/// The columns of one batch.
#[derive(Debug)]
pub struct Columns {
    pub(super) buffers: Vec<ColumnBuffer>,
    pub(super) count: usize,
    /// The notice for its first timestamp that is not in UTC.
    pub(super) offset_notice: Option<Diagnostic>,
}

impl Encoder for ColumnEncoder {
    type Rows = Columns;

    fn encode(&self, batch: Batch, found: &mut Diagnostics) -> Columns {
        let schema = batch.schema();
        let mut buffers = ColumnBuffer::for_table(schema);
        if buffers.is_empty() && batch.first_row() == 1 && !batch.is_empty() {
            let table = quote(schema.name());
            let message =
                format!("table {table} has rows but no columns, which Parquet cannot hold");
            found.push(Diagnostic::new(codes::INVALID_COLUMNS, message));
        }
        let mut parser = ValueParser::new(PARQUET, self.lossy, found);
        for (at, (buffer, column)) in buffers.iter_mut().zip(schema.columns()).enumerate() {
            if !matches!(column.ty(), Type::Array(_)) {
                let level = |has_value| if has_value { level::CELL } else { level::NULL };
                buffer.definitions.extend(batch.has_value(at).map(level));
                buffer.values = parser.column(&batch, at, false);
                continue;
            }
            for row in batch.rows() {
                match row.cells().elements(at) {
                    Some(elements) if elements.len() > 0 => {
                        for (position, text) in elements.enumerate() {
                            parser.push(&mut buffer.values, text, row, at);
                            buffer.definitions.push(level::ELEMENT);
                            buffer.repetitions.push((position > 0).into());
                        }
                    }
                    empty => {
                        buffer
                            .definitions
                            .push(empty.map_or(level::NULL, |_| level::CELL));
                        buffer.repetitions.push(0);
                    }
                }
            }
        }
        Columns {
            buffers,
            count: batch.len(),
            offset_notice: parser.offset_notice,
        }
    }
}
