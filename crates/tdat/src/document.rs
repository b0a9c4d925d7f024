//! A whole file in memory, read or made from its parts.

use std::io::{self, Read, Write};
use std::str::FromStr;

use pipetab_core::plumbing::{Cursor, TableSet};
use pipetab_core::{BuildError, Diagnostics, ReadError, Table, WriteError};

use crate::Writer;
use crate::read::scanner;

/// The tables of a file, in order. The TDAT specification calls this a model.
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

    /// Returns a builder, to make a document from its parts.
    pub fn builder() -> DocumentBuilder {
        DocumentBuilder::default()
    }

    /// Reads a whole file.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read. An invalid file gives [`ReadError::Invalid`], with all
    /// its mistakes.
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

    /// Adds a table at the end. If one has the same name, replaces that one and returns it.
    pub fn insert(&mut self, table: Table) -> Option<Table> {
        self.tables.insert(table)
    }

    /// Removes and returns the table with this name.
    pub fn remove(&mut self, name: &str) -> Option<Table> {
        self.tables.remove(name)
    }

    /// The warnings that were found when the document was read.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// Writes the document. If TDAT cannot hold some part of it, nothing is written.
    ///
    /// # Errors
    ///
    /// Fails if writing to `out` fails, and wherever [`to_text`](Self::to_text) would fail.
    pub fn write(&self, mut out: impl Write) -> Result<(), WriteError> {
        out.write_all(self.to_text()?.as_bytes())?;
        Ok(out.flush()?)
    }

    /// The text of the file, which reads back as the same values.
    ///
    /// # Errors
    ///
    /// Fails if TDAT cannot hold something. See [`Writer`].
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
    /// [Inserts](Self::insert) each table, so a later one replaces an earlier one of the same name.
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

/// Gathers the parts of a [`Document`]. Mistakes are reported by [`build`](Self::build).
///
/// ```
/// use tdat::{Document, Table, Type};
///
/// let bins = Table::builder("bins").column("load", Type::Integer).row([40.into()]).build()?;
/// let document = Document::builder().table(bins).build()?;
///
/// assert_eq!(document.to_text()?, "bins\n|load:i\n|40\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct DocumentBuilder {
    tables: Vec<Table>,
}

impl DocumentBuilder {
    /// Adds a table, from [`Table::builder`] or [`Table::from_rows`].
    pub fn table(mut self, table: Table) -> Self {
        self.tables.push(table);
        self
    }

    /// Makes the document, and checks that it can be written.
    ///
    /// # Errors
    ///
    /// Fails if two tables have the same name, or TDAT cannot hold something. See [`Writer`].
    pub fn build(self) -> Result<Document, BuildError> {
        let mut writer = Writer::new(io::sink());
        let written = self
            .tables
            .iter()
            .try_for_each(|table| writer.write_table(table));
        written
            .and_then(|()| writer.finish())
            .map_err(BuildError::new)?;
        Ok(Document::from_iter(self.tables))
    }
}
