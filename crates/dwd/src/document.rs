//! A whole, valid file in memory.

use std::io::{self, Read, Write};
use std::str::FromStr;

use indexmap::IndexMap;
use pipetab_core::{Diagnostics, ReadError, WriteError};
use semver::Version;
use uuid::Uuid;

use crate::metadata::{RULE_ID, VERSION};
use crate::{DocumentBuilder, Entry, Metadata, Reader, Record, Row, TruthTable, json, write};

/// A rule or a lookup table. It is always valid, whether it was read or built.
///
/// Documents compare by their values: layout, line numbers and warnings do not count.
#[derive(Debug, Clone)]
pub struct Document {
    metadata: Metadata,
    table: Option<TruthTable>,
    warnings: Diagnostics,
}

/// Reads a whole file, and reports everything to `diagnostics`. There is no document if the file
/// has errors, even ones that `diagnostics` ignores.
pub fn read(input: impl Read, diagnostics: &mut Diagnostics) -> io::Result<Option<Document>> {
    read_sifted(input, diagnostics, Some)
}

/// The same, of the records that `sift` gives back.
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
    /// Starts a document from its parts.
    pub fn builder() -> DocumentBuilder {
        DocumentBuilder::default()
    }

    /// Reads a whole file.
    ///
    /// # Errors
    ///
    /// If the input fails, or [`ReadError::Invalid`] with all that is wrong with it.
    pub fn from_reader(input: impl Read) -> Result<Self, ReadError> {
        let mut warnings = Diagnostics::new();
        let document = read(input, &mut warnings)?;
        Self::concluded(document, warnings).map_err(ReadError::Invalid)
    }

    /// The document with `found` as its warnings, or `found` as the reason that there is none.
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

    /// What the reader had to assume, and its notices.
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

    /// The same metadata over another table.
    pub(crate) fn with_table(&self, table: Option<TruthTable>, warnings: Diagnostics) -> Self {
        Self {
            metadata: self.metadata.clone(),
            table,
            warnings,
        }
    }

    /// The same with more rows of its file, each in its place.
    pub(crate) fn with_rows(mut self, rows: Vec<Row>) -> Self {
        self.table = self.table.map(|table| table.with_rows(rows));
        self
    }

    /// Adds or replaces an entry that is known to be valid.
    pub(crate) fn set(&mut self, entry: Entry) {
        self.metadata.entries.insert(entry.key.clone(), entry);
    }

    fn required<T: FromStr>(&self, key: &str) -> Option<T> {
        self.metadata.get(key)?.parse().ok()
    }

    /// All metadata, the two required keys included.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The table, unless the file is metadata alone.
    pub fn truth_table(&self) -> Option<&TruthTable> {
        self.table.as_ref()
    }

    /// Writes the document, or nothing if any of it is refused.
    ///
    /// # Errors
    ///
    /// If `out` fails, and as for [`to_text`](Self::to_text).
    pub fn write(&self, mut out: impl Write) -> Result<(), WriteError> {
        out.write_all(self.to_text()?.as_bytes())?;
        Ok(out.flush()?)
    }

    /// The text of the file, which reads back as an equal document.
    ///
    /// # Errors
    ///
    /// If it was read with `--` or a control character, since the grammar has neither.
    pub fn to_text(&self) -> Result<String, WriteError> {
        let mut out = String::new();
        for entry in self.metadata().iter() {
            write::entry(entry.key(), entry.value(), &mut out).map_err(WriteError::Structure)?;
        }
        if let Some(table) = self.truth_table() {
            write::table(table.columns(), table.rows(), table.cells(), &mut out)
                .map_err(WriteError::Structure)?;
        }
        Ok(out)
    }

    /// The rule as one line of JSON: the metadata nested, and the table under `truth_table`.
    ///
    /// # Errors
    ///
    /// If a key is both a value and a parent, or is named `truth_table`.
    pub fn to_json(&self) -> Result<String, Diagnostics> {
        let (mut out, mut errors) = (String::new(), Diagnostics::new());
        json::write_json(self, &mut out, &mut errors);
        if errors.has_errors() {
            Err(errors)
        } else {
            Ok(out)
        }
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
