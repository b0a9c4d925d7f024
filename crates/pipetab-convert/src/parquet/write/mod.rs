//! One table as a Parquet file.

mod buffer;

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::{fmt, mem};

use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::{Type as Field, TypePtr};
use pipetab_core::plumbing::{Origin, TableStart, ordered};
use pipetab_core::{Diagnostic, Diagnostics, Schema, Type};

use self::buffer::{ColumnBuffer, ColumnEncoder, Columns, PendingChunk, level};
use super::{codes, pandas};
use crate::arrow::metadata;
use crate::pipeline::sink::{Capacity, Sink};

/// The most memory that the values of a row group take, in a narrow table.
const GROUP_BYTES: usize = 32 * 1024 * 1024;

/// Added to that limit for each column. Every column chunk has an entry in the footer, so a wide
/// table needs fewer, larger groups.
const COLUMN_BYTES: usize = 512;

/// With more columns than this, a column chunk has so few rows that a dictionary and statistics
/// would be larger than its values.
const WIDE_COLUMNS: usize = 8192;

/// The most rows in a group. Query engines divide their work by row group, so narrow tables also
/// need several.
const GROUP_ROWS: usize = 128 * 1024;

/// A column that outgrows this dictionary has too many values to gain from one.
const DICTIONARY_BYTES: usize = 128 * 1024;

/// Writes one table, a row group at a time.
pub struct ParquetSink<W: Write> {
    /// The output, until the table starts and `file` takes it.
    out: Option<W>,
    file: Option<SerializedFileWriter<Output<W>>>,
    lossy: bool,
    threads: NonZeroUsize,
    origin: Origin,
    /// The rows of the next row group.
    group: Vec<PendingChunk>,
    group_rows: usize,
    /// The position and name of each column of integers, and whether it has had a null.
    integers: Vec<(usize, String, bool)>,
    announced_utc: bool,
}

impl<W: Write + Send> ParquetSink<W> {
    /// Creates a sink that writes to `out`. With `lossy`, it rounds values that Parquet cannot
    /// hold, and warns about them.
    pub fn new(out: W, lossy: bool) -> Self {
        Self {
            out: Some(out),
            file: None,
            lossy,
            threads: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            origin: Origin::Other,
            group: Vec::new(),
            group_rows: 0,
            integers: Vec::new(),
            announced_utc: false,
        }
    }

    /// Compresses columns on at most this many threads, rather than on every core.
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    fn open(&mut self, table: &Schema, note: Option<String>) -> Result<(), ParquetError> {
        let Some(out) = self.out.take() else {
            return Ok(());
        };
        let note = note.map(|note| vec![KeyValue::new(metadata::KEY.to_owned(), note)]);
        let is_narrow = table.columns().len() <= WIDE_COLUMNS;
        let properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_enabled(is_narrow)
            .set_dictionary_page_size_limit(DICTIONARY_BYTES)
            // Page indexes would stay in memory until the file ends.
            .set_statistics_enabled(if is_narrow {
                EnabledStatistics::Chunk
            } else {
                EnabledStatistics::None
            })
            .set_offset_index_disabled(true)
            .set_key_value_metadata(note)
            .build();
        let message = message(table)?;
        self.file = Some(SerializedFileWriter::new(
            Output::new(out),
            message,
            Arc::new(properties),
        )?);
        self.group
            .resize_with(table.columns().len(), PendingChunk::default);
        let integers = table
            .columns()
            .iter()
            .enumerate()
            .filter(|(_, it)| *it.ty() == Type::Integer);
        self.integers = Vec::from_iter(integers.map(|(at, it)| (at, it.name().to_owned(), false)));
        Ok(())
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        let Some(file) = &mut self.file else {
            return Ok(());
        };
        if mem::take(&mut self.group_rows) == 0 {
            return Ok(());
        }
        let (leaves, properties) = (file.schema_descr().clone(), Arc::clone(file.properties()));
        // The largest columns go first, so that the threads finish together.
        let mut columns: Vec<_> = self
            .group
            .iter_mut()
            .map(mem::take)
            .zip(leaves.columns())
            .enumerate()
            .collect();
        columns.sort_by_key(|(_, (buffer, _))| buffer.bytes);
        let mut chunks = Vec::with_capacity(columns.len());
        ordered(
            self.threads,
            // Use a nominal size. The columns are already in memory, and large ones must not wait
            // for each other.
            || Ok(columns.pop().map(|column| (column, 64 * 1024))),
            |(at, (buffer, leaf))| buffer.encode(leaf, &properties).map(|chunk| (at, chunk)),
            |chunk| chunk.map(|chunk| chunks.push(chunk)),
        )?;
        chunks.sort_by_key(|(at, _)| *at);
        let mut group = file.next_row_group()?;
        for (_, (pages, summary)) in chunks {
            group.append_column(&pages, summary)?;
        }
        group.close().map(drop)
    }
}

impl<W: Write + Send> Sink for ParquetSink<W> {
    type Encoder = ColumnEncoder;

    const CAPACITY: Capacity = Capacity::OneTable;

    fn encoder(&self) -> ColumnEncoder {
        ColumnEncoder { lossy: self.lossy }
    }

    fn start(&mut self, origin: &Origin) -> io::Result<()> {
        self.origin = origin.clone();
        Ok(())
    }

    fn start_table(&mut self, table: &TableStart, found: &mut Diagnostics) -> io::Result<()> {
        if let Err(reason) = table.schema.check() {
            found.push(Diagnostic::new(codes::INVALID_COLUMNS, reason));
            return Ok(());
        }
        let note = metadata::write(&self.origin, &table.schema);
        self.open(&table.schema, Some(note)).map_err(into_io)
    }

    fn review_rows(&mut self, rows: &Columns, found: &mut Diagnostics) {
        if let Some(notice) = &rows.offset_notice
            && !mem::replace(&mut self.announced_utc, true)
        {
            found.push(notice.clone());
        }
    }

    fn write_rows(&mut self, rows: Columns) -> io::Result<()> {
        let held = self.group.iter().map(|column| column.bytes);
        let bytes: usize = held
            .chain(rows.buffers.iter().map(ColumnBuffer::bytes))
            .sum();
        if bytes > GROUP_BYTES + self.group.len() * COLUMN_BYTES
            || self.group_rows + rows.count > GROUP_ROWS
        {
            self.write_group().map_err(into_io)?;
        }
        for (at, _, has_null) in &mut self.integers {
            *has_null = *has_null || rows.buffers[*at].definitions.contains(&level::NULL);
        }
        self.group_rows += rows.count;
        for (column, more) in self.group.iter_mut().zip(rows.buffers) {
            column.push(more);
        }
        Ok(())
    }

    fn finish(mut self) -> io::Result<()> {
        // Even a source without a table leaves a valid file.
        self.open(&Schema::new("", []), None).map_err(into_io)?;
        self.write_group().map_err(into_io)?;
        let Some(mut file) = self.file else {
            return Ok(());
        };
        let nullable = self.integers.iter().filter(|(.., has_null)| *has_null);
        if let Some(note) = pandas::nullable_integers(nullable.map(|(_, name, _)| name.as_str())) {
            file.append_key_value_metadata(KeyValue::new(pandas::KEY.to_owned(), note));
        }
        close(file).map_err(into_io)
    }
}

impl<W: Write> fmt::Debug for ParquetSink<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sink = f.debug_struct("ParquetSink");
        sink.field("lossy", &self.lossy).finish_non_exhaustive()
    }
}

/// Unwraps an I/O error from the writer, so that callers can still recognize a closed pipe.
fn into_io(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(cause) => match cause.downcast::<io::Error>() {
            Ok(error) => *error,
            Err(cause) => io::Error::other(cause),
        },
        error => io::Error::other(error),
    }
}

/// An output that can hold back its last bytes.
struct Output<W> {
    out: W,
    held: Option<Vec<u8>>,
}

impl<W> Output<W> {
    fn new(out: W) -> Self {
        Self { out, held: None }
    }
}

impl<W: Write> Write for Output<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.held {
            Some(held) => held.write(bytes),
            None => self.out.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Ends a file with a footer that older readers can parse.
///
/// The `parquet` crate declares the IEEE 754 total order for every float column, and has no setting
/// to change that. Polars up to 1.40 rejects a file with an order that it does not know. pipetab
/// writes no NaN, so the statistics are also valid in the type-defined order, which is declared
/// instead.
fn close<W: Write + Send>(mut file: SerializedFileWriter<Output<W>>) -> Result<()> {
    // In Thrift, each order is a union of empty structs.
    const TYPE_DEFINED: [u8; 3] = [0x1C, 0, 0];
    const TOTAL: [u8; 3] = [0x2C, 0, 0];
    /// The column orders are followed only by the footer's end marker, its length and `PAR1`.
    const AFTER_ORDERS: usize = 1 + 4 + 4;
    let columns = file.schema_descr().num_columns();
    file.inner_mut().held = Some(Vec::new());
    let Output { mut out, held } = file.into_inner()?;
    let mut end = held.unwrap_or_default();
    let length = end.len().saturating_sub(AFTER_ORDERS);
    let orders = end[..length]
        .as_rchunks_mut()
        .1
        .iter_mut()
        .rev()
        .take(columns);
    for order in orders.take_while(|order| [TYPE_DEFINED, TOTAL].contains(order)) {
        *order = TYPE_DEFINED;
    }
    super::read::footer::check_written(&mut end)?;
    out.write_all(&end)?;
    Ok(out.flush()?)
}

fn message(table: &Schema) -> Result<TypePtr> {
    let fields = table
        .columns()
        .iter()
        .map(|column| field(column.name(), column.ty()));
    let message = Field::group_type_builder("schema").with_fields(fields.collect::<Result<_>>()?);
    message.build().map(Arc::new)
}

fn field(name: &str, ty: &Type) -> Result<TypePtr> {
    let Type::Array(element) = ty else {
        return leaf(name, ty, Repetition::OPTIONAL);
    };
    let repeated = Field::group_type_builder("list")
        .with_repetition(Repetition::REPEATED)
        .with_fields(vec![leaf(
            "element",
            element.as_type(),
            Repetition::REQUIRED,
        )?]);
    let list = Field::group_type_builder(name)
        .with_repetition(Repetition::OPTIONAL)
        .with_logical_type(Some(LogicalType::List))
        .with_fields(vec![Arc::new(repeated.build()?)]);
    list.build().map(Arc::new)
}

fn leaf(name: &str, ty: &Type, repetition: Repetition) -> Result<TypePtr> {
    let (physical, logical) = match ty {
        Type::Integer => (Physical::INT64, None),
        Type::Float => (Physical::DOUBLE, None),
        Type::Boolean => (Physical::BOOLEAN, None),
        Type::Date => (Physical::INT32, Some(LogicalType::Date)),
        Type::Timestamp => (
            Physical::INT64,
            Some(LogicalType::timestamp(true, TimeUnit::MICROS)),
        ),
        Type::Json => (Physical::BYTE_ARRAY, Some(LogicalType::Json)),
        // UUIDs are strings too, because Spark rejects their logical type, as it does nanoseconds.
        _ => (Physical::BYTE_ARRAY, Some(LogicalType::String)),
    };
    let leaf = Field::primitive_type_builder(name, physical)
        .with_repetition(repetition)
        .with_logical_type(logical);
    leaf.build().map(Arc::new)
}
