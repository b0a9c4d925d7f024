//! Writing a file row by row.

use std::borrow::Borrow;
use std::collections::HashSet;
use std::io::{BufWriter, IntoInnerError, Write};
use std::sync::Arc;

use pipetab_core::plumbing::{Batch, TableCount, plural, quote};
use pipetab_core::{Row, RowError, Schema, Table, Value, WriteError};
use serde::Serialize;

use crate::companion::Companion;
use crate::write::{self, LossKind};
use crate::{Header, Modes};

/// Writes tables in constant memory, and refuses whatever would not read back as the same values.
/// It buffers, and only [`finish`](Self::finish) makes the file complete.
///
/// DTL cannot hold an empty string, a pipe or line break in a string, a comma in an array element,
/// or a row that looks like a comment, a blank line, a table header or the end of a conflict of git.
///
/// ```
/// use dtl::{Column, Schema, Type, Value, Writer};
///
/// let gates = Schema::new("GATES", [Column::new("name", Type::String), Column::new("open", Type::Boolean)]);
/// let mut writer = Writer::new(Vec::new());
/// writer.begin_table(&gates, 1)?;
/// assert!(writer.write_row([Value::from("North|East"), true.into()]).is_err());
/// writer.write_row([Value::from("North"), true.into()])?;
/// assert!(writer.finish()?.ends_with(b"GATES|name:s,open:b|1|S0|W0|C0\nNorth|1\n"));
/// # Ok::<(), dtl::WriteError>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Writer<W: Write> {
    out: BufWriter<W>,
    header: Header,
    names: HashSet<String>,
    count: TableCount,
    table: Option<OpenTable>,
    line: String,
    empty_as_null: bool,
}

#[derive(Debug)]
struct OpenTable {
    /// Holds the one row that is being checked.
    staged: Batch,
    declared: u64,
    written: u64,
}

impl<W: Write> Writer<W> {
    /// A writer with the default [`Header`].
    pub fn new(out: W) -> Self {
        Self::with_header(out, Header::default())
    }

    /// A writer whose file starts with `header`, and is not sealed.
    pub fn with_header(out: W, header: Header) -> Self {
        Self {
            out: BufWriter::new(out),
            header,
            names: HashSet::new(),
            count: TableCount::default(),
            table: None,
            line: String::new(),
            empty_as_null: false,
        }
    }

    /// Sets whether an empty string is written as null rather than refused.
    pub fn empty_strings_as_null(mut self, yes: bool) -> Self {
        self.empty_as_null = yes;
        self
    }

    /// Starts a table. DTL states the number of rows before the rows, so it must be known here.
    ///
    /// # Errors
    ///
    /// Fails if DTL cannot hold a name or an enum, the table's name is taken, the file would pass a
    /// [limit](crate::limits::TABLES), or the previous table has fewer rows than it declared.
    pub fn begin_table(&mut self, schema: &Schema, rows: u64) -> Result<(), WriteError> {
        self.begin(schema, rows, &Modes::default())
    }

    /// Writes a row with a value for each column, as for [`Table::push`].
    ///
    /// # Errors
    ///
    /// Fails if a value does not fit its column, DTL cannot hold it, or the table already has all
    /// the rows that it declared.
    pub fn write_row<'v>(
        &mut self,
        values: impl IntoIterator<Item = impl Borrow<Value<'v>>>,
    ) -> Result<(), WriteError> {
        self.write_staged(|staged| staged.push_values(values))
    }

    /// Writes a value of your own type as a row, matching its fields to the columns by name.
    ///
    /// # Errors
    ///
    /// As for [`write_row`](Self::write_row).
    pub fn serialize<T: Serialize + ?Sized>(&mut self, row: &T) -> Result<(), WriteError> {
        self.write_staged(|staged| staged.push_serialized(row))
    }

    /// Writes a whole table. If any of it is refused, nothing is written.
    ///
    /// # Errors
    ///
    /// As for [`begin_table`](Self::begin_table) and [`write_row`](Self::write_row).
    pub fn write_table(&mut self, table: &Table) -> Result<(), WriteError> {
        self.write_table_with(table, &Modes::default())
    }

    /// Flushes the output and gives it back.
    ///
    /// # Errors
    ///
    /// Fails if there is no table, or the last table has fewer rows than it declared.
    pub fn finish(self) -> Result<W, WriteError> {
        self.check_complete()?;
        if self.table.is_none() {
            return Err(WriteError::Structure(
                "a DTL file needs at least one table".to_owned(),
            ));
        }
        let mut out = self.out.into_inner().map_err(IntoInnerError::into_error)?;
        out.flush()?;
        Ok(out)
    }

    pub(crate) fn write_table_with(
        &mut self,
        table: &Table,
        modes: &Modes,
    ) -> Result<(), WriteError> {
        let mut rows = String::new();
        table
            .rows()
            .try_for_each(|row| encode(row, self.empty_as_null, &mut rows))?;
        self.begin(table.schema(), table.len() as u64, modes)?;
        if let Some(open) = &mut self.table {
            open.written = open.declared;
        }
        Ok(self.out.write_all(rows.as_bytes())?)
    }

    fn begin(&mut self, schema: &Schema, rows: u64, modes: &Modes) -> Result<(), WriteError> {
        self.check_complete()?;
        let refuse = |reason| {
            Err(WriteError::Structure(format!(
                "table {} {reason}",
                quote(schema.name())
            )))
        };
        if self.names.contains(schema.name()) {
            return refuse("has been written already");
        }
        if Companion::of(schema).is_some_and(Companion::is_proof) {
            return refuse(
                "has the name and columns of a companion, so it would not be read as data",
            );
        }
        self.line.clear();
        if self.table.is_none() {
            write::write_file_header(&self.header, &mut self.line)
                .map_err(WriteError::Structure)?;
        }
        self.line.push('\n');
        write::write_table_header(schema, rows, modes, &mut self.line)
            .map_err(WriteError::Structure)?;
        self.count = (self.count.admit(schema.name())).map_err(WriteError::Structure)?;
        self.names.insert(schema.name().to_owned());
        self.table = Some(OpenTable {
            staged: Batch::new(Arc::new(schema.clone()), 1),
            declared: rows,
            written: 0,
        });
        Ok(self.out.write_all(self.line.as_bytes())?)
    }

    fn check_complete(&self) -> Result<(), WriteError> {
        match &self.table {
            Some(open) if open.written < open.declared => {
                let (name, declared) = (
                    quote(open.staged.schema().name()),
                    plural(open.declared, "row"),
                );
                let message = format!(
                    "table {name} was begun with {declared}, but has {}",
                    open.written
                );
                Err(WriteError::Structure(message))
            }
            _ => Ok(()),
        }
    }

    fn write_staged(
        &mut self,
        stage: impl FnOnce(&mut Batch) -> Result<(), RowError>,
    ) -> Result<(), WriteError> {
        let Some(open) = &mut self.table else {
            return Err(WriteError::Structure(
                "a row cannot come before `begin_table`".to_owned(),
            ));
        };
        open.staged.restart(open.written + 1);
        if open.written == open.declared {
            let reason = format!("the table was begun with {}", plural(open.declared, "row"));
            return Err(open.staged.refuse_row(None, reason).into());
        }
        stage(&mut open.staged)?;
        self.line.clear();
        open.staged
            .rows()
            .try_for_each(|row| encode(row, self.empty_as_null, &mut self.line))?;
        open.written += 1;
        Ok(self.out.write_all(self.line.as_bytes())?)
    }
}

/// Appends a row, and fails if any value would be changed. After an error, discard `out`.
fn encode(row: Row<'_>, empty_as_null: bool, out: &mut String) -> Result<(), RowError> {
    let mut losses = Vec::new();
    write::write_row(row, out, &mut losses)?;
    match losses
        .iter()
        .find(|loss| !(empty_as_null && loss.kind == LossKind::EmptyString))
    {
        Some(loss) => Err(row.error(Some(loss.column), loss.kind.reason())),
        None => Ok(()),
    }
}
