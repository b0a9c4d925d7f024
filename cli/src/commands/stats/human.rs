//! The figures for people: a row for each column.

use std::io::{self, Write};

use clap::builder::styling::Style;
use pipetab_core::plumbing::{escape_controls, plural};
use pipetab_core::{Column, Type};

use super::summary::{Summary, TableSummary};
use crate::layout::{self, Align, BOLD, Cell, DIM, Layout, Row, Screen};

/// Each with the width that it would rather not wrap below.
const HEADINGS: [(&str, Align, usize); 5] = [
    ("column", Align::Left, 16),
    ("type", Align::Left, 16),
    ("nulls", Align::Right, 20),
    ("range", Align::Left, 26),
    ("values", Align::Left, 16),
];

pub(super) fn write_table(
    out: &mut impl Write,
    table: &TableSummary,
    screen: Screen,
    suggests: bool,
) -> io::Result<()> {
    screen.paragraph(out, table.schema.name(), BOLD.underline())?;
    let headings = HEADINGS.map(|(heading, align, floor)| layout::Column {
        heading: Cell::new(heading, BOLD),
        align,
        floor,
    });
    let rows: Vec<_> = table.columns().map(row).collect();
    Layout::new(screen, headings.into(), 1).write_page(out, &rows)?;
    screen.paragraph(out, &plural(table.rows, "row"), DIM)?;
    if suggests {
        write_suggestions(out, table)?;
    }
    Ok(())
}

fn row((column, summary): (&Column, &Summary)) -> Row {
    let ty = column.ty();
    let texts = [
        column.name(),
        &type_name(ty),
        &summary.nulls.to_string(),
        &range(ty, summary),
        &values(ty, summary),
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

fn range(ty: &Type, summary: &Summary) -> String {
    if let Some(lengths) = summary.lengths {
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
    match summary.range() {
        Some([least, greatest]) if least != greatest => format!("{least} to {greatest}"),
        Some([only, _]) => only.to_owned(),
        None => String::new(),
    }
}

fn values(ty: &Type, summary: &Summary) -> String {
    let counts = summary.counts(ty).unwrap_or_default();
    let entries = counts.into_iter().map(|(value, count)| {
        // Bare, these would pass for nothing, for padding or for a part of the list.
        if value.is_empty() || value.trim() != value || value.contains([',', '"']) {
            format!("\"{}\" ({count})", value.replace('"', "\\\""))
        } else {
            format!("{value} ({count})")
        }
    });
    entries.collect::<Vec<_>>().join(", ")
}

/// Writes one line that is never wrapped, so that it can be pasted into a shell.
fn write_suggestions(out: &mut impl Write, table: &TableSummary) -> io::Result<()> {
    let columns = table.columns();
    let fields = columns.filter_map(|(column, summary)| summary.suggestion(column));
    // Once escaped, a field would declare other values than the column has.
    let fields: Vec<_> = fields.filter(|it| escape_controls(it) == **it).collect();
    if fields.is_empty() {
        return Ok(());
    }
    let schema = fields.join(",").replace('\'', r"'\''");
    let gap = if schema.starts_with('-') { '=' } else { ' ' };
    writeln!(out, "Could be enums: --schema{gap}'{schema}'")
}
