//! A whole file in memory, read or made from its parts.

use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::str::FromStr;

use pipetab_core::plumbing::TableSet;
use pipetab_core::{BuildError, Diagnostics, ReadError, Table, WriteError};

use crate::companion::Companion;
use crate::{Header, Modes, Reader, Writer};

/// A header and its tables.
///
/// A document holds values, not the text of a file, so comments are lost. So are the checksum, the
/// signature and the `HASH_`, `SIG_` and `DTL_KEYS` companion tables, which any change would
/// invalidate.
///
/// The declared modes are kept. If you read a sealed file and write it again, the result therefore
/// gets the warning `dtl/not-sealed` until you seal it.
#[derive(Debug, Clone, Default)]
pub struct Document {
    header: Header,
    tables: TableSet,
    /// The modes as written, for the tables that have any but `S0|W0|C0`.
    modes: HashMap<String, Modes>,
    warnings: Diagnostics,
}

impl Document {
    /// A document with the default [`Header`] and no tables.
    pub fn new() -> Self {
        Self::default()
    }

    /// A document with no tables.
    pub fn with_header(header: Header) -> Self {
        Self {
            header,
            ..Self::default()
        }
    }

    /// Returns a builder, to make a document from its parts.
    pub fn builder() -> DocumentBuilder {
        DocumentBuilder::default()
    }

    /// Reads a whole file.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read, is invalid, or has an encrypted table.
    pub fn from_reader(input: impl Read) -> Result<Self, ReadError> {
        let mut reader = Reader::new(input);
        let mut document = Self::new();
        document.warnings = reader.cursor.read_all(|header, table| {
            if header.own_modes != Modes::default() {
                document
                    .modes
                    .insert(table.name().to_owned(), header.own_modes.clone());
            }
            document.tables.insert(table);
        })?;
        document.header = reader.header().cloned().unwrap_or_default();
        Ok(document)
    }

    /// The file's header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// All tables, in file order.
    pub fn tables(&self) -> &[Table] {
        self.tables.as_slice()
    }

    /// The table with this name.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.tables.get(name)
    }

    /// The modes that apply to the table with this name, including those that it inherits from the
    /// file.
    pub fn modes(&self, name: &str) -> Option<Modes> {
        let own = self.own_modes(name);
        Some(match Companion::of(self.table(name)?.schema()) {
            Some(_) => own,
            None => own.inheriting(&self.header.modes),
        })
    }

    /// Adds a table at the end. If one has the same name, replaces that one and returns it.
    pub fn insert(&mut self, table: Table) -> Option<Table> {
        self.tables.insert(table)
    }

    /// Removes and returns the table with this name.
    pub fn remove(&mut self, name: &str) -> Option<Table> {
        self.modes.remove(name);
        self.tables.remove(name)
    }

    /// The warnings that were found when the document was read.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// Writes the document. If DTL cannot hold some part of it, nothing is written.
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
    /// Fails if there is no table, or DTL cannot hold something. See [`Writer`].
    pub fn to_text(&self) -> Result<String, WriteError> {
        let mut writer = Writer::with_header(Vec::new(), self.header.clone());
        for table in self.tables() {
            writer.write_table_with(table, &self.own_modes(table.name()))?;
        }
        Ok(String::from_utf8(writer.finish()?).expect("a writer writes only text"))
    }

    fn own_modes(&self, name: &str) -> Modes {
        self.modes.get(name).cloned().unwrap_or_default()
    }
}

impl PartialEq for Document {
    /// Compares everything except the warnings.
    fn eq(&self, other: &Self) -> bool {
        self.header == other.header && self.tables == other.tables && self.modes == other.modes
    }
}

impl Eq for Document {}

impl FromStr for Document {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::from_reader(text.as_bytes())
    }
}

impl Extend<Table> for Document {
    /// [Inserts](Self::insert) each table, so a later one replaces an earlier one of the same name.
    fn extend<I: IntoIterator<Item = Table>>(&mut self, tables: I) {
        self.tables.extend(tables);
    }
}

impl FromIterator<Table> for Document {
    /// A document with the default header, to which each table is [inserted](Self::insert).
    fn from_iter<I: IntoIterator<Item = Table>>(tables: I) -> Self {
        let mut document = Self::new();
        document.extend(tables);
        document
    }
}

/// Gathers the parts of a [`Document`]. Mistakes are reported by [`build`](Self::build).
///
/// ```
/// use dtl::{Document, Header, Table, Type};
///
/// let beds = Table::builder("BEDS")
///     .column("id", Type::String)
///     .column("ward", Type::Enum(vec!["east".into(), "west".into()]))
///     .row(["B1".into(), "west".into()])
///     .build()?;
/// let document = Document::builder().header(Header::new("dtHC", "pWard")).table(beds).build()?;
///
/// assert!(document.to_text()?.ends_with("BEDS|id:s,ward:e(east,west)|1|S0|W0|C0\nB1|west\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct DocumentBuilder {
    header: Header,
    tables: Vec<Table>,
}

impl DocumentBuilder {
    /// Replaces the default header.
    pub fn header(mut self, header: Header) -> Self {
        self.header = header;
        self
    }

    /// Adds a table, from [`Table::builder`] or [`Table::from_rows`].
    pub fn table(mut self, table: Table) -> Self {
        self.tables.push(table);
        self
    }

    /// Makes the document, and checks that it can be written.
    ///
    /// # Errors
    ///
    /// Fails if there is no table, two tables have the same name, or DTL cannot hold something. See
    /// [`Writer`].
    pub fn build(self) -> Result<Document, BuildError> {
        let mut writer = Writer::with_header(io::sink(), self.header.clone());
        let written = self
            .tables
            .iter()
            .try_for_each(|table| writer.write_table(table));
        written
            .and_then(|()| writer.finish())
            .map_err(BuildError::new)?;
        let mut document = Document::with_header(self.header);
        document.extend(self.tables);
        Ok(document)
    }
}
