//! From a rule to each output format. A format for tables gets its grids.

use dwd::{Document, GridStyle};
use pipetab_convert::plumbing::{MemorySource, PageHeader};
use pipetab_core::message;
use pipetab_core::plumbing::option;

use super::rules::write_whole;
use super::{Destination, tables};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::job::Job;

pub(super) fn write_rule(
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
    job.found
        .push(dwd::plumbing::omission_notice(rule, has_header));
    Ok(())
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
