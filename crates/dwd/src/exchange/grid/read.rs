//! A rule from a decision grid, and a lookup table from a grid with a row for each value.

use std::collections::HashMap;

use indexmap::IndexMap;
use pipetab_core::plumbing::{did_you_mean, nearest, plural, quote};
use pipetab_core::{Diagnostics, Table};

use super::cells::{GridTable, HEADER, is, text};
use super::{EXPRESSION, FUNCTION, ID, INPUT, OUTPUT, VALUE, read_sheet};
use crate::codes;
use crate::exchange::layout;
use crate::exchange::layout::{Function, Statement};
use crate::exchange::rule_text::{InputPosition, RuleText};
use crate::file::Document;
use crate::rule::declare::Declarations;

/// Like [`Document::from_grid`], but reports into the caller's list.
pub fn read_grid(
    grid: &Table,
    declarations: Declarations<'_>,
    found: &mut Diagnostics,
) -> Option<Document> {
    let sheet = GridTable(grid);
    let mut rule = RuleText::new(&sheet, found);
    rule.fresh_id(HEADER);
    rule.version(HEADER);
    let first = |word| sheet.find(word).next();
    let [has_if, has_then] = read_sheet::marks(sheet);
    match (
        first(FUNCTION),
        first(EXPRESSION),
        sheet.find(VALUE).next_back(),
    ) {
        (Some(function), Some(expression), _) => decision(sheet, function, expression, &mut rule),
        (.., value) if has_if && has_then || (has_if || has_then) && value.is_none() => {
            return read_sheet::read(sheet, &mut rule).into_rule(declarations, &mut rule);
        }
        (.., Some(value)) => lookup(sheet, value, &mut rule),
        (None, ..) => lacks(sheet, FUNCTION, &mut rule),
        (Some(_), ..) => lacks(sheet, EXPRESSION, &mut rule),
    }
    if declarations.is_empty() {
        rule.read()
    } else {
        rule.read_declaring(declarations)
    }
}

fn lacks(sheet: GridTable<'_>, word: &str, rule: &mut RuleText<'_>) {
    let help = match nearest(word, sheet.headings().map(|(_, heading)| heading)) {
        Some(typed) => format!("rename {}, if that was meant", quote(typed)),
        None => {
            "a sheet has columns `if KEY` and `then KEY`; \
                 a decision grid has `function`, `id`, `expression` and a column for each scenario; \
                 a lookup grid has a column for each dimension, and `value`"
                .to_owned()
        }
    };
    let message = format!("the table is not a grid: it has no column `{word}`");
    rule.report(HEADER, codes::INVALID_GRID, message, &help);
}

fn decision(sheet: GridTable<'_>, function: usize, expression: usize, rule: &mut RuleText<'_>) {
    let id = sheet.find(ID).next();
    let mut scenarios = sheet.others(&[Some(function), id, Some(expression)], "scenario", rule);
    let is_blank = |&(column, _): &(usize, &str)| {
        sheet
            .rows()
            .all(|(_, row)| text(row, column).trim().is_empty())
    };
    // A grid that is yet to be filled in keeps its scenarios.
    if !scenarios.iter().all(is_blank) {
        for (_, name) in scenarios.extract_if(.., |scenario| is_blank(scenario)) {
            let message = format!("the column {} is empty, and was left out", quote(name));
            let help = "as a scenario, it would match every case and assert nothing";
            rule.report(HEADER, codes::EMPTY_SCENARIO, message, help);
        }
    }
    let mut statements = Vec::new();
    for (position, row) in sheet.rows() {
        let function = read_function(&text(row, function), position, rule);
        let id = id.map(|id| text(row, id)).unwrap_or_default();
        let label = text(row, expression);
        if label.trim().is_empty() && id.trim().is_empty() {
            let help = "say what the condition or the assertion is, or remove the row";
            let message = "the row has no expression";
            rule.report(position, codes::INVALID_GRID, message, help);
        }
        let id = read_id(id.trim(), position, rule);
        let mut cells = Vec::new();
        for (at, &(column, name)) in scenarios.iter().enumerate() {
            if let Some(truth) = rule.truth(position, &text(row, column), name) {
                cells.push((at, truth, position));
            }
        }
        statements.extend(function.map(|function| Statement {
            position,
            function,
            id,
            label,
            cells,
        }));
    }
    check_ids(&statements, rule);
    let names: Vec<_> = scenarios
        .iter()
        .map(|(_, name)| (HEADER, (*name).to_owned()))
        .collect();
    if !names.is_empty() && !statements.is_empty() {
        layout::table(rule, HEADER, &names, &statements);
    }
}

fn read_function(word: &str, position: InputPosition, rule: &mut RuleText<'_>) -> Option<Function> {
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
    rule.report(position, codes::INVALID_GRID, message, help);
    None
}

fn read_id(text: &str, position: InputPosition, rule: &mut RuleText<'_>) -> Option<String> {
    let id = text.to_ascii_uppercase();
    if layout::is_id_under("W3", &id) {
        return Some(id);
    }
    if !text.is_empty() {
        let message = format!("{} is not the id of an expression", quote(text));
        let help = "write `W3.1`, `W3.2` and so on, or leave it blank to have one chosen";
        rule.report(position, codes::INVALID_GRID, message, help);
    }
    None
}

/// Reports repeated ids. An id may appear twice only for one expression that is both a condition
/// and an assertion.
fn check_ids(statements: &[Statement], rule: &mut RuleText<'_>) {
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
                    rule.name(other.position)
                );
                let help = "give it another, or leave it blank to have one chosen";
                rule.report(statement.position, codes::DUPLICATE_ROW, message, help);
            }
            None => earlier.push(statement),
        }
    }
}

/// The keys of one dimension by label, each with its first row and its columns.
type Keys = IndexMap<String, (InputPosition, Vec<u32>)>;

/// Adds a lookup table. Each row of the grid owns one of its columns.
fn lookup(sheet: GridTable<'_>, value: usize, rule: &mut RuleText<'_>) {
    let dimensions = sheet.others(&[Some(value)], "dimension", rule);
    let count = sheet.rows().count();
    if rule.has_failed() {
        return;
    }
    let Some(all) = layout::index(rule, HEADER, count, &plural(count, "value")) else {
        return;
    };
    let mut keys = vec![Keys::new(); dimensions.len()];
    let (mut values, mut seen) = (Vec::new(), HashMap::new());
    for ((position, row), &column) in sheet.rows().zip(&all) {
        let mut id = String::new();
        for (dimension, (&(at, _), keys)) in (1..).zip(dimensions.iter().zip(&mut keys)) {
            let label = text(row, at).trim().to_owned();
            if !label.is_empty() {
                let key = keys.entry(label);
                id += &format!("_K{dimension}.{}", key.index() + 1);
                key.or_insert((position, Vec::new())).1.push(column);
            }
        }
        let earlier = *seen.entry(id.clone()).or_insert(position);
        if id.is_empty() {
            let help = "fill in the dimensions that lead to it";
            rule.report(position, codes::INVALID_GRID, "the value has no key", help);
        } else if earlier != position {
            let message = format!("these keys are already on {}", rule.name(earlier));
            let help = "remove one row, or correct its keys";
            rule.report(position, codes::DUPLICATE_ROW, message, help);
        } else if row.get(value).is_some_and(|value| !value.is_null()) {
            values.push((position, format!("V{id}"), text(row, value), column));
        }
    }
    for (dimension, ((_, name), keys)) in (1..).zip(dimensions.iter().zip(keys)) {
        rule.listing(HEADER, &format!("K{dimension}"), name, all.iter().copied());
        for (key, (label, (position, columns))) in (1..).zip(keys) {
            rule.listing(position, &format!("K{dimension}.{key}"), &label, columns);
        }
    }
    for (position, id, label, column) in values {
        rule.listing(position, &id, &label, [column]);
    }
}
