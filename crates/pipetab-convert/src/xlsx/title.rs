//! Which row of a sheet is the header. Those above it are titles.

use super::cell::{Cell, Content};
use super::sheet::{self, Sheet};

const MOST_TITLES: usize = 30;
const MOST_ROWS: usize = 200;

/// The number of the header's row, counting from 0. `None` if the sheet is empty.
pub(super) fn header_row(sheet: &Sheet) -> Option<u32> {
    let rows = sheet::rows(&sheet.cells).map(|row| {
        let filled = row.iter().filter(|cell| !cell.content.is_blank());
        filled.collect::<Vec<_>>()
    });
    let rows: Vec<_> = rows.filter(|row| !row.is_empty()).take(MOST_ROWS).collect();
    let mut candidates = 1..rows.len().min(MOST_TITLES + 1);
    let header = candidates.find(|&at| is_titled(sheet, &rows, at));
    Some(rows.get(header.unwrap_or(0))?[0].at.row)
}

/// Whether a cell is not text and yet is usual as the name of a column: a year or a date.
pub(super) fn is_period(content: &Content) -> bool {
    matches!(
        content,
        Content::Integer(1900..2200) | Content::Date(_) | Content::Local(_)
    )
}

/// Whether row `at` is a header with nothing but titles above it.
///
/// A header with names missing has the shape of a title, so shape alone never decides.
fn is_titled(sheet: &Sheet, rows: &[Vec<&Cell>], at: usize) -> bool {
    let (titles, header, below) = (&rows[..at], &rows[at], &rows[at + 1..]);
    let first = header[0].at;
    let is_merged = |title: &Vec<&Cell>| {
        sheet.merges.iter().any(|merge| {
            merge.start().row == title[0].at.row && merge.start().column < merge.end().column
        })
    };
    let text = |title: &Vec<&Cell>| {
        title[0]
            .content
            .spell()
            .unwrap_or_default()
            .trim()
            .to_owned()
    };
    let set_apart = titles[at - 1][0].at.row + 1 < first.row;
    let could_title = |title: &Vec<&Cell>| {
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
        let under = |row: &Vec<&Cell>| {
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
