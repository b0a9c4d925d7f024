//! Which row of a sheet is the header, and the names of the columns that it gives.

use std::collections::HashMap;

use pipetab_core::Diagnostics;

use super::address::Address;
use super::cell::{CellContent, SheetCell};
use super::codes;
use super::sheet::{self, Sheet};
use crate::infer::CellKind;
use crate::input::header::{self, HeaderCodes, MOST_TITLES, RowOutline, SAMPLED_ROWS};

const CODES: HeaderCodes = HeaderCodes {
    duplicate: codes::DUPLICATE_COLUMN,
    padded: codes::PADDED_HEADER,
    unnamed: codes::UNNAMED_COLUMN,
};

/// The names of `columns`, as row `row` gives them.
pub(super) fn names(
    sheet: &Sheet,
    row: u32,
    columns: &[u32],
    diagnostics: &mut Diagnostics,
) -> Vec<String> {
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
    let locate = |at: usize, code, message| {
        Address::from((row, columns[at])).report(&sheet.name, code, message)
    };
    header::column_names(&Vec::from_iter(cells), CODES, locate, diagnostics)
}

/// Warns of a header that may be the first row of a table that has none. It is the first of `cells`.
pub(super) fn check_for_values(sheet: &str, cells: &[SheetCell], diagnostics: &mut Diagnostics) {
    let rows = first_rows(cells);
    let Some(names) = rows.first() else {
        return;
    };
    let like_column = header::value_in_header(&outlines(&rows));
    let mut values = names.iter().filter(|cell| {
        !cell.content.is_text() && !is_period(&cell.content)
            || like_column == Some(cell.at.column as usize)
    });
    if let Some((at, text)) = values.find_map(|cell| Some((cell.at, cell.content.spell()?))) {
        let (message, help) = header::value_as_name(&text);
        diagnostics.push(
            at.report(sheet, codes::VALUE_IN_HEADER, message)
                .with_help(help),
        );
    }
}

/// The first rows that have something to see, without their blank cells.
fn first_rows(cells: &[SheetCell]) -> Vec<Vec<&SheetCell>> {
    let rows = sheet::rows(cells)
        .map(|row| Vec::from_iter(row.iter().filter(|cell| !cell.content.is_blank())));
    rows.filter(|row| !row.is_empty())
        .take(SAMPLED_ROWS)
        .collect()
}

fn outlines(rows: &[Vec<&SheetCell>]) -> Vec<RowOutline> {
    let outline = |(at, row): (usize, &Vec<&SheetCell>)| {
        let mut cells = Vec::new();
        for cell in row {
            cells.resize(cell.at.column as usize, CellKind::Empty);
            cells.push(cell.content.kind());
        }
        let after_blank = at > 0 && rows[at - 1][0].at.row + 1 < row[0].at.row;
        RowOutline { cells, after_blank }
    };
    rows.iter().enumerate().map(outline).collect()
}

/// The number of the table's first row, counting from 0, or `None` if the sheet is empty.
/// If it `may_have_titles`, those are the rows above.
pub(super) fn first_row(sheet: &Sheet, may_have_titles: bool) -> Option<u32> {
    let rows = first_rows(&sheet.cells);
    let mut candidates = 1..rows.len().min(MOST_TITLES + 1);
    let after_titles = || {
        let titled = candidates.find(|&at| is_titled(sheet, &rows, at));
        // A sheet has room for any row under any header.
        titled.or_else(|| header::header_after_preamble(&outlines(&rows), |_, _| true))
    };
    let first = may_have_titles.then(after_titles).flatten();
    Some(rows.get(first.unwrap_or(0))?[0].at.row)
}

/// Whether a cell is not text and yet is usual as the name of a column: a year or a date.
fn is_period(content: &CellContent) -> bool {
    matches!(
        content,
        CellContent::Integer(1900..2200) | CellContent::Date(_) | CellContent::Local(_)
    )
}

/// Whether row `at` is a header with nothing but titles above it.
///
/// A header with names missing has the shape of a title, so shape alone never decides.
fn is_titled(sheet: &Sheet, rows: &[Vec<&SheetCell>], at: usize) -> bool {
    let (titles, header, below) = (&rows[..at], &rows[at], &rows[at + 1..]);
    let first = header[0].at;
    let is_merged = |title: &Vec<&SheetCell>| {
        sheet.merges.iter().any(|merge| {
            merge.start().row == title[0].at.row && merge.start().column < merge.end().column
        })
    };
    let text = |title: &Vec<&SheetCell>| {
        title[0]
            .content
            .spell()
            .unwrap_or_default()
            .trim()
            .to_owned()
    };
    let set_apart = titles[at - 1][0].at.row + 1 < first.row;
    let could_title = |title: &Vec<&SheetCell>| {
        let narrower = title.len() < header.len();
        // A row of names followed by a gap is a header still, but details have values among them.
        let details = set_apart
            && (title.len() * 2 <= header.len() || !title[title.len() - 1].content.is_text());
        title.len() == 1
            || text(title).ends_with(':') && (narrower || set_apart)
            || narrower && (details || is_merged(title))
    };
    if !header[0].content.is_text()
        || text(header).ends_with(':')
        || !titles.iter().all(could_title)
    {
        return false;
    }

    let marked = set_apart || titles.iter().any(is_merged);
    let phrase = titles
        .iter()
        .any(|title| text(title).contains(' ') && title[0].at.column <= first.column);
    let names = header.iter().filter(|cell| cell.content.is_text()).count();
    if names < header.len() {
        // Years and the like name columns, but a first row looks just the same.
        let periods = header
            .iter()
            .all(|cell| cell.content.is_text() || is_period(&cell.content));
        return marked && (phrase || titles.iter().any(is_merged)) && (periods || names >= 3);
    }
    let names_values = header.iter().any(|name| {
        let under = |row: &Vec<&SheetCell>| {
            let found = row.binary_search_by_key(&name.at.column, |cell| cell.at.column);
            found.ok().map(|found| row[found].content.is_text())
        };
        let mut texts = below.iter().filter_map(under).peekable();
        texts.peek().is_some() && texts.all(|is_text| !is_text)
    });
    if header.len() == 1 {
        let one_column = below.iter().all(|row| row.len() == 1);
        return one_column && set_apart && phrase && names_values;
    }
    let widest = below.iter().map(Vec::len).max().unwrap_or(0);
    let left_aligned = titles
        .iter()
        .all(|title| title[0].at.column <= first.column);
    (marked || phrase || names_values || left_aligned && header.len() > 2)
        && header.len() * 2 > widest
}
