//! From the cells of a header row to the names of the columns.

use std::collections::HashMap;

/// What there is to report about a cell of a header.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeaderProblem {
    /// The cell at this index has the same name.
    Duplicate(usize),
    /// It is the first name with spaces around it.
    Padded,
    /// It is blank, so a name is made up.
    Unnamed,
}

/// A name for each of `cells`, or `None` if one is there twice.
///
/// `report` gets the index and the name of each cell with a problem: first those that have a
/// name, in order, and then those that have none.
pub(crate) fn column_names(
    cells: impl Iterator<Item = String>,
    mut report: impl FnMut(usize, &str, HeaderProblem),
) -> Option<Vec<String>> {
    let (mut names, mut firsts) = (Vec::new(), HashMap::new());
    let (mut padded, mut distinct) = (false, true);
    for (at, text) in cells.enumerate() {
        let name = trim_name(&text);
        let first = *firsts.entry(name.to_owned()).or_insert(at);
        if !name.is_empty() && first != at {
            distinct = false;
            report(at, name, HeaderProblem::Duplicate(first));
        } else if !name.is_empty() && name != text && !std::mem::replace(&mut padded, true) {
            report(at, name, HeaderProblem::Padded);
        }
        names.push(name.to_owned());
    }
    for (at, name) in names.iter_mut().enumerate() {
        if name.is_empty() {
            *name = format!("column_{}", at + 1);
            while firsts.contains_key(name) {
                name.push('_');
            }
            report(at, name, HeaderProblem::Unnamed);
        }
    }
    distinct.then_some(names)
}

/// A name without the padding that cannot be seen in a spreadsheet.
fn trim_name(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}
