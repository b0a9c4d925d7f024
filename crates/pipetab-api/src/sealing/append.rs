//! Adding the rows of any table to a DTL file.

use std::io::Write;
use std::sync::Arc;

use dtl_security::plumbing::UNCHECKED_SIGNATURE;
use pipetab_convert::plumbing::{DtlSink, Seekable};
use pipetab_core::plumbing::{Batch, Event, Spool, Stage, Staged, StreamError, option, quote};
use pipetab_core::{Diagnostic, Diagnostics, Schema, message};
use serde::Serialize;

use crate::codes;
use crate::constraints::{Contract, Text};
use crate::content::{self, Content};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Format, NativeFormat};
use crate::input::Input;
use crate::job::{self, Job};
use crate::options::Options;
use crate::sealing;

/// The result of [`append`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use = "its warnings say what was assumed or dropped"]
pub struct Appended {
    /// The name of the table that the rows were added to.
    pub table: String,
    /// The number of rows added.
    pub rows: u64,
    /// Warnings about the DTL file, such as that signatures were dropped.
    pub warnings: Diagnostics,
    /// Warnings about the new rows.
    pub row_warnings: Diagnostics,
}

/// Adds `rows` to a table of the DTL `file`, and writes the result to `out`. [`Options::table`]
/// names the table, and is needed only if the file has several data tables.
///
/// `rows` is a table in any [readable format](Format::READABLE). It must have the same columns as
/// the file's table, in any order, and its cells are read as that table's types. If `rows` holds
/// several tables, the one with the same name is used.
///
/// A sealed file is verified and sealed again as [`edit`](crate::edit) does it, so only the new
/// rows are signed. A file that is not sealed stays unsealed, and is refused if a key or a secret
/// is given.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let log = "@dtlv1.0^dtFN^pPay^c0^s0^w0^none\n@sec^none^0x0^none^0\nPAY|id:s,pay:i|0|S0|W0|C0\n";
/// let (rows, mut out) = (Input::bytes("pay,id\n5000,007\n").name("new.csv"), Vec::new());
/// let appended = pipetab::append(Input::bytes(log), rows, &mut out, &Options::default())?;
/// assert_eq!(appended.rows, 1);
/// assert!(out.ends_with(b"PAY|id:s,pay:i|1|S0|W0|C0\n007|5000\n"));
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails as [`edit`](crate::edit) and [`convert`](crate::convert) do, and also if the columns
/// differ, or the result would break a constraint of [`Options::config`].
/// Nothing has been written to `out` unless the error is [`ErrorKind::Write`].
pub fn append(file: Input, rows: Input, out: impl Write, options: &Options) -> Result<Appended> {
    if !options.schema.is_empty() {
        return Err(Error::usage(
            "new rows take the types of the table that they join",
            message!["leave out ", option("schema")],
        ));
    }
    let (name, sealer) = (file.name.clone(), sealing::sealer(options)?);
    let failed = |error| sealing::failed(error, &name, "was not changed");
    let revision = sealer
        .revise_for_append(file.open_as(Format::Dtl)?)
        .map_err(failed)?;
    let tables = Vec::from_iter(revision.tables());
    let names = Vec::from_iter(tables.iter().map(|table| table.name()));
    let chosen = job::choose_table(&names, &name, options.table.as_deref())?;
    let schema = Arc::new(tables[chosen].clone());
    let (again, mut tally) = (rows.again(), Tally::default());
    let mut typed = read_rows(rows, &schema, None, &mut tally, options);
    if let Some(rows) = again.filter(|_| tally.tables > 1) {
        tally = Tally::default();
        typed = read_rows(rows, &schema, Some(schema.name()), &mut tally, options);
    }
    let (text, mut row_warnings) = typed?;
    // The rows are about to become part of the caller's own file, so an info is not enough.
    if row_warnings
        .iter()
        .any(|found| found.code() == UNCHECKED_SIGNATURE)
    {
        let message = "these rows are added although no key has checked who signed them";
        let help = "append what `pipetab dtl open --key` writes instead";
        row_warnings.push(Diagnostic::new(codes::UNCHECKED_SIGNER, message).with_help(help));
    }
    let sealed = if let Some(contract) = Contract::for_changing(&name, options)? {
        let mut result = Spool::default();
        let mut sealed = revision
            .append(text.into_reader(), &mut result)
            .map_err(failed)?;
        let result = Seekable::from(result);
        let new_name = format!("{} with the new rows", name.display());
        let text = Text::stored(NativeFormat::Dtl, result.clone(), new_name);
        sealed.add_warnings(contract.check_change(&name, text)?);
        sealing::verify::copy(result.reader(), out, &name)?;
        sealed
    } else {
        revision.append(text.into_reader(), out).map_err(failed)?
    };
    Ok(Appended {
        table: schema.name().to_owned(),
        rows: tally.rows,
        warnings: sealed.warnings().clone(),
        row_warnings,
    })
}

/// Converts `input` to a DTL file whose only table has `schema`. `wanted` picks one of several
/// tables in the input.
fn read_rows(
    input: Input,
    schema: &Arc<Schema>,
    wanted: Option<&str>,
    tally: &mut Tally,
    options: &Options,
) -> Result<(Spool, Diagnostics)> {
    let reading = Options {
        schema: schema.columns().to_vec(),
        table: wanted.map(str::to_owned),
        ..options.without_demands()
    };
    let (name, mut text) = (input.name.clone(), Spool::default());
    let job = Job {
        found: options.empty_diagnostics(),
        ..Job::new(&name, &reading)
    };
    let outcome = job.run(|job| match content::open(input, Some(Format::Dtl), job)? {
        Content::Rule(_) => Err(job.refused("is a rule, not a table")),
        Content::Tables(source) => {
            let fitted = Fitted {
                schema: Arc::clone(schema),
                wanted: reading.table.clone(),
            };
            let mut source = Staged::new(source, fitted);
            let carried = job.carry(&mut source, DtlSink::new(&mut text, options.lossy));
            *tally = source.into_state();
            carried
        }
    });
    // Replace the readers' errors for these two cases, since they would mention options that the
    // caller never gave.
    let table = quote(schema.name());
    let mut errors = outcome
        .as_ref()
        .err()
        .into_iter()
        .flat_map(Error::diagnostics);
    if tally.tables > 1 {
        let error = Error::judging(ErrorKind::Refused, &name, "has several tables");
        return Err(error.with_help(format!(
            "give only {table}, or a file in which it has that name"
        )));
    }
    if tally.has_other_columns || errors.any(|it| it.code().as_str().ends_with("/unknown-column")) {
        let columns = Vec::from_iter(schema.columns().iter().map(|it| quote(it.name())));
        let verdict = format!("does not have exactly the columns of table {table}");
        let error = Error::judging(ErrorKind::Refused, &name, &verdict);
        return Err(error.with_help(format!("they are {}, in any order", columns.join(", "))));
    }
    outcome.map(|((), warnings)| (text, warnings))
}

/// Counts of what the input with the new rows contained.
#[derive(Default)]
struct Tally {
    tables: u64,
    rows: u64,
    has_other_columns: bool,
}

/// Gives the new rows the name and column order of the table that they are added to.
struct Fitted {
    schema: Arc<Schema>,
    wanted: Option<String>,
}

impl Stage for Fitted {
    type Pending = Tally;
    type State = Tally;

    fn work(&self, events: Vec<Event>, _: &mut Diagnostics) -> (Vec<Event>, Tally) {
        let mut tally = Tally::default();
        let events = events
            .into_iter()
            .filter_map(|event| self.fit(event, &mut tally));
        (events.collect(), tally)
    }

    fn in_order(
        &self,
        total: &mut Tally,
        more: Tally,
        _: &mut Diagnostics,
    ) -> Result<(), StreamError> {
        total.tables += more.tables;
        total.rows += more.rows;
        total.has_other_columns |= more.has_other_columns;
        Ok(())
    }
}

impl Fitted {
    fn fit(&self, event: Event, tally: &mut Tally) -> Option<Event> {
        let is_wanted = |schema: &Schema| {
            self.wanted
                .as_deref()
                .is_none_or(|name| name == schema.name())
        };
        match event {
            // Drop the input's header. If it were a token's, the rows would be checked as a whole
            // token.
            Event::Origin(_) => None,
            Event::Table(mut table) if is_wanted(&table.schema) => {
                tally.tables += 1;
                if self.order(&table.schema).is_none() {
                    tally.has_other_columns = true;
                    return None;
                }
                table.schema = Arc::clone(&self.schema);
                Some(Event::Table(table))
            }
            Event::Rows(rows) if is_wanted(rows.schema()) => {
                let order = self.order(rows.schema())?;
                tally.rows += rows.len() as u64;
                if order.is_sorted() {
                    return Some(Event::Rows(rows.relabelled(Arc::clone(&self.schema))));
                }
                let mut fitted = Batch::new(Arc::clone(&self.schema), rows.first_row());
                for row in rows.rows() {
                    fitted.push_columns(row, order.iter().copied());
                }
                Some(Event::Rows(fitted))
            }
            other => Some(other),
        }
    }

    /// Returns the position in `given` of each column of the target table, or `None` if the two
    /// have different columns.
    fn order(&self, given: &Schema) -> Option<Vec<usize>> {
        let (given, wanted) = (given.columns(), self.schema.columns());
        if given == wanted {
            return Some((0..given.len()).collect());
        }
        if given.len() != wanted.len() {
            return None;
        }
        let position = |column| given.iter().position(|other| other == column);
        wanted.iter().map(position).collect()
    }
}
