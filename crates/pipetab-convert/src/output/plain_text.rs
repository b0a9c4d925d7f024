//! A cell as plain text, for outputs that have no types of their own.

use pipetab_core::plumbing::{Cells, datetime};
use pipetab_core::{Row, Type};

use crate::json::write_cell;

/// The text of a cell of type `ty`, or `None` for null.
///
/// That is its model spelling, except that booleans are words, times have a zone and arrays are
/// JSON. What has to be respelled is kept in `scratch`.
#[inline]
pub(crate) fn plain_text<'a>(
    cells: Cells<'a>,
    column: usize,
    ty: &Type,
    scratch: &'a mut String,
) -> Option<&'a str> {
    if cells.is_null(column) {
        return None;
    }
    scratch.clear();
    match ty {
        Type::Array(_) | Type::Boolean => write_cell(cells, column, ty, scratch),
        Type::Timestamp if !datetime::has_zone(cells.text(column)?) => {
            scratch.extend([cells.text(column)?, "Z"]);
        }
        _ => return cells.text(column),
    }
    Some(scratch)
}

/// The [plain text](plain_text) of a row's cell.
pub fn cell_text<'a>(row: Row<'a>, column: usize, scratch: &'a mut String) -> Option<&'a str> {
    let ty = row.schema().columns()[column].ty();
    plain_text(row.cells(), column, ty, scratch)
}

/// Whether a column's values line up on the right.
pub fn is_number(ty: &Type) -> bool {
    matches!(ty, Type::Integer | Type::Float)
}

/// Passes each line of `text` to `write`, with `<br>` between them.
pub(crate) fn write_lines(text: &str, out: &mut String, write: impl Fn(&str, &mut String)) {
    for line in text.split_inclusive('\n') {
        match line.strip_suffix('\n') {
            Some(line) => {
                write(line.strip_suffix('\r').unwrap_or(line), out);
                out.push_str("<br>");
            }
            None => write(line, out),
        }
    }
}
