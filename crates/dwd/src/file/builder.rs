//! Making a document from its parts, or a file record by record.

use std::io::Write;
use std::mem;

use pipetab_core::plumbing::quote;
use pipetab_core::{BuildError, ReadError, Severity, WriteError};
use semver::Version;
use serde::Serialize;
use uuid::Uuid;

use super::document::Document;
use super::metadata::{RULE_ID, VERSION};
use super::record::{Cell, LineNumber, Mark, Record, Row, Truth};
use super::{metadata, write};

/// Gathers the parts of a [`Document`]. Mistakes are reported by [`build`](Self::build).
///
/// ```
/// use dwd::{Document, Uuid, Version};
///
/// let postage = Document::builder()
///     .rule_id(Uuid::from_u128(0x7c1d9e52_3a40_4f6b_8e17_b2c5d0a94f38))
///     .version(Version::new(1, 0, 0))
///     .columns(1..=2)
///     .row("K1", "Zone", [1, 2])
///     .row("K1.1", "Home", [1])
///     .row("K1.2", "Abroad", [2])
///     .row("V_K1.1", "1.20", [1])
///     .row("V_K1.2", "2.90", [2])
///     .build()?;
///
/// assert!(postage.to_text()?.ends_with("|V_K1.2|2.90|2|\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct DocumentBuilder {
    entries: Vec<(String, String)>,
    columns: Option<Vec<u32>>,
    rows: Vec<Row>,
    cells: Vec<Cell>,
    /// The first mistake.
    refusal: Option<String>,
}

impl Document {
    /// Returns a builder, to make a document from its parts.
    pub fn builder() -> DocumentBuilder {
        DocumentBuilder::default()
    }
}

impl DocumentBuilder {
    /// Adds `rule_id`, which is required.
    pub fn rule_id(self, id: Uuid) -> Self {
        self.metadata(RULE_ID, id.to_string())
    }

    /// Adds `ruledata_version`, which is required.
    pub fn version(self, version: Version) -> Self {
        self.metadata(VERSION, version.to_string())
    }

    /// Adds a metadata entry.
    pub fn metadata(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.entries.push((key.into(), value.into()));
        self
    }

    /// Adds the fields of a struct or a map as metadata.
    ///
    /// Nested fields get dotted keys, and the items of a sequence are numbered from 1. `None` is
    /// left out, an empty sequence or map is an empty value, and `linked_rules_or_lookups` is
    /// written as JSON.
    pub fn serialize_metadata<T: Serialize + ?Sized>(self, value: &T) -> Self {
        self.serialize_metadata_at("", value)
    }

    /// Adds a value at or beneath `key`, as [`serialize_metadata`](Self::serialize_metadata) does.
    pub fn serialize_metadata_at<T: Serialize + ?Sized>(mut self, key: &str, value: &T) -> Self {
        let entries = self.accept(metadata::flatten(key, value));
        self.entries.extend(entries.into_iter().flatten());
        self
    }

    /// Sets the column numbers of `INDEX`, such as `1..=9`. A table needs them.
    pub fn columns(mut self, columns: impl IntoIterator<Item = u32>) -> Self {
        // One past the limit is enough for `build` to refuse, however long the range.
        let columns = columns
            .into_iter()
            .take(pipetab_core::limits::DWD_COLUMNS + 1);
        self.columns = Some(columns.collect());
        self
    }

    /// Adds a row in coordinates form, which lists the numbers of the columns that the row marks.
    pub fn row(self, id: &str, label: &str, columns: impl IntoIterator<Item = u32>) -> Self {
        self.push_row(id, label, columns.into_iter().collect(), None)
    }

    /// Adds a row in array form, which has a truth value for every column.
    pub fn array_row(self, id: &str, label: &str, values: impl IntoIterator<Item = Truth>) -> Self {
        let values = values.into_iter().map(Mark::from).collect();
        self.push_row(id, label, Box::default(), Some(values))
    }

    /// Adds a row in coordinates form, whose label is `expression` as JSON.
    pub fn expression_row<T: Serialize + ?Sized>(
        mut self,
        id: &str,
        expression: &T,
        columns: impl IntoIterator<Item = u32>,
    ) -> Self {
        match self.accept(serde_json::to_string(expression)) {
            Some(json) => self.row(id, &write::escape_label(&json), columns),
            None => self,
        }
    }

    /// Adds a cell.
    pub fn cell(mut self, id: &str, value: Truth, column: u32) -> Self {
        let cell = self.accept(id.parse()).map(|id| Cell {
            id,
            value: value.into(),
            column,
            line: LineNumber::default(),
        });
        self.cells.extend(cell);
        self
    }

    /// Adds a record that was read or deserialized.
    pub fn record(mut self, record: Record) -> Self {
        match record {
            Record::Metadata(entry) => return self.metadata(entry.key, entry.value),
            Record::Index(index) => return self.columns(index.columns),
            Record::Row(row) => self.rows.push(row),
            Record::Cell(cell) => self.cells.push(cell),
        }
        self
    }

    /// Makes the document by writing the parts as a file and reading that back. The document has
    /// the warnings and line numbers of that file.
    ///
    /// # Errors
    ///
    /// Fails at the first part that is malformed or cannot be written, or else with the first error
    /// that [`validate`](crate::validate) finds in that file.
    pub fn build(self) -> Result<Document, BuildError> {
        let text = self.text().map_err(BuildError::new)?;
        let document: Document = text.parse().map_err(|error| explain(&text, error))?;
        let read = document.truth_table().map_or(&[][..], |table| table.rows());
        let misread = |(given, read): &(&Row, &Row)| match given.values() {
            Some(_) => given.values != read.values,
            None => given != read,
        };
        match self.rows.iter().zip(read).find(misread) {
            None => Ok(document),
            Some((row, _)) => Err(BuildError::new(format!(
                "row {} would be read in the other form: rows share one form, \
                 and only `00` or `01` marks it as array form",
                quote(row.id.as_str())
            ))),
        }
    }

    fn text(&self) -> Result<String, String> {
        self.refusal.clone().map_or(Ok(()), Err)?;
        let mut text = String::new();
        for (key, value) in &self.entries {
            write::entry(key, value, &mut text)?;
        }
        match &self.columns {
            Some(columns) => write::table(columns, &self.rows, &self.cells, &mut text)?,
            None if self.rows.is_empty() && self.cells.is_empty() => {}
            None => return Err("rows and cells need the `columns` of the table".into()),
        }
        Ok(text)
    }

    fn push_row(
        mut self,
        id: &str,
        label: &str,
        columns: Box<[u32]>,
        values: Option<Box<[Mark]>>,
    ) -> Self {
        let row = self.accept(id.parse()).map(|id| Row {
            id,
            label: label.into(),
            columns,
            values,
            line: LineNumber::default(),
        });
        self.rows.extend(row);
        self
    }

    fn accept<T>(&mut self, part: Result<T, impl ToString>) -> Option<T> {
        part.map_err(|reason| _ = self.refusal.get_or_insert_with(|| reason.to_string()))
            .ok()
    }
}

/// The first error, with the text of its line, since the caller has no file to look it up in.
fn explain(text: &str, error: ReadError) -> BuildError {
    let first = match &error {
        ReadError::Invalid(all) => all.iter().find(|one| one.severity() == Severity::Error),
        _ => None,
    };
    let Some(first) = first else {
        return BuildError::new(error);
    };
    let at = first.location().filter(|at| at.span().is_some());
    match at.and_then(|at| text.lines().nth(at.line() as usize - 1)) {
        Some(line) => BuildError::new(format!("{first}, in {}", quote(line))),
        None => BuildError::new(first),
    }
}

/// Writes the records that it is given, such as those of a [`Reader`](crate::Reader), as a valid
/// file: metadata first, then `INDEX`, rows and cells, each in the order given.
///
/// Records refer to one another, so they are held in memory until [`finish`](Self::finish) has
/// checked them together. To make new records, use a [`DocumentBuilder`].
///
/// ```
/// use dwd::{Reader, Record, Writer};
///
/// let head = "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0.0|\n";
/// let draft = format!("{head}|note|check the rates|\n");
///
/// let (mut reader, mut writer) = (Reader::new(draft.as_bytes()), Writer::new(Vec::new()));
/// while let Some(record) = reader.next_record()? {
///     if !matches!(&record, Record::Metadata(entry) if entry.key() == "note") {
///         writer.write_record(record)?;
///     }
/// }
/// assert_eq!(writer.finish()?, head.as_bytes());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Writer<W: Write> {
    out: W,
    parts: DocumentBuilder,
    has_index: bool,
}

impl<W: Write> Writer<W> {
    /// A writer with no records.
    pub fn new(out: W) -> Self {
        Self {
            out,
            parts: DocumentBuilder::default(),
            has_index: false,
        }
    }

    /// Adds a record.
    ///
    /// # Errors
    ///
    /// Fails for a second `INDEX`. That record is left out, and writing can go on.
    pub fn write_record(&mut self, record: Record) -> Result<(), WriteError> {
        if matches!(record, Record::Index(_)) && mem::replace(&mut self.has_index, true) {
            return Err(WriteError::Structure("a file has one `INDEX`".to_owned()));
        }
        self.parts = mem::take(&mut self.parts).record(record);
        Ok(())
    }

    /// Writes the file and returns the output. If any record is refused, nothing is written.
    ///
    /// # Errors
    ///
    /// Fails if the output cannot be written, and wherever [`DocumentBuilder::build`] would fail.
    pub fn finish(mut self) -> Result<W, WriteError> {
        let document = self
            .parts
            .build()
            .map_err(|reason| WriteError::Structure(reason.to_string()))?;
        document.write(&mut self.out)?;
        Ok(self.out)
    }
}
