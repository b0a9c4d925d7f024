//! Writes a rule: whole, as DWD or JSON, or as the tables of its grid or its sheet.

use std::io;

use dwd::{Document, GridStyle};
use pipetab_convert::plumbing::{
    ConvertError, MemorySource, PageHeader, SelectionError, TableSink, convert,
};
use pipetab_core::plumbing::{Chunk, Source, json, option};
use pipetab_core::{Diagnostics, message};

use super::{Destination, tables};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::input::check_rule_size;
use crate::job::{self, Job};
use crate::options::Layout;

/// Reads the only table of `source` as a grid, and writes it as a DWD rule.
pub(super) fn write_grid_as_rule(
    source: &mut dyn Source,
    destination: Destination<'_>,
    job: &mut Job<'_>,
) -> Result<()> {
    let mut grid = None;
    let sink = TableSink::new(&mut grid);
    let mut source = GridSource { source, bytes: 0 };
    let read = convert(&mut source, sink, job.pipeline(), &mut job.found);
    read.map_err(|error| match error {
        // The usual help suggests writing a file for each table, which does not apply to a rule.
        ConvertError::Selection(error @ SelectionError::Several { .. }) => Error::usage(
            error.to_string(),
            message![
                "pick the grid with ",
                option("table").with_placeholder("NAME")
            ],
        ),
        error => job::pipeline_error(&job.name, error),
    })?;
    let grid = grid.ok_or_else(|| job.refused("has no table to make a rule from"))?;
    let rule = dwd::plumbing::read_grid(&grid, job.declarations, &mut job.found);
    let rule = rule.ok_or_else(|| job.refused("cannot be made into a rule"))?;
    write_whole(&rule, Format::Dwd, destination, job)
}

/// Wraps the source of a grid, and fails once the grid is too large to hold in memory.
struct GridSource<'a> {
    source: &'a mut dyn Source,
    bytes: u64,
}

impl Source for GridSource<'_> {
    fn next_chunk(&mut self, found: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        let chunk = self.source.next_chunk(found)?;
        self.bytes += chunk.as_ref().map_or(0, Chunk::bytes) as u64;
        check_rule_size(self.bytes).map(|()| chunk)
    }
}

pub(super) fn write_whole(
    rule: &Document,
    to: Format,
    destination: Destination<'_>,
    job: &mut Job<'_>,
) -> Result<()> {
    let Destination::One(out) = destination else {
        return Err(Error::usage(
            "a rule is one file, not a folder",
            message!["name a file with ", option("output")],
        ));
    };
    let mut text = String::new();
    if to == Format::Dwd {
        let unwritable = |error| job.refused(&format!("cannot be written as DWD: {error}"));
        text = rule.to_text().map_err(unwritable)?;
    } else {
        dwd::plumbing::write_json(rule, &mut text, &mut job.found);
        if to == Format::Ndjson {
            json::write_compact(&std::mem::take(&mut text), &mut text);
        }
    }
    if job.found.fail(job.options.strict) {
        return Err(job.invalid());
    }
    writeln!(out, "{}", text.trim_end()).map_err(Error::output)
}

pub(super) fn write_rule(
    rule: Document,
    to: Format,
    destination: Destination<'_>,
    job: &mut Job<'_>,
) -> Result<()> {
    let declared = match job.declarations.is_empty() {
        true => Some(rule),
        false => job.declarations.apply(rule, &mut job.found),
    };
    let rule = &declared.ok_or_else(|| job.invalid())?;
    let style = match to {
        _ if to != Format::Dwd && job.options.layout == Layout::Rows => {
            return write_sheet(rule, to, destination, job);
        }
        Format::Json | Format::Ndjson | Format::Dwd if job.table.is_some() => {
            return Err(Error::usage(
                "a DWD rule has no named tables",
                message!["leave out ", option("table")],
            ));
        }
        Format::Json | Format::Ndjson | Format::Dwd => {
            return write_whole(rule, to, destination, job);
        }
        Format::Markdown | Format::Html => GridStyle::Readable,
        _ => GridStyle::Exact,
    };
    let grids = rule.to_grids(style);
    let grids = grids.map_err(|errors| job.refused_for(errors, "cannot be written as a grid"))?;
    let (mut grids, header) = (MemorySource::new(grids), page_header(rule));
    tables::write(&mut grids, Some(header), to, destination, job)?;
    let has_header = style == GridStyle::Readable;
    job.found
        .push(dwd::plumbing::omission_notice(rule, has_header));
    Ok(())
}

fn write_sheet(
    rule: &Document,
    to: Format,
    destination: Destination<'_>,
    job: &mut Job<'_>,
) -> Result<()> {
    let sheet = rule.to_sheet();
    let sheet = sheet.map_err(|errors| job.refused_for(errors, "cannot be written as a sheet"))?;
    // A spreadsheet does not run `-` or a negative number as a formula. If no other cell looks like
    // a formula, the sheet is written without protective apostrophes.
    let is_harmless = |text: &str| match text.strip_prefix('-') {
        Some(rest) => rest.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.')),
        None => !text.starts_with(['=', '+', '@', '\'', '\t', '\r']),
    };
    let mut options = job.options.clone();
    options.raw_text |= sheet
        .schema()
        .columns()
        .iter()
        .all(|it| is_harmless(it.name()))
        && sheet
            .rows()
            .flat_map(|row| row.values())
            .all(|it| it.as_str().is_none_or(is_harmless));
    let mut writing = Job::new(&job.name, &options);
    writing.table = job.table;
    let header = page_header(rule);
    let mut sheet = MemorySource::new(vec![sheet]);
    let written = tables::write(&mut sheet, Some(header), to, destination, &mut writing);
    job.found.absorb(writing.found);
    written.map(|()| job.found.push(dwd::plumbing::sheet_notice(rule)))
}

fn page_header(rule: &Document) -> PageHeader {
    let summary = dwd::plumbing::summary(rule);
    let periods = summary.in_effect.into_iter();
    PageHeader {
        title: summary.title,
        facts: Vec::from_iter(periods.map(|period| ("In effect".to_owned(), period))),
        grid: true,
    }
}
