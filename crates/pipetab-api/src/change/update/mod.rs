//! Making a table of a file hold new rows, and changing as few lines as that takes.

mod writer;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use pipetab_core::plumbing::{did_you_mean, option, quote};
use pipetab_core::{Column, Diagnostics, message};
use serde::Serialize;

use super::changes::Diff;
use super::export::Export;
use super::load::{Keys, TextFile, check_result, input_of, read_bytes};
use super::table::Table;
use crate::error::{Error, ErrorKind, Result};
use crate::format::NativeFormat;
use crate::input::Input;
use crate::job;
use crate::options::Options;
use crate::sealing::verify::is_sealed;
use writer::Writer;

/// The result of [`update`].
#[derive(Debug, Serialize)]
#[non_exhaustive]
#[must_use = "its warnings say what was assumed"]
pub struct Updated {
    /// The name of the table.
    pub table: String,
    /// The number of rows added.
    pub added: u64,
    /// The number of rows in which a value has changed.
    pub changed: u64,
    /// The number of rows removed.
    pub removed: u64,
    /// Whether the result differs from the file, as it also does if only the columns have changed.
    pub differs: bool,
    /// The differences, if [`Options::dry_run`] is set.
    #[serde(skip)]
    pub diff: Option<Diff>,
    /// Warnings about the file.
    #[serde(skip)]
    pub warnings: Diagnostics,
    /// Warnings about the new rows.
    #[serde(skip)]
    pub row_warnings: Diagnostics,
}

/// Makes a table of the DTL or TDAT `file` hold `rows`, and writes the result to `out`.
/// [`Options::table`] names the table, and is needed only if the file has several.
///
/// `rows` may have any [readable format](crate::Format::READABLE), and is read by the table's
/// types. Other tables, comments and every unchanged row stay byte for byte, and a cell that is
/// equal by value keeps its spelling. Rows are matched as in [`diff`](crate::diff). See also
/// [`Options::upsert`], [`Options::delete`] and [`Options::alter`]. A sealed file is changed as
/// [`edit`](crate::edit) does it.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let (mut options, mut out) = (Options::default(), Vec::new());
/// options.by = vec!["zip".into()];
/// let file = Input::bytes("fees\n|zip:s|fee:f\n|\"0150\"|3.90\n|\"5003\"|5\n");
/// let rows = Input::bytes("zip,fee\n0150,3.9\n5003,6\n").name("export.csv");
/// assert_eq!(pipetab::update(file, rows, &mut out, &options)?.changed, 1);
/// assert_eq!(out, b"fees\n|zip:s|fee:f\n|\"0150\"|3.90\n|\"5003\"|6\n");
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if an input is invalid, if the columns differ, if the result would break a constraint, or
/// if the table would lose all its rows and [`Options::allow_empty`] is not set. Nothing has been
/// written to `out` unless the error is [`ErrorKind::Write`].
pub fn update(file: Input, rows: Input, mut out: impl Write, options: &Options) -> Result<Updated> {
    options.forbid_ignored_errors()?;
    options.forbid_selection()?;
    if options.delete && (options.upsert || options.alter) {
        let problem = message![option("delete"), " only removes rows"];
        return Err(Error::usage(
            problem,
            "add rows or columns in a second update",
        ));
    }
    let name = file.name.clone();
    let path = options.path.as_deref().unwrap_or(&name);
    // `from` is about the new rows.
    let (format, file) = file.detect_native(&Options::default())?;
    if format == NativeFormat::Dwd {
        return Err(Error::judging(
            ErrorKind::Refused,
            &name,
            "is a rule, not a table",
        ));
    }
    let mut bytes = read_bytes(file)?;
    let mut editing = None;
    if is_sealed(format, &bytes[..]).map_err(|error| Error::read(&name, error))? {
        let sealed = editing.insert(crate::edit(
            Input::bytes(std::mem::take(&mut bytes)).name(&name),
            options,
        )?);
        sealed.write_plain(&mut bytes)?;
    } else if options.demands_proof() || options.signing_key.is_some() || options.base.is_some() {
        let verdict = "is not sealed, so no key or secret can vouch for it";
        return Err(Error::judging(ErrorKind::Unverified, &name, verdict));
    }
    let keys = Keys { options, path };
    let old = TextFile::new(bytes, format, &name, keys)?;
    let table = choose(&old.tables, &name, options)?;
    keys.check_are_used([table])?;
    let (new, row_warnings) = read_rows(rows, table, options)?;

    let mut updated = Updated {
        table: table.name().to_owned(),
        added: 0,
        changed: 0,
        removed: 0,
        differs: false,
        diff: None,
        warnings: old.warnings.clone(),
        row_warnings,
    };
    let text = Arc::new(Writer::new(table, &new, options, &mut updated)?.write()?);
    updated.differs = text != old.text;
    let checked = check_result(&[text.as_str().into()], format, keys)?;
    if checked.has_errors() {
        let verdict = "was not updated, since the result would have these errors";
        return Err(
            Error::judging(ErrorKind::Refused, &name, verdict).with_diagnostics(&name, checked)
        );
    }
    match &editing {
        // Saving it reports the constraints' warnings.
        Some(editing) => updated.warnings.absorb(editing.warnings().clone()),
        None => updated.warnings.absorb(checked),
    }
    if options.dry_run {
        let new = TextFile::new(text.as_bytes().to_vec(), format, &name, keys)?;
        updated
            .diff
            .insert(Diff::default())
            .compare(&old.tables, &new.tables, options)?;
    } else if let Some(editing) = editing {
        match editing.save(input_of(&text, path), &mut out)? {
            Some(sealed) => updated.warnings.absorb(sealed.warnings().clone()),
            None => editing.write_sealed(out)?,
        }
    } else {
        out.write_all(text.as_bytes()).map_err(Error::output)?;
    }
    Ok(updated)
}

fn choose<'a>(tables: &'a [Table], file: &Path, options: &Options) -> Result<&'a Table> {
    let data = Vec::from_iter(
        tables
            .iter()
            .filter(|table| table.name() != "CHAIN" || tables.len() == 1),
    );
    let names = Vec::from_iter(data.iter().map(|table| table.name()));
    Ok(data[job::choose_table(&names, file, options.table.as_deref())?])
}

/// Reads the new rows by the types of `table`.
fn read_rows(rows: Input, table: &Table, options: &Options) -> Result<(Table, Diagnostics)> {
    let mut reading = Options {
        table: None,
        ..options.without_demands()
    };
    let export = Export::new(rows, &reading)?;
    let schemas = export.schemas(&reading)?;
    let refused = |verdict: &str| Error::judging(ErrorKind::Refused, &export.name, verdict);
    let schema = match &schemas[..] {
        [only] => only,
        several => {
            reading.table = Some(table.name().to_owned());
            let found = several.iter().find(|schema| schema.name() == table.name());
            found.ok_or_else(|| refused(&format!("has no table {}", quote(table.name()))))?
        }
    };
    let own = table.schema.columns();
    let (types, missing): (Vec<_>, Vec<_>) = own
        .iter()
        .cloned()
        .partition(|column| schema.position(column.name()).is_some());
    let by_key = options.upsert || options.delete;
    if by_key && table.key.is_empty() {
        let problem = format!(
            "table {} has no key by which to find the rows",
            quote(table.name())
        );
        return Err(Error::usage(
            problem,
            message!["name its columns with ", option("by")],
        ));
    }
    let other = schema
        .columns()
        .iter()
        .find(|column| table.schema.position(column.name()).is_none());
    let alter = message!["to change the table's columns, add ", option("alter")];
    if let Some(column) = other.filter(|_| !options.alter) {
        let error = refused(&format!(
            "has a column {} that table {} lacks",
            quote(column.name()),
            quote(table.name())
        ));
        let near = did_you_mean(column.name(), missing.iter().map(Column::name));
        return Err(error.advising(near.map_or(alter, Into::into)));
    }
    if let Some(column) = missing.first().filter(|_| !options.alter && !by_key) {
        let help = message![
            "to change only the columns that it has, add ",
            option("upsert"),
            "; to drop the others, add ",
            option("alter")
        ];
        return Err(refused(&format!("lacks the column {}", quote(column.name()))).advising(help));
    }
    // The new rows have the key of the table, whatever their own file is called.
    let key_options = Options {
        by: table
            .key
            .iter()
            .map(|&at| own[at].name().to_owned())
            .collect(),
        ..Options::default()
    };
    let keys = Keys {
        options: &key_options,
        path: &export.name,
    };
    // While the file's secret is in use, no message may show a cell of its new rows either.
    let read = export.tables_as(&types, options.alter, &reading, keys);
    let (mut tables, warnings) =
        read.map_err(|error| error.filtered_by(options.empty_diagnostics()))?;
    let mut shown = options.empty_diagnostics();
    shown.extend(warnings);
    Ok((tables.pop().ok_or_else(|| refused("has no table"))?, shown))
}
