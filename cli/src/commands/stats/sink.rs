//! Statistics as an output format. Only one table's are held at a time.

use std::io::{self, Write};

use pipetab_convert::plumbing::{Capacity, Sink};
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::TableStart;

use super::summary::TableSummary;
use super::tally::{Tallier, Tallies};
use super::{human, json};
use crate::commands::OutputFormat;
use crate::layout::Screen;

pub(super) struct StatsSink<W> {
    out: W,
    format: OutputFormat,
    screen: Screen,
    /// Whether to suggest enums.
    suggests: bool,
    table: Option<TableSummary>,
    is_empty: bool,
}

impl<W> StatsSink<W> {
    pub(super) fn new(out: W, format: OutputFormat, screen: Screen, suggests: bool) -> Self {
        Self {
            out,
            format,
            screen,
            suggests,
            table: None,
            is_empty: true,
        }
    }
}

impl<W: Write + Send> Sink for StatsSink<W> {
    type Encoder = Tallier;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> Tallier {
        Tallier
    }

    fn start_table(&mut self, table: &TableStart, _: &mut Diagnostics) -> io::Result<()> {
        self.table = Some(TableSummary::new(table.schema.clone()));
        Ok(())
    }

    fn write_rows(&mut self, tallies: Tallies) -> io::Result<()> {
        if let Some(table) = &mut self.table {
            table.merge(&tallies);
        }
        Ok(())
    }

    fn end_table(&mut self) -> io::Result<()> {
        let Some(table) = self.table.take() else {
            return Ok(());
        };
        let (out, is_first) = (&mut self.out, std::mem::take(&mut self.is_empty));
        match self.format {
            OutputFormat::Json => json::write_table(out, &table, is_first, self.suggests),
            OutputFormat::Human => {
                if !is_first {
                    writeln!(out)?;
                }
                human::write_table(out, &table, self.screen, self.suggests)
            }
        }
    }

    fn finish(mut self) -> io::Result<()> {
        match self.format {
            OutputFormat::Json => json::write_end(&mut self.out, self.is_empty),
            OutputFormat::Human if self.is_empty => writeln!(self.out, "0 tables"),
            OutputFormat::Human => Ok(()),
        }
    }
}
