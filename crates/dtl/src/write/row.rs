//! Rows, and the values that DTL cannot hold.

use pipetab_core::plumbing::conflict::may_end_conflict;
use pipetab_core::plumbing::simd::{self, Window};
use pipetab_core::plumbing::{Appender, Batch, datetime, json};
use pipetab_core::{Row, RowError, Type, limits};

use crate::read::is_table_header;

/// A cell that was written as something else, because DTL cannot hold it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Loss {
    /// The position of its column.
    pub column: usize,
    /// Why DTL cannot hold it.
    pub kind: LossKind,
}

/// What DTL cannot hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum LossKind {
    /// The empty string.
    EmptyString,
    /// A pipe in a string.
    Pipe,
    /// CR or LF in a string.
    LineBreak,
    /// A comma in an array element.
    Comma,
    /// An array of one empty string.
    LoneEmptyElement,
    /// A row that starts with `#`.
    Comment,
    /// A row of nothing but whitespace.
    Blank,
    /// A row in the shape of a table header.
    Header,
    /// A row in the shape of the marker that ends a conflict of git.
    ConflictMarker,
}

impl LossKind {
    /// The reason for a refusal.
    pub fn reason(self) -> &'static str {
        match self {
            Self::EmptyString => "DTL cannot tell an empty string from null",
            Self::Pipe => "DTL cannot hold a pipe in a string",
            Self::LineBreak => "DTL cannot hold a line break in a string",
            Self::Comma => "DTL cannot hold a comma in an array element",
            Self::LoneEmptyElement => "DTL cannot hold an array of one empty string",
            Self::Comment => "DTL would read a row that starts with `#` as a comment",
            Self::Blank => "DTL would read this row as a blank line",
            Self::Header => "DTL would read this row as a table header",
            Self::ConflictMarker => "DTL could read this row as a conflict marker of git",
        }
    }

    /// What was written instead.
    pub fn substitute(self) -> &'static str {
        match self {
            Self::EmptyString => "it is written as null",
            Self::Pipe => "it is written as `¦`",
            Self::LineBreak => "it is written as a space",
            Self::Comma => "it is written as `;`",
            Self::LoneEmptyElement => "it is written as the empty array",
            Self::Comment | Self::Blank | Self::Header | Self::ConflictMarker => {
                "a no-break space is put before the value"
            }
        }
    }
}

/// Appends a row and its LF. Each value that needed a substitute is added to `losses`. The caller
/// must then accept the losses or remove the line.
///
/// # Errors
///
/// Fails if no substitute would be valid. Nothing is appended then.
pub fn write_row(row: Row<'_>, out: &mut String, losses: &mut Vec<Loss>) -> Result<(), RowError> {
    let start = out.len();
    let (cells, columns) = (row.cells(), row.schema().columns());
    for (column, ty) in columns.iter().map(|column| column.ty()).enumerate() {
        if column > 0 {
            out.push('|');
        }
        let of_other_cells = losses.len();
        let mut lose = |kind| {
            let loss = Loss { column, kind };
            if !losses[of_other_cells..].contains(&loss) {
                losses.push(loss);
            }
        };
        match ty {
            Type::Array(element) => {
                if let Some(elements) = cells.elements(column) {
                    write_array(element.as_type(), elements, column == 0, out, &mut lose);
                }
            }
            _ => match cells.text(column) {
                None => {}
                Some("") => lose(LossKind::EmptyString),
                Some(text) => write_scalar(ty, text, out, &mut lose),
            },
        }
    }
    if let Some(loss) = misreading(&out[start..]) {
        if *columns[loss.column].ty() != Type::String {
            out.truncate(start);
            return Err(row.error(Some(loss.column), loss.kind.reason()));
        }
        let cell = out[start..]
            .split_inclusive('|')
            .take(loss.column)
            .map(str::len)
            .sum::<usize>();
        out.insert(start + cell, '\u{a0}');
        losses.push(loss);
    }
    if out.len() - start > limits::LINE_BYTES {
        out.truncate(start);
        return Err(row.error(
            None,
            "the row is longer than the limit of 16 MiB for a line",
        ));
    }
    out.push('\n');
    Ok(())
}

/// If a line would be misread as something other than a row, returns how, and the cell at fault.
fn misreading(line: &str) -> Option<Loss> {
    const SECURITY_CODE: usize = 3;
    let (column, kind) = match line.bytes().find(|byte| !matches!(byte, b' ' | b'\t')) {
        None => (0, LossKind::Blank),
        Some(b'#') => (0, LossKind::Comment),
        _ if is_table_header(line) => (SECURITY_CODE, LossKind::Header),
        _ if may_end_conflict(line.as_bytes()) => (0, LossKind::ConflictMarker),
        _ => return None,
    };
    Some(Loss { column, kind })
}

fn write_scalar(ty: &Type, text: &str, out: &mut String, lose: &mut impl FnMut(LossKind)) {
    match ty {
        Type::String => write_string(text, false, out, lose),
        Type::Boolean => out.push(if text.starts_with(['1', 't']) {
            '1'
        } else {
            '0'
        }),
        Type::Timestamp if !datetime::has_zone(text) => out.extend([text, "Z"]),
        Type::Json if text.contains(['|', '\r']) => {
            // In valid JSON a pipe can only be inside a string, where the escape means the same.
            let mut compact = String::new();
            json::write_compact(text, &mut compact);
            out.push_str(&compact.replace('|', r"\u007c"));
        }
        _ => out.push_str(text),
    }
}

fn write_string(text: &str, in_array: bool, out: &mut String, lose: &mut impl FnMut(LossKind)) {
    let clean = memchr::memchr3(b'|', b'\n', b'\r', text.as_bytes()).is_none();
    if clean && !(in_array && text.contains(',')) {
        return out.push_str(text);
    }
    for c in text.replace("\r\n", "\n").chars() {
        let (kind, substitute) = match c {
            '|' => (LossKind::Pipe, '¦'),
            '\n' | '\r' => (LossKind::LineBreak, ' '),
            ',' if in_array => (LossKind::Comma, ';'),
            _ => {
                out.push(c);
                continue;
            }
        };
        lose(kind);
        out.push(substitute);
    }
}

/// Writes `a,b,c`, with brackets only where the bare list would read as something else.
fn write_array<'a>(
    ty: &Type,
    elements: impl ExactSizeIterator<Item = &'a str>,
    starts_row: bool,
    out: &mut String,
    lose: &mut impl FnMut(LossKind),
) {
    let (start, count) = (out.len(), elements.len());
    for (at, text) in elements.enumerate() {
        if at > 0 {
            out.push(',');
        }
        match ty {
            Type::String => write_string(text, true, out, lose),
            _ => write_scalar(ty, text, out, lose),
        }
    }
    let list = &out[start..];
    if list.is_empty() && count == 1 {
        lose(LossKind::LoneEmptyElement);
    }
    let hides_row =
        starts_row && (list.starts_with([' ', '\t', '#']) || may_end_conflict(list.as_bytes()));
    if list.is_empty() || hides_row || list.starts_with('[') && list.ends_with(']') {
        out.insert(start, '[');
        out.push(']');
    }
}

/// The cell in which a table header has its `W` code.
const WEB3_CODE: usize = 4;

/// What [`write_row`] would give for all rows. `None` if there are arrays, or
/// if any row might need more than copying.
pub fn plain_rows(batch: &Batch) -> Option<Vec<u8>> {
    let columns = batch.schema().columns();
    if columns.is_empty() || columns.iter().any(|it| matches!(it.ty(), Type::Array(_))) {
        return None;
    }
    let mut out = Appender::with_capacity(batch.text_bytes() + batch.len() + Window::WIDTH);
    for row in batch.rows() {
        let (start, cells) = (out.len(), row.cells());
        for (at, column) in columns.iter().enumerate() {
            match (cells.onward(at), column.ty()) {
                (None, _) => {}
                (Some((_, 0)), _) => return None,
                (Some(([b'W' | b'w', b'0'..=b'9', ..], _)), _) if at == WEB3_CODE => return None,
                (Some((bytes, _)), Type::Boolean) => {
                    out.byte(b'0' + u8::from((bytes[0] == b'1') | (bytes[0] == b't')));
                }
                (Some((bytes, length)), Type::Timestamp) => {
                    out.start_of(bytes, length);
                    if bytes[length - 1] != b'Z' && !datetime::has_zone(cells.text(at)?) {
                        out.byte(b'Z');
                    }
                }
                (Some((bytes, length)), Type::String) => out.at_most::<64>(bytes, length),
                (Some((bytes, length)), _) => out.start_of(bytes, length),
            }
            out.byte(if at + 1 < columns.len() { b'|' } else { b'\n' });
        }
        let line = &out.as_bytes()[start..];
        if matches!(line[0], b' ' | b'\t' | b'#' | b'>' | b'\n') || line.len() > limits::LINE_BYTES
        {
            return None;
        }
    }
    // Any more delimiters than cells are within a value.
    let bytes = out.into_bytes();
    (simd::count(&bytes, *b"|\n\r") == batch.len() * columns.len()).then_some(bytes)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use pipetab_core::plumbing::Span;
    use pipetab_core::{Column, Schema};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::write_row;
    use super::*;

    fn cell() -> impl Strategy<Value = (Type, Option<String>)> {
        let of = |ty, pattern| {
            (
                Just(ty),
                prop::option::weighted(0.9, prop::string::string_regex(pattern).unwrap()),
            )
        };
        prop_oneof![
            6 => of(Type::String, "[aé]{1,40}|[aé]{1,3}|[aé]|[a #|\r\n\t]{0,2}|[wW]1?|>{7}( a)?"),
            1 => of(Type::Boolean, "1|0|true|false"),
            1 => of(Type::Timestamp, r"2026-03-01T09:30(:00(\.5)?)?(Z|\+01:00|-05)?"),
            1 => of(Type::Json, r#"\[1,[ \r]?"\|?"\]"#),
        ]
    }

    fn batch_of(cells: &[(Type, Option<String>)]) -> Batch {
        let columns = cells.iter().map(|(ty, _)| Column::new("c", ty.clone()));
        let mut batch = Batch::new(Arc::new(Schema::new("T", columns)), 1);
        for (_, text) in cells {
            let cell = text.as_ref().map_or(Span::NULL, |text| batch.store(text));
            batch.push(cell);
        }
        batch.end_row(1);
        batch
    }

    #[test]
    fn a_row_in_the_shape_of_a_header_is_not_plain() {
        let row =
            |text: &str| Vec::from_iter(text.split('|').map(|it| (Type::String, Some(it.into()))));
        assert_eq!(plain_rows(&batch_of(&row("T|a:s|1|S0|W0|C0"))), None);
        assert_eq!(
            plain_rows(&batch_of(&row("T|a:s|1|S0|X0|C0"))).unwrap(),
            b"T|a:s|1|S0|X0|C0\n"
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn plain_rows_are_what_the_full_writer_gives(cells in prop::collection::vec(cell(), 1..7)) {
            let (batch, mut full, mut losses) = (batch_of(&cells), String::new(), Vec::new());
            if let Some(plain) = plain_rows(&batch) {
                write_row(batch.row(0).unwrap(), &mut full, &mut losses)?;
                prop_assert_eq!((String::from_utf8(plain)?, losses), (full, Vec::new()));
            }
        }
    }
}
