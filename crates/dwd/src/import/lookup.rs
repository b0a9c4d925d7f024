//! A lookup table from a grid with a row for each value.

use std::collections::HashMap;

use indexmap::IndexMap;
use pipetab_core::plumbing::plural;

use super::draft::{Draft, Spot};
use super::layout;
use super::sheet::{HEADER, Sheet, text};
use crate::codes;

/// The keys of one dimension by label, each with its first row and its columns.
type Keys = IndexMap<String, (Spot, Vec<u32>)>;

/// Adds the table. Each row of the grid owns one of its columns.
pub(super) fn table(sheet: Sheet<'_>, value: usize, draft: &mut Draft<'_>) {
    let dimensions = sheet.others(&[Some(value)], "dimension", draft);
    let count = sheet.rows().count();
    if draft.has_failed() {
        return;
    }
    let Some(all) = layout::index(draft, HEADER, count, &plural(count, "value")) else {
        return;
    };
    let mut keys = vec![Keys::new(); dimensions.len()];
    let (mut values, mut seen) = (Vec::new(), HashMap::new());
    for ((spot, row), &column) in sheet.rows().zip(&all) {
        let mut id = String::new();
        for (dimension, (&(at, _), keys)) in (1..).zip(dimensions.iter().zip(&mut keys)) {
            let label = text(row, at).trim().to_owned();
            if !label.is_empty() {
                let key = keys.entry(label);
                id += &format!("_K{dimension}.{}", key.index() + 1);
                key.or_insert((spot, Vec::new())).1.push(column);
            }
        }
        let earlier = *seen.entry(id.clone()).or_insert(spot);
        if id.is_empty() {
            let help = "fill in the dimensions that lead to it";
            draft.report(spot, codes::INVALID_GRID, "the value has no key", help);
        } else if earlier != spot {
            let message = format!("these keys are already on {}", draft.name(earlier));
            draft.report(
                spot,
                codes::DUPLICATE_ROW,
                message,
                "remove one row, or correct its keys",
            );
        } else if row.get(value).is_some_and(|value| !value.is_null()) {
            values.push((spot, format!("V{id}"), text(row, value), column));
        }
    }
    for (dimension, ((_, name), keys)) in (1..).zip(dimensions.iter().zip(keys)) {
        draft.listing(HEADER, &format!("K{dimension}"), name, all.iter().copied());
        for (key, (label, (spot, columns))) in (1..).zip(keys) {
            draft.listing(spot, &format!("K{dimension}.{key}"), &label, columns);
        }
    }
    for (spot, id, label, column) in values {
        draft.listing(spot, &id, &label, [column]);
    }
}
