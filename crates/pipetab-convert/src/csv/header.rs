//! From the header record to the names of the columns.

use std::collections::HashMap;

use pipetab_core::plumbing::quote;
use pipetab_core::{Diagnostic, Diagnostics, limits};

use super::codes;
use super::formula::unguard;
use super::split::Record;

/// Whether the header can be split into fields at all. If not, an error says why.
pub(super) fn check(header: &Record<'_>, diagnostics: &mut Diagnostics) -> bool {
    if !header.is_sound() {
        diagnostics.push(header.mistake());
        return false;
    }
    if header.count > limits::COLUMNS {
        let message = format!(
            "the header has {} columns, past the limit of 65,536",
            header.count
        );
        let mistake = Diagnostic::new(codes::TOO_MANY_COLUMNS, message);
        let mistake = mistake.at(header.place(header.range.clone()));
        diagnostics.push(mistake.with_help("split the table, or turn its columns into rows"));
        return false;
    }
    true
}

/// The names of the first `width` columns, or `None` if one is there twice.
pub(super) fn names(
    header: &Record<'_>,
    width: usize,
    raw_text: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<String>> {
    let fields = &header.fields[..width];
    let mut names = Vec::with_capacity(width);
    let mut columns = HashMap::new();
    let (mut padded, mut distinct) = (false, true);
    let mut locator = header.locator();
    for (column, field) in (1..).zip(fields) {
        let text = field.text(header.block);
        let text = if raw_text { &text } else { unguard(&text) };
        let name = trim_name(text);
        let first = *columns.entry(name.to_owned()).or_insert(column);
        if !name.is_empty() && first != column {
            distinct = false;
            let message = format!("duplicate column name {}", quote(name));
            let mistake = Diagnostic::new(codes::DUPLICATE_COLUMN, message);
            let mistake = mistake.at(locator.place(field.outer()));
            diagnostics
                .push(mistake.with_help(format!("column {first} has this name; rename one")));
        } else if !name.is_empty() && name != text && !padded {
            padded = true;
            let message = "the spaces around column names are left out";
            let notice = Diagnostic::new(codes::PADDED_HEADER, message);
            diagnostics.push(notice.at(locator.place(field.outer())));
        }
        names.push(name.to_owned());
    }
    let mut locator = header.locator();
    for ((column, field), name) in (1..).zip(fields).zip(&mut names) {
        if name.is_empty() {
            *name = stand_in_name(column, |name| columns.contains_key(name));
            let message = format!(
                "column {column} has no name, so it is called {}",
                quote(name)
            );
            let notice = Diagnostic::new(codes::UNNAMED_COLUMN, message);
            let notice = notice.at(locator.place(field.outer()));
            diagnostics.push(notice.with_help("give it a name in the header"));
        }
    }
    distinct.then_some(names)
}

/// A name without the padding that cannot be seen in a spreadsheet.
pub(crate) fn trim_name(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

/// The name for a column that has none, by its position counting from 1.
pub(crate) fn stand_in_name(position: usize, is_taken: impl Fn(&str) -> bool) -> String {
    let mut name = format!("column_{position}");
    while is_taken(&name) {
        name.push('_');
    }
    name
}
