//! What is shown of a DWD rule.

use std::io::{self, Write};

use clap::builder::styling::Style;
use dwd::plumbing::NO_GRID;
use dwd::{Document, GridStyle};
use pipetab_core::{Diagnostics, Table, Type};

use crate::layout::{BOLD, Screen};

/// Writes the title and where the rule is in effect, with a blank line after them.
pub(super) fn write_summary(
    rule: &Document,
    screen: Screen,
    out: &mut impl Write,
) -> io::Result<()> {
    let summary = dwd::plumbing::summary(rule);
    let title = (summary.title).unwrap_or_else(|| format!("Rule {}", rule.rule_id()));
    screen.paragraph(out, &title, BOLD)?;
    for period in summary.in_effect {
        screen.paragraph(out, &format!("In effect: {period}"), Style::new())?;
    }
    writeln!(out)
}

/// Its grids, or its metadata if it has none.
pub(super) fn tables(rule: &Document) -> Result<Vec<Table>, Diagnostics> {
    match rule.to_grids(GridStyle::Readable) {
        Err(errors) if errors.iter().all(|it| it.code() == NO_GRID) => Ok(vec![metadata(rule)]),
        grids => grids,
    }
}

fn metadata(rule: &Document) -> Table {
    let blank = Table::builder("metadata")
        .column("key", Type::String)
        .column("value", Type::String);
    let table = rule.metadata().iter().fold(blank, |table, entry| {
        table.row([entry.key().into(), entry.value().into()])
    });
    table.build().expect("each row has two strings")
}
