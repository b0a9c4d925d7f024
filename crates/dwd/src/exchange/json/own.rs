//! Importing the JSON that pipetab writes, which gives back the same rule.

use pipetab_core::plumbing::{did_you_mean, json, quote};

use super::metadata::{IfUnwritable, flatten};
use super::value::{JsonObject, JsonSlice, invalid};
use super::write::TABLE;
use crate::codes;
use crate::exchange::rule_text::{InputPosition, RuleText};
use crate::file::metadata::{RULE_ID, VERSION};
use crate::file::record::LineNumber;
use crate::file::{Cell, Document, Form, Row, TruthTable};

/// A row, and whether its `columns` were given.
struct Given {
    position: InputPosition,
    row: Row,
    has_columns: bool,
}

pub(super) fn read(mut root: JsonObject<'_>, rule: &mut RuleText<'_>) -> Option<Document> {
    let table = root.take(TABLE).filter(|table| !table.is_null());
    for key in [RULE_ID, VERSION] {
        if root.get(key).is_none() {
            let message = format!("the rule has no `{key}`");
            let help = "add it; every rule has a UUID and a version";
            rule.report(root.position, codes::MISSING_KEY, message, help);
        }
    }
    for entry in flatten(root, IfUnwritable::Refuse, rule) {
        rule.entry(entry.position, &entry.key, &entry.value);
    }
    let rows = table.and_then(|table| truth_table(table, rule));
    let document = rule.read()?;
    if let Some((rows, table)) = rows.zip(document.truth_table()) {
        compare(&rows, table, rule);
    }
    (!rule.has_failed()).then_some(document)
}

/// Reads an object that may have only the members `names`, since a mistyped one would be lost.
fn object<'a>(
    json: JsonSlice<'a>,
    names: &[&str],
    rule: &mut RuleText<'_>,
) -> Option<JsonObject<'a>> {
    let object = json.expect_object(rule)?;
    let mut is_known = true;
    for (name, (written, _)) in &object.members {
        if names.contains(&name.as_str()) {
            continue;
        }
        let help = did_you_mean(name, names.iter().copied());
        let help = help.unwrap_or_else(|| format!("it may have `{}`", names.join("`, `")));
        let message = format!("this object has no place for {}", quote(name));
        invalid(written.position, message, &help, rule);
        is_known = false;
    }
    is_known.then_some(object)
}

fn truth_table(json: JsonSlice<'_>, rule: &mut RuleText<'_>) -> Option<Vec<Given>> {
    let mut table = object(json, &["form", "columns", "rows", "cells"], rule)?;
    let form = match table.take("form") {
        Some(form) => Some(form.expect(
            serde_json::from_str::<Form>(form.text).ok(),
            "`coordinates` or `array`",
            rule,
        )?),
        None => None,
    };
    let index = table.require("columns", rule)?;
    let columns = index.expect_each(rule, column)?;
    rule.index(index.position, &columns);
    let rows = table
        .take("rows")
        .and_then(|rows| rows.expect_each(rule, row));
    let rows = rows.unwrap_or_default();
    let is_array = |given: &Given| given.row.values.is_some();
    let due = form
        .map(|form| form == Form::Array)
        .or(rows.first().map(is_array));
    if let Some(other) = rows.iter().find(|given| Some(is_array(given)) != due) {
        let help = "in array form every row has `values`, and in coordinates form none has";
        let message = "this row is not in the form of its table";
        rule.report(other.position, codes::MIXED_FORMS, message, help);
    }
    table
        .take("cells")
        .and_then(|cells| cells.expect_each(rule, cell));
    Some(rows)
}

fn column(json: JsonSlice<'_>, rule: &mut RuleText<'_>) -> Option<u32> {
    let number = json.text.parse().ok().filter(|&number| number > 0);
    json.expect(number, "a column number from 1", rule)
}

fn row(json: JsonSlice<'_>, rule: &mut RuleText<'_>) -> Option<Given> {
    let mut object = object(
        json,
        &["id", "label", "expression", "columns", "values"],
        rule,
    )?;
    let id = object.require("id", rule)?.expect_spelled(rule)?;
    let label = label(&mut object, rule)?;
    let columns = match object.take("columns") {
        Some(columns) => Some(columns.expect_each(rule, column)?),
        None => None,
    };
    let values = match object.take("values") {
        Some(values) => Some(values.expect_each(rule, JsonSlice::expect_spelled)?.into()),
        None => None,
    };
    let has_columns = columns.is_some();
    let row = Row {
        id,
        label: label.into(),
        columns: columns.unwrap_or_default().into(),
        values,
        line: LineNumber::default(),
    };
    rule.row(json.position, &row);
    Some(Given {
        position: json.position,
        row,
        has_columns,
    })
}

fn label(row: &mut JsonObject<'_>, rule: &mut RuleText<'_>) -> Option<String> {
    let expression = row.take("expression");
    if let (Some(expression), None) = (expression, row.get("label")) {
        return Some(expression.compact());
    }
    let label = row.require("label", rule)?.expect_string(rule)?;
    let disagrees = |expression: &JsonSlice<'_>| {
        json::check(&label).is_err() || !expression.agrees_with(JsonSlice::new(&label, 0))
    };
    if let Some(expression) = expression.filter(disagrees) {
        let message = format!("`expression` disagrees with the `label` {}", quote(&label));
        let help = "remove the one that is out of date; either is enough";
        invalid(expression.position, message, help, rule);
    }
    Some(label)
}

fn cell(json: JsonSlice<'_>, rule: &mut RuleText<'_>) -> Option<()> {
    let mut object = object(json, &["id", "value", "column"], rule)?;
    let cell = Cell {
        id: object.require("id", rule)?.expect_spelled(rule)?,
        value: object.require("value", rule)?.expect_spelled(rule)?,
        column: column(object.require("column", rule)?, rule)?,
        line: LineNumber::default(),
    };
    rule.cell(json.position, &cell);
    Some(())
}

/// Checks that each row was read back in the form, and with the `columns`, that the JSON gave. The
/// text of a row in array form records neither.
fn compare(rows: &[Given], table: &TruthTable, rule: &mut RuleText<'_>) {
    for (given, read) in rows.iter().zip(table.rows()) {
        if given.row.values != read.values {
            let message = "without any `00` or `01`, this table would be read in coordinates form";
            let help = "give its rows `columns` alone";
            return rule.report(given.position, codes::MIXED_FORMS, message, help);
        }
        if given.has_columns && given.row.columns != read.columns {
            let message = "`columns` are not those where `values` holds `01`";
            let help = "correct one, or remove `columns`";
            invalid(given.position, message, help, rule);
        }
    }
}
