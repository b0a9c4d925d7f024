//! A whole file in memory.

use std::io::{Read, Write};
use std::str::FromStr;

use pipetab_core::plumbing::{Cursor, TableSet};
use pipetab_core::{Diagnostics, ReadError, Table, WriteError};

use crate::read::scanner;
use crate::{DocumentBuilder, Writer};

/// The tables of a file, in order. TDAT calls it a model.
///
/// Two documents are equal if their tables are; warnings do not count.
#[derive(Debug, Clone, Default)]
pub struct Document {
    tables: TableSet,
    warnings: Diagnostics,
}

impl Document {
    /// A document with no tables.
    pub fn new() -> Self {
        Self::default()
    }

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
        let mut tables = TableSet::default();
        let warnings = Cursor::new(scanner(input)).read_all(|_, table| {
            tables.insert(table);
        })?;
        Ok(Self { tables, warnings })
    }

    /// All tables, in order.
    pub fn tables(&self) -> &[Table] {
        self.tables.as_slice()
    }

    /// The table with this name.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.get(name)
    }

    /// Adds a table at the end, or in the place of the one with its name, which it returns.
    pub fn insert(&mut self, table: Table) -> Option<Table> {
        self.tables.insert(table)
    }

    /// Takes out the table with this name.
    pub fn remove(&mut self, name: &str) -> Option<Table> {
        self.tables.remove(name)
    }

    /// The warnings that reading it drew.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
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

    /// The text of the file, which reads back as the same values.
    ///
    /// # Errors
    ///
    /// If TDAT cannot hold something; see [`Writer`].
    pub fn to_text(&self) -> Result<String, WriteError> {
        let mut writer = Writer::new(Vec::new());
        for table in self.tables() {
            writer.write_table(table)?;
        }
        Ok(String::from_utf8(writer.finish()?).expect("a writer writes only text"))
    }
}

impl FromStr for Document {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::from_reader(text.as_bytes())
    }
}

impl PartialEq for Document {
    fn eq(&self, other: &Self) -> bool {
        self.tables() == other.tables()
    }
}

impl Eq for Document {}

impl Extend<Table> for Document {
    /// [Inserts](Self::insert) each table, so a later one replaces an earlier namesake.
    fn extend<I: IntoIterator<Item = Table>>(&mut self, tables: I) {
        self.tables.extend(tables);
    }
}

impl FromIterator<Table> for Document {
    /// A document to which each table is [inserted](Self::insert).
    fn from_iter<I: IntoIterator<Item = Table>>(tables: I) -> Self {
        let mut document = Self::new();
        document.extend(tables);
        document
    }
}
