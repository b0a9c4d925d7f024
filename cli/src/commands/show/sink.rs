//! The terminal as an output format.

use std::io::{self, Write};

use pipetab_convert::plumbing::{Capacity, Encoder, Sink};
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Batch, TableStart, plural};

use super::view::{Misfit, Request, legend};
use crate::failure::Failure;
use crate::layout::{BOLD, Cell, DIM, Layout, Row, Screen};

/// Rows are aligned with each other until they hold this much memory.
const PAGE_BYTES: usize = 8 * 1024 * 1024;

/// How the request fitted the tables.
#[derive(Debug, Default)]
pub(super) struct Tally {
    shown: usize,
    lacking: usize,
    /// For the table that lacks the fewest of the columns, with their number.
    nearest: Option<(usize, Failure)>,
    bad_value: Option<Failure>,
}

impl Tally {
    fn note(&mut self, misfit: Misfit) {
        match misfit {
            Misfit::Value(failure) => drop(self.bad_value.get_or_insert(failure)),
            Misfit::Columns(count, failure) => {
                self.lacking += 1;
                if (self.nearest.as_ref()).is_none_or(|(fewest, _)| count < *fewest) {
                    self.nearest = Some((count, failure));
                }
            }
        }
    }

    /// How many tables were passed over for lack of a column, unless that is all of them.
    pub(super) fn verdict(self) -> Result<usize, Failure> {
        let nearest = self.nearest.filter(|_| self.shown == 0);
        let failure = self.bad_value.or(nearest.map(|(_, failure)| failure));
        failure.map_or(Ok(self.lacking), Err)
    }
}

/// Writes each table that the request fits.
pub(super) struct ShowSink<'a, W> {
    out: W,
    screen: Screen,
    request: Request<'a>,
    tally: &'a mut Tally,
    /// `None` while a table is passed over.
    table: Option<Table>,
}

/// The table that is being written.
struct Table {
    layout: Layout,
    is_decision: bool,
    page: Vec<Row>,
    page_bytes: usize,
    shown: usize,
    matching: usize,
    total: usize,
}

impl<'a, W> ShowSink<'a, W> {
    pub(super) fn new(out: W, screen: Screen, request: Request<'a>, tally: &'a mut Tally) -> Self {
        Self {
            out,
            screen,
            request,
            tally,
            table: None,
        }
    }
}

impl<'a, W: Write + Send> Sink for ShowSink<'a, W> {
    type Encoder = Request<'a>;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> Request<'a> {
        self.request
    }

    fn start_table(&mut self, table: &TableStart, _: &mut Diagnostics) -> io::Result<()> {
        let view = match self.request.view(&table.schema) {
            Ok(view) => view,
            Err(misfit) => {
                self.tally.note(misfit);
                return Ok(());
            }
        };
        if self.tally.shown > 0 {
            writeln!(self.out)?;
        }
        // A rule's title heads its first grid.
        if self.tally.shown > 0 || !self.request.of_rule {
            (self.screen).paragraph(&mut self.out, table.schema.name(), BOLD.underline())?;
        }
        self.tally.shown += 1;
        self.table = Some(Table {
            layout: view.layout(self.screen),
            is_decision: view.is_decision,
            page: Vec::new(),
            page_bytes: 0,
            shown: 0,
            matching: 0,
            total: 0,
        });
        Ok(())
    }

    fn write_rows(&mut self, Matches { batch, rows }: Matches) -> io::Result<()> {
        let (Some(table), Ok(view)) = (&mut self.table, self.request.view(batch.schema())) else {
            return Ok(());
        };
        table.total += batch.len();
        table.matching += rows.len();
        let rows = rows.into_iter().filter_map(|at| batch.row(at));
        for row in rows.take(self.request.limit - table.shown) {
            if table.page_bytes >= PAGE_BYTES {
                table.write_page(&mut self.out)?;
            }
            let row = view.row(row);
            table.page_bytes += size_of::<Row>() + row.cells.iter().map(Cell::bytes).sum::<usize>();
            table.page.push(row);
            table.shown += 1;
        }
        Ok(())
    }

    fn end_table(&mut self) -> io::Result<()> {
        let Some(mut table) = self.table.take() else {
            return Ok(());
        };
        let (screen, out) = (self.screen, &mut self.out);
        table.write_page(out)?;
        if !self.request.of_rule || table.shown < table.total {
            screen.paragraph(out, &table.count(self.request), DIM)?;
        }
        if table.is_decision {
            writeln!(out)?;
            for text in legend() {
                screen.paragraph(out, &text, DIM)?;
            }
        }
        Ok(())
    }

    fn finish(self) -> io::Result<()> {
        Ok(())
    }
}

impl Table {
    fn write_page(&mut self, out: &mut impl Write) -> io::Result<()> {
        self.page_bytes = 0;
        self.layout.write_page(out, &std::mem::take(&mut self.page))
    }

    fn count(&self, request: Request<'_>) -> String {
        let total = plural(self.total, "row");
        let count = match request.filters {
            [] => total,
            _ => format!("{} of {total} matched", self.matching),
        };
        match self.matching - self.shown {
            0 => count,
            more => format!("{count}, {more} left out; `--limit 0` shows all"),
        }
    }
}

/// A batch, and which of its rows pass the filters.
pub(super) struct Matches {
    batch: Batch,
    rows: Vec<usize>,
}

impl Encoder for Request<'_> {
    type Rows = Matches;

    fn encode(&self, batch: Batch, _: &mut Diagnostics) -> Matches {
        let mut rows = Vec::new();
        if let Ok(view) = self.view(batch.schema()) {
            let included = batch
                .rows()
                .enumerate()
                .filter(|&(_, row)| view.includes(row));
            rows.extend(included.map(|(at, _)| at));
        }
        Matches { batch, rows }
    }
}
