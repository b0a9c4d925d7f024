//! Writing an input, or tables in memory, in another format.

mod rules;
mod tables;

use std::collections::HashSet;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::Path;

use pipetab_convert::plumbing::{MemorySource, TableOutputs, UniqueNames, retype};
use pipetab_core::plumbing::{Spool, SpoolReader, option, quote};
use pipetab_core::{Diagnostics, Table, message};

use crate::content::{self, Content};
use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use crate::input::Input;
use crate::job::Job;
use crate::options::{Layout, Options};
use crate::read::tables_of_rule;
use crate::select::select;

/// Checks an input and writes it in the format `to`, keeping every value exact. Returns the
/// warnings and infos.
///
/// Tables are streamed, using all cores. A rule becomes one object in JSON, and a grid in a table
/// format such as CSV. Converting a grid to DWD makes a rule. Sealed input is verified first, as in
/// [`read`](crate::read).
///
/// ```
/// use pipetab::{Format, Input, Options};
///
/// let input = Input::bytes("parts\n|sku:s|price:f\n|\"A-1\"|1.10\n");
/// let mut out = Vec::new();
/// pipetab::convert(input, Format::Ndjson, &mut out, &Options::default())?;
/// assert_eq!(out, b"{\"sku\":\"A-1\",\"price\":1.10}\n");
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the input has a mistake, or a value that the format cannot hold. `out` may by then hold
/// some of the rows before the first error, so discard it.
pub fn convert(
    input: Input,
    to: Format,
    out: impl Write + Send,
    options: &Options,
) -> Result<Diagnostics> {
    let job = Job::new(&input.name, options);
    into_one(job, |job| content::open(input, Some(to), job), to, out)
}

/// Like [`convert`], but a rule is written as its grids, as [`read`](crate::read) returns it.
pub(crate) fn convert_tables(
    input: Input,
    to: Format,
    out: impl Write + Send,
    options: &Options,
) -> Result<Diagnostics> {
    let job = Job::new(&input.name, options);
    let open = |job: &mut Job<'_>| match content::open(input, None, job)? {
        Content::Rule(rule) => tables_of_rule(&rule, job).map(Content::Tables),
        tables => Ok(tables),
    };
    into_one(job, open, to, out)
}

/// Like [`convert`], but makes a separate file for each table. No files are returned unless every
/// table converts.
///
/// ```
/// use pipetab::{Format, Input, Options};
///
/// let input = Input::bytes("a\n|n:i\n|1\n\nb\n|n:i\n|2\n");
/// let files = pipetab::convert_each(input, Format::Csv, &Options::default())?;
/// let names: Vec<_> = files.iter().map(|file| file.name()).collect();
/// assert_eq!(names, ["a.csv", "b.csv"]);
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails as [`convert`] does.
pub fn convert_each(input: Input, to: Format, options: &Options) -> Result<TableFiles> {
    let (job, outputs) = (Job::new(&input.name, options), TableOutputs::default());
    let open = |job: &mut Job<'_>| content::open(input, Some(to), job);
    let warnings = run(job, open, to, Destination::EachTable(&outputs))?;
    Ok(TableFiles::new(outputs, to, warnings))
}

/// Writes tables that your program has built in the format `to`, as [`convert`] does for a file.
///
/// ```
/// use pipetab::{Format, Options, Table, Type};
///
/// let parts = Table::builder("parts")
///     .column("sku", Type::String)
///     .column("stock", Type::Integer)
///     .row(["A-1".into(), 120.into()])
///     .build()?;
/// let mut out = Vec::new();
/// pipetab::write([parts], Format::Ndjson, &mut out, &Options::default())?;
/// assert_eq!(out, b"{\"sku\":\"A-1\",\"stock\":120}\n");
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if two tables have the same name, if two columns of a table do, or if the format cannot
/// hold a value.
pub fn write(
    tables: impl IntoIterator<Item = Table>,
    to: Format,
    out: impl Write + Send,
    options: &Options,
) -> Result<Diagnostics> {
    let open = |job: &mut Job<'_>| {
        options.forbid_keys("write")?;
        options.forbid_ignored_errors()?;
        let tables = Vec::from_iter(tables);
        check_names(&tables).map_err(|problem| Error::new(ErrorKind::Refused, problem))?;
        let import = content::import_options(Some(to), job);
        let source = Box::new(MemorySource::new(tables));
        select(retype(source, &import), options).map(Content::Tables)
    };
    into_one(Job::new(Path::new("<input>"), options), open, to, out)
}

fn check_names(tables: &[Table]) -> Result<(), String> {
    let mut names = HashSet::new();
    tables
        .iter()
        .try_for_each(|it| match names.insert(it.name()) {
            true => it.schema().check(),
            false => Err(format!("there are two tables {}", quote(it.name()))),
        })
}

/// Where a conversion writes.
enum Destination<'a> {
    One(&'a mut (dyn Write + Send)),
    EachTable(&'a TableOutputs),
}

pub(crate) fn into_one(
    job: Job<'_>,
    open: impl FnOnce(&mut Job<'_>) -> Result<Content>,
    to: Format,
    mut out: impl Write + Send,
) -> Result<Diagnostics> {
    let warnings = run(job, open, to, Destination::One(&mut out))?;
    out.flush().map_err(Error::output)?;
    Ok(warnings)
}

fn asks_for_rule(job: &Job<'_>) -> bool {
    !job.declarations.is_empty() || job.options.layout == Layout::Rows
}

fn run(
    job: Job<'_>,
    open: impl FnOnce(&mut Job<'_>) -> Result<Content>,
    to: Format,
    destination: Destination<'_>,
) -> Result<Diagnostics> {
    let converted = job.run(|job| {
        if job.options.with_schema && to != Format::Json {
            return Err(Error::usage(
                message!["only JSON has a place for ", option("with_schema")],
                message!["use ", option("to").with_value(Format::Json)],
            ));
        }
        job.options.check_output(to)?;
        let written = open(job).and_then(|content| match content {
            Content::Rule(rule) => rules::write_rule(*rule, to, destination, job),
            Content::Tables(_) if to != Format::Dwd && asks_for_rule(job) => Err(Error::usage(
                message![
                    option("hit_policy"),
                    ", ",
                    option("values"),
                    " and ",
                    option("layout"),
                    " are for rules, and this is a table"
                ],
                message![
                    "make it a rule first, with ",
                    option("to").with_value(Format::Dwd)
                ],
            )),
            Content::Tables(mut source) => tables::write(&mut source, None, to, destination, job),
        });
        // Say "not converted" rather than "invalid": a valid input may hold what the output cannot.
        written.map_err(|error| match error.kind() {
            ErrorKind::Invalid => Error::judging(error.kind(), &job.name, "was not converted")
                .with_diagnostics(&job.name, error.into_diagnostics()),
            _ => error,
        })
    });
    converted.map(|((), warnings)| warnings)
}

/// The files that [`convert_each`](crate::convert_each) made. They are kept in temporary storage
/// until you save them.
#[derive(Debug)]
pub struct TableFiles {
    bytes: Spool,
    files: Vec<Entry>,
    warnings: Diagnostics,
}

#[derive(Debug)]
struct Entry {
    table: String,
    name: String,
    range: Range<u64>,
}

/// The converted file for one table. It implements [`Read`], which yields the file's bytes.
#[derive(Debug)]
pub struct TableFile<'a> {
    entry: &'a Entry,
    bytes: SpoolReader<&'a Spool>,
}

impl TableFiles {
    fn new(outputs: TableOutputs, format: Format, warnings: Diagnostics) -> Self {
        let (bytes, tables) = outputs.take();
        let mut names = UniqueNames::ignoring_case();
        let entry = |(table, range): (String, _)| {
            let stem = names.claim(&file_stem(&table));
            let name = format!("{stem}.{}", format.extension());
            Entry { table, name, range }
        };
        Self {
            bytes,
            files: tables.into_iter().map(entry).collect(),
            warnings,
        }
    }

    /// The files, in the order of their tables.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = TableFile<'_>> {
        self.files.iter().map(|entry| TableFile {
            entry,
            bytes: self.bytes.read(entry.range.clone()),
        })
    }

    /// The warnings and infos of the conversion.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }
}

impl<'a> TableFile<'a> {
    /// The name of its table.
    pub fn table(&self) -> &'a str {
        &self.entry.table
    }

    /// A name for the file: the table's name with the format's extension. The name is adjusted if a
    /// file system would reject it, or would confuse it with that of an earlier file.
    pub fn name(&self) -> &'a str {
        &self.entry.name
    }
}

impl Read for TableFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

/// Turns a table's name into a file name that stays inside the folder, is not hidden, and has
/// only characters that any system allows.
fn file_stem(table: &str) -> String {
    const MOST_BYTES: usize = 200;
    let replace = |(at, c): (usize, char)| match c {
        '.' | '-' if at == 0 => '_',
        _ if c.is_control() || r#"/\:*?"<>|"#.contains(c) => '_',
        _ => c,
    };
    match table[..table.floor_char_boundary(MOST_BYTES)].trim() {
        "" => "_".to_owned(),
        name => name.char_indices().map(replace).collect(),
    }
}
