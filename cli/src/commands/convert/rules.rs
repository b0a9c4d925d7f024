//! From a rule to each output format, and from a grid to a rule.

use std::io::Write;

use dwd::{Document, GridStyle};
use pipetab_convert::plumbing::{Preface, TableSink, Tables, convert};
use pipetab_core::plumbing::{Source, json};

use super::{Job, Target, tables};
use crate::failure::Failure;

pub(super) fn write(rule: &Document, job: &mut Job<'_>) -> Result<(), Failure> {
    match job.target.grid_style() {
        Some(style) => write_grids(rule, style, job),
        None if job.args.table.is_some() => Err(Failure::usage(
            "a DWD rule has no named tables",
            "leave out `--table`",
        )),
        None => write_whole(rule, job),
    }
}

/// Writes the rule that the one table of `source` is the grid of.
pub(super) fn write_grid_as_rule(
    source: &mut dyn Source,
    job: &mut Job<'_>,
) -> Result<(), Failure> {
    let mut grid = None;
    let read = convert(source, TableSink::new(&mut grid), job.options(), job.found);
    read.map_err(|error| job.failed(error))?;
    let grid = grid.ok_or_else(|| job.input.rejected("has no table to make a rule from"))?;
    let rule = dwd::plumbing::read_grid(&grid, job.found);
    write_whole(
        &rule.ok_or_else(|| job.input.rejected("cannot be made into a rule"))?,
        job,
    )
}

fn write_whole(rule: &Document, job: &mut Job<'_>) -> Result<(), Failure> {
    let mut text = String::new();
    if job.target == Target::Dwd {
        let refusal = |error| {
            job.input
                .rejected(format!("cannot be written as DWD: {error}"))
        };
        text = rule.to_text().map_err(refusal)?;
    } else {
        dwd::plumbing::write_json(rule, &mut text, job.found);
        if job.target == Target::Ndjson {
            json::write_compact(&std::mem::take(&mut text), &mut text);
        }
    }
    if job.args.policy.fails(job.found) {
        return Err(job.input.invalid());
    }
    writeln!(job.out, "{}", text.trim_end()).map_err(|error| job.out.failed(error))
}

fn write_grids(rule: &Document, style: GridStyle, job: &mut Job<'_>) -> Result<(), Failure> {
    let grids = dwd::plumbing::grids(rule, style).map_err(|errors| {
        job.found.absorb(errors);
        job.input.rejected("cannot be written as a grid")
    })?;
    let preface = (style == GridStyle::Readable).then(|| preface(rule));
    let notice = dwd::plumbing::left_behind(rule, preface.is_some());
    tables::write(&mut Tables::new(grids), preface, job)?;
    job.found.push(notice);
    Ok(())
}

fn preface(rule: &Document) -> Preface {
    let summary = dwd::plumbing::summary(rule);
    let periods = summary.in_effect.into_iter();
    Preface {
        title: summary.title,
        facts: periods
            .map(|period| ("In effect".to_owned(), period))
            .collect(),
        grid: true,
    }
}
