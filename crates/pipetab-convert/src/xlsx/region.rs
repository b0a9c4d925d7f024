//! Finds the table in a sheet: the cells that the options or an Excel table select, its header
//! row, and the column names in that.

use std::collections::{HashMap, HashSet};

use pipetab_core::plumbing::{option, plural, quote};
use pipetab_core::{Diagnostic, Diagnostics, message};

use super::address::Address;
use super::cell::{CellContent, SheetCell};
use super::codes;
use super::parts::ExcelTable;
use super::sheet::{self, Sheet};
use crate::infer::CellKind;
use crate::infer::header::{self, HeaderCodes, RowOutline, SAMPLED_ROWS};
use crate::infer::titles::{self, CellShape, Division, RowShape};
use crate::input::layout::{Footer, TableLayout};
use crate::input::options::is_null;

fn contains(layout: &TableLayout, at: Address) -> bool {
    let columns = layout
        .columns()
        .map(|(first, last)| first.into()..=last.into());
    layout.rows().contains(&at.row.into()) && columns.is_none_or(|it| it.contains(&at.column))
}

/// Drops all cells that `layout` leaves out.
pub(super) fn crop(sheet: &mut Sheet, layout: &TableLayout) {
    sheet.cells.retain(|cell| contains(layout, cell.at));
    sheet
        .merges
        .retain(|merge| contains(layout, *merge.start()));
    if let Some(mark) = layout.comment {
        let is_comment = |row: &&[SheetCell]| matches!(&row[0].content, CellContent::Text(text, _) if text.starts_with(char::from(mark)));
        let comments = Vec::from_iter(
            sheet::rows(&sheet.cells)
                .filter(is_comment)
                .map(|row| row[0].at.row),
        );
        sheet
            .cells
            .retain(|cell| comments.binary_search(&cell.at.row).is_err());
    }
    let mut footer = Footer::new(layout);
    for row in
        sheet::rows(&sheet.cells).filter(|row| row.iter().any(|cell| !cell.content.is_blank()))
    {
        footer.push(row[0].at.row);
    }
    if let Some(first) = footer.first() {
        sheet.cells.retain(|cell| cell.at.row < first);
    }
}

/// Sets each of `cells` that shows one of `words` to null.
pub(super) fn clear_nulls(cells: &mut [SheetCell], words: &[String]) {
    for cell in cells.iter_mut().filter(|_| !words.is_empty()) {
        let shown = match &cell.content {
            CellContent::Error(error) => Some((**error).into()),
            content => content.spell(),
        };
        if shown.is_some_and(|text| is_null(words, &text)) {
            cell.content = CellContent::Null;
        }
    }
}

/// Narrows `layout` to `table`, and reports the cells of `sheet` that this leaves out. With
/// `is_asked_for`, the cells around the table are not reported.
pub(super) fn within_table(
    table: &ExcelTable,
    is_asked_for: bool,
    sheet: &Sheet,
    mut layout: TableLayout,
    diagnostics: &mut Diagnostics,
) -> TableLayout {
    let name = quote(&table.name);
    let whole = TableLayout {
        range: Some(table.range),
        ..TableLayout::default()
    };
    let mut outside = sheet
        .cells
        .iter()
        .filter(|cell| !contains(&whole, cell.at) && !cell.content.is_blank());
    if let Some(first) = outside.next().filter(|_| !is_asked_for) {
        let cells = plural(1 + outside.count(), "cell");
        let message = format!("skipped {cells} outside the Excel Table {name}");
        let warning = first.at.report(&sheet.name, codes::OUTSIDE_TABLE, message);
        diagnostics.push(warning.with_help(message![
            "confirm it with ",
            option("table").with_value(&table.name),
            ", or pick other cells with ",
            option("range")
        ]));
    }
    let mut range = table.range;
    // A footer that the user gives already includes the totals row.
    if table.has_totals && layout.skip_footer == 0 {
        range.last_row = range.last_row.map(|row| row.saturating_sub(1));
        let message = format!("skipped the totals row of the Excel Table {name}");
        let help = message!["to read it, name the cells with ", option("range")];
        diagnostics.push(Diagnostic::new(codes::EXCEL_TABLE, message).with_help(help));
    }
    layout.range = Some(range);
    layout.no_header |= !table.has_header;
    layout
}

/// The notice for a sheet that has several Excel Tables, of which `first` is one.
pub(super) fn several_tables(sheet: &Sheet, first: &ExcelTable, count: usize) -> Diagnostic {
    let message = format!(
        "sheet {} has {count} Excel Tables, but is read as one table",
        quote(&sheet.name)
    );
    let help = message![
        "pick one by its name, as in ",
        option("table").with_value(&first.name)
    ];
    Diagnostic::new(codes::EXCEL_TABLE, message).with_help(help)
}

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
    // With two header rows, a column that has a single name is merged across both.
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

/// Warns if the header, which is the first row of `cells`, looks like data.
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

/// The first rows that have visible content, without their blank cells.
fn first_rows(cells: &[SheetCell]) -> Vec<Vec<&SheetCell>> {
    let rows = sheet::rows(cells)
        .map(|row| Vec::from_iter(row.iter().filter(|cell| !cell.content.is_blank())));
    rows.filter(|row| !row.is_empty())
        .take(SAMPLED_ROWS)
        .collect()
}

fn is_after_blank(rows: &[Vec<&SheetCell>], at: usize) -> bool {
    at > 0 && rows[at - 1][0].at.row + 1 < rows[at][0].at.row
}

fn outlines(rows: &[Vec<&SheetCell>]) -> Vec<RowOutline> {
    let outline = |(at, row): (usize, &Vec<&SheetCell>)| {
        let mut cells = Vec::new();
        for cell in row {
            cells.resize(cell.at.column as usize, CellKind::Empty);
            cells.push(cell.content.kind());
        }
        let after_blank = is_after_blank(rows, at);
        RowOutline { cells, after_blank }
    };
    rows.iter().enumerate().map(outline).collect()
}

/// The table's first row, counting from 0, or `None` if the sheet is empty. With `may_have_titles`,
/// title rows above the table are skipped.
pub(super) fn first_row(sheet: &Sheet, may_have_titles: bool) -> Option<u32> {
    let rows = first_rows(&sheet.cells);
    let after_titles = || {
        // In a sheet, a row of any width fits under any header.
        let fits = |_, _| true;
        titles::header_after_titles(&shapes(sheet, &rows), Division::Certain, fits)
            .or_else(|| titles::header_after_preamble(&outlines(&rows), fits))
    };
    let first = may_have_titles.then(after_titles).flatten();
    Some(rows.get(first.unwrap_or(0))?[0].at.row)
}

/// Whether a cell is a year or a date, which are common column names although they are not text.
fn is_period(content: &CellContent) -> bool {
    matches!(
        content,
        CellContent::Integer(1900..2200) | CellContent::Date(_) | CellContent::Local(_)
    )
}

fn shapes(sheet: &Sheet, rows: &[Vec<&SheetCell>]) -> Vec<RowShape> {
    let wide_merges = sheet
        .merges
        .iter()
        .filter(|it| it.start().column < it.end().column);
    let merged_rows: HashSet<_> = wide_merges.map(|merge| merge.start().row).collect();
    let cell_shape = |cell: &&SheetCell| match &cell.content {
        content if content.is_text() => (cell.at.column as usize, CellShape::Name),
        content if is_period(content) => (cell.at.column as usize, CellShape::Period),
        _ => (cell.at.column as usize, CellShape::Figure),
    };
    let shape = |(at, row): (usize, &Vec<&SheetCell>)| {
        let first = row[0].content.spell().unwrap_or_default();
        RowShape {
            cells: row.iter().map(cell_shape).collect(),
            after_blank: is_after_blank(rows, at),
            is_phrase: first.trim().contains(' '),
            is_label: first.trim().ends_with(':'),
            is_merged: merged_rows.contains(&row[0].at.row),
            ..RowShape::default()
        }
    };
    rows.iter().enumerate().map(shape).collect()
}
