//! A workbook as a source of tables.

use std::collections::{BTreeSet, HashSet};
use std::io;
use std::sync::Arc;
use std::vec;

use calamine::{Reader, SheetType, SheetVisible};
use pipetab_core::plumbing::{Chunk, Event, Origin, Source, TableStart, option, quote};
use pipetab_core::{Diagnostic, Diagnostics, Schema, message};

use super::package::{self, catch_panic, damaged};
use super::read_budget::{CountingReader, ReadBudget};
use super::sheet::{Sheet, Workbook};
use super::table::SheetTable;
use super::{MOST_SHEETS, codes, header};
use crate::infer::unknown_column;
use crate::input::options::ImportOptions;
use crate::input::seekable::Seekable;

/// A table for each sheet of a workbook, or `None` if an error says why it cannot be opened.
///
/// With `all_text`, every column is of strings. One sheet at a time is held in memory.
pub fn xlsx_source(
    input: Seekable,
    options: &ImportOptions,
    all_text: bool,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    let signature = package::signature(&input)?;
    let (budget, reader) = ReadBudget::new(&input);
    let checked = || package::check(&input, &signature).and_then(|()| open(reader));
    let workbook = match catch_panic(checked) {
        Ok(workbook) => workbook,
        Err(mistake) => {
            diagnostics.push(mistake);
            return Ok(None);
        }
    };
    Ok(Some(Box::new(XlsxSource {
        sheets: workbook.sheets_metadata().to_vec().into_iter(),
        workbook,
        budget,
        options: options.clone(),
        all_text,
        origin: Some(Origin::Other),
        table: None,
        all_skipped: true,
        failed: false,
        names: BTreeSet::new(),
    })))
}

fn open(input: CountingReader) -> Result<Workbook, Diagnostic> {
    let workbook = Workbook::new(input).map_err(damaged)?;
    let sheets = workbook.sheets_metadata().len();
    if sheets > MOST_SHEETS {
        let message = format!("the workbook has {sheets} sheets, past the limit of 10,000");
        return Err(Diagnostic::new(codes::TOO_LARGE, message).with_help("split it into several"));
    }
    // Sheets are found by name, so the first of two would be read in place of the second.
    let mut names = HashSet::new();
    let twin = (workbook.sheets_metadata().iter()).find(|sheet| !names.insert(&sheet.name));
    match twin {
        Some(twin) => Err(damaged(format!(
            "two sheets are called {}",
            quote(&twin.name)
        ))),
        None => Ok(workbook),
    }
}

struct XlsxSource {
    workbook: Workbook,
    budget: ReadBudget,
    sheets: vec::IntoIter<calamine::Sheet>,
    options: ImportOptions,
    all_text: bool,
    /// `None` once it has been given.
    origin: Option<Origin>,
    table: Option<SheetTable>,
    /// Whether no sheet so far has given a table.
    all_skipped: bool,
    /// Whether a sheet has had an error.
    failed: bool,
    /// The columns of the sheets so far, one of which each name in `--schema` must be.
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
        while let Some(sheet) = self.sheets.next() {
            if self.budget.is_overdrawn() {
                diagnostics.push(damaged("several sheets are stored in the same part of it"));
                (self.sheets, self.failed) = (vec::IntoIter::default(), true);
                break;
            }
            let start = self.start(&sheet, diagnostics);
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
    fn start(
        &mut self,
        entry: &calamine::Sheet,
        diagnostics: &mut Diagnostics,
    ) -> Option<TableStart> {
        let name = &entry.name;
        let has_cells = entry.typ == SheetType::WorkSheet;
        if self
            .options
            .table
            .as_ref()
            .is_some_and(|wanted| wanted != name)
        {
            // Its name is still needed, for the list that an unknown name gets.
            return has_cells.then(|| TableStart {
                schema: Arc::new(Schema::new(name, [])),
                line: None,
                rows: Some(0),
                encrypted: false,
            });
        }
        if !has_cells {
            return self.skip(name, "holds a chart, a dialog or macros", diagnostics);
        }
        let sheet = match catch_panic(|| Sheet::load(&mut self.workbook, name)) {
            Ok(sheet) => sheet,
            Err(mistake) => {
                diagnostics.push(mistake);
                return None;
            }
        };
        let Some(header_row) = header::header_row(&sheet) else {
            return self.skip(name, "is empty", diagnostics);
        };
        if entry.visible != SheetVisible::Visible && self.options.table.is_none() {
            let message = format!(
                "sheet {} is hidden, but is read like the others",
                quote(name)
            );
            let warning = Diagnostic::new(codes::HIDDEN_SHEET, message);
            diagnostics.push(warning.with_help(message![option("table"), " picks a single sheet"]));
        }
        self.table = SheetTable::new(sheet, header_row, &self.options, self.all_text, diagnostics);
        self.table.as_ref().map(SheetTable::start)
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
