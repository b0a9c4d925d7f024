//! Adding the rows of any table to a DTL file.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use dtl_security::Revision;
use pipetab_convert::plumbing::DtlSink;
use pipetab_core::plumbing::{Batch, Chunk, Event, Source, Spool, did_you_mean, option, quote};
use pipetab_core::{Diagnostics, Schema, message};
use serde::Serialize;

use crate::content::{self, Content};
use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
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
/// differ. Nothing has been written to `out` unless the error is [`ErrorKind::Write`].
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
    let schema = Arc::new(choose_table(&revision, &name, options)?.clone());
    let (again, mut tally) = (rows.again(), Arc::<Tally>::default());
    let mut typed = read_rows(rows, &schema, None, &tally, options);
    if let Some(rows) = again.filter(|_| tally.tables.load(Relaxed) > 1) {
        tally = Arc::default();
        typed = read_rows(rows, &schema, Some(schema.name()), &tally, options);
    }
    let (text, row_warnings) = typed?;
    let sealed = revision.append(text.into_reader(), out).map_err(failed)?;
    Ok(Appended {
        table: schema.name().to_owned(),
        rows: tally.rows.load(Relaxed),
        warnings: sealed.warnings().clone(),
        row_warnings,
    })
}

fn choose_table<'a>(
    revision: &'a Revision<'_>,
    file: &Path,
    options: &Options,
) -> Result<&'a Schema> {
    let (tables, file) = (Vec::from_iter(revision.tables()), file.display());
    let names = || tables.iter().map(|it| it.name());
    let listed = || Vec::from_iter(names().take(20).map(quote)).join(", ");
    match (options.table.as_deref(), &tables[..]) {
        (_, []) => Err(Error::new(
            ErrorKind::Refused,
            format!("{file} has no data table"),
        )),
        (None, [only]) => Ok(only),
        (None, _) => Err(Error::usage(
            format!("{file} has several tables: {}", listed()),
            job::pick_a_table(),
        )),
        (Some(name), _) => tables
            .iter()
            .copied()
            .find(|it| it.name() == name)
            .ok_or_else(|| {
                let help =
                    did_you_mean(name, names()).unwrap_or_else(|| format!("it has {}", listed()));
                Error::usage(format!("{file} has no data table {}", quote(name)), help)
            }),
    }
}

/// Converts `input` to a DTL file whose only table has `schema`. `wanted` picks one of several
/// tables in the input.
fn read_rows(
    input: Input,
    schema: &Arc<Schema>,
    wanted: Option<&str>,
    tally: &Arc<Tally>,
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
            let plan = Arc::new(Plan {
                schema: Arc::clone(schema),
                wanted: reading.table.clone(),
                tally: Arc::clone(tally),
            });
            job.carry(
                &mut Fitted { source, plan },
                DtlSink::new(&mut text, options.lossy),
            )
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
    if tally.tables.load(Relaxed) > 1 {
        let error = Error::judging(ErrorKind::Refused, &name, "has several tables");
        return Err(error.with_help(format!(
            "give only {table}, or a file in which it has that name"
        )));
    }
    if tally.has_other_columns.load(Relaxed)
        || errors.any(|it| it.code().as_str().ends_with("/unknown-column"))
    {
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
    tables: AtomicU64,
    rows: AtomicU64,
    has_other_columns: AtomicBool,
}

/// A source whose table takes the name and column order of the table that it is added to.
struct Fitted {
    source: Box<dyn Source>,
    plan: Arc<Plan>,
}

struct Plan {
    schema: Arc<Schema>,
    wanted: Option<String>,
    tally: Arc<Tally>,
}

impl Source for Fitted {
    fn next_chunk(&mut self, found: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        let plan = Arc::clone(&self.plan);
        Ok(self.source.next_chunk(found)?.map(|chunk| {
            Chunk::with_follow_up(chunk.bytes(), move |found| {
                let (events, follow_up) = chunk.decode(found);
                let events = events.into_iter().filter_map(|event| plan.fit(event));
                (events.collect(), follow_up)
            })
        }))
    }
}

impl Plan {
    fn fit(&self, event: Event) -> Option<Event> {
        let is_wanted =
            |schema: &Schema| self.wanted.as_deref().is_none_or(|it| it == schema.name());
        match event {
            // Drop the input's header. If it were a token's, the rows would be checked as a whole
            // token.
            Event::Origin(_) => None,
            Event::Table(mut table) if is_wanted(&table.schema) => {
                self.tally.tables.fetch_add(1, Relaxed);
                self.order(&table.schema)?;
                table.schema = Arc::clone(&self.schema);
                Some(Event::Table(table))
            }
            Event::Rows(rows) if is_wanted(rows.schema()) => {
                let order = self.order(rows.schema())?;
                self.tally.rows.fetch_add(rows.len() as u64, Relaxed);
                if order.is_sorted() {
                    return Some(Event::Rows(rows.relabelled(Arc::clone(&self.schema))));
                }
                let mut fitted = Batch::new(Arc::clone(&self.schema), rows.first_row());
                rows.rows()
                    .for_each(|row| fitted.push_columns(row, order.iter().copied()));
                Some(Event::Rows(fitted))
            }
            other => Some(other),
        }
    }

    /// Returns the position in `given` of each column of the target table, or `None` if the two
    /// have different columns.
    fn order(&self, given: &Schema) -> Option<Vec<usize>> {
        let (given, wanted) = (given.columns(), self.schema.columns());
        let order = match given.len() == wanted.len() {
            true if given == wanted => Some((0..given.len()).collect()),
            true => wanted
                .iter()
                .map(|it| given.iter().position(|other| other == it))
                .collect(),
            false => None,
        };
        self.tally
            .has_other_columns
            .fetch_or(order.is_none(), Relaxed);
        order
    }
}
