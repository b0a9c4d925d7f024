//! The cells of one sheet. Only those with a value take memory, wherever they stand.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use calamine::{DataRef, Xlsx, XlsxError};
use pipetab_core::Diagnostic;
use pipetab_core::plumbing::quote;

use super::address::{Address, COLUMNS, ROWS};
use super::cell::{CellContent, SheetCell};
use super::format::NumberFormat;
use super::package::damaged;
use super::read_budget::CountingReader;

pub(super) type Workbook = Xlsx<CountingReader>;

#[derive(Debug)]
pub(super) struct Sheet {
    pub(super) name: String,
    /// By row, then by column.
    pub(super) cells: Vec<SheetCell>,
    /// The first and last cell of each merged range.
    pub(super) merges: Vec<RangeInclusive<Address>>,
}

impl Sheet {
    pub(super) fn load(workbook: &mut Workbook, name: &str) -> Result<Self, Diagnostic> {
        let in_sheet = |reason: String| damaged(format!("in sheet {}: {reason}", quote(name)));
        let unreadable = |error: XlsxError| in_sheet(error.to_string());
        let mut cells = values(workbook, name).map_err(unreadable)?;
        cells.sort_by_key(|cell| cell.at);
        if let Some(cell) =
            (cells.iter()).find(|cell| cell.at.row >= ROWS || cell.at.column >= COLUMNS)
        {
            return Err(in_sheet(format!("cell {} lies outside any sheet", cell.at)));
        }
        if let Some(twins) = cells.windows(2).find(|pair| pair[0].at == pair[1].at) {
            return Err(in_sheet(format!("cell {} has two values", twins[0].at)));
        }
        let merges = workbook
            .merge_cells_by_sheet_name(name)
            .map_err(unreadable)?;
        let merges = merges
            .iter()
            .map(|merge| merge.start.into()..=merge.end.into());
        Ok(Self {
            name: name.to_owned(),
            cells,
            merges: merges.collect(),
        })
    }
}

/// The rows that `cells` lie in.
pub(super) fn rows(cells: &[SheetCell]) -> impl Iterator<Item = &[SheetCell]> + Clone {
    cells.chunk_by(|one, next| one.at.row == next.at.row)
}

/// Whether a row has anything to see. Formulas that give `""` are often filled far down.
pub(super) fn is_filled(row: &[SheetCell]) -> bool {
    (row.iter()).any(|cell| !matches!(&cell.content, CellContent::Text(text, _) if text.is_empty()))
}

fn values(workbook: &mut Workbook, name: &str) -> Result<Vec<SheetCell>, XlsxError> {
    let from_1904 = workbook.has_1904_epoch();
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let mut formats = HashMap::new();
    // By address, so that a long string which many cells share is held once.
    let mut shared: HashMap<*const str, Arc<str>> = HashMap::new();
    let (mut cells, mut has_empty) = (Vec::new(), false);
    while let Some((cell, style)) = reader.next_cell_with_style_id()? {
        // Without its format, a date would pass for a number.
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
        let content = match cell.get_value() {
            DataRef::Empty => {
                has_empty = true;
                continue;
            }
            DataRef::Int(number) => CellContent::Integer(*number),
            DataRef::Float(number) => CellContent::number(*number, format),
            DataRef::Bool(truth) => CellContent::Boolean(*truth),
            DataRef::String(text) | DataRef::DurationIso(text) => {
                CellContent::Text(text.as_str().into(), format.marking)
            }
            DataRef::SharedString(text) => {
                let text = shared.entry(*text).or_insert_with(|| (*text).into());
                CellContent::Text(Arc::clone(text), format.marking)
            }
            DataRef::DateTime(serial) => CellContent::serial(*serial, format, from_1904),
            DataRef::DateTimeIso(text) => CellContent::iso(text, format),
            DataRef::Error(error) => CellContent::Error(error.to_string().into()),
        };
        let at = cell.get_position().into();
        cells.push(SheetCell { at, content });
    }
    drop(reader);

    // A pass tells either styles or formulas, and only an empty cell can hide a formula.
    if has_empty {
        let mut reader = workbook.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata()? {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                let (at, content) = (cell.pos.into(), CellContent::Uncalculated);
                cells.push(SheetCell { at, content });
            }
        }
    }
    Ok(cells)
}
