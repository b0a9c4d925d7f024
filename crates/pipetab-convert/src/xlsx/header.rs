//! From the header row to the names of the columns.

use std::collections::HashMap;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::quote;

use super::address::Address;
use super::cell::Cell;
use super::sheet::Sheet;
use super::{codes, title};
use crate::csv::{stand_in_name, trim_name};

/// The names of `columns`, as row `row` gives them, or `None` if one is there twice.
pub(super) fn names(
    sheet: &Sheet,
    row: u32,
    columns: &[u32],
    diagnostics: &mut Diagnostics,
) -> Option<Vec<String>> {
    // Under two rows of headings, a name that needs only one is merged down over both.
    let merged_down: HashMap<_, _> = (sheet.merges.iter())
        .filter(|merge| merge.start().row < row && merge.end().row == row)
        .map(|merge| (merge.start().column, *merge.start()))
        .collect();
    let cell = |at: Address| {
        let found = sheet.cells.binary_search_by_key(&at, |cell| cell.at);
        found.ok().map(|found| &sheet.cells[found])
    };
    let mut names = Vec::with_capacity(columns.len());
    let mut places = HashMap::new();
    let (mut padded, mut distinct) = (false, true);
    for &column in columns {
        let at = Address { row, column };
        let named = cell(at).or_else(|| cell(*merged_down.get(&column)?));
        let text = named
            .and_then(|cell| cell.content.spell())
            .unwrap_or_default();
        let name = trim_name(&text);
        let first = *places.entry(name.to_owned()).or_insert(at);
        if !name.is_empty() && first != at {
            distinct = false;
            let message = format!("duplicate column name {}", quote(name));
            let mistake = at.report(&sheet.name, codes::DUPLICATE_COLUMN, message);
            diagnostics.push(mistake.with_help(format!("{first} has this name; rename one")));
        } else if !name.is_empty() && name != text && !std::mem::replace(&mut padded, true) {
            let message = "the spaces around column names are left out";
            diagnostics.push(at.report(&sheet.name, codes::PADDED_HEADER, message));
        }
        names.push(name.to_owned());
    }
    for ((position, &column), name) in (1..).zip(columns).zip(&mut names) {
        if name.is_empty() {
            *name = stand_in_name(position, |name| places.contains_key(name));
            let message = format!("the column has no name, so it is called {}", quote(name));
            let warning =
                Address { row, column }.report(&sheet.name, codes::UNNAMED_COLUMN, message);
            diagnostics.push(warning.with_help("give it a name in the header"));
        }
    }
    distinct.then_some(names)
}

/// Warns of a header that may be the first row of a table that has none.
pub(super) fn check_for_values(sheet: &str, header: &[Cell], diagnostics: &mut Diagnostics) {
    let mut values =
        (header.iter()).filter(|cell| !cell.content.is_text() && !title::is_period(&cell.content));
    if let Some((at, text)) = values.find_map(|cell| Some((cell.at, cell.content.spell()?))) {
        let message = format!(
            "{} looks like a value, but is taken for a column's name",
            quote(&text)
        );
        let warning = at.report(sheet, codes::VALUE_IN_HEADER, message);
        diagnostics.push(warning.with_help("if this row is data, add a header above it"));
    }
}
