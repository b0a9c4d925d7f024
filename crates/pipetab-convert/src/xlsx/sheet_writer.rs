//! One table as the cells of a sheet.

use std::collections::HashSet;

use pipetab_core::plumbing::{TableStart, datetime, quote};
use pipetab_core::{Code, Diagnostic, Diagnostics, Row, Type};
use rust_xlsxwriter::{Format, FormatAlign, Worksheet, XlsxError};

use super::address::{COLUMNS, ROWS};
use super::table::MOST_CELLS;
use super::{codes, number};
use crate::output::notices::at_row;
use crate::output::plain_text::plain_text;

/// The most UTF-16 units in a cell.
const LONGEST_TEXT: usize = 32_767;

const LIMIT_HELP: &str = "CSV and Parquet have no such limit";

struct Formats {
    /// Keeps a string a string when someone edits it, and when we read it back.
    string: Format,
    integer: Format,
    number_as_text: Format,
    date: Format,
    general: Format,
}

pub(super) struct SheetWriter {
    sheet: Worksheet,
    formats: Formats,
    /// The rows so far, with the header.
    rows: u32,
    /// The most characters in a cell of each column.
    widths: Vec<usize>,
    /// The diagnostics already reported for a column, or for the whole table.
    reported: HashSet<(Code, Option<usize>)>,
}

impl SheetWriter {
    /// Creates a sheet and writes its header.
    pub(super) fn new(
        name: &str,
        table: &TableStart,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, XlsxError> {
        let integer = Format::new().set_num_format(number::INTEGER_FORMAT);
        let formats = Formats {
            string: Format::new().set_num_format("@"),
            number_as_text: (integer.clone().set_quote_prefix()).set_align(FormatAlign::Right),
            integer,
            date: Format::new().set_num_format("yyyy-mm-dd"),
            general: Format::new(),
        };
        let bold = formats.string.clone().set_bold();
        let mut sheet = Worksheet::new();
        sheet.set_name(name)?.set_freeze_panes(1, 0)?;

        let mut refuse = |reason: String| {
            let message = format!("table {} {reason}", quote(table.schema.name()));
            let mistake = Diagnostic::new(codes::SHEET_LIMIT, message).with_help(LIMIT_HELP);
            diagnostics.push(mistake.at_line(table.line));
        };
        let columns = table.schema.columns();
        let mut widths = Vec::new();
        if columns.len() > COLUMNS as usize {
            refuse(format!(
                "has {} columns, past Excel's limit of 16,384",
                columns.len()
            ));
        } else {
            for (at, column) in (0..).zip(columns) {
                match excess(column.name()) {
                    Some(reason) => refuse(format!("names column {} with {reason}", at + 1)),
                    None => write_text(&mut sheet, (0, at), column.name(), &bold)?,
                }
                widths.push(column.name().chars().count());
            }
        }
        Ok(Self {
            sheet,
            formats,
            rows: 1,
            widths,
            reported: HashSet::new(),
        })
    }

    pub(super) fn push(&mut self, row: Row<'_>, found: &mut Diagnostics) -> Result<(), XlsxError> {
        let excess_of_sheet = if self.rows == ROWS {
            Some("it is past Excel's limit of 1,048,576 rows, the header included")
        } else if u64::from(self.rows) * self.widths.len() as u64 > MOST_CELLS {
            Some("it is past the limit of 100 million cells that pipetab reads from a sheet")
        } else {
            None
        };
        if let Some(reason) = excess_of_sheet {
            if self.reported.insert((codes::SHEET_LIMIT, None)) {
                let error = row.error(None, reason);
                found.push(at_row(codes::SHEET_LIMIT, row, error).with_help(LIMIT_HELP));
            }
            return Ok(());
        }
        let mut scratch = String::new();
        let mut blank = true;
        for (at, column) in row.schema().columns().iter().enumerate() {
            let Some(text) = plain_text(row.cells(), at, column.ty(), &mut scratch) else {
                continue;
            };
            blank &= text.is_empty();
            if let Some(reason) = excess(text) {
                let error = row.error(Some(at), format!("it has {reason}"));
                found.push(at_row(codes::SHEET_LIMIT, row, error).with_help(LIMIT_HELP));
            } else if let Some((code, reason)) = self.write_cell(at, column.ty(), text)?
                && self.reported.insert((code, Some(at)))
            {
                let reason = format!("{} {reason}, as are later ones like it", quote(text));
                found.push(at_row(code, row, row.error(Some(at), reason)));
            }
        }
        if blank && self.reported.insert((codes::NULL_ROW, None)) {
            let reason = "it has only empty cells, so it will be skipped when read back, as will later ones like it";
            found.push(at_row(codes::NULL_ROW, row, row.error(None, reason)));
        }
        self.rows += 1;
        Ok(())
    }

    /// Writes a value. Returns a code and a reason if the cell cannot have the value's type.
    fn write_cell(
        &mut self,
        column: usize,
        ty: &Type,
        text: &str,
    ) -> Result<Option<(Code, &'static str)>, XlsxError> {
        let (sheet, formats) = (&mut self.sheet, &self.formats);
        let at = (self.rows, column as u16);
        self.widths[column] = self.widths[column].max(text.chars().count());
        let (number, format) = match ty {
            _ if text.is_empty() => {
                let reason = "will read back as null, since it is written as an empty cell";
                return Ok(Some((codes::EMPTY_STRING, reason)));
            }
            Type::Boolean => {
                return sheet
                    .write_boolean(at.0, at.1, text == "true")
                    .map(|_| None);
            }
            Type::Integer => (number::integer_cell(text), &formats.integer),
            Type::Float => (number::float_cell(text), &formats.general),
            Type::Date => {
                let day = datetime::parse_date(text).ok();
                (day.and_then(number::date_cell), &formats.date)
            }
            Type::String | Type::Enum(_) => {
                return write_text(sheet, at, text, &formats.string).map(|()| None);
            }
            _ => return write_text(sheet, at, text, &formats.general).map(|()| None),
        };
        if let Some(number) = number {
            return (sheet.write_number_with_format(at.0, at.1, number, format)).map(|_| None);
        }
        let (format, reason) = match ty {
            Type::Date => (
                &formats.general,
                "is before 1900-03-01, so it is written as text",
            ),
            _ => (
                &formats.number_as_text,
                "would change as an Excel number, so it is written as text",
            ),
        };
        write_text(sheet, at, text, format)?;
        Ok(Some((codes::WRITTEN_AS_TEXT, reason)))
    }

    pub(super) fn finish(mut self) -> Result<Worksheet, XlsxError> {
        for (column, width) in (0..).zip(self.widths) {
            self.sheet
                .set_column_width(column, (width + 2).clamp(8, 60) as f64)?;
        }
        Ok(self.sheet)
    }
}

/// Describes how `text` exceeds the length limit of a cell, if it does.
fn excess(text: &str) -> Option<String> {
    let length = (text.len() > LONGEST_TEXT).then(|| text.encode_utf16().count())?;
    (length > LONGEST_TEXT)
        .then(|| format!("{length} characters, past Excel's limit of 32,767 in a cell"))
}

fn write_text(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    text: &str,
    format: &Format,
) -> Result<(), XlsxError> {
    // A control character is saved as `_x0001_`, whose first `_` would complete a `_x0041` before
    // it. Each run of a rich string is decoded by itself, so a new run there keeps them apart.
    let half_escape = |start: usize| {
        let digits = text.get(start + 2..start + 6)?;
        let next = text[start + 6..].chars().next()?;
        let is_escaped =
            next < ' ' && !matches!(next, '\t' | '\n') || matches!(next, '\u{fffe}' | '\u{ffff}');
        (is_escaped && digits.bytes().all(|digit| digit.is_ascii_hexdigit())).then_some(start + 6)
    };
    let mut cuts = (text
        .match_indices("_x")
        .filter_map(|(start, _)| half_escape(start)))
    .peekable();
    if cuts.peek().is_none() {
        return sheet
            .write_string_with_format(row, column, text, format)
            .map(drop);
    }
    let mut start = 0;
    let ends = cuts.chain([text.len()]);
    let runs: Vec<_> = ends
        .map(|end| (format, &text[std::mem::replace(&mut start, end)..end]))
        .collect();
    sheet
        .write_rich_string_with_format(row, column, &runs, format)
        .map(drop)
}
