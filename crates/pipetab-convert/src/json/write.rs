//! Writing JSON and NDJSON. Model spellings are already valid JSON, so cells are copied.

use std::io::{self, Write};

use pipetab_core::plumbing::{Appender, Batch, Cells, Origin, Snippet, TableStart, json};
use pipetab_core::{Column, Diagnostic, Diagnostics, Type, limits};

use crate::output::notices::long_row;
use crate::output::plain_text::write_json;
use crate::pipeline::sink::{Capacity, Encoder, Sink};

/// What the document holds besides rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JsonLayout {
    /// `{"table":[{"column":value}]}`.
    Plain,
    /// The origin and each table's column types too, so that it converts back without inference.
    WithSchema,
}

/// Writes one JSON object.
#[derive(Debug)]
pub struct JsonSink<W> {
    out: W,
    layout: JsonLayout,
    origin: Origin,
    has_tables: bool,
    /// The number of rows written in the current table.
    rows: u64,
    /// The warning for its first row that is too long.
    long_row: Option<Diagnostic>,
}

impl<W> JsonSink<W> {
    /// A sink that writes to `out`, which should be buffered.
    pub fn new(out: W, layout: JsonLayout) -> Self {
        Self {
            out,
            layout,
            origin: Origin::Other,
            has_tables: false,
            rows: 0,
            long_row: None,
        }
    }

    /// A column as `schema` lists it, with its type in the notation of its own format.
    fn describe(&self, column: &Column) -> String {
        let ty = match (&self.origin, column.ty()) {
            (Origin::Tdat, Type::Timestamp) => "t".to_owned(),
            (_, ty) => ty.to_string(),
        };
        let (name, ty) = (json::quoted(column.name()), json::quoted(&ty));
        format!(r#"{{"name":{name},"type":{ty}}}"#)
    }
}

impl<W: Write + Send> Sink for JsonSink<W> {
    type Encoder = RowEncoder;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> RowEncoder {
        let before = match self.layout {
            JsonLayout::Plain => ",\n    ",
            JsonLayout::WithSchema => ",\n        ",
        };
        RowEncoder { before, after: "" }
    }

    fn start(&mut self, origin: &Origin) -> io::Result<()> {
        self.origin = origin.clone();
        write!(self.out, "{{")?;
        if self.layout == JsonLayout::Plain {
            return Ok(());
        }
        let members: &[(&str, &str)] = match origin {
            Origin::Dtl {
                version,
                domain,
                profile,
            } => &[
                ("format", "dtl"),
                ("version", version),
                ("domain", domain),
                ("profile", profile),
            ],
            Origin::Tdat => &[("format", "tdat")],
            Origin::Other => &[],
        };
        for (key, value) in members {
            write!(self.out, "\n  \"{key}\": {},", json::quoted(value))?;
        }
        write!(self.out, "\n  \"tables\": [")
    }

    fn start_table(&mut self, table: &TableStart, _: &mut Diagnostics) -> io::Result<()> {
        let comma = if self.has_tables { "," } else { "" };
        (self.has_tables, self.rows) = (true, 0);
        let name = json::quoted(table.schema.name());
        if self.layout == JsonLayout::Plain {
            return write!(self.out, "{comma}\n  {name}: [");
        }
        let columns = table.schema.columns().iter();
        let columns: Vec<_> = columns.map(|column| self.describe(column)).collect();
        write!(self.out, "{comma}\n    {{\n      \"table\": {name},")?;
        write!(self.out, "\n      \"schema\": [{}],", columns.join(","))?;
        write!(self.out, "\n      \"rows\": [")
    }

    fn write_rows(&mut self, rows: Objects) -> io::Result<()> {
        // Only here is it known which row is the first, and so has no comma before it.
        let mut skip = usize::from(self.rows == 0 && rows.count() > 0);
        self.rows += rows.count() as u64;
        rows.drain(&mut self.long_row, |text| {
            let start = std::mem::take(&mut skip);
            self.out.write_all(&text[start..])
        })
    }

    fn review_table(&mut self, found: &mut Diagnostics) {
        found.extend(self.long_row.take());
    }

    fn end_table(&mut self) -> io::Result<()> {
        match (self.layout, self.rows) {
            (JsonLayout::Plain, 0) => write!(self.out, "]"),
            (JsonLayout::Plain, _) => write!(self.out, "\n  ]"),
            (JsonLayout::WithSchema, count) => {
                let indent = if count == 0 { "" } else { "\n      " };
                write!(self.out, "{indent}],\n      \"count\": {count}\n    }}")
            }
        }
    }

    fn finish(mut self) -> io::Result<()> {
        self.out.write_all(match (self.layout, self.has_tables) {
            (JsonLayout::Plain, false) => b"}\n",
            (JsonLayout::Plain, true) => b"\n}\n",
            (JsonLayout::WithSchema, false) => b"]\n}\n",
            (JsonLayout::WithSchema, true) => b"\n  ]\n}\n",
        })
    }
}

/// Writes one object a line.
#[derive(Debug)]
pub struct NdjsonSink<W> {
    out: W,
    /// The warning for the first row that is too long.
    long_row: Option<Diagnostic>,
}

impl<W> NdjsonSink<W> {
    /// A sink that writes to `out`.
    pub fn new(out: W) -> Self {
        Self {
            out,
            long_row: None,
        }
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
        rows.drain(&mut self.long_row, |text| self.out.write_all(text))
    }

    fn review_table(&mut self, found: &mut Diagnostics) {
        found.extend(self.long_row.take());
    }
}

/// The most text to encode at once. Every row repeats the column names, so long names with empty
/// cells could make a batch's text arbitrarily large. Rows past this size are encoded when the
/// batch is written.
const PIECE_BYTES: usize = 2 * 1024 * 1024;

/// Writes each row as an object between two fixed texts.
#[derive(Debug, Clone, Copy)]
pub struct RowEncoder {
    pub(super) before: &'static str,
    pub(super) after: &'static str,
}

/// The objects of one batch.
#[derive(Debug)]
pub struct Objects {
    encoder: RowEncoder,
    text: Vec<u8>,
    count: usize,
    /// The warning for the last row of `text`, if it is too long. No other row can be.
    long_row: Option<Diagnostic>,
    /// The batch and the index of its first row that is not yet in `text`, if there is one.
    rest: Option<(Batch, usize)>,
}

impl Objects {
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Passes the text to `write`, in pieces of whole rows. The first row that is too long leaves its
    /// warning in `long_row`.
    pub(super) fn drain(
        mut self,
        long_row: &mut Option<Diagnostic>,
        mut write: impl FnMut(&[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        loop {
            *long_row = long_row.take().or(self.long_row);
            write(&self.text)?;
            let Some((batch, first)) = self.rest else {
                return Ok(());
            };
            self = self.encoder.encode_from(batch, first);
        }
    }
}

impl Encoder for RowEncoder {
    type Rows = Objects;

    fn encode(&self, batch: Batch, _: &mut Diagnostics) -> Objects {
        self.encode_from(batch, 0)
    }
}

impl RowEncoder {
    fn encode_from(self, batch: Batch, first: usize) -> Objects {
        /// An estimate that avoids most reallocations.
        const CELL_BYTES: usize = 16;
        let columns = batch.schema().columns();
        let fields: Vec<_> = columns
            .iter()
            .enumerate()
            .map(|(at, column)| self.field(at, column))
            .collect();
        let ending = Snippet::new(match columns {
            [] => format!("{}{{}}{}", self.before, self.after),
            _ => format!("}}{}", self.after),
        });
        let row_bytes: usize = fields.iter().map(|(key, _)| key.len() + CELL_BYTES).sum();
        let room = row_bytes
            .saturating_mul(batch.len() - first)
            .max(batch.text_bytes());
        let mut text = Appender::with_capacity(room.min(PIECE_BYTES));
        let (mut next, mut start, mut scratch) = (first, 0, String::new());
        while let Some(row) = batch.row(next).filter(|_| text.len() < PIECE_BYTES) {
            start = text.len();
            let cells = row.cells();
            for (at, (key, ty)) in fields.iter().enumerate() {
                text.piece(key);
                append_cell(cells, at, ty, &mut text, &mut scratch);
            }
            text.piece(&ending);
            next += 1;
        }
        let most = limits::LINE_BYTES + self.before.len() + self.after.len();
        let is_long = text.len() - start > most;
        Objects {
            encoder: self,
            long_row: is_long.then(|| batch.row(next - 1).map(long_row)).flatten(),
            text: text.into_bytes(),
            count: batch.len() - first,
            rest: (next < batch.len()).then_some((batch, next)),
        }
    }

    /// The text that precedes this column's value in a row, and the column's type.
    fn field(self, at: usize, column: &Column) -> (Snippet, &Type) {
        let mut key = String::with_capacity(column.name().len() + Snippet::ROOM);
        key.extend(if at == 0 {
            [self.before, "{"]
        } else {
            [",", ""]
        });
        json::write_string(column.name(), &mut key);
        key.push(':');
        (Snippet::new(key), column.ty())
    }
}

/// Like [`write_json`], but faster for the most common spellings. It calls that function for the
/// rest.
#[inline(always)]
fn append_cell(
    cells: Cells<'_>,
    column: usize,
    ty: &Type,
    out: &mut Appender,
    scratch: &mut String,
) {
    let spelled = !matches!(ty, Type::Array(_));
    match (ty, spelled.then(|| cells.onward(column)).flatten()) {
        (Type::String | Type::Enum(_), Some((bytes, length))) => out.string(bytes, length),
        (Type::Integer | Type::Float, Some((bytes, length))) => out.start_of(bytes, length),
        (Type::Boolean, Some((bytes, _))) => out.boolean(matches!(bytes[0], b'1' | b't')),
        (Type::Timestamp, Some((bytes, length))) if bytes[length - 1] == b'Z' => {
            out.quoted(bytes, length, b"\"")
        }
        // With seconds but no fraction and no zone, as most of TDAT's times are.
        (Type::Timestamp, Some((bytes, 19))) if bytes[16] == b':' => out.quoted(bytes, 19, b"Z\""),
        (Type::Date | Type::Uuid, Some((bytes, length))) => out.quoted(bytes, length, b"\""),
        (_, None) if spelled => out.bytes(b"null"),
        _ => {
            scratch.clear();
            write_json(cells, column, ty, scratch);
            out.bytes(scratch.as_bytes());
        }
    }
}
