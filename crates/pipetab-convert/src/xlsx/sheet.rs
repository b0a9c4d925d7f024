//! The cells of one sheet. Only cells with a value take memory, wherever they are.

use std::collections::{BTreeMap, HashMap};
use std::ops::RangeInclusive;
use std::sync::Arc;

use calamine::{Data, DataRef, Reader, Sheets, Xlsb, XlsbError, Xlsx, XlsxError};
use pipetab_core::Diagnostic;
use pipetab_core::plumbing::quote;

use super::address::{Address, COLUMNS, ROWS};
use super::cell::{CellContent, NumberFormat, SheetCell};
use super::package::damaged;
use super::workbook::{CountingReader, Workbook};

#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) name: String,
    /// By row, then by column.
    pub(super) cells: Vec<SheetCell>,
    /// The first and last cell of each merged range.
    pub(super) merges: Vec<RangeInclusive<Address>>,
    /// Formulas whose result of 0 may be a placeholder, in a sheet where others have real results.
    pub(super) doubtful: Vec<Address>,
}

impl Sheet {
    /// Loads the sheet that the workbook calls `stored`, and names it `name`.
    pub(super) fn load(
        workbook: &mut Workbook,
        stored: &str,
        name: &str,
    ) -> Result<Self, Diagnostic> {
        let in_sheet = |reason: String| damaged(format!("in sheet {}: {reason}", quote(name)));
        let mut sheet = Self {
            name: name.to_owned(),
            cells: Vec::new(),
            merges: workbook
                .extras
                .merges
                .get(stored)
                .cloned()
                .unwrap_or_default(),
            doubtful: Vec::new(),
        };
        sheet
            .fill(workbook, stored)
            .map_err(|error| in_sheet(error.to_string()))?;
        let cells = &mut sheet.cells;
        cells.sort_by_key(|cell| cell.at);
        if let Some(cell) =
            (cells.iter()).find(|cell| cell.at.row >= ROWS || cell.at.column >= COLUMNS)
        {
            return Err(in_sheet(format!("cell {} lies outside any sheet", cell.at)));
        }
        if let Some(twins) = cells.windows(2).find(|pair| pair[0].at == pair[1].at) {
            return Err(in_sheet(format!("cell {} has two values", twins[0].at)));
        }
        sheet.clear_merged();
        Ok(sheet)
    }

    fn fill(
        &mut self,
        workbook: &mut Workbook,
        name: &str,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let merges = match &mut workbook.sheets {
            Sheets::Xlsx(xlsx) => {
                self.fill_from_xlsx(xlsx, name, workbook.extras.needs_calculation)?;
                xlsx.merge_cells_by_sheet_name(name)?
            }
            Sheets::Xlsb(xlsb) => {
                self.fill_from_xlsb(xlsb, name)?;
                xlsb.merge_cells_by_sheet_name(name)?
            }
            Sheets::Xls(xls) => {
                self.fill_from_ranges(
                    &xls.worksheet_range(name)?,
                    &xls.worksheet_formula(name)?,
                    xls.has_1904_epoch(),
                );
                xls.merge_cells_by_sheet_name(name)?
            }
            Sheets::Ods(ods) => {
                self.fill_from_ranges(
                    &ods.worksheet_range(name)?,
                    &ods.worksheet_formula(name)?,
                    false,
                );
                Vec::new()
            }
        };
        self.merges.extend(
            merges
                .iter()
                .map(|merge| merge.start.into()..=merge.end.into()),
        );
        Ok(())
    }

    fn push(&mut self, at: (u32, u32), content: Option<CellContent>) {
        let at = at.into();
        self.cells
            .extend(content.map(|content| SheetCell { at, content }));
    }

    fn fill_from_xlsx(
        &mut self,
        xlsx: &mut Xlsx<CountingReader>,
        name: &str,
        needs_calculation: bool,
    ) -> Result<(), XlsxError> {
        let mut contents = ContentReader::new(xlsx.has_1904_epoch());
        let mut reader = xlsx.worksheet_cells_reader(name)?;
        let is_placeholder = |value: &DataRef<'_>| match value {
            DataRef::Float(number) => needs_calculation && *number == 0.0,
            DataRef::Int(number) => needs_calculation && *number == 0,
            DataRef::DateTime(serial) => needs_calculation && serial.as_f64() == 0.0,
            _ => false,
        };
        let (mut formats, mut may_hide_formula) = (HashMap::new(), false);
        while let Some((cell, style)) = reader.next_cell_with_style_id()? {
            // Without its format, a date would be read as a number.
            if style > 0 && reader.styles().is_empty() {
                return Err(XlsxError::Unexpected("the workbook's styles are missing"));
            }
            let format = formats.entry(style).or_insert_with(|| {
                let format =
                    (reader.styles().get(style)).and_then(|style| style.number_format.as_ref());
                format
                    .map(|format| NumberFormat::parse(&format.format_code))
                    .unwrap_or_default()
            });
            let value = cell.get_value();
            may_hide_formula |= matches!(value, DataRef::Empty) || is_placeholder(value);
            self.push(cell.get_position(), contents.of(value, format));
        }
        drop(reader);
        if !may_hide_formula {
            return Ok(());
        }

        // One pass reads either styles or formulas, so formulas need a second pass.
        let (mut reader, mut has_results) = (xlsx.worksheet_cells_reader(name)?, false);
        while let Some(cell) = reader.next_cell_with_formula_metadata()? {
            match &cell.value {
                _ if cell.formula.is_none() => {}
                DataRef::Empty => self.push(cell.pos, Some(CellContent::Uncalculated)),
                value if is_placeholder(value) => self.doubtful.push(cell.pos.into()),
                _ => has_results = true,
            }
        }
        self.doubtful.sort_unstable();
        if !has_results {
            let zeros = std::mem::take(&mut self.doubtful);
            for cell in self
                .cells
                .iter_mut()
                .filter(|cell| zeros.binary_search(&cell.at).is_ok())
            {
                cell.content = CellContent::Uncalculated;
            }
        }
        Ok(())
    }

    fn fill_from_xlsb(
        &mut self,
        xlsb: &mut Xlsb<CountingReader>,
        name: &str,
    ) -> Result<(), XlsbError> {
        let (mut contents, format) = (
            ContentReader::new(xlsb.has_1904_epoch()),
            NumberFormat::default(),
        );
        let mut reader = xlsb.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell()? {
            self.push(cell.get_position(), contents.of(cell.get_value(), &format));
        }
        Ok(())
    }

    fn fill_from_ranges(
        &mut self,
        values: &calamine::Range<Data>,
        formulas: &calamine::Range<String>,
        from_1904: bool,
    ) {
        let (mut contents, format) = (ContentReader::new(from_1904), NumberFormat::default());
        let place = |start: Option<(u32, u32)>, row: usize, column: usize| {
            let (top, left) = start.unwrap_or_default();
            (top + row as u32, left + column as u32)
        };
        for (row, column, value) in values.used_cells() {
            let value = match value.clone() {
                Data::Int(number) => DataRef::Int(number),
                Data::Float(number) => DataRef::Float(number),
                Data::String(text) => DataRef::String(text),
                Data::Bool(truth) => DataRef::Bool(truth),
                Data::DateTime(serial) => DataRef::DateTime(serial),
                Data::DateTimeIso(text) => DataRef::DateTimeIso(text),
                Data::DurationIso(text) => DataRef::DurationIso(text),
                Data::Error(error) => DataRef::Error(error),
                Data::Empty => DataRef::Empty,
            };
            self.push(
                place(values.start(), row, column),
                contents.of(&value, &format),
            );
        }
        for (row, column, _) in formulas.used_cells() {
            let at = place(formulas.start(), row, column);
            if matches!(values.get_value(at), None | Some(Data::Empty)) {
                self.push(at, Some(CellContent::Uncalculated));
            }
        }
    }

    /// Drops the values that a merge hides, which are left over from before the cells were merged.
    fn clear_merged(&mut self) {
        self.merges.sort_by_key(|merge| *merge.start());
        let mut coming = self.merges.iter().peekable();
        // The merges that have started, by their first column.
        let mut open = BTreeMap::new();
        self.cells.retain(|&SheetCell { at, .. }| {
            while let Some(merge) = coming.next_if(|merge| merge.start().row <= at.row) {
                open.insert(merge.start().column, merge);
            }
            while let Some((&column, &merge)) = open.range(..=at.column).next_back() {
                if merge.end().row >= at.row {
                    return at == *merge.start() || at.column > merge.end().column;
                }
                open.remove(&column);
            }
            true
        });
    }
}

/// The rows that `cells` lie in.
pub(super) fn rows(cells: &[SheetCell]) -> impl Iterator<Item = &[SheetCell]> + Clone {
    cells.chunk_by(|one, next| one.at.row == next.at.row)
}

/// Whether a row has a cell other than empty text. Formulas that return `""` are often copied far
/// below the data.
pub(super) fn is_filled(row: &[SheetCell]) -> bool {
    (row.iter()).any(|cell| !matches!(&cell.content, CellContent::Text(text, _) if text.is_empty()))
}

struct ContentReader {
    from_1904: bool,
    /// Shared strings by memory address, so that a long string used by many cells is stored once.
    shared: HashMap<*const str, Arc<str>>,
}

impl ContentReader {
    fn new(from_1904: bool) -> Self {
        let shared = HashMap::new();
        Self { from_1904, shared }
    }

    fn of(&mut self, value: &DataRef<'_>, format: &NumberFormat) -> Option<CellContent> {
        Some(match value {
            DataRef::Empty => return None,
            DataRef::Int(number) => CellContent::Integer(*number),
            DataRef::Float(number) => CellContent::number(*number, format),
            DataRef::Bool(truth) => CellContent::Boolean(*truth),
            DataRef::String(text) => CellContent::Text(text.as_str().into(), format.marking),
            DataRef::SharedString(text) => {
                let text = self.shared.entry(*text).or_insert_with(|| (*text).into());
                CellContent::Text(Arc::clone(text), format.marking)
            }
            DataRef::DateTime(serial) => CellContent::serial(*serial, format, self.from_1904),
            DataRef::DateTimeIso(text) => CellContent::iso(text, format),
            DataRef::DurationIso(text) => CellContent::duration(text),
            DataRef::Error(error) => CellContent::Error(error.to_string().into()),
        })
    }
}
