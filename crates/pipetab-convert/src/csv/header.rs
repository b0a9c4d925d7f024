//! From the header record to the names of the columns.

use pipetab_core::plumbing::quote;
use pipetab_core::{Diagnostic, Diagnostics, limits};

use super::codes;
use super::formula::unguard;
use super::split::Record;
use crate::input::header::{HeaderProblem, column_names};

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
    let cells = header.fields[..width].iter().map(|field| {
        let text = field.text(header.block);
        if raw_text { &text } else { unguard(&text) }.to_owned()
    });
    // A locator only goes forward, and the unnamed columns are reported last.
    let mut locators = [header.locator(), header.locator()];
    column_names(cells, |at, name, problem| {
        let name = quote(name);
        let diagnostic = match problem {
            HeaderProblem::Duplicate(first) => Diagnostic::new(
                codes::DUPLICATE_COLUMN,
                format!("duplicate column name {name}"),
            )
            .with_help(format!("column {} has this name; rename one", first + 1)),
            HeaderProblem::Padded => {
                let message = "the spaces around column names are left out";
                Diagnostic::new(codes::PADDED_HEADER, message)
            }
            HeaderProblem::Unnamed => {
                let message = format!("column {} has no name, so it is called {name}", at + 1);
                Diagnostic::new(codes::UNNAMED_COLUMN, message)
                    .with_help("give it a name in the header")
            }
        };
        let locator = &mut locators[usize::from(problem == HeaderProblem::Unnamed)];
        diagnostics.push(diagnostic.at(locator.place(header.fields[at].outer())));
    })
}
