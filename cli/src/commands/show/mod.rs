//! `pipetab show`

mod view;

use std::io::{self, Write};

use clap::builder::styling::Style;
use pipetab::{Error, Reader, Result, dwd};

use super::Global;
use crate::failure::Status;
use crate::layout::{BOLD, Cell, DIM, Layout, Row, Screen};
use crate::options::{ReadingFlags, SelectionFlags};
use crate::output::{self, Output};
use crate::plumbing::{grid, plural};
use crate::report::{self, Limit};
use crate::terminal;
use view::{Mismatch, Request, View, legend};

const DEFAULT_LIMIT: usize = 100;

const EXAMPLES: &str = "\
Examples:
  # Show a rule as a grid, with a column for each scenario
  pipetab show rule.dwd
  # Show the first ten rows of one table
  pipetab show shop.dtl --table ORDERS --limit 10
  # Show two columns of the unpaid orders
  pipetab show shop.dtl --columns id,total --where paid=false
  # Show the rows in which `shipped` is null
  pipetab show shop.tdat --where shipped=";

/// Check a file and print it as aligned tables
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    // `show` applies these itself, since the count under a table includes the rows that they leave
    // out.
    #[command(flatten)]
    selection: SelectionFlags,

    /// Show at most this many rows of each table; 0 shows all [default: 100, or all rows for a
    /// rule]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,

    #[command(flatten)]
    reading: ReadingFlags,
}

impl Args {
    fn request<'a>(&'a self, columns: &'a [String], of_rule: bool) -> Request<'a> {
        Request {
            columns,
            filters: &self.selection.filters,
            limit: match self.limit {
                None if !of_rule => DEFAULT_LIMIT,
                None | Some(0) => usize::MAX,
                Some(limit) => limit,
            },
            of_rule,
        }
    }
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let (file, mut options) = (args.reading.file()?, global.options());
    let mut out = output::stdout(&options)?;
    let input = args.reading.apply(&file, &mut options)?;
    let mut reader = pipetab::read(input, &options).map_err(|it| args.reading.explain(it))?;
    let outcome = show(args, &mut reader, &mut out);
    report::diagnostics(file.name(), reader.warnings(), Limit::MaxErrors);
    let lacking = outcome?;
    out.commit()?;
    if lacking > 0 {
        let tables = plural(lacking, "table");
        terminal::message("note", &format!("left out {tables} without those columns"));
    }
    Ok(Status::Fine)
}

/// Writes each table that has the requested columns, and returns the number of tables that do not.
fn show(args: &Args, reader: &mut Reader, out: &mut Output) -> Result<usize> {
    let columns = args.selection.columns();
    let (screen, request) = (
        Screen::of_stdout(),
        args.request(&columns, reader.rule().is_some()),
    );
    if let Some(rule) = reader.rule() {
        write_title(rule, screen, out).map_err(|error| out.failed(error))?;
    }
    let (mut shown, mut lacking, mut bad_value) = (0, 0, None);
    // The error for the table that lacks the fewest columns, and how many it lacks.
    let mut nearest: Option<(usize, Error)> = None;
    while let Some(schema) = reader.next_table()?.cloned() {
        match request.view(&schema) {
            Ok(view) => {
                let table = TableWriter::start(view, request, screen, shown == 0, out);
                let mut table = table.map_err(|error| out.failed(error))?;
                while let Some(row) = reader.next_row()? {
                    table.add(row, out).map_err(|error| out.failed(error))?;
                }
                table.finish(out).map_err(|error| out.failed(error))?;
                shown += 1;
            }
            Err(Mismatch::Value(error)) => drop(bad_value.get_or_insert(error)),
            Err(Mismatch::Columns(count, error)) => {
                lacking += 1;
                if nearest.as_ref().is_none_or(|(fewest, _)| count < *fewest) {
                    nearest = Some((count, error));
                }
            }
        }
    }
    let none_fits = nearest.filter(|_| shown == 0).map(|(_, error)| error);
    bad_value.or(none_fits).map_or(Ok(lacking), Err)
}

/// Writes a rule's title and where it is in effect, with a blank line after them.
fn write_title(rule: &dwd::Document, screen: Screen, out: &mut impl Write) -> io::Result<()> {
    let summary = grid::summary(rule);
    let title = (summary.title).unwrap_or_else(|| format!("Rule {}", rule.rule_id()));
    screen.paragraph(out, &title, BOLD)?;
    for period in summary.in_effect {
        screen.paragraph(out, &format!("In effect: {period}"), Style::new())?;
    }
    writeln!(out)
}

/// Rows are buffered and aligned in pages of about this much memory.
const PAGE_BYTES: usize = 8 * 1024 * 1024;

struct TableWriter<'a> {
    view: View<'a>,
    request: Request<'a>,
    screen: Screen,
    layout: Layout,
    page: Vec<Row>,
    page_bytes: usize,
    shown: usize,
    matching: usize,
    total: usize,
}

impl<'a> TableWriter<'a> {
    /// Writes the table's name.
    fn start(
        view: View<'a>,
        request: Request<'a>,
        screen: Screen,
        is_first: bool,
        out: &mut impl Write,
    ) -> io::Result<Self> {
        if !is_first {
            writeln!(out)?;
        }
        // The first grid of a rule needs no name, since the rule's title is above it.
        if !is_first || !request.of_rule {
            screen.paragraph(out, view.schema.name(), BOLD.underline())?;
        }
        Ok(Self {
            layout: view.layout(screen),
            view,
            request,
            screen,
            page: Vec::new(),
            page_bytes: 0,
            shown: 0,
            matching: 0,
            total: 0,
        })
    }

    fn add(&mut self, row: pipetab::Row<'_>, out: &mut impl Write) -> io::Result<()> {
        self.total += 1;
        if !self.view.includes(row) {
            return Ok(());
        }
        self.matching += 1;
        if self.shown == self.request.limit {
            return Ok(());
        }
        if self.page_bytes >= PAGE_BYTES {
            self.write_page(out)?;
        }
        let row = self.view.row(row);
        self.page_bytes += size_of::<Row>() + row.cells.iter().map(Cell::bytes).sum::<usize>();
        self.page.push(row);
        self.shown += 1;
        Ok(())
    }

    fn finish(mut self, out: &mut impl Write) -> io::Result<()> {
        self.write_page(out)?;
        if !self.request.of_rule || self.shown < self.total {
            self.screen.paragraph(out, &self.count(), DIM)?;
        }
        if self.view.is_decision {
            writeln!(out)?;
            for text in legend() {
                self.screen.paragraph(out, &text, DIM)?;
            }
        }
        Ok(())
    }

    fn write_page(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.page_bytes = 0;
        self.layout.write_page(out, &std::mem::take(&mut self.page))
    }

    fn count(&self) -> String {
        let total = plural(self.total, "row");
        let count = match self.request.filters {
            [] => total,
            _ => format!("{} of {total} matched", self.matching),
        };
        match self.matching - self.shown {
            0 => count,
            more => format!("{count}, {more} left out; `--limit 0` shows all"),
        }
    }
}
