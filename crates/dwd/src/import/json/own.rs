//! The JSON that pipetab writes, back to the same rule.

use pipetab_core::plumbing::{did_you_mean, json, quote};

use super::expect::{Object, invalid};
use super::metadata::{Misfit, flatten};
use super::value::Json;
use crate::import::draft::{Draft, Spot};
use crate::json::TABLE;
use crate::metadata::{RULE_ID, VERSION};
use crate::record::LineNumber;
use crate::{Cell, Document, Form, Row, TruthTable, codes};

/// A row, and whether its `columns` were given.
struct Given {
    spot: Spot,
    row: Row,
    has_columns: bool,
}

pub(super) fn read(mut root: Object<'_>, draft: &mut Draft<'_>) -> Option<Document> {
    let table = root.take(TABLE).filter(|table| !table.is_null());
    for key in [RULE_ID, VERSION] {
        if root.get(key).is_none() {
            let message = format!("the rule has no `{key}`");
            draft.report(
                root.spot,
                codes::MISSING_KEY,
                message,
                "add it; every rule has a UUID and a version",
            );
        }
    }
    for entry in flatten(root, Misfit::Refuse, draft) {
        draft.entry(entry.spot, &entry.key, &entry.value);
    }
    let rows = table.and_then(|table| truth_table(table, draft));
    let document = draft.read()?;
    if let Some((rows, table)) = rows.zip(document.truth_table()) {
        compare(&rows, table, draft);
    }
    (!draft.has_failed()).then_some(document)
}

/// An object with no members but these, since a mistyped one would be lost.
fn object<'a>(json: Json<'a>, names: &[&str], draft: &mut Draft<'_>) -> Option<Object<'a>> {
    let object = json.expect_object(draft)?;
    let mut is_known = true;
    for (name, (written, _)) in object
        .members
        .iter()
        .filter(|(name, _)| !names.contains(&name.as_str()))
    {
        let help = did_you_mean(name, names.iter().copied());
        let help = help.unwrap_or_else(|| format!("it may have `{}`", names.join("`, `")));
        invalid(
            written.spot,
            format!("this object has no place for {}", quote(name)),
            &help,
            draft,
        );
        is_known = false;
    }
    is_known.then_some(object)
}

fn truth_table(json: Json<'_>, draft: &mut Draft<'_>) -> Option<Vec<Given>> {
    let mut table = object(json, &["form", "columns", "rows", "cells"], draft)?;
    let form = match table.take("form") {
        Some(form) => Some(form.expect(
            serde_json::from_str::<Form>(form.text).ok(),
            "`coordinates` or `array`",
            draft,
        )?),
        None => None,
    };
    let index = table.require("columns", draft)?;
    let columns = index.expect_each(draft, column)?;
    draft.index(index.spot, &columns);
    let rows = table
        .take("rows")
        .and_then(|rows| rows.expect_each(draft, row));
    let rows = rows.unwrap_or_default();
    let is_array = |given: &Given| given.row.values.is_some();
    let due = form
        .map(|form| form == Form::Array)
        .or(rows.first().map(is_array));
    if let Some(other) = rows.iter().find(|given| Some(is_array(given)) != due) {
        let help = "in array form every row has `values`, and in coordinates form none has";
        draft.report(
            other.spot,
            codes::MIXED_FORMS,
            "this row is not in the form of its table",
            help,
        );
    }
    table
        .take("cells")
        .and_then(|cells| cells.expect_each(draft, cell));
    Some(rows)
}

fn column(json: Json<'_>, draft: &mut Draft<'_>) -> Option<u32> {
    let number = json.text.parse().ok().filter(|&number| number > 0);
    json.expect(number, "a column number from 1", draft)
}

fn row(json: Json<'_>, draft: &mut Draft<'_>) -> Option<Given> {
    let mut object = object(
        json,
        &["id", "label", "expression", "columns", "values"],
        draft,
    )?;
    let id = object.require("id", draft)?.expect_spelled(draft)?;
    let label = label(&mut object, draft)?;
    let columns = match object.take("columns") {
        Some(columns) => Some(columns.expect_each(draft, column)?),
        None => None,
    };
    let values = match object.take("values") {
        Some(values) => Some(values.expect_each(draft, Json::expect_spelled)?.into()),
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
    draft.row(json.spot, &row);
    Some(Given {
        spot: json.spot,
        row,
        has_columns,
    })
}

fn label(row: &mut Object<'_>, draft: &mut Draft<'_>) -> Option<String> {
    let expression = row.take("expression");
    if let (Some(expression), None) = (expression, row.get("label")) {
        return Some(expression.compact());
    }
    let label = row.require("label", draft)?.expect_string(draft)?;
    let disagrees = |expression: &Json<'_>| {
        json::check(&label).is_err() || !expression.agrees_with(Json::new(&label, 0))
    };
    if let Some(expression) = expression.filter(disagrees) {
        let message = format!("`expression` disagrees with the `label` {}", quote(&label));
        invalid(
            expression.spot,
            message,
            "remove the one that is out of date; either is enough",
            draft,
        );
    }
    Some(label)
}

fn cell(json: Json<'_>, draft: &mut Draft<'_>) -> Option<()> {
    let mut object = object(json, &["id", "value", "column"], draft)?;
    let cell = Cell {
        id: object.require("id", draft)?.expect_spelled(draft)?,
        value: object.require("value", draft)?.expect_spelled(draft)?,
        column: column(object.require("column", draft)?, draft)?,
        line: LineNumber::default(),
    };
    draft.cell(json.spot, &cell);
    Some(())
}

/// Checks what the text of an array-form row does not carry: its form, and its `columns`.
fn compare(rows: &[Given], table: &TruthTable, draft: &mut Draft<'_>) {
    for (given, read) in rows.iter().zip(table.rows()) {
        if given.row.values != read.values {
            let message = "without any `00` or `01`, this table would be read in coordinates form";
            return draft.report(
                given.spot,
                codes::MIXED_FORMS,
                message,
                "give its rows `columns` alone",
            );
        }
        if given.has_columns && given.row.columns != read.columns {
            let message = "`columns` are not those where `values` holds `01`";
            invalid(
                given.spot,
                message,
                "correct one, or remove `columns`",
                draft,
            );
        }
    }
}
