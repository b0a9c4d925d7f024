//! A whole, valid file in memory.

use std::io::{self, Read, Write};
use std::str::FromStr;

use indexmap::IndexMap;
use pipetab_core::plumbing::Place;
use pipetab_core::{Diagnostic, Diagnostics, ReadError, WriteError};
use semver::Version;
use uuid::Uuid;

use super::metadata::{Metadata, RULE_ID, VERSION};
use super::read::Reader;
use super::record::{Entry, Record, Row};
use super::table::TruthTable;
use super::write;

/// A rule or a lookup table. It is always valid, whether it was read or built.
///
/// Documents compare by their values: layout, line numbers and warnings do not count.
#[derive(Debug, Clone)]
pub struct Document {
    metadata: Metadata,
    table: Option<TruthTable>,
    warnings: Diagnostics,
}

/// Reads a whole file, and reports everything to `diagnostics`. Returns `None` if the file has
/// errors, even ones that `diagnostics` ignores.
pub fn read(input: impl Read, diagnostics: &mut Diagnostics) -> io::Result<Option<Document>> {
    read_sifted(input, diagnostics, Some)
}

/// Like `read`, but keeps only the records that `sift` returns.
pub(crate) fn read_sifted(
    input: impl Read,
    diagnostics: &mut Diagnostics,
    mut sift: impl FnMut(Record) -> Option<Record>,
) -> io::Result<Option<Document>> {
    let mut entries = IndexMap::new();
    let (mut index, mut rows, mut cells) = (None, Vec::new(), Vec::new());
    let valid = Reader::new(input).drain(diagnostics, |record| match sift(record) {
        Some(Record::Metadata(entry)) => _ = entries.insert(entry.key.clone(), entry),
        Some(Record::Index(line)) => index = Some(line),
        Some(Record::Row(row)) => rows.push(row),
        Some(Record::Cell(cell)) => cells.push(cell),
        None => {}
    })?;
    Ok(valid.then(|| Document {
        metadata: Metadata { entries },
        table: index.map(|index| TruthTable::new(index, rows, cells)),
        warnings: Diagnostics::new(),
    }))
}

const CHECKED: &str = "the reader checks the required keys";

impl Document {
    /// Reads a whole file.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read. An invalid file gives [`ReadError::Invalid`], with all
    /// its mistakes.
    pub fn from_reader(input: impl Read) -> Result<Self, ReadError> {
        let mut warnings = Diagnostics::new();
        let document = read(input, &mut warnings)?;
        Self::concluded(document, warnings).map_err(ReadError::Invalid)
    }

    /// Returns the document with `found` as its warnings. Without a document, `found` is the error.
    pub(crate) fn concluded(
        document: Option<Self>,
        found: Diagnostics,
    ) -> Result<Self, Diagnostics> {
        match document {
            Some(document) => Ok(Self {
                warnings: found,
                ..document
            }),
            None => Err(found),
        }
    }

    /// The warnings and infos that were found when the document was read or made.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// The value of `rule_id`.
    pub fn rule_id(&self) -> Uuid {
        self.required(RULE_ID).expect(CHECKED)
    }

    /// The value of `ruledata_version`.
    pub fn version(&self) -> Version {
        self.required(VERSION).expect(CHECKED)
    }

    /// A document with the same metadata and another table.
    pub(crate) fn with_table(&self, table: Option<TruthTable>, warnings: Diagnostics) -> Self {
        Self {
            metadata: self.metadata.clone(),
            table,
            warnings,
        }
    }

    /// Adds more rows from the same file, and sorts all rows by line.
    pub(crate) fn with_rows(mut self, rows: Vec<Row>) -> Self {
        self.table = self.table.map(|table| table.with_rows(rows));
        self
    }

    /// Adds or replaces an entry that is known to be valid.
    pub(crate) fn set(&mut self, entry: Entry) {
        self.metadata.entries.insert(entry.key.clone(), entry);
    }

    /// Places an error about the whole table at `INDEX`, or on line 1 if there is no table.
    pub(crate) fn refusal(&self, error: Diagnostic) -> Diagnostics {
        let line = self.truth_table().map_or(1, |table| table.index().line());
        error.at(Place::point(line, 1)).into()
    }

    fn required<T: FromStr>(&self, key: &str) -> Option<T> {
        self.metadata.get(key)?.parse().ok()
    }

    /// All metadata, the two required keys included.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The table, or `None` if the file holds only metadata.
    pub fn truth_table(&self) -> Option<&TruthTable> {
        self.table.as_ref()
    }

    /// Writes the document. If DWD cannot hold some part of it, nothing is written.
    ///
    /// # Errors
    ///
    /// Fails if writing to `out` fails, and wherever [`to_text`](Self::to_text) would fail.
    pub fn write(&self, mut out: impl Write) -> Result<(), WriteError> {
        out.write_all(self.to_text()?.as_bytes())?;
        Ok(out.flush()?)
    }

    /// The text of the file, which reads back as an equal document.
    ///
    /// # Errors
    ///
    /// Fails if the document holds `--` or a control character. Both can be read, but the grammar
    /// allows neither. It also fails if the text would be too [long](crate::limits::RULE_BYTES) to be
    /// read again.
    pub fn to_text(&self) -> Result<String, WriteError> {
        let mut out = String::new();
        for entry in self.metadata().iter() {
            write::entry(entry.key(), entry.value(), &mut out).map_err(WriteError::Structure)?;
        }
        if let Some(table) = self.truth_table() {
            write::table(table.columns(), table.rows(), table.cells(), &mut out)
                .map_err(WriteError::Structure)?;
        }
        write::check_size(&out).map_err(WriteError::Structure)?;
        Ok(out)
    }
}

impl FromStr for Document {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        Self::from_reader(text.as_bytes())
    }
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        self.metadata == other.metadata && self.table == other.table
    }
}

impl Eq for Document {}
