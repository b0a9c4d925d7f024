//! A lookup table from a grid with a row for each value.

use std::collections::HashMap;

use indexmap::IndexMap;
use pipetab_core::plumbing::plural;

use super::layout;
use super::rule_text::{InputPosition, RuleText};
use super::sheet::{GridTable, HEADER, text};
use crate::codes;

/// The keys of one dimension by label, each with its first row and its columns.
type Keys = IndexMap<String, (InputPosition, Vec<u32>)>;

/// Adds the table. Each row of the grid owns one of its columns.
pub(super) fn table(sheet: GridTable<'_>, value: usize, rule: &mut RuleText<'_>) {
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
            rule.report(
                position,
                codes::DUPLICATE_ROW,
                message,
                "remove one row, or correct its keys",
            );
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
