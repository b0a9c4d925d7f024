//! Turns the cells of a sheet into a table.

use std::collections::BTreeMap;
use std::sync::Arc;

use pipetab_core::plumbing::{Batch, Span, TableStart, option, plural, quote};
use pipetab_core::{Column, Diagnostic, Diagnostics, Schema, Type, message};

use super::address::Address;
use super::cell::{CellContent, Marking, SheetCell};
use super::sheet::{self, Sheet};
use super::{codes, column, region};
use crate::infer::header::numbered_names;
use crate::infer::{CellParser, Mismatches, ReportedOnce};
use crate::input::layout::{title_help, totals};
use crate::input::options::ImportOptions;
use crate::output::plain_text::is_number;

/// The most cells in a table. Without a limit, a few cells along a diagonal would make billions of
/// nulls.
pub(super) const MOST_CELLS: u64 = 100_000_000;
const BATCH_BYTES: usize = 1024 * 1024;

/// A sheet whose columns have names and types, and whose rows are given out a batch at a time.
#[derive(Debug)]
pub(super) struct SheetTable {
    schema: Arc<Schema>,
    sheet: String,
    header_line: u64,
    /// Where in the sheet each column is.
    columns: Vec<u32>,
    cells: Vec<SheetCell>,
    /// The first of `cells` that has not been given out.
    next: usize,
    next_row: u64,
    reported: ReportedOnce,
}

impl SheetTable {
    /// The table that starts in row `header_row`, or `None` after an error.
    pub(super) fn new(
        table: &str,
        mut sheet: Sheet,
        (header_row, has_header): (u32, bool),
        options: &ImportOptions,
        all_text: bool,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let start = sheet.cells.partition_point(|cell| cell.at.row < header_row);
        let next = sheet
            .cells
            .partition_point(|cell| cell.at.row < header_row + u32::from(has_header));
        region::clear_nulls(&mut sheet.cells[next..], &options.nulls);
        let name = &sheet.name;
        let (header, body) = (&sheet.cells[start..next], &sheet.cells[next..]);
        let filled = || sheet::rows(body).filter(|row| sheet::is_filled(row));

        let mut by_column: BTreeMap<u32, Vec<&SheetCell>> = BTreeMap::new();
        for cell in header.iter().filter(|cell| !cell.content.is_blank()) {
            by_column.insert(cell.at.column, Vec::new());
        }
        let named: Vec<_> = by_column.keys().copied().collect();
        for cell in filled().flatten() {
            by_column.entry(cell.at.column).or_default().push(cell);
        }
        by_column.retain(|column, cells| {
            named.binary_search(column).is_ok() || cells.iter().any(|cell| !cell.content.is_blank())
        });
        let columns: Vec<_> = by_column.keys().copied().collect();
        let rows = filled().count() as u64;
        if rows * columns.len() as u64 > MOST_CELLS {
            let message = format!(
                "sheet {} has {rows} rows of {} columns, past the limit of 100 million cells",
                quote(name),
                columns.len()
            );
            diagnostics.push(Diagnostic::new(codes::TOO_LARGE, message));
            return None;
        }

        report_titles(name, &sheet.cells[..start], header_row, diagnostics);
        let row_numbers = [header_row]
            .into_iter()
            .chain(filled().map(|row| row[0].at.row));
        report_gaps(name, header_row, row_numbers, &columns, diagnostics);
        let last_row = filled().last().map_or(header_row, |row| row[0].at.row);
        if let Some(row) = filled().skip(1).last() {
            report_totals(name, row, diagnostics);
        }
        report_merges(&sheet, header_row, last_row, diagnostics);
        let names = match has_header {
            true => region::names(&sheet, header_row, &columns, diagnostics),
            false => numbered_names(columns.len()),
        };
        let is_used = |at: Address| {
            columns
                .binary_search(&at.column)
                .is_ok_and(|at| options.uses(&names[at]))
        };
        for cell in sheet.cells[start..]
            .iter()
            .filter(|cell| options.used_columns.is_empty() || is_used(cell.at))
        {
            report_missing_value(name, cell, options.lossy, diagnostics);
        }
        let is_read =
            |at: &&Address| is_used(**at) && body.binary_search_by_key(*at, |cell| cell.at).is_ok();
        if let Some(at) = sheet.doubtful.iter().find(is_read) {
            let message = "the formula is read as 0, but may never have been calculated";
            let warning = at.report(name, codes::DOUBTFUL_FORMULA, message);
            diagnostics.push(warning.with_help("open the workbook in a spreadsheet and save it"));
        }
        if has_header && !all_text {
            region::check_for_values(name, &sheet.cells[start..], diagnostics);
        }
        let typed = names.iter().zip(by_column.values()).map(|(column, cells)| {
            let given = options.schema.iter().find(|given| given.name() == column);
            let ty = match given {
                _ if all_text => Type::String,
                Some(given) => given.ty().clone(),
                None if options.no_infer || !options.uses(column) => Type::String,
                None => column::infer(name, column, cells, options, diagnostics),
            };
            if options.uses(column) {
                column::review(name, column, &ty, cells, diagnostics);
            }
            Column::new(column, ty)
        });
        Some(Self {
            schema: Arc::new(Schema::new(table, typed)),
            sheet: name.clone(),
            header_line: u64::from(header_row) + 1,
            columns,
            cells: sheet.cells,
            next,
            next_row: 1,
            reported: ReportedOnce::default(),
        })
    }

    pub(super) fn start(&self) -> TableStart {
        let rows = sheet::rows(&self.cells[self.next..]).filter(|row| sheet::is_filled(row));
        TableStart::new(
            Arc::clone(&self.schema),
            Some(self.header_line),
            Some(rows.count() as u64),
        )
    }

    /// The next rows, or `None` after the last. After a cell fails to fit its type, the remaining
    /// rows are only checked.
    pub(super) fn next_batch(
        &mut self,
        options: &ImportOptions,
        diagnostics: &mut Diagnostics,
    ) -> Option<Batch> {
        let schema = &*self.schema;
        let readers = schema.columns().iter().map(|column| {
            let for_text = CellParser::new(column.ty().clone(), options);
            (for_text.clone().of_typed_cells(), for_text)
        });
        let readers: Vec<_> = readers.collect();
        let mut batch = Batch::new(Arc::clone(&self.schema), self.next_row);
        let (mut mismatches, mut scratch) = (Mismatches::default(), String::new());
        for row in sheet::rows(&self.cells[self.next..]) {
            self.next += row.len();
            if !sheet::is_filled(row) {
                continue;
            }
            let mut cells = row.iter().peekable();
            for (position, (&column, (for_values, for_text))) in
                self.columns.iter().zip(&readers).enumerate()
            {
                while cells.next_if(|cell| cell.at.column < column).is_some() {}
                let cell = cells.next_if(|cell| cell.at.column == column);
                let span = cell.and_then(|SheetCell { at, content }| {
                    let (parser, text) = match content {
                        CellContent::Padded(number, _) if is_number(for_values.ty()) => {
                            (for_values, number.to_string().into())
                        }
                        CellContent::Text(text, Marking::Unmarked | Marking::Text) => {
                            (for_text, (**text).into())
                        }
                        _ => (for_values, content.spell()?),
                    };
                    mismatches.check_zone(parser, &text, (schema, position), || Some(at.place()));
                    let locate = || (at.in_sheet(&self.sheet), Some(at.place()));
                    let span = parser.read(&text, &mut batch, &mut scratch);
                    span.map_err(|mismatch| {
                        mismatches.add(mismatch, &text, (schema, position), locate, diagnostics)
                    })
                    .ok()
                });
                batch.push(span.unwrap_or(Span::NULL));
            }
            batch.end_row(row[0].at.line());
            if mismatches.is_refused() {
                batch.restart(self.next_row);
            } else if batch.bytes() >= BATCH_BYTES {
                break;
            }
        }
        mismatches.finish(&self.reported, diagnostics);
        self.next_row += batch.len() as u64;
        (!batch.is_empty()).then_some(batch)
    }
}

fn report_titles(sheet: &str, above: &[SheetCell], header_row: u32, diagnostics: &mut Diagnostics) {
    let titles =
        sheet::rows(above).filter_map(|row| row.iter().find(|cell| !cell.content.is_blank()));
    if let Some(first) = titles.clone().next() {
        let message = format!(
            "skipped {} above the header in row {}, starting with {}",
            plural(titles.count(), "title row"),
            header_row + 1,
            quote(&first.content.spell().unwrap_or_default())
        );
        let warning = first.at.report(sheet, codes::TITLE, message);
        diagnostics.push(warning.with_help(title_help(header_row.into())));
    }
}

fn report_totals(sheet: &str, last_row: &[SheetCell], diagnostics: &mut Diagnostics) {
    if let Some((message, help)) = totals(&last_row[0].content.spell().unwrap_or_default()) {
        let warning = last_row[0].at.report(sheet, codes::TOTAL_ROW, message);
        diagnostics.push(warning.with_help(help));
    }
}

fn report_gaps(
    sheet: &str,
    header_row: u32,
    rows: impl Iterator<Item = u32>,
    columns: &[u32],
    diagnostics: &mut Diagnostics,
) {
    if let Some((row, count)) = gaps(rows) {
        let message = format!("skipped {}", plural(count, "empty row"));
        diagnostics.push(
            Address {
                row,
                column: columns[0],
            }
            .report(sheet, codes::EMPTY_ROW, message),
        );
    }
    if let Some((column, count)) = gaps(columns.iter().copied()) {
        let message = format!("skipped {}", plural(count, "empty column"));
        diagnostics.push(
            Address {
                row: header_row,
                column,
            }
            .report(sheet, codes::EMPTY_COLUMN, message),
        );
    }
}

/// The first number that a rising sequence leaves out, and how many it leaves out in all.
fn gaps(mut numbers: impl Iterator<Item = u32>) -> Option<(u32, u32)> {
    let (mut expected, mut gaps) = (numbers.next()? + 1, None);
    for number in numbers {
        if number > expected {
            gaps.get_or_insert((expected, 0)).1 += number - expected;
        }
        expected = number + 1;
    }
    gaps
}

fn report_merges(sheet: &Sheet, header_row: u32, last_row: u32, diagnostics: &mut Diagnostics) {
    let within =
        (sheet.merges.iter()).filter(|merge| (header_row..=last_row).contains(&merge.start().row));
    if let Some(first) = within.clone().min_by_key(|merge| merge.start()) {
        let message = format!(
            "{}:{} is merged, so only its first cell has a value and the others are null; the table has {}",
            first.start(),
            first.end(),
            plural(within.count(), "merged range")
        );
        let warning = first
            .start()
            .report(&sheet.name, codes::MERGED_CELLS, message);
        diagnostics.push(warning.with_help("unmerge the cells, and fill in each"));
    }
}

fn report_missing_value(sheet: &str, cell: &SheetCell, lossy: bool, diagnostics: &mut Diagnostics) {
    let (code, message, remedy) = match &cell.content {
        CellContent::Error(error) => (
            codes::ERROR_CELL,
            format!("the cell shows the error {}", quote(error)),
            message![
                "mend its formula, name it with ",
                option("null").with_quoted_value(error)
            ],
        ),
        CellContent::Uncalculated => (
            codes::UNCALCULATED_FORMULA,
            "the formula has no saved result".to_owned(),
            message!["open the workbook in a spreadsheet and save it"],
        ),
        _ => return,
    };
    diagnostics.push(match lossy {
        true => cell.at.report(
            sheet,
            codes::LOST_CELL,
            format!("{message}, so it is read as null"),
        ),
        false => (cell.at.report(sheet, code, message)).with_help(message![
            remedy,
            ", or let ",
            option("lossy"),
            " make it null"
        ]),
    });
}
