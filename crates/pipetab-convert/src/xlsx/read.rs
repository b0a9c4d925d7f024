//! A workbook as a source of tables.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::{io, vec};

use calamine::{Reader, SheetType, SheetVisible};
use pipetab_core::plumbing::{Chunk, Event, Origin, Source, TableStart, option, quote};
use pipetab_core::{Diagnostic, Diagnostics, Schema, message};

use super::package::{self, catch_panic, damaged};
use super::parts::{ExcelTable, unescape_name};
use super::sheet::Sheet;
use super::table::SheetTable;
use super::workbook::Workbook;
use super::{codes, region};
use crate::infer::unknown_column;
use crate::input::layout::TableLayout;
use crate::input::options::ImportOptions;
use crate::input::seekable::Seekable;

/// Opens a workbook as a table for each sheet. Returns `None` after reporting an error.
///
/// With `all_text`, every column is read as strings. One sheet at a time is held in memory.
pub fn xlsx_source(
    input: Seekable,
    options: &ImportOptions,
    all_text: bool,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    let signature = package::signature(&input)?;
    let workbook = match catch_panic(|| Workbook::open(&input, &signature)) {
        Ok(workbook) => workbook,
        Err(mistake) => {
            diagnostics.push(mistake);
            return Ok(None);
        }
    };
    Ok(Some(Box::new(XlsxSource {
        entries: entries(&workbook, options.table.as_deref()).into_iter(),
        workbook,
        options: options.clone(),
        all_text,
        origin: Some(Origin::Other),
        table: None,
        all_skipped: true,
        failed: false,
        names: BTreeSet::new(),
    })))
}

/// A sheet, or an Excel Table on it, with the name of the resulting table.
struct Entry {
    name: String,
    sheet: calamine::Sheet,
    excel_table: Option<ExcelTable>,
}

/// All sheets. If none of them is the `wanted` table, the Excel Tables follow.
fn entries(workbook: &Workbook, wanted: Option<&str>) -> Vec<Entry> {
    let sheets = workbook.sheets.sheets_metadata();
    let mut entries = Vec::from_iter(sheets.iter().map(|sheet| Entry {
        name: match wanted {
            Some(name) if name == sheet.name => name.to_owned(),
            _ => unescape_name(&sheet.name),
        },
        sheet: sheet.clone(),
        excel_table: None,
    }));
    if wanted.is_some_and(|name| entries.iter().all(|entry| entry.name != name)) {
        entries.extend(workbook.extras.tables.iter().filter_map(|table| {
            Some(Entry {
                name: table.name.clone(),
                sheet: sheets
                    .iter()
                    .find(|sheet| sheet.name == table.sheet)?
                    .clone(),
                excel_table: Some(table.clone()),
            })
        }));
    }
    entries
}

struct XlsxSource {
    workbook: Workbook,
    entries: vec::IntoIter<Entry>,
    options: ImportOptions,
    all_text: bool,
    /// Taken when the origin event is emitted.
    origin: Option<Origin>,
    table: Option<SheetTable>,
    /// Whether no sheet so far has given a table.
    all_skipped: bool,
    /// Whether a sheet has had an error.
    failed: bool,
    /// The column names of the sheets so far. Each name in `--schema` must be among them.
    names: BTreeSet<String>,
}

impl XlsxSource {
    fn next_event(&mut self, diagnostics: &mut Diagnostics) -> Option<Event> {
        if let Some(origin) = self.origin.take() {
            return Some(Event::Origin(origin));
        }
        if let Some(batch) =
            (self.table.as_mut()).and_then(|table| table.next_batch(&self.options, diagnostics))
        {
            return Some(Event::Rows(batch));
        }
        self.table = None;
        while let Some(entry) = self.entries.next() {
            if self.workbook.budget.is_overdrawn() {
                diagnostics.push(damaged("several sheets are stored in the same part of it"));
                (self.entries, self.failed) = (vec::IntoIter::default(), true);
                break;
            }
            let start = self.start(&entry, diagnostics);
            self.failed |= diagnostics.has_errors();
            if let Some(start) = start {
                self.all_skipped = false;
                let columns = start.schema.columns().iter();
                self.names
                    .extend(columns.map(|column| column.name().to_owned()));
                return Some(Event::Table(start));
            }
        }
        if std::mem::take(&mut self.all_skipped) && !self.failed {
            let message = "no sheet of the workbook has any values";
            diagnostics.push(Diagnostic::new(codes::NO_TABLES, message));
        }
        let names = std::mem::take(&mut self.names);
        // A sheet that is missing, or could not be read, has its own error.
        if !names.is_empty() && !self.failed {
            let unknown = self
                .options
                .schema
                .iter()
                .filter(|given| !names.contains(given.name()));
            for given in unknown {
                diagnostics.push(unknown_column(
                    given.name(),
                    names.iter().map(String::as_str),
                ));
            }
        }
        None
    }

    /// Reads a sheet, unless it is skipped or has an error.
    fn start(&mut self, entry: &Entry, diagnostics: &mut Diagnostics) -> Option<TableStart> {
        let name = &entry.name;
        let has_cells = entry.sheet.typ == SheetType::WorkSheet;
        if self
            .options
            .table
            .as_ref()
            .is_some_and(|wanted| wanted != name)
        {
            // The name is still needed, because the error for an unknown table lists all tables.
            return has_cells
                .then(|| TableStart::new(Arc::new(Schema::new(name, [])), None, Some(0)));
        }
        if !has_cells {
            return self.skip(name, "holds a chart, a dialog or macros", diagnostics);
        }
        let (stored, shown) = (&entry.sheet.name, unescape_name(&entry.sheet.name));
        let mut sheet = match catch_panic(|| Sheet::load(&mut self.workbook, stored, &shown)) {
            Ok(sheet) => sheet,
            Err(mistake) => {
                diagnostics.push(mistake);
                return None;
            }
        };
        let (layout, was_empty) = (
            self.layout(entry, &sheet, diagnostics),
            sheet.cells.is_empty(),
        );
        region::crop(&mut sheet, &layout);
        let Some(first_row) = region::first_row(&sheet, !layout.has_start()) else {
            let is_cropped = !was_empty && layout != TableLayout::default();
            let reason = if is_cropped {
                "has no values in the cells that are read"
            } else {
                "is empty"
            };
            return self.skip(name, reason, diagnostics);
        };
        if entry.sheet.visible != SheetVisible::Visible && self.options.table.is_none() {
            let message = format!(
                "sheet {} is hidden, but is read like the others",
                quote(name)
            );
            let warning = Diagnostic::new(codes::HIDDEN_SHEET, message);
            diagnostics.push(warning.with_help(message![option("table"), " picks a single sheet"]));
        }
        self.table = SheetTable::new(
            name,
            sheet,
            (first_row, !layout.no_header),
            &self.options,
            self.all_text,
            diagnostics,
        );
        self.table.as_ref().map(SheetTable::start)
    }

    /// Chooses the cells to read: those that the options give, those of the requested Excel Table,
    /// or those of the sheet's only Excel Table.
    fn layout(&self, entry: &Entry, sheet: &Sheet, diagnostics: &mut Diagnostics) -> TableLayout {
        let (layout, tables) = (self.options.layout, &self.workbook.extras.tables);
        let on_sheet = Vec::from_iter(tables.iter().filter(|it| it.sheet == entry.sheet.name));
        match (&entry.excel_table, &on_sheet[..]) {
            _ if layout.range.is_some() => layout,
            (Some(table), _) => region::within_table(table, true, sheet, layout, diagnostics),
            _ if layout.skip_rows.is_some() => layout,
            (None, []) => layout,
            (None, [only]) => {
                let is_asked_for = self.options.table.as_ref() == Some(&only.name);
                region::within_table(only, is_asked_for, sheet, layout, diagnostics)
            }
            (None, [first, ..]) => {
                diagnostics.push(region::several_tables(sheet, first, on_sheet.len()));
                layout
            }
        }
    }

    /// Reports a sheet that has no table, which is an error if it is the one that was asked for.
    fn skip(&self, name: &str, reason: &str, diagnostics: &mut Diagnostics) -> Option<TableStart> {
        let (code, outcome) = match self.options.table {
            Some(_) => (codes::NO_TABLES, "it has no table"),
            None => (codes::SKIPPED_SHEET, "it is skipped"),
        };
        diagnostics.push(Diagnostic::new(
            code,
            format!("sheet {} {reason}, so {outcome}", quote(name)),
        ));
        None
    }
}

impl Source for XlsxSource {
    fn next_chunk(&mut self, diagnostics: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        Ok(self.next_event(diagnostics).map(|event| {
            let bytes = match &event {
                Event::Rows(batch) => batch.bytes(),
                Event::Origin(_) | Event::Table(_) => 0,
            };
            Chunk::new(bytes, |_| vec![event])
        }))
    }
}
