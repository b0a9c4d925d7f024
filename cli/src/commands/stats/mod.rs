//! `pipetab stats`

mod human;

use std::io::{self, Write};

use pipetab::{Result, TableStats};

use super::{Global, OutputFormat};
use crate::failure::Status;
use crate::layout::Screen;
use crate::options::{ReadingFlags, SelectionFlags};
use crate::output;
use crate::report::{self, Limit};

const EXAMPLES: &str = "\
Examples:
  # Summarise every table
  pipetab stats shop.dtl
  # See which columns of a CSV file could be enums
  pipetab stats orders.csv
  # Summarise one table as JSON
  pipetab stats shop.dtl --table ORDERS --output-format json";

/// Check a file and summarise each column: its nulls, range and values
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The format of the result
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: OutputFormat,

    #[command(flatten)]
    selection: SelectionFlags,

    #[command(flatten)]
    reading: ReadingFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let (file, mut options) = (args.reading.file()?, global.options());
    args.selection.apply(&mut options);
    let mut out = output::stdout(&options)?;
    let input = args.reading.apply(&file, &mut options)?;
    let (screen, mut is_empty) = (Screen::of_stdout(), true);
    let warnings = pipetab::stats(input, &options, |table| {
        let is_first = std::mem::take(&mut is_empty);
        match args.output_format {
            OutputFormat::Human => human::write_table(&mut out, &table, is_first, screen),
            OutputFormat::Json => write_json(&mut out, &table, is_first),
        }
    });
    let warnings = warnings.map_err(|it| output::naming(out.name(), args.reading.explain(it)))?;
    report::diagnostics(file.name(), &warnings, Limit::MaxErrors);
    let ended = match (args.output_format, is_empty) {
        (OutputFormat::Human, true) => writeln!(out, "0 tables"),
        (OutputFormat::Human, false) => Ok(()),
        (OutputFormat::Json, true) => writeln!(out, "{JSON_START}]}}"),
        (OutputFormat::Json, false) => writeln!(out, "\n]}}"),
    };
    ended.map_err(|error| out.failed(error))?;
    out.commit()?;
    Ok(Status::Fine)
}

const JSON_START: &str = "{\"tables\":[";

/// Writes a table, with a line for each column.
fn write_json(out: &mut impl Write, table: &TableStats, is_first: bool) -> io::Result<()> {
    let before = if is_first { JSON_START } else { "," };
    let (name, rows) = (serde_json::json!(table.name), table.rows);
    write!(
        out,
        "{before}\n  {{\"table\":{name},\"rows\":{rows},\"columns\":["
    )?;
    for (at, column) in table.columns.iter().enumerate() {
        write!(out, "{}\n    ", if at > 0 { "," } else { "" })?;
        serde_json::to_writer(&mut *out, column)?;
    }
    write!(out, "\n  ]}}")
}
