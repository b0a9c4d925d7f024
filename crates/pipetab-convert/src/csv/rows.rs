//! Checking the records of a block against the header.

use pipetab_core::plumbing::{Place, option, plural};
use pipetab_core::{Diagnostic, Diagnostics, message};

use super::block::RecordBlock;
use super::codes;
use super::dialect::describe;
use super::split::{Dialect, Field, Record, RecordSplitter};

/// All that a thread needs in order to find the rows in a block.
#[derive(Debug, Clone, Copy)]
pub(super) struct RowSplitter {
    pub(super) dialect: Dialect,
    /// The number of columns.
    pub(super) width: usize,
    /// The same with the empty columns that the file was saved with.
    pub(super) saved_width: usize,
}

impl RowSplitter {
    /// Gives `visit` the line of each row of `block`, and a field for each column.
    /// A record that is no such row is reported, or counted.
    #[inline]
    pub(super) fn split(
        &self,
        block: &RecordBlock,
        diagnostics: &mut Diagnostics,
        mut visit: impl FnMut(u64, &[Field]),
    ) -> RowCounts {
        let mut counts = RowCounts::default();
        let mut splitter = RecordSplitter::new(block, self.dialect);
        while let Some(record) = splitter.next_record() {
            if !record.is_sound() {
                counts.refused = true;
                diagnostics.push(record.mistake());
            } else if record.is_empty() || record.count < self.width && record.is_blank() {
                counts.empty.add(|| Place::point(record.line, 1));
            } else if record.count == self.width || self.has_only_padding_beyond(record) {
                if record.breaks > 0 {
                    counts.note_joined(record, self.dialect);
                }
                counts.rows += 1;
                visit(record.line, &record.fields[..self.width]);
            } else {
                counts.refused = true;
                diagnostics.push(self.ragged(record));
            }
        }
        counts
    }

    fn has_only_padding_beyond(&self, record: &Record<'_>) -> bool {
        (self.width..=self.saved_width).contains(&record.count)
            && record.fields[self.width..]
                .iter()
                .all(|field| field.is_empty())
    }

    #[cold]
    fn ragged(&self, record: &Record<'_>) -> Diagnostic {
        let (found, wanted) = (plural(record.count, "field"), plural(self.width, "column"));
        let message = format!("this row has {found}, but the header has {wanted}");
        let delimiter = describe(self.dialect.delimiter);
        let end = record.range.end;
        let extra = record.fields.get(self.width);
        let help = match extra {
            Some(_) if self.width == 1 => message![
                "remove any title above the header; if there is one column, ",
                format!("put values that hold {delimiter} in quotes, or give another "),
                option("delimiter")
            ],
            Some(_) => message![format!(
                "put a value that holds {delimiter} in quotes, or add a name to the header"
            )],
            None if record.count > self.width => message!["remove the extra fields"],
            None => message![
                format!("an empty value still needs its delimiter, which is {delimiter}; "),
                "a value with a line break needs quotes"
            ],
        };
        let start = extra.map_or(end, |extra| extra.outer().start);
        let mistake = Diagnostic::new(codes::RAGGED_ROW, message);
        mistake.at(record.place(start..end)).with_help(help)
    }
}

/// What is worth one notice for a whole file, however often it happens.
#[derive(Debug, Clone, Default)]
#[must_use]
pub(super) struct RowCounts {
    rows: u64,
    refused: bool,
    empty: Occurrences,
    joined: Occurrences,
}

#[derive(Debug, Clone, Default)]
struct Occurrences {
    count: u64,
    first: Option<Place>,
}

impl Occurrences {
    fn add(&mut self, place: impl FnOnce() -> Place) {
        self.count += 1;
        self.first.get_or_insert_with(place);
    }

    fn append(&mut self, later: Self) {
        self.count += later.count;
        self.first = self.first.take().or(later.first);
    }
}

impl RowCounts {
    /// How many rows there were. A first pass can keep this for each block, to number their rows.
    pub(super) fn rows(&self) -> u64 {
        self.rows
    }

    /// Whether no record was left out for an error.
    pub(super) fn is_complete(&self) -> bool {
        !self.refused
    }

    /// Adds the counts of the next block.
    pub(super) fn append(&mut self, later: Self) {
        self.rows += later.rows;
        self.refused |= later.refused;
        self.empty.append(later.empty);
        self.joined.append(later.joined);
    }

    /// Gives the notices, after the last block of one of the passes.
    pub(super) fn report(self, diagnostics: &mut Diagnostics) {
        if let Some(first) = self.empty.first {
            let message = format!("skipped {}", plural(self.empty.count, "empty row"));
            diagnostics.push(Diagnostic::new(codes::EMPTY_ROW, message).at(first));
        }
        if let Some(first) = self.joined.first {
            let mut message = "these quotes join lines that look like rows of their own".to_owned();
            if self.joined.count > 1 {
                message += &format!(", as in {}", plural(self.joined.count - 1, "later record"));
            }
            let help =
                "if the quotes are part of the values, double them and put those fields in quotes";
            let notice = Diagnostic::new(codes::JOINED_ROWS, message).at(first);
            diagnostics.push(notice.with_help(help));
        }
    }

    /// Two stray quotes make a valid field of all that lies between them. What gives them away
    /// is that each of the lines has the delimiters of a whole record.
    pub(super) fn note_joined(&mut self, record: &Record<'_>, dialect: Dialect) {
        let fields = |line: &str| line.split(char::from(dialect.delimiter)).count();
        let mut lines = record
            .text()
            .split(['\n', '\r'])
            .filter(|line| !line.is_empty());
        if record.count == 1 || !lines.all(|line| fields(line) >= record.count) {
            return;
        }
        let text = record.block.text();
        let mut fields = record.fields.iter().map(|field| field.outer());
        if let Some(field) = fields.find(|field| text[field.clone()].contains(['\n', '\r'])) {
            self.joined.add(|| record.place(field));
        }
    }
}
