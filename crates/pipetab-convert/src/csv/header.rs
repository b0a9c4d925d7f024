//! From the header record to the names of the columns.

use pipetab_core::{Diagnostic, Diagnostics, limits};

use super::codes;
use super::formula::unguard;
use super::split::Record;
use crate::input::header::{HeaderCodes, column_names, value_as_name};

const CODES: HeaderCodes = HeaderCodes {
    duplicate: codes::DUPLICATE_COLUMN,
    padded: codes::PADDED_HEADER,
    unnamed: codes::UNNAMED_COLUMN,
};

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

/// The names of the first `width` columns.
pub(super) fn names(
    header: &Record<'_>,
    width: usize,
    raw_text: bool,
    diagnostics: &mut Diagnostics,
) -> Vec<String> {
    let cells = header.fields[..width].iter().map(|field| {
        let text = field.text(header.block);
        if raw_text { &text } else { unguard(&text) }.to_owned()
    });
    let mut locator = header.locator();
    let locate = |at: usize, code, message| {
        Diagnostic::new(code, message).at(locator.place(header.fields[at].outer()))
    };
    column_names(&Vec::from_iter(cells), CODES, locate, diagnostics)
}

/// The warning for a header whose field `at` looks like data.
pub(super) fn looks_like_data(header: &Record<'_>, at: usize) -> Diagnostic {
    let field = header.fields[at];
    let (message, help) = value_as_name(&field.text(header.block));
    let warning = Diagnostic::new(codes::VALUE_IN_HEADER, message);
    warning.at(header.place(field.outer())).with_help(help)
}
