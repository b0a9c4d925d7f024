//! From a rule to each output format, and from a grid to a rule.

use dwd::{Document, GridStyle};
use pipetab_convert::plumbing::{
    ConvertError, MemorySource, PageHeader, SelectionError, TableSink, convert,
};
use pipetab_core::message;
use pipetab_core::plumbing::{Source, json, option};

use super::{Destination, tables};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::job::{self, Job};

pub(super) fn write(
    rule: &Document,
    to: Format,
    destination: Destination<'_>,
    job: &mut Job<'_>,
) -> Result<()> {
    let style = match to {
        Format::Json | Format::Ndjson | Format::Dwd if job.options.table.is_some() => {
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
    job.found.push(dwd::plumbing::left_behind(rule, has_header));
    Ok(())
}

/// Writes the rule that the one table of `source` is the grid of.
pub(super) fn write_grid_as_rule(
    source: &mut dyn Source,
    destination: Destination<'_>,
    job: &mut Job<'_>,
) -> Result<()> {
    let mut grid = None;
    let sink = TableSink::new(&mut grid);
    let read = convert(source, sink, job.options.pipeline(), &mut job.found);
    read.map_err(|error| match error {
        // The usual help offers a file for each table, and a rule is one file.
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
    let rule = dwd::plumbing::read_grid(&grid, &mut job.found);
    let rule = rule.ok_or_else(|| job.refused("cannot be made into a rule"))?;
    write_whole(&rule, Format::Dwd, destination, job)
}

fn write_whole(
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

fn page_header(rule: &Document) -> PageHeader {
    let summary = dwd::plumbing::summary(rule);
    let periods = summary.in_effect.into_iter();
    PageHeader {
        title: summary.title,
        facts: Vec::from_iter(periods.map(|period| ("In effect".to_owned(), period))),
        grid: true,
    }
}
