//! Writing tables row by row.

use std::borrow::Borrow;
use std::collections::HashSet;
use std::io::{BufWriter, IntoInnerError, Write};
use std::sync::Arc;

use pipetab_core::plumbing::conflict::may_end_conflict;
use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::{Batch, TableCount, json, quote};
use pipetab_core::{Row, RowError, Schema, Table, Type, Value, WriteError, limits};
use serde::Serialize;

use crate::syntax::{NameProblem, TdatType};

/// Writes TDAT without padding, through a buffer of its own.
///
/// It refuses anything that would read back as different values, or with a warning. A refused table
/// or row leaves nothing in the output, and writing can go on.
///
/// ```
/// use tdat::{Column, Schema, Type, Value, Writer};
///
/// let mut writer = Writer::new(Vec::new());
/// let columns = [Column::new("id", Type::Integer), Column::new("aisle", Type::String)];
/// writer.begin_table(&Schema::new("bins", columns))?;
/// writer.write_row([Value::from(1), Value::from("north")])?;
/// assert_eq!(writer.finish()?, b"bins\n|id:i|aisle:s\n|1|\"north\"\n");
/// # Ok::<(), tdat::WriteError>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Writer<W: Write> {
    out: BufWriter<W>,
    /// The text being built, held back until all of it is known to be valid.
    text: String,
    names: HashSet<String>,
    count: TableCount,
    /// An empty batch of the current table, in which each row is checked.
    table: Option<Batch>,
}

impl<W: Write> Writer<W> {
    /// Makes a writer. Call `begin_table` or `write_table` before writing a row.
    pub fn new(out: W) -> Self {
        Self {
            out: BufWriter::with_capacity(64 * 1024, out),
            text: String::new(),
            names: HashSet::new(),
            count: TableCount::default(),
            table: None,
        }
    }

    /// Ends the current table and starts another.
    ///
    /// # Errors
    ///
    /// Fails with [`WriteError::Structure`] if the table's name is taken, a column's name is
    /// repeated, or a column has a type that TDAT lacks. It also fails if a name is empty, or holds
    /// whitespace, a pipe or a control character, and if the file would pass a
    /// [limit](crate::limits::TABLES).
    pub fn begin_table(&mut self, schema: &Schema) -> Result<(), WriteError> {
        self.spell_header(schema)?;
        self.enter(schema, 0)
    }

    /// Writes a row of the current table, with values as for [`Table::push`]. A timestamp with an
    /// offset is written as the same moment in UTC.
    ///
    /// # Errors
    ///
    /// Fails with [`WriteError::Row`] if the values do not fit the columns, or their line would
    /// exceed the [limit](crate::limits::LINE_BYTES). Fails with [`WriteError::Structure`] if no
    /// table has been begun.
    pub fn write_row<'v>(
        &mut self,
        values: impl IntoIterator<Item = impl Borrow<Value<'v>>>,
    ) -> Result<(), WriteError> {
        self.write_pushed(|batch| batch.push_values(values))
    }

    /// Writes a row of the current table, with fields as for [`Table::push_serialized`].
    ///
    /// # Errors
    ///
    /// As for [`Writer::write_row`].
    pub fn serialize<T: Serialize + ?Sized>(&mut self, row: &T) -> Result<(), WriteError> {
        self.write_pushed(|batch| batch.push_serialized(row))
    }

    /// Writes a whole table, which becomes the current one.
    ///
    /// # Errors
    ///
    /// As for [`Writer::begin_table`] and [`Writer::write_row`].
    pub fn write_table(&mut self, table: &Table) -> Result<(), WriteError> {
        self.spell_header(table.schema())?;
        for row in table.rows() {
            write_row(row, &mut self.text)?;
        }
        self.enter(table.schema(), table.len() as u64)
    }

    /// Flushes the output and gives it back. Dropping the writer instead would hide an error.
    ///
    /// # Errors
    ///
    /// Fails if the output cannot be written.
    pub fn finish(mut self) -> Result<W, WriteError> {
        self.out.flush()?;
        Ok(self.out.into_inner().map_err(IntoInnerError::into_error)?)
    }

    fn spell_header(&mut self, schema: &Schema) -> Result<(), WriteError> {
        // The rows that were meant for a refused table must not land in the one before it.
        self.table = None;
        if self.names.contains(schema.name()) {
            let name = quote(schema.name());
            return Err(WriteError::Structure(format!("duplicate table {name}")));
        }
        self.text.clear();
        if !self.names.is_empty() {
            self.text.push('\n');
        }
        write_header(schema, &mut self.text).map_err(WriteError::Structure)
    }

    /// Writes out `text`, which holds the header and `rows` rows, and makes this the current table.
    fn enter(&mut self, schema: &Schema, rows: u64) -> Result<(), WriteError> {
        self.count = (self.count.admit(schema.name())).map_err(WriteError::Structure)?;
        self.out.write_all(self.text.as_bytes())?;
        self.names.insert(schema.name().to_owned());
        self.table = Some(Batch::new(Arc::new(schema.clone()), rows + 1));
        Ok(())
    }

    fn write_pushed(
        &mut self,
        push: impl FnOnce(&mut Batch) -> Result<(), RowError>,
    ) -> Result<(), WriteError> {
        let no_table = || WriteError::Structure("a row needs `begin_table` before it".to_owned());
        let batch = self.table.as_mut().ok_or_else(no_table)?;
        self.text.clear();
        let spelled = push(batch).and_then(|()| {
            batch
                .rows()
                .try_for_each(|row| write_row(row, &mut self.text))
        });
        batch.restart(batch.first_row() + u64::from(spelled.is_ok()));
        spelled?;
        Ok(self.out.write_all(self.text.as_bytes())?)
    }
}

const TOO_LONG: &str = "would be longer than the limit of 16 MiB for a line";

/// Appends a table's name and its header line. On an error, nothing is appended.
///
/// The caller must keep table names unique, and put an empty line between tables.
pub fn write_header(schema: &Schema, out: &mut String) -> Result<(), String> {
    schema.check()?;
    let table = quote(schema.name());
    if let Some(problem) = NameProblem::of(schema.name()) {
        return Err(format!(
            "TDAT cannot hold the table name {table}: it {}",
            problem.predicate()
        ));
    }
    if may_end_conflict(schema.name().as_bytes()) {
        return Err(format!(
            "TDAT could read the table name {table} as a conflict marker of git"
        ));
    }
    let mut header = String::new();
    for column in schema.columns() {
        let refuse = |reason: String| {
            let column = quote(column.name());
            format!("TDAT cannot hold column {column} of table {table}: {reason}")
        };
        if let Some(problem) = NameProblem::of(column.name()) {
            return Err(refuse(format!("its name {}", problem.predicate())));
        }
        let ty = TdatType::from_model(column.ty()).ok_or_else(|| refuse(no_type(column.ty())))?;
        header.extend(["|", column.name(), ":", ty.letter()]);
    }
    if schema.name().len().max(header.len()) > limits::LINE_BYTES {
        return Err(format!(
            "the name or the header of table {table} {TOO_LONG}"
        ));
    }
    out.extend([schema.name(), "\n"]);
    if !header.is_empty() {
        out.extend([&header, "\n"]);
    }
    Ok(())
}

/// Appends a row's line. On an error, nothing is appended. A timestamp with an offset is written in
/// UTC.
pub fn write_row(row: Row<'_>, out: &mut String) -> Result<(), RowError> {
    let start = out.len();
    write_cells(row, out)
        .and_then(|()| match out.len() - start {
            0 => Err(row.error(None, "TDAT cannot hold a row in a table with no columns")),
            1..=limits::LINE_BYTES => Ok(()),
            _ => Err(row.error(None, format!("the row {TOO_LONG}"))),
        })
        .inspect_err(|_| out.truncate(start))?;
    out.push('\n');
    Ok(())
}

fn write_cells(row: Row<'_>, out: &mut String) -> Result<(), RowError> {
    let cells = row.cells();
    for (index, column) in row.schema().columns().iter().enumerate() {
        out.push('|');
        let text = || cells.text(index).unwrap_or_default();
        match column.ty() {
            _ if cells.is_null(index) => {}
            Type::String => json::write_string(text(), out),
            Type::Integer | Type::Float => out.push_str(text()),
            Type::Boolean if text().starts_with(['1', 't']) => out.push_str("true"),
            Type::Boolean => out.push_str("false"),
            Type::Timestamp => write_time(text(), out).ok_or_else(|| {
                let reason = format!("in UTC, {} is outside the years 0 to 9999", quote(text()));
                row.error(Some(index), reason)
            })?,
            ty => return Err(row.error(Some(index), no_type(ty))),
        }
    }
    Ok(())
}

fn write_time(text: &str, out: &mut String) -> Option<()> {
    let local = text.strip_suffix('Z').unwrap_or(text);
    if datetime::is_plain_date_time(local.as_bytes()) {
        out.push_str(local);
    } else {
        DateTime::parse(text).ok()?.to_utc()?.write_local(out);
    }
    Some(())
}

fn no_type(ty: &Type) -> String {
    format!("there is no column type for {}", ty.noun())
}
