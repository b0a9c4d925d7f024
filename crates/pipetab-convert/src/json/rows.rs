//! Rows as JSON objects. Model spellings are valid JSON already, so cells are copied, not decoded.

use std::io;

use pipetab_core::plumbing::{Batch, Cells, datetime, json};
use pipetab_core::{Column, Diagnostics, Type};

use crate::sink::Encoder;

/// Every row repeats the column names, so long names over empty cells could blow a block up
/// without bound. Past this size, the rest of a batch waits until its turn to be written.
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
    text: String,
    count: usize,
    /// The batch and the first of its rows that `text` lacks, if any.
    rest: Option<(Batch, usize)>,
}

impl Objects {
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Passes the text to `write`, in pieces of whole rows.
    pub(super) fn drain(mut self, mut write: impl FnMut(&str) -> io::Result<()>) -> io::Result<()> {
        write(&self.text)?;
        while let Some((batch, first)) = self.rest {
            self = self.encoder.encode_from(batch, first);
            write(&self.text)?;
        }
        Ok(())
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
        /// A guess that saves most of the regrowing.
        const CELL_BYTES: usize = 16;
        let columns = batch.schema().columns();
        let keys: Vec<_> = columns.iter().enumerate().map(key).collect();
        let row_bytes: usize = keys.iter().map(|key| key.len() + CELL_BYTES).sum();
        let room = row_bytes.saturating_mul(batch.len() - first);
        let mut text = String::with_capacity(room.min(PIECE_BYTES));
        let mut next = first;
        while let Some(row) = batch.row(next).filter(|_| text.len() < PIECE_BYTES) {
            let cells = row.cells();
            text.push_str(self.before);
            text.push('{');
            for (at, (column, key)) in columns.iter().zip(&keys).enumerate() {
                text.push_str(key);
                write_cell(cells, at, column.ty(), &mut text);
            }
            text.push('}');
            text.push_str(self.after);
            next += 1;
        }
        Objects {
            encoder: self,
            text,
            count: batch.len() - first,
            rest: (next < batch.len()).then_some((batch, next)),
        }
    }
}

/// All that stands between the previous value and this column's.
fn key((at, column): (usize, &Column)) -> String {
    let mut key = String::with_capacity(column.name().len() + r#","":"#.len());
    if at > 0 {
        key.push(',');
    }
    json::write_string(column.name(), &mut key);
    key.push(':');
    key
}

#[inline]
pub(crate) fn write_cell(cells: Cells<'_>, column: usize, ty: &Type, out: &mut String) {
    let Type::Array(element) = ty else {
        return match cells.text(column) {
            Some(text) => write_scalar(text, ty, out),
            None => out.push_str("null"),
        };
    };
    let Some(elements) = cells.elements(column) else {
        return out.push_str("null");
    };
    out.push('[');
    for (at, text) in elements.enumerate() {
        if at > 0 {
            out.push(',');
        }
        write_scalar(text, element.as_type(), out);
    }
    out.push(']');
}

#[inline]
fn write_scalar(text: &str, ty: &Type, out: &mut String) {
    match ty {
        // Many readers would take a CR between its tokens for the end of the line.
        Type::Json if text.contains('\r') => json::write_compact(text, out),
        Type::Integer | Type::Float | Type::Json => out.push_str(text),
        Type::Boolean if matches!(text, "1" | "true") => out.push_str("true"),
        Type::Boolean => out.push_str("false"),
        Type::Date | Type::Timestamp | Type::Uuid => {
            out.push('"');
            out.push_str(text);
            if matches!(ty, Type::Timestamp) && !datetime::has_zone(text) {
                out.push('Z');
            }
            out.push('"');
        }
        _ => json::write_string(text, out),
    }
}
