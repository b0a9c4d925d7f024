//! Naming the columns of a grid, and telling its header from a row of data, for every format.

use std::collections::HashSet;

use pipetab_core::plumbing::{Message, option, quote};
use pipetab_core::{Code, Diagnostic, Diagnostics, message};

use super::CellKind;
use crate::output::names::UniqueNames;

/// How many rows are looked at to find the header.
pub(crate) const SAMPLED_ROWS: usize = 200;

/// A format's codes for what is found in a header.
#[derive(Debug, Clone, Copy)]
pub(crate) struct HeaderCodes {
    pub(crate) duplicate: Code,
    pub(crate) padded: Code,
    pub(crate) unnamed: Code,
}

/// The names of a table that has no header.
pub(crate) fn numbered_names(width: usize) -> Vec<String> {
    (0..width).map(numbered_name).collect()
}

fn numbered_name(at: usize) -> String {
    format!("column_{}", at + 1)
}

/// A unique name for each of `cells`. `locate` makes a diagnostic at the cell with a given index,
/// and is called in the order of the cells.
pub(crate) fn column_names(
    cells: &[String],
    codes: HeaderCodes,
    mut locate: impl FnMut(usize, Code, String) -> Diagnostic,
    diagnostics: &mut Diagnostics,
) -> Vec<String> {
    let mut names = Vec::from_iter(cells.iter().map(|text| trim_name(text).to_owned()));
    let mut renamed = rename_duplicates(&mut names, String::is_empty)
        .into_iter()
        .peekable();
    let taken: HashSet<_> = names.iter().cloned().collect();
    let mut padded = false;
    for (at, (name, text)) in names.iter_mut().zip(cells).enumerate() {
        if let Some((_, message)) = renamed.next_if(|(column, _)| *column == at) {
            diagnostics.push(locate(at, codes.duplicate, message).with_help(DUPLICATE_HELP));
        } else if name.is_empty() {
            *name = numbered_name(at);
            while taken.contains(name) {
                name.push('_');
            }
            let message = format!(
                "column {} has no name, so it is called {}",
                at + 1,
                quote(name)
            );
            let warning = locate(at, codes.unnamed, message);
            diagnostics.push(warning.with_help("give it a name in the header"));
        } else if name != text && !std::mem::replace(&mut padded, true) {
            let message = "the spaces around column names are left out".to_owned();
            diagnostics.push(locate(at, codes.padded, message));
        }
    }
    names
}

pub(crate) const DUPLICATE_HELP: &str = "to choose its name, rename it in the file";

/// Adds a number to each name that an earlier column has, unless it `is_exempt`. Returns the
/// position of each renamed column with a message. A name that occurs once never changes.
pub(crate) fn rename_duplicates(
    names: &mut [String],
    is_exempt: fn(&String) -> bool,
) -> Vec<(usize, String)> {
    let (mut seen, mut unique) = (HashSet::new(), UniqueNames::default());
    let mut twins = Vec::new();
    for (at, name) in names.iter().enumerate().filter(|(_, it)| !is_exempt(it)) {
        match seen.insert(name) {
            true => drop(unique.claim(name)),
            false => twins.push(at),
        }
    }
    let rename = |at: usize| {
        let old = quote(&names[at]);
        names[at] = unique.claim(&names[at]);
        let (number, new) = (at + 1, quote(&names[at]));
        (
            at,
            format!("duplicate column name {old}, so column {number} is called {new}"),
        )
    };
    twins.into_iter().map(rename).collect()
}

/// A name without the padding that cannot be seen in a spreadsheet.
fn trim_name(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

/// One of the first rows that are not empty.
#[derive(Debug)]
pub(crate) struct RowOutline {
    /// Up to its last cell that is not empty.
    pub(crate) cells: Vec<CellKind>,
    pub(crate) after_blank: bool,
}

impl RowOutline {
    pub(super) fn filled(&self) -> impl Iterator<Item = CellKind> + Clone {
        self.cells
            .iter()
            .copied()
            .filter(|&cell| cell != CellKind::Empty)
    }
}

/// The cells of a column that are not empty.
fn column(rows: &[RowOutline], at: usize) -> impl Iterator<Item = CellKind> + Clone {
    let cells = rows
        .iter()
        .filter_map(move |row| row.cells.get(at).copied());
    cells.filter(|&cell| cell != CellKind::Empty)
}

/// Whether `header` has text above a column that is mostly values, as no row of data would.
pub(super) fn names_values(header: &RowOutline, rows: &[RowOutline]) -> bool {
    let mut names = (0..header.cells.len()).filter(|&at| header.cells[at] == CellKind::Text);
    names.any(|at| {
        let values = column(rows, at).filter(|&cell| cell != CellKind::Text);
        values.count() * 2 > column(rows, at).count()
    })
}

/// The position of a cell that makes the first of `rows` look like data, and not like names.
pub(crate) fn value_in_header(rows: &[RowOutline]) -> Option<usize> {
    let (header, below) = rows.split_first()?;
    if names_values(header, below) {
        return None;
    }
    let year = |at: usize| match header.cells.get(at) {
        Some(&CellKind::Year(year)) => Some(year),
        _ => None,
    };
    let is_like_column = |at: usize| match header.cells[at] {
        CellKind::Empty | CellKind::Text => false,
        CellKind::Year(own) => {
            let mut beside = [at.wrapping_sub(1), at + 1].into_iter().filter_map(year);
            !beside.any(|other| own.abs_diff(other) == 1)
                && column(below, at).next().is_some()
                && column(below, at).all(|cell| matches!(cell, CellKind::Year(_)))
        }
        own => {
            let alike = column(below, at).filter(|&cell| cell.is_like(own));
            below.is_empty() && own == CellKind::Number
                || alike.count() * 2 > column(below, at).count()
        }
    };
    (0..header.cells.len()).find(|&at| is_like_column(at))
}

/// The message and the help for such a cell.
pub(crate) fn value_as_name(text: &str) -> (String, Message) {
    let message = format!(
        "{} looks like a value, but is taken for a column's name",
        quote(text)
    );
    (
        message,
        message!["if this row is data, give ", option("no_header")],
    )
}
