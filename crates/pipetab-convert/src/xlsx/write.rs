//! Tables as a workbook.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::io::{self, Write};

use pipetab_core::plumbing::{Batch, TableStart, option, quote};
use pipetab_core::{Diagnostic, Diagnostics, message};
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};

use super::sheet_writer::SheetWriter;
use super::{MOST_SHEETS, codes, package};
use crate::input::catch_panic::catch_panic;
use crate::pipeline::memory::Unchanged;
use crate::pipeline::sink::{Capacity, Sink};

/// Writes a sheet for each table. The workbook is held in memory until the end.
pub struct XlsxSink<W> {
    out: W,
    workbook: Workbook,
    names: SheetNames,
    sheet: Option<SheetWriter>,
    tables: usize,
    /// An error from [`Sink::review_rows`], which cannot return one. `write_rows` returns it.
    failure: Option<XlsxError>,
}

impl<W: Write + Send> XlsxSink<W> {
    /// A sink that writes to `out`.
    pub fn new(out: W) -> Self {
        Self {
            out,
            workbook: Workbook::new(),
            names: SheetNames::new(),
            sheet: None,
            tables: 0,
            failure: None,
        }
    }

    fn close_sheet(&mut self) -> Result<(), XlsxError> {
        if let Some(sheet) = self.sheet.take() {
            self.workbook.push_worksheet(sheet.finish()?);
        }
        Ok(())
    }

    fn save(&mut self) -> Result<Vec<u8>, XlsxError> {
        self.close_sheet()?;
        // The default is the present time, which would make each run's bytes differ.
        let created = ExcelDateTime::from_ymd(1980, 1, 1)?;
        let properties = DocProperties::new().set_creation_datetime(&created);
        self.workbook.set_properties(&properties).save_to_buffer()
    }
}

impl<W: Write + Send> Sink for XlsxSink<W> {
    type Encoder = Unchanged;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> Unchanged {
        Unchanged
    }

    fn start_table(&mut self, table: &TableStart, diagnostics: &mut Diagnostics) -> io::Result<()> {
        self.close_sheet().map_err(io::Error::other)?;
        let wanted = table.schema.name();
        self.tables += 1;
        if self.tables == MOST_SHEETS + 1 {
            let message = format!("table {} is past the limit of 10,000 sheets", quote(wanted));
            let mistake = Diagnostic::new(codes::SHEET_LIMIT, message).with_help(message![
                "write a workbook for each table, with ",
                option("output").with_placeholder("FOLDER/")
            ]);
            diagnostics.push(mistake.at_line(table.line));
        }
        if self.tables > MOST_SHEETS {
            return Ok(());
        }
        let name = self.names.claim(wanted);
        if name != wanted {
            let message = format!(
                "Excel does not allow {} as this sheet's name, so it is called {}",
                quote(wanted),
                quote(&name)
            );
            diagnostics.push(Diagnostic::new(codes::RENAMED_SHEET, message).at_line(table.line));
        }
        let sheet = SheetWriter::new(&name, table, diagnostics);
        self.sheet = Some(sheet.map_err(io::Error::other)?);
        Ok(())
    }

    /// Also writes the cells, since that is how the values to report are found. They stay in memory
    /// until the workbook is saved.
    fn review_rows(&mut self, batch: &Batch, diagnostics: &mut Diagnostics) {
        if let Some(sheet) = &mut self.sheet {
            let mut rows = batch.rows();
            self.failure = rows.try_for_each(|row| sheet.push(row, diagnostics)).err();
        }
    }

    fn write_rows(&mut self, _: Batch) -> io::Result<()> {
        (self.failure.take()).map_or(Ok(()), |failure| Err(io::Error::other(failure)))
    }

    fn review_absence(&mut self, diagnostics: &mut Diagnostics) {
        let message = "the input has no tables, and a workbook needs at least one sheet";
        diagnostics.push(Diagnostic::new(codes::NO_TABLES, message));
    }

    fn finish(mut self) -> io::Result<()> {
        // The crate starts a thread for each sheet, and panics if the system refuses one.
        let no_thread = || io::Error::other("the system has no thread or memory left for a sheet");
        let saved = catch_panic(|| self.save()).ok_or_else(no_thread)?;
        let bytes = package::within_limits(saved.map_err(io::Error::other)?)?;
        self.out.write_all(&bytes)
    }
}

impl<W> fmt::Debug for XlsxSink<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("XlsxSink").finish_non_exhaustive()
    }
}

/// The longest sheet name, in UTF-16 units, which is how Excel counts.
const LONGEST: usize = 31;

/// The names given out so far.
#[derive(Debug)]
struct SheetNames {
    /// In lower case.
    taken: HashSet<String>,
    /// The last number appended to each name, so that many duplicates take linear time.
    numbers: HashMap<String, u32>,
}

impl SheetNames {
    fn new() -> Self {
        Self {
            // Excel reserves this name for its change history.
            taken: HashSet::from(["history".to_owned()]),
            numbers: HashMap::new(),
        }
    }

    /// The nearest name to `table` that is allowed and still free.
    fn claim(&mut self, table: &str) -> String {
        let forbidden = |c: char| {
            c.is_control() || r":\/?*[]".contains(c) || matches!(c, '\u{fffe}' | '\u{ffff}')
        };
        let allowed = table.replace(forbidden, "_");
        let stem = match cut(allowed.trim_start_matches('\''), LONGEST).trim_end_matches('\'') {
            "" => "Sheet",
            stem => stem,
        };
        let mut name = stem.to_owned();
        while !self.taken.insert(name.to_lowercase()) {
            let number = self.numbers.entry(stem.to_lowercase()).or_insert(1);
            *number += 1;
            let suffix = format!("_{number}");
            name = format!("{}{suffix}", cut(stem, LONGEST - suffix.len()));
        }
        name
    }
}

fn cut(name: &str, most: usize) -> &str {
    let mut units = 0;
    let past = name.char_indices().find(|(_, c)| {
        units += c.len_utf16();
        units > most
    });
    past.map_or(name, |(end, _)| &name[..end])
}
