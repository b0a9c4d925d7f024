//! From the header row to the names of the columns.

use std::collections::HashMap;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::quote;

use super::address::Address;
use super::cell::Cell;
use super::sheet::Sheet;
use super::{codes, title};
use crate::input::header::{HeaderProblem, column_names};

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
    let cells = columns.iter().map(|&column| {
        let named = cell(Address { row, column }).or_else(|| cell(*merged_down.get(&column)?));
        let text = named.and_then(|cell| cell.content.spell());
        text.unwrap_or_default().into_owned()
    });
    let address = |at: usize| Address::from((row, columns[at]));
    column_names(cells, |at, name, problem| {
        let report = |code, message: &str| address(at).report(&sheet.name, code, message);
        let name = quote(name);
        diagnostics.push(match problem {
            HeaderProblem::Duplicate(first) => report(
                codes::DUPLICATE_COLUMN,
                &format!("duplicate column name {name}"),
            )
            .with_help(format!("{} has this name; rename one", address(first))),
            HeaderProblem::Padded => {
                let message = "the spaces around column names are left out";
                report(codes::PADDED_HEADER, message)
            }
            HeaderProblem::Unnamed => {
                let message = format!("the column has no name, so it is called {name}");
                report(codes::UNNAMED_COLUMN, &message).with_help("give it a name in the header")
            }
        });
    })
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
