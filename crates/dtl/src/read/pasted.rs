//! Rows as a chat or a Markdown table writes them, and cells that are legal but probably
//! unintended.

use std::ops::Range;

use pipetab_core::plumbing::lexer::{self, Token};
use pipetab_core::plumbing::{Line, markdown, quote};
use pipetab_core::{Applicability, Column, Diagnostic, Edit, ElementType, Fix, Type};

use super::cell::ignores_padding;
use super::{PADDING, before_comment};
use crate::codes;

/// `line` without its outer pipes and their padding, if it has one at either end.
pub(super) fn between_outer_pipes(line: &Line<'_>) -> Option<Range<usize>> {
    let all = line.trim(line.all(), &PADDING);
    let start = all.start + usize::from(line[all.clone()].starts_with('|'));
    let content = start..before_comment(line.text(), start..all.end);
    // A pipe at the end of a comment belongs to the comment.
    let is_closed = content.end == all.end && line[content].ends_with('|');
    let inner = start..all.end - usize::from(is_closed);
    (inner != all).then(|| line.trim(inner, &PADDING))
}

/// The cells of a row that has too many only because of its outer pipes, without their padding.
pub(super) fn cells_within_pipes(line: &Line<'_>, columns: usize) -> Option<Vec<Range<usize>>> {
    line.text().trim_start_matches(PADDING).strip_prefix('|')?;
    let cells = lexer::split(line.text(), line.all(), Token::Pipe).skip(1);
    let mut cells = Vec::from_iter(cells.take(columns + 2).map(|at| line.trim(at, &PADDING)));
    let is_closed = cells.last().is_some_and(Range::is_empty);
    // In a table of two columns, `|1|` could also be a null, a 1 and an extra pipe.
    if cells.len() != columns + usize::from(is_closed) {
        return None;
    }
    cells.truncate(columns);
    Some(cells)
}

/// The fix that leaves only these cells, unless they would make a blank line.
pub(super) fn keep_only(line: &Line<'_>, cells: &[Range<usize>]) -> Option<Fix> {
    let texts = Vec::from_iter(cells.iter().map(|at| &line[at.clone()]));
    let row = Some(texts.join("|")).filter(|row| !row.is_empty())?;
    Some(guess(line.edit(line.all(), row)))
}

fn guess(edit: Edit) -> Fix {
    Fix::new(Applicability::Unsafe, [edit])
}

/// A quick test on the first cell for whether [`heading_row`] or [`spaced_pipes`] might report the
/// row. A pipe or the end of the line must follow that cell.
#[inline(always)]
pub(super) fn may_be_pasted(bytes: &[u8], first: Range<usize>, column: &Column) -> bool {
    let after_pipe = bytes.get(first.end + 1).is_some_and(|&next| next <= b' ');
    let cell = &bytes[first];
    after_pipe && cell.last().is_none_or(|last| matches!(last, b' ' | b'\t'))
        || may_be_heading(cell, column.name().as_bytes())
}

#[inline(always)]
fn may_be_heading(cell: &[u8], name: &[u8]) -> bool {
    let Some(first) = cell.first() else {
        return false;
    };
    // The first byte rules out nearly every cell.
    if !matches!(first, b'-' | b':' | b' ' | b'\t')
        && name.first().is_none_or(|it| it | 32 != first | 32)
    {
        return false;
    }
    let cell = cell.trim_ascii();
    let is_name = |(start, rest): (&[u8], &[u8])| {
        matches!(rest, [] | [b':', ..]) && start.eq_ignore_ascii_case(name)
    };
    matches!(cell, [b'-' | b':', b'-', ..])
        || cell.split_at_checked(name.len()).is_some_and(is_name)
}

/// The info for a row that repeats the names of the fields, or is Markdown's line of dashes.
pub(super) fn heading_row(
    line: &Line<'_>,
    cells: &[Range<usize>],
    columns: &[Column],
) -> Option<Diagnostic> {
    let texts = || {
        cells
            .iter()
            .map(|at| line[at.clone()].trim_matches(PADDING))
    };
    let is_name = |(text, column): (&str, &Column)| {
        let typed = text.strip_suffix(&format!(":{}", column.ty()));
        typed.unwrap_or(text).eq_ignore_ascii_case(column.name())
    };
    let message = if !may_be_heading(texts().next()?.as_bytes(), columns[0].name().as_bytes()) {
        return None;
    } else if texts().zip(columns).all(is_name) {
        "this row holds the names of the fields"
    } else if markdown::is_separator_row(texts()) {
        "this row is the line under the headings of a Markdown table"
    } else {
        return None;
    };
    let info = line.diagnostic(codes::HEADING_ROW, line.all(), message);
    let info = info.with_help("the table header names the fields, so remove it unless it is data");
    Some(info.with_fix(guess(Edit::new(line.span(), ""))))
}

/// The info for a row with spaces around every pipe, if some of them become part of a value.
pub(super) fn spaced_pipes(
    line: &Line<'_>,
    cells: &[Range<usize>],
    columns: &[Column],
) -> Option<Diagnostic> {
    let text = line.text();
    let is_spaced = |cell: &Range<usize>| {
        let (before, after) = (&text[..cell.end], &text[cell.end + 1..]);
        (before.is_empty() || before.ends_with(PADDING))
            && (after.is_empty() || after.starts_with(PADDING))
    };
    let (last, others) = cells.split_last()?;
    if others.is_empty() || !others.iter().all(is_spaced) {
        return None;
    }
    let trimmed = |cell: &Range<usize>| line.trim(cell.clone(), &PADDING);
    let keeps_spaces = |(cell, column): &(&Range<usize>, &Column)| {
        let is_data = match column.ty() {
            Type::Enum(values) => !values.iter().any(|value| *value == line[(*cell).clone()]),
            ty => !ignores_padding(ty) && *ty != Type::Json,
        };
        is_data && trimmed(cell) != **cell
    };
    let (cell, column) = cells.iter().zip(columns).find(keeps_spaces)?;
    let message = format!(
        "there are spaces around every pipe, and in {} they are part of the value",
        quote(column.name())
    );
    let texts = Vec::from_iter(cells.iter().map(|cell| &line[trimmed(cell)]));
    let info = line.diagnostic(codes::SPACED_PIPES, cell.clone(), message);
    let info = info.with_help("remove them, unless the values have them");
    Some(info.with_fix(guess(line.edit(0..last.end, texts.join("|")))))
}

/// Whether a text cell is the word `null`, in any case.
#[inline(always)]
pub(super) fn is_null_word(bytes: &[u8], cell: Range<usize>) -> bool {
    // The length of a cell cannot be predicted, so no branch depends on it.
    let lower = |start: &[u8; 4]| u32::from_le_bytes(*start) | 0x2020_2020;
    let start = bytes[cell.start..].first_chunk().map_or(0, lower);
    (start == u32::from_le_bytes(*b"null")) & (cell.len() == 4)
}

/// Whether a cell is `null` as text, or a list as JSON or Python writes it.
pub(super) fn is_unintended(cell: &str, ty: &Type) -> bool {
    match ty {
        Type::String => is_null_word(cell.as_bytes(), 0..cell.len()),
        Type::Array(ElementType::String) => {
            let inner = cell
                .strip_prefix('[')
                .and_then(|rest| rest.strip_suffix(']'));
            inner.is_some_and(|inner| is_quoted(inner.trim_matches(PADDING)))
        }
        _ => false,
    }
}

/// Whether `text` starts and ends with the same kind of quote.
pub(super) fn is_quoted(text: &str) -> bool {
    matches!(text.as_bytes(), [first @ (b'"' | b'\''), .., last] if first == last)
}

/// The info for a valid cell that probably does not mean what it is read as.
pub(super) fn unintended_value(
    line: &Line<'_>,
    cell: Range<usize>,
    column: &Column,
) -> Option<Diagnostic> {
    let text = &line[cell.clone()];
    let (code, message, help) = match column.ty() {
        ty if !is_unintended(text, ty) => return None,
        Type::String => (
            codes::NULL_AS_TEXT,
            format!("{} is read as text, not as null", quote(text)),
            "for null, leave the cell empty",
        ),
        _ => (
            codes::QUOTED_ELEMENTS,
            "the quotes in this array are part of its elements".to_owned(),
            "an array has no quotes, and no space after a comma: `[a,b]`",
        ),
    };
    Some(line.diagnostic(code, cell, message).with_help(help))
}
