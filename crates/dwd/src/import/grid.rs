//! A rule from its decision grid.

use std::collections::HashMap;

use pipetab_core::plumbing::{did_you_mean, nearest, quote};
use pipetab_core::{Diagnostics, Table};

use super::draft::{Draft, Spot};
use super::layout::{self, Function, Statement};
use super::lookup;
use super::sheet::{HEADER, Sheet, is, text};
use crate::grid::{EXPRESSION, FUNCTION, ID, INPUT, OUTPUT, VALUE};
use crate::{Document, codes};

/// As [`Document::from_grid`], into the caller's list.
pub fn read_grid(grid: &Table, found: &mut Diagnostics) -> Option<Document> {
    let sheet = Sheet(grid);
    let mut draft = Draft::new(&sheet, found);
    draft.fresh_id(HEADER);
    draft.version(HEADER);
    let first = |word| sheet.find(word).next();
    match (
        first(FUNCTION),
        first(EXPRESSION),
        sheet.find(VALUE).next_back(),
    ) {
        (Some(function), Some(expression), _) => decision(sheet, function, expression, &mut draft),
        (.., Some(value)) => lookup::table(sheet, value, &mut draft),
        (None, ..) => lacks(sheet, FUNCTION, &mut draft),
        (Some(_), ..) => lacks(sheet, EXPRESSION, &mut draft),
    }
    draft.read()
}

fn lacks(sheet: Sheet<'_>, word: &str, draft: &mut Draft<'_>) {
    let help = match nearest(word, sheet.headings().map(|(_, heading)| heading)) {
        Some(typed) => format!("rename {}, if that was meant", quote(typed)),
        None => {
            "a decision grid has `function`, `id`, `expression` and a column for each scenario; \
                 a lookup grid has a column for each dimension, and `value`"
                .to_owned()
        }
    };
    let message = format!("the table is no grid: it has no column `{word}`");
    draft.report(HEADER, codes::INVALID_GRID, message, &help);
}

fn decision(sheet: Sheet<'_>, function: usize, expression: usize, draft: &mut Draft<'_>) {
    let id = sheet.find(ID).next();
    let scenarios = sheet.others(&[Some(function), id, Some(expression)], "scenario", draft);
    let mut statements = Vec::new();
    for (spot, row) in sheet.rows() {
        let function = read_function(&text(row, function), spot, draft);
        let id = id.map(|id| text(row, id)).unwrap_or_default();
        let label = text(row, expression);
        if label.trim().is_empty() && id.trim().is_empty() {
            let help = "say what the condition or the assertion is, or remove the row";
            draft.report(spot, codes::INVALID_GRID, "the row has no expression", help);
        }
        let id = read_id(id.trim(), spot, draft);
        let cell =
            |(at, &(column, name))| Some((at, draft.truth(spot, &text(row, column), name)?, spot));
        let cells = scenarios.iter().enumerate().filter_map(cell).collect();
        statements.extend(function.map(|function| Statement {
            spot,
            function,
            id,
            label,
            cells,
        }));
    }
    check_ids(&statements, draft);
    let names: Vec<_> = scenarios
        .iter()
        .map(|(_, name)| (HEADER, (*name).to_owned()))
        .collect();
    if !names.is_empty() && !statements.is_empty() {
        layout::table(draft, HEADER, &names, &statements);
    }
}

fn read_function(word: &str, spot: Spot, draft: &mut Draft<'_>) -> Option<Function> {
    let message = match word.trim() {
        _ if is(word, INPUT) => return Some(Function::Input),
        _ if is(word, OUTPUT) => return Some(Function::Output),
        "" => "the row has no function".to_owned(),
        word => format!("{} is not a function", quote(word)),
    };
    let help = did_you_mean(word, [INPUT, OUTPUT]);
    let help = help
        .as_deref()
        .unwrap_or("write `input` for a condition, or `output` for an assertion");
    draft.report(spot, codes::INVALID_GRID, message, help);
    None
}

fn read_id(text: &str, spot: Spot, draft: &mut Draft<'_>) -> Option<String> {
    let id = text.to_ascii_uppercase();
    if layout::is_id_under("W3", &id) {
        return Some(id);
    }
    if !text.is_empty() {
        let message = format!("{} is not the id of an expression", quote(text));
        let help = "write `W3.1`, `W3.2` and so on, or leave it blank to have one chosen";
        draft.report(spot, codes::INVALID_GRID, message, help);
    }
    None
}

/// An id comes twice only for one expression that is a condition and an assertion.
fn check_ids(statements: &[Statement], draft: &mut Draft<'_>) {
    let mut uses: HashMap<_, Vec<&Statement>> = HashMap::new();
    for statement in statements {
        let Some(id) = &statement.id else { continue };
        let earlier = uses.entry(id).or_default();
        let clashes = |other: &&&Statement| {
            other.function == statement.function || other.label != statement.label
        };
        match earlier.iter().find(clashes) {
            Some(other) => {
                let message = format!(
                    "the id {} is already on {}",
                    quote(id),
                    draft.name(other.spot)
                );
                let help = "give it another, or leave it blank to have one chosen";
                draft.report(statement.spot, codes::DUPLICATE_ROW, message, help);
            }
            None => earlier.push(statement),
        }
    }
}
