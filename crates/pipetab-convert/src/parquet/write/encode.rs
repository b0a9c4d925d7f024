//! Rows of text into columns of machine values.

use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::number::Decimal;
use pipetab_core::plumbing::{Batch, quote};
use pipetab_core::{Diagnostic, Diagnostics, Row, Type};

use super::buffer::{ColumnBuffer, Values, level};
use crate::parquet::{EPOCH_DAY, Loss, codes};
use crate::pipeline::sink::{Encoder, at_line};

const CHECKED: &str = "a cell is checked before it enters a batch";

/// Decodes the cells of a batch, column by column.
#[derive(Debug)]
pub struct ColumnEncoder {
    pub(super) lossy: bool,
}

/// The columns of one batch.
#[derive(Debug)]
pub struct Columns {
    pub(super) buffers: Vec<ColumnBuffer>,
    pub(super) count: usize,
    /// The notice for its first timestamp that is not in UTC.
    pub(super) offset_notice: Option<Diagnostic>,
}

/// How a value differs from its text.
enum Change {
    Offset,
    Lost(Box<Loss>),
}

impl Encoder for ColumnEncoder {
    type Rows = Columns;

    fn encode(&self, batch: Batch, found: &mut Diagnostics) -> Columns {
        let schema = batch.schema();
        let mut buffers = ColumnBuffer::for_table(schema, batch.len());
        let mut offset_notice = None;
        if buffers.is_empty() && batch.first_row() == 1 && !batch.is_empty() {
            let table = quote(schema.name());
            let message =
                format!("table {table} has rows but no columns, which Parquet cannot hold");
            found.push(Diagnostic::new(codes::INVALID_COLUMNS, message));
        }
        for row in batch.rows() {
            let cells = row.cells();
            for (at, (buffer, column)) in buffers.iter_mut().zip(schema.columns()).enumerate() {
                let mut push = |text| match push_value(&mut buffer.values, text) {
                    None => {}
                    Some(Change::Offset) => {
                        offset_notice.get_or_insert_with(|| announce_utc(row, at));
                    }
                    Some(Change::Lost(loss)) => {
                        found.push(
                            loss.report(self.lossy, row.line(), |why| row.error(Some(at), why)),
                        );
                    }
                };
                if !matches!(column.ty(), Type::Array(_)) {
                    let pushed = cells.text(at).map(push);
                    buffer
                        .definitions
                        .push(pushed.map_or(level::NULL, |()| level::CELL));
                    continue;
                }
                match cells.elements(at) {
                    Some(elements) if elements.len() > 0 => {
                        for (position, text) in elements.enumerate() {
                            push(text);
                            buffer.definitions.push(level::ELEMENT);
                            buffer.repetitions.push((position > 0).into());
                        }
                    }
                    empty => {
                        buffer
                            .definitions
                            .push(empty.map_or(level::NULL, |_| level::CELL));
                        buffer.repetitions.push(0);
                    }
                }
            }
        }
        Columns {
            buffers,
            count: batch.len(),
            offset_notice,
        }
    }
}

#[inline(always)]
fn push_value(values: &mut Values, cell: &str) -> Option<Change> {
    match values {
        Values::Integers(values) => values.push(cell.parse().expect(CHECKED)),
        Values::Booleans(values) => values.push(cell.starts_with(['1', 't'])),
        Values::Days(values) => {
            values.push(datetime::parse_date(cell).expect(CHECKED).to_julian_day() - EPOCH_DAY);
        }
        Values::Texts { text, lengths } => {
            text.extend_from_slice(cell.as_bytes());
            lengths.push(cell.len() as u32);
        }
        Values::Doubles(values) => return push_double(values, cell),
        Values::Microseconds(values) => return push_timestamp(values, cell),
    }
    None
}

#[inline]
fn push_double(values: &mut Vec<f64>, cell: &str) -> Option<Change> {
    let value: f64 = cell.parse().expect(CHECKED);
    values.push(value);
    // A normal double keeps any 15 digits.
    if cell.len() <= f64::DIGITS as usize && (value.is_normal() || value == 0.0) {
        return None;
    }
    let mut buffer = zmij::Buffer::new();
    let kept = buffer.format_finite(value);
    let number = |text| Decimal::parse(text).expect(CHECKED);
    if kept == cell || number(kept).compare(&number(cell)).is_eq() {
        return None;
    }
    let reason = format!("{} has more digits than a double keeps", quote(cell));
    Some(Change::Lost(Box::new(Loss::new(
        reason,
        "the nearest double",
    ))))
}

#[inline]
fn push_timestamp(values: &mut Vec<i64>, cell: &str) -> Option<Change> {
    const DIGITS: usize = 6;
    /// The microseconds of the years 0 to 9999.
    const FIRST: i64 = -62_167_219_200_000_000;
    const LAST: i64 = 253_402_300_799_999_999;

    let moment = DateTime::parse(cell).expect(CHECKED);
    let (kept, finer) = moment.fraction.split_at(moment.fraction.len().min(DIGITS));
    let fraction = kept
        .bytes()
        .fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
    let offset = i64::from(moment.offset.unwrap_or(0));
    let seconds = moment.local.assume_utc().unix_timestamp() - offset * 60;
    let value = seconds * 1_000_000 + fraction * 10_i64.pow((DIGITS - kept.len()) as u32);
    values.push(value.clamp(FIRST, LAST));
    let (reason, substitute) = if !(FIRST..=LAST).contains(&value) {
        (
            "is outside the years 0 to 9999 in UTC",
            "the nearest moment within them",
        )
    } else if finer.bytes().any(|digit| digit != b'0') {
        (
            "is finer than a microsecond",
            "the start of its microsecond",
        )
    } else {
        return (offset != 0).then_some(Change::Offset);
    };
    let reason = format!("{} {reason}", quote(cell));
    Some(Change::Lost(Box::new(Loss::new(reason, substitute))))
}

fn announce_utc(row: Row<'_>, column: usize) -> Diagnostic {
    let reason = "Parquet keeps no offsets, so this timestamp and later ones are written in UTC";
    let notice = Diagnostic::new(codes::UTC, row.error(Some(column), reason).to_string());
    at_line(notice, row.line())
}
