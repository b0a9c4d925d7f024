//! The lines of a DWD rule, whatever errors the text has.

use std::ops::Range;

use dwd::plumbing::{field_spans, readable};
use dwd::{CellId, ReadError, Reader, Record, RowId, Truth};
use pipetab_core::plumbing::Line;

use super::text::Text;

pub(super) const TRUTHS: [(Truth, &str); 4] = [
    (Truth::False, "false"),
    (Truth::True, "true"),
    (Truth::Unknown, "unknown"),
    (Truth::Both, "both true and false"),
];

pub(super) enum Kind {
    Metadata,
    Index,
    Row(RowId),
    Cell(CellId),
}

/// A line as far as it has been typed. The reader would give no record for one with an error.
pub(super) struct Draft<'a> {
    pub(super) line: Line<'a>,
    pub(super) kind: Kind,
    /// There is at least one: the key or the id.
    pub(super) fields: Vec<Range<usize>>,
}

impl<'a> Draft<'a> {
    pub(super) fn of(line: Line<'a>) -> Option<Self> {
        let fields = field_spans(&line);
        let name = &line[fields.first()?.clone()];
        let kind = match (name.parse(), name.parse()) {
            (Ok(id), _) => Kind::Row(id),
            (_, Ok(id)) => Kind::Cell(id),
            _ if name == "INDEX" => Kind::Index,
            _ => Kind::Metadata,
        };
        Some(Self { line, kind, fields })
    }

    pub(super) fn field(&self, index: usize) -> &'a str {
        let span = self.fields.get(index).cloned();
        &self.line.text()[span.unwrap_or_default()]
    }

    /// A row's label, in words.
    pub(super) fn sentence(&self) -> String {
        readable(self.field(1))
    }

    /// A metadata value, which may hold pipes.
    pub(super) fn value(&self) -> &'a str {
        let start = self.fields.get(1).unwrap_or(&self.line.end()).start;
        let rest = self.line.text()[start..].trim_end();
        rest.strip_suffix('|').unwrap_or(rest)
    }
}

pub(super) fn drafts(text: &Text) -> impl Iterator<Item = Draft<'_>> {
    text.lines_from(1).filter_map(Draft::of)
}

/// The label of the row `id` in words, if there is such a row.
pub(super) fn sentence_of(text: &Text, id: &str) -> Option<String> {
    let row = drafts(text).find(|draft| draft.field(0) == id);
    row.map(|row| row.sentence())
}

/// Whether rows hold a truth value for each column, rather than column numbers.
pub(super) fn is_in_array_form(text: &Text) -> bool {
    let mut reader = Reader::new(text.as_str().as_bytes());
    loop {
        match reader.next_record() {
            Ok(Some(Record::Row(row))) => return row.values().is_some(),
            Ok(Some(_)) | Err(ReadError::Invalid(_)) => {}
            Ok(None) | Err(_) => return false,
        }
    }
}
