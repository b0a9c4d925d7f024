//! From a rule to each output format, and from a grid to a rule.

use dwd::{Document, GridStyle};
use pipetab_convert::plumbing::{MemorySource, PageHeader, SelectionError, TableSink};
use pipetab_core::plumbing::{Source, json};

use super::{Destination, Job, Outcome, Target, tables};
use crate::failure::Failure;

pub(super) fn write(rule: &Document, to: Destination<'_>, job: &mut Job<'_>) -> Outcome {
    match job.target.grid_style() {
        Some(style) => write_grids(rule, style, to, job),
        None if job.args.reading.table.is_some() => Err(Failure::usage(
            "a DWD rule has no named tables",
            "leave out `--table`",
        )),
        None => write_whole(rule, to, job),
    }
}

/// Writes the rule that the one table of `source` is the grid of.
pub(super) fn write_grid_as_rule(
    source: &mut dyn Source,
    to: Destination<'_>,
    job: &mut Job<'_>,
) -> Outcome {
    let (mut grid, input) = (None, job.reading.input);
    let carried = job.reading.carry(source, TableSink::new(&mut grid));
    let carried = carried.map_err(|failure| match failure {
        // The usual hint offers a folder, which a rule cannot go to.
        Failure::Selection(error @ SelectionError::Several { .. }) => {
            Failure::usage(error.to_string(), "pick the grid with `--table NAME`")
        }
        other => other,
    });
    if let Err(error) = carried? {
        return Ok(Err(error));
    }
    let grid = grid.ok_or_else(|| input.rejected("has no table to make a rule from"))?;
    let rule = dwd::plumbing::read_grid(&grid, &mut job.reading.found);
    write_whole(
        &rule.ok_or_else(|| input.rejected("cannot be made into a rule"))?,
        to,
        job,
    )
}

fn write_whole(rule: &Document, to: Destination<'_>, job: &mut Job<'_>) -> Outcome {
    let Destination::Whole(out) = to else {
        return Err(Failure::usage(
            "a rule is one file, not a folder",
            "name a file with `-o`",
        ));
    };
    let (mut text, input) = (String::new(), job.reading.input);
    if job.target == Target::Dwd {
        text = rule
            .to_text()
            .map_err(|error| input.rejected(format!("cannot be written as DWD: {error}")))?;
    } else {
        dwd::plumbing::write_json(rule, &mut text, &mut job.reading.found);
        if job.target == Target::Ndjson {
            json::write_compact(&std::mem::take(&mut text), &mut text);
        }
    }
    if job.args.reading.policy.fails(&job.reading.found) {
        return Err(input.invalid());
    }
    Ok(writeln!(out, "{}", text.trim_end()))
}

fn write_grids(
    rule: &Document,
    style: GridStyle,
    to: Destination<'_>,
    job: &mut Job<'_>,
) -> Outcome {
    let grids = rule.to_grids(style);
    let grids =
        grids.map_err(|errors| job.reading.refused(errors, "cannot be written as a grid"))?;
    let preface = (style == GridStyle::Readable).then(|| preface(rule));
    let notice = dwd::plumbing::left_behind(rule, preface.is_some());
    job.of_rule = true;
    let written = tables::write(&mut MemorySource::new(grids), preface, to, job)?;
    job.reading.found.push(notice);
    Ok(written)
}

fn preface(rule: &Document) -> PageHeader {
    let summary = dwd::plumbing::summary(rule);
    let periods = summary.in_effect.into_iter();
    PageHeader {
        title: summary.title,
        facts: periods
            .map(|period| ("In effect".to_owned(), period))
            .collect(),
        grid: true,
    }
}
