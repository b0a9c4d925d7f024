//! `pipetab stats`

use std::io::{self, Write};

use clap::builder::styling::Style;
use pipetab::{ColumnStats, Result, TableStats, Type};

use super::Global;
use crate::failure::Status;
use crate::layout::{self, Align, BOLD, Cell, DIM, Layout, Row, Screen};
use crate::options::{ReadingFlags, SelectionFlags};
use crate::output;
use crate::plumbing::{escape_controls, plural, suggest_constraints};
use crate::report::{self, Limit};

const EXAMPLES: &str = "\
Examples:
  # Summarise every table
  pipetab stats shop.dtl
  # See which columns of a CSV file could be enums
  pipetab stats orders.csv
  # Summarise one table as JSON
  pipetab stats shop.dtl --table ORDERS --output-format json
  # Start the constraints of a file with what it satisfies today
  pipetab stats shop.dtl --output-format toml >> pipetab.toml";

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

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum OutputFormat {
    Human,
    Json,
    /// For each table, a block of constraints for pipetab.toml that it satisfies
    Toml,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let (file, mut options) = (args.reading.file()?, global.options());
    args.selection.apply(&mut options);
    let mut out = output::stdout(&options)?;
    let input = args.reading.apply(&file, &mut options)?;
    let (screen, mut is_empty) = (Screen::of_stdout(), true);
    let mut is_first = || std::mem::take(&mut is_empty);
    let warnings = match args.output_format {
        OutputFormat::Human => pipetab::stats(input, &options, |table| {
            write_table(&mut out, &table, is_first(), screen)
        }),
        OutputFormat::Json => pipetab::stats(input, &options, |table| {
            write_json(&mut out, &table, is_first())
        }),
        OutputFormat::Toml => suggest_constraints(input, &mut out, &options),
    };
    let warnings = warnings.map_err(|it| output::naming(out.name(), args.reading.explain(it)))?;
    report::diagnostics(file.name(), &warnings, Limit::MaxErrors);
    let ended = match (args.output_format, is_empty) {
        (OutputFormat::Human, true) => writeln!(out, "0 tables"),
        (OutputFormat::Human, false) | (OutputFormat::Toml, _) => Ok(()),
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

/// Each heading with its alignment and its preferred minimum width.
const HEADINGS: [(&str, Align, usize); 5] = [
    ("column", Align::Left, 16),
    ("type", Align::Left, 16),
    ("nulls", Align::Right, 20),
    ("range", Align::Left, 26),
    ("values", Align::Left, 16),
];

fn write_table(
    out: &mut impl Write,
    table: &TableStats,
    is_first: bool,
    screen: Screen,
) -> io::Result<()> {
    if !is_first {
        writeln!(out)?;
    }
    screen.paragraph(out, &table.name, BOLD.underline())?;
    let headings = HEADINGS.map(|(heading, align, floor)| layout::Column {
        heading: Cell::new(heading, BOLD),
        align,
        floor,
    });
    let rows: Vec<_> = table.columns.iter().map(row).collect();
    Layout::new(screen, headings.into(), 1).write_page(out, &rows)?;
    screen.paragraph(out, &plural(table.rows, "row"), DIM)?;
    write_suggestions(out, table)
}

fn row(stats: &ColumnStats) -> Row {
    let column = &stats.column;
    let ty = column.ty();
    let texts = [
        column.name(),
        &type_name(ty),
        &stats.nulls.to_string(),
        &range(ty, stats),
        &values(stats),
    ];
    Row {
        section: None,
        cells: texts.map(|text| Cell::new(text, Style::new())).into(),
    }
}

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Array(element) => format!("{} array", type_name(element.as_type())),
        Type::Enum(_) => "enum".to_owned(),
        Type::Json => "JSON".to_owned(),
        _ => ty.noun().split(' ').skip(1).collect(),
    }
}

fn range(ty: &Type, stats: &ColumnStats) -> String {
    if let Some(lengths) = stats.lengths {
        let unit = match ty {
            Type::String => "character",
            _ => "element",
        };
        let mut text = plural(lengths.max, unit);
        if lengths.min < lengths.max {
            text = format!("{} to {text}", lengths.min);
        }
        return match lengths.empty {
            0 => text,
            empty => format!("{text}, {empty} empty"),
        };
    }
    match stats.min.as_ref().zip(stats.max.as_ref()) {
        Some((least, greatest)) if least != greatest => format!("{least} to {greatest}"),
        Some((only, _)) => only.clone(),
        None => String::new(),
    }
}

fn values(stats: &ColumnStats) -> String {
    let entries = stats.values.iter().flatten().map(|(value, count)| {
        // Quote a value that would otherwise be invisible, or look like padding or list
        // punctuation.
        if value.is_empty() || value.trim() != value || value.contains([',', '"']) {
            format!("\"{}\" ({count})", value.replace('"', "\\\""))
        } else {
            format!("{value} ({count})")
        }
    });
    entries.collect::<Vec<_>>().join(", ")
}

/// Writes one line that is never wrapped, so that it can be pasted into a shell.
fn write_suggestions(out: &mut impl Write, table: &TableStats) -> io::Result<()> {
    let columns = table.columns.iter();
    let fields = columns.filter_map(|stats| stats.suggested_schema.as_deref());
    // Leave out a field with control characters, since escaping them would change its enum values.
    let fields: Vec<_> = fields.filter(|it| escape_controls(it) == **it).collect();
    if fields.is_empty() {
        return Ok(());
    }
    let schema = fields.join(",").replace('\'', r"'\''");
    let gap = if schema.starts_with('-') { '=' } else { ' ' };
    writeln!(out, "Could be enums: --schema{gap}'{schema}'")
}
