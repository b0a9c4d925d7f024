//! CSV and TSV that read back to the same values.

use std::io::{self, Write};

use pipetab_core::plumbing::{Batch, TableStart, quote};
use pipetab_core::{Diagnostic, Diagnostics, Row, Type, limits};

use super::codes;
use super::formula::guard;
use crate::infer::CellClass;
use crate::output::notices::{at_row, long_row, too_long};
use crate::output::plain_text::plain_text;
use crate::pipeline::sink::{Capacity, Encoder, Sink};

/// How to write delimited text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CsvOptions {
    /// The ASCII character between fields.
    pub delimiter: u8,
    /// Whether to leave out the apostrophe that keeps a spreadsheet from running text as a formula.
    pub raw_text: bool,
}

/// Writes one table: a header, then a record for each row.
#[derive(Debug)]
pub struct CsvSink<W> {
    out: W,
    encoder: RecordEncoder,
    warned: bool,
    bom: bool,
}

impl<W> CsvSink<W> {
    /// A sink that writes to `out`.
    pub fn new(out: W, options: CsvOptions) -> Self {
        // A reader that guesses the delimiter must not meet any of the usual ones outside quotes.
        let mut special = [false; 256];
        for &byte in b"\"\n\r,;\t|".iter().chain([&options.delimiter]) {
            special[usize::from(byte)] = true;
        }
        Self {
            out,
            encoder: RecordEncoder {
                options,
                special,
                typed: true,
            },
            warned: false,
            bom: false,
        }
    }

    /// Sets whether to start with a byte order mark, by which Excel knows UTF-8.
    pub fn with_bom(self, bom: bool) -> Self {
        Self { bom, ..self }
    }

    /// Sets whether text that looks like a number or a date is quoted to stay text. A rule's grid
    /// has no types to keep.
    pub fn typed(mut self, typed: bool) -> Self {
        self.encoder.typed = typed;
        self
    }
}

impl<W: Write + Send> Sink for CsvSink<W> {
    type Encoder = RecordEncoder;

    const CAPACITY: Capacity = Capacity::OneTable;

    fn encoder(&self) -> RecordEncoder {
        self.encoder.clone()
    }

    fn start_table(&mut self, table: &TableStart, found: &mut Diagnostics) -> io::Result<()> {
        let mut header = String::from_iter(self.bom.then_some('\u{feff}'));
        for (at, column) in table.schema.columns().iter().enumerate() {
            let name = column.name();
            if at > 0 {
                header.push(self.encoder.options.delimiter.into());
            }
            match at == 0 && name.starts_with('\u{feff}') {
                true => write_quoted("", name, &mut header),
                false => self.encoder.write_text(name, &mut header),
            }
        }
        if header.len() > limits::LINE_BYTES {
            found.push(too_long("the header", table.schema.name(), table.line));
        }
        header.push('\n');
        self.out.write_all(header.as_bytes())
    }

    fn review_rows(&mut self, records: &Records, diagnostics: &mut Diagnostics) {
        if let Some(warning) = &records.null_row
            && !std::mem::replace(&mut self.warned, true)
        {
            diagnostics.push(warning.clone());
        }
    }

    fn write_rows(&mut self, records: Records) -> io::Result<()> {
        self.out.write_all(records.text.as_bytes())
    }
}

/// Writes each row as a record.
#[derive(Debug, Clone)]
pub struct RecordEncoder {
    options: CsvOptions,
    /// Whether a byte calls for quotes, wherever it is in a field.
    special: [bool; 256],
    typed: bool,
}

/// The records of one batch.
#[derive(Debug)]
pub struct Records {
    text: String,
    /// The warning for its first row of nulls.
    null_row: Option<Diagnostic>,
}

impl Encoder for RecordEncoder {
    type Rows = Records;

    fn encode(&self, batch: Batch, found: &mut Diagnostics) -> Records {
        /// A guess that saves most of the regrowing.
        const CELL_BYTES: usize = 12;
        let columns = batch.schema().columns();
        let mut text = String::with_capacity(batch.len() * columns.len() * CELL_BYTES);
        let (mut scratch, mut digits) = (String::new(), String::new());
        let mut null_row = None;
        for row in batch.rows() {
            let (cells, start) = (row.cells(), text.len());
            let mut all_null = true;
            for (at, column) in columns.iter().enumerate() {
                if at > 0 {
                    text.push(self.options.delimiter.into());
                }
                let Some(cell) = plain_text(cells, at, column.ty(), &mut scratch) else {
                    continue;
                };
                all_null = false;
                match column.ty() {
                    Type::String | Type::Enum(_)
                        if self.typed && self.looks_typed(cell, &mut digits) =>
                    {
                        write_quoted("", cell, &mut text);
                    }
                    Type::String | Type::Enum(_) => self.write_text(cell, &mut text),
                    _ if self.has_special(cell) => write_quoted("", cell, &mut text),
                    _ => text.push_str(cell),
                }
            }
            if text.len() - start > limits::LINE_BYTES {
                found.push(long_row(row));
            }
            text.push('\n');
            if all_null {
                null_row.get_or_insert_with(|| null_row_warning(row));
            }
        }
        Records { text, null_row }
    }
}

impl RecordEncoder {
    #[inline]
    fn has_special(&self, text: &str) -> bool {
        text.bytes().any(|byte| self.special[usize::from(byte)])
    }

    /// Whether it takes quotes to keep `text` from being read back as a number, a date or the like.
    #[inline]
    fn looks_typed(&self, text: &str, scratch: &mut String) -> bool {
        CellClass::may_be_typed(text)
            && (self.options.raw_text || guard(text).is_empty())
            && CellClass::of(text, scratch).is_typed()
    }

    #[inline]
    fn write_text(&self, text: &str, out: &mut String) {
        let guard = if self.options.raw_text {
            ""
        } else {
            guard(text)
        };
        let is_padded =
            text.starts_with(char::is_whitespace) || text.ends_with(char::is_whitespace);
        let is_directive = (text.get(..4)).is_some_and(|start| start.eq_ignore_ascii_case("sep="));
        if text.is_empty() || is_padded || is_directive || self.has_special(text) {
            write_quoted(guard, text, out);
        } else {
            out.push_str(guard);
            out.push_str(text);
        }
    }
}

fn write_quoted(guard: &str, text: &str, out: &mut String) {
    out.push('"');
    out.push_str(guard);
    for piece in text.split_inclusive('"') {
        out.push_str(piece);
        if piece.ends_with('"') {
            out.push('"');
        }
    }
    out.push('"');
}

fn null_row_warning(row: Row<'_>) -> Diagnostic {
    let message = format!(
        "row {} of table {} has only nulls, so it will read back as an empty row",
        row.number(),
        quote(row.schema().name())
    );
    at_row(codes::NULL_ROW, row, message).with_help(
        "readers skip such rows, and later ones are not reported; JSON keeps them, as does a column that is never null",
    )
}
