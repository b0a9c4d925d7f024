//! Converting cells of text into machine values, for Arrow's arrays and Parquet's columns.

use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::{Appender, Batch, quote};
use pipetab_core::{Diagnostic, Diagnostics, Row, Type};

use crate::arrow::codes::FormatCodes;
use crate::arrow::{EPOCH_DAY, Loss};
use crate::output::is_exact_double;
use crate::output::notices::at_row;

const CHECKED: &str = "a cell is checked before it enters a batch";

/// The values of a column, or the elements of its arrays.
#[derive(Debug)]
pub(crate) enum Values {
    Integers(Vec<i64>),
    Doubles(Vec<f64>),
    Booleans(Vec<bool>),
    Days(Vec<i32>),
    Microseconds(Vec<i64>),
    Texts { text: Appender, lengths: Vec<u32> },
}

impl Values {
    /// For a column of type `ty`, with room for `rows`.
    pub(crate) fn new(ty: &Type, rows: usize) -> Self {
        match ty {
            Type::Array(element) => Self::new(element.as_type(), rows),
            Type::Integer => Self::Integers(Vec::with_capacity(rows)),
            Type::Float => Self::Doubles(Vec::with_capacity(rows)),
            Type::Boolean => Self::Booleans(Vec::with_capacity(rows)),
            Type::Date => Self::Days(Vec::with_capacity(rows)),
            Type::Timestamp => Self::Microseconds(Vec::with_capacity(rows)),
            _ => Self::Texts {
                text: Appender::with_capacity(0),
                lengths: Vec::with_capacity(rows),
            },
        }
    }

    /// Fills the place that a null has in an Arrow array.
    fn push_placeholder(&mut self) {
        match self {
            Self::Integers(values) | Self::Microseconds(values) => values.push(0),
            Self::Doubles(values) => values.push(0.0),
            Self::Booleans(values) => values.push(false),
            Self::Days(values) => values.push(0),
            Self::Texts { lengths, .. } => lengths.push(0),
        }
    }
}

/// Parses the cells of one batch, and reports each that it cannot keep as it is.
pub(crate) struct ValueParser<'a> {
    codes: &'static FormatCodes,
    lossy: bool,
    found: &'a mut Diagnostics,
    /// The notice for the first timestamp that is not in UTC.
    pub(crate) offset_notice: Option<Diagnostic>,
    offset_row: u64,
}

impl<'a> ValueParser<'a> {
    pub(crate) fn new(
        codes: &'static FormatCodes,
        lossy: bool,
        found: &'a mut Diagnostics,
    ) -> Self {
        Self {
            codes,
            lossy,
            found,
            offset_notice: None,
            offset_row: u64::MAX,
        }
    }

    /// The values of the column `at` of `batch`, which is not an array. Nulls are left out, unless
    /// they are to be `padded` with a value.
    pub(crate) fn column(&mut self, batch: &Batch, at: usize, padded: bool) -> Values {
        const SHORT: usize = 64;
        let mut values = Values::new(batch.schema().columns()[at].ty(), batch.len());
        let cells = batch.column(at).filter(|cell| padded || cell.is_some());
        let is_plain = match &mut values {
            Values::Texts { text, lengths } => {
                lengths.extend(cells.clone().map(|cell| cell.map_or(0, |it| it.1 as u32)));
                let all = lengths.iter().fold(SHORT, |sum, &it| sum + it as usize);
                *text = Appender::with_capacity(all);
                for (bytes, length) in cells.flatten() {
                    text.at_most::<SHORT>(bytes, length);
                }
                true
            }
            Values::Integers(own) => fill(own, cells, |bytes, length| {
                let parsed = || str::from_utf8(&bytes[..length]).ok()?.parse().ok();
                quick_integer(bytes, length).or_else(parsed)
            }),
            Values::Booleans(own) => {
                fill(own, cells, |it, _| Some((it[0] == b'1') | (it[0] == b't')))
            }
            Values::Doubles(own) => fill(own, cells, |it, length| quick_double(&it[..length])),
            Values::Microseconds(own) => {
                fill(own, cells, |it, length| quick_timestamp(&it[..length]))
            }
            Values::Days(_) => false,
        };
        if !is_plain {
            values = Values::new(batch.schema().columns()[at].ty(), batch.len());
            for row in batch.rows() {
                match row.cells().text(at) {
                    Some(text) => self.push(&mut values, text, row, at),
                    None if padded => values.push_placeholder(),
                    None => {}
                }
            }
        }
        values
    }

    /// Appends `text`, which is a cell of `row` or one of its elements.
    #[inline(always)]
    pub(crate) fn push(&mut self, values: &mut Values, text: &str, row: Row<'_>, column: usize) {
        if let Some(change) = push_value(values, text) {
            self.report(change, row, column);
        }
    }

    fn report(&mut self, change: Change, row: Row<'_>, column: usize) {
        let locate = |reason| row.error(Some(column), reason);
        match change {
            Change::Offset if row.number() >= self.offset_row => {}
            Change::Offset => {
                self.offset_row = row.number();
                let reason = format!(
                    "{} keeps no offsets, so this timestamp and later ones are written in UTC",
                    self.codes.format
                );
                self.offset_notice = Some(at_row(self.codes.utc, row, locate(reason)));
            }
            Change::Lost(loss) => {
                let diagnostic = loss.report(self.codes, self.lossy, locate);
                self.found.push(diagnostic.at_line(row.line()));
            }
        }
    }
}

/// Appends what `parse` makes of each cell, and zero for a null. Returns `false` if it gives up.
#[inline(always)]
fn fill<'a, T: Default>(
    values: &mut Vec<T>,
    mut cells: impl Iterator<Item = Option<(&'a [u8], usize)>>,
    parse: impl Fn(&[u8], usize) -> Option<T>,
) -> bool {
    cells.all(|cell| {
        let value = cell.map_or(Some(T::default()), |(bytes, length)| parse(bytes, length));
        value.map(|value| values.push(value)).is_some()
    })
}

/// How a value differs from its text.
enum Change {
    Offset,
    Lost(Box<Loss>),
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
            text.bytes(cell.as_bytes());
            lengths.push(cell.len() as u32);
        }
        Values::Doubles(values) => match quick_double(cell.as_bytes()) {
            Some(value) => values.push(value),
            None => return push_double(values, cell),
        },
        Values::Microseconds(values) => match quick_timestamp(cell.as_bytes()) {
            Some(value) => values.push(value),
            None => return push_timestamp(values, cell),
        },
    }
    None
}

#[inline]
fn push_double(values: &mut Vec<f64>, cell: &str) -> Option<Change> {
    let value: f64 = cell.parse().expect(CHECKED);
    values.push(value);
    if is_exact_double(cell, value) {
        return None;
    }
    let reason = format!("{} has more digits than a double keeps", quote(cell));
    Some(Change::Lost(Loss::new(reason, "the nearest double")))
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
    Some(Change::Lost(Loss::new(reason, substitute)))
}

/// The microseconds since 1970 of a timestamp in UTC with whole seconds.
#[inline(always)]
fn quick_timestamp(cell: &[u8]) -> Option<i64> {
    let (text, b"" | b"Z") = cell.split_first_chunk::<19>()? else {
        return None;
    };
    // An offset can stand where the seconds would.
    if text[16] != b':' {
        return None;
    }
    let pair = |at: usize| u32::from(text[at] & 15) * 10 + u32::from(text[at + 1] & 15);
    // Years count from March, so that a leap day comes last, and from 400 years before the year 0.
    let is_early = u32::from(pair(5) < 3);
    let (year, month) = (
        pair(0) * 100 + pair(2) + 400 - is_early,
        pair(5) + 12 * is_early - 3,
    );
    let days = year * 365 + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + pair(8);
    const EPOCH: i64 = 865_566;
    let seconds = pair(11) * 3600 + pair(14) * 60 + pair(17);
    Some(((i64::from(days) - EPOCH) * 86_400 + i64::from(seconds)) * 1_000_000)
}

/// Parses an integer of at most 8 characters. `bytes` start with it, and may go on.
#[inline(always)]
fn quick_integer(bytes: &[u8], length: usize) -> Option<i64> {
    let word = u64::from_le_bytes(*bytes.first_chunk().filter(|_| (1..=8).contains(&length))?);
    let is_negative = word as u8 == b'-';
    // The sign becomes a leading zero, and so do the bytes that are shifted in.
    let digits =
        (word & 0x0F0F_0F0F_0F0F_0F0F & !(0xFF * u64::from(is_negative))) << (64 - 8 * length);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    let number = ((fours & 0xFFFF) * 10_000 + (fours >> 32)).cast_signed();
    Some(if is_negative { -number } else { number })
}

/// Parses a float of at most 15 characters with no exponent. Its digits and their power of ten are
/// both exact as doubles, so one division gives the correctly rounded result.
#[inline(always)]
fn quick_double(cell: &[u8]) -> Option<f64> {
    const POWERS: [f64; 15] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14,
    ];
    if cell.len() > POWERS.len() {
        return None;
    }
    let (sign, text) = match cell {
        [b'-', rest @ ..] => (-1.0, rest),
        text => (1.0, text),
    };
    let (mut digits, mut decimals) = (0_i64, 0);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' => decimals = text.len() - at - 1,
            _ => return None,
        }
    }
    Some(sign * (digits as f64 / POWERS[decimals]))
}

#[cfg(test)]
mod tests {
    use pipetab_core::plumbing::datetime::DateTime;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const MOMENT: &str = r"(0000|1970|2000|2100|9999|[0-9]{4})-(0[1-9]|1[0-2])-[0-3][0-9]T[01][0-9]:[0-5][0-9](:[0-5][0-9]Z?|\+01|:00\.5)";

    proptest! {
        #![proptest_config(ProptestConfig { cases: 4000, rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_quick_timestamp_equals_the_parsed_one(cell in MOMENT) {
            if let Ok(moment) = DateTime::parse(&cell) {
                let is_plain = moment.has_seconds && moment.fraction.is_empty();
                prop_assert_eq!(quick_timestamp(cell.as_bytes()), is_plain.then(|| moment.unix_time().0 * 1_000_000));
            }
        }

        #[test]
        fn a_quick_integer_equals_the_parsed_one(cell in "-?[0-9]{1,9}", rest in "[|é9-]{7}") {
            let parsed = (cell.len() <= 8).then(|| cell.parse().unwrap());
            prop_assert_eq!(quick_integer(format!("{cell}{rest}").as_bytes(), cell.len()), parsed);
        }

        #[test]
        fn a_quick_double_equals_the_parsed_one(cell in r"-?([0-9]{1,9}\.?|[0-9]{0,8}\.[0-9]{1,12})(e1)?") {
            let is_plain = cell.len() <= 15 && !cell.contains('e');
            let parsed = is_plain.then(|| cell.parse::<f64>().unwrap().to_bits());
            prop_assert_eq!(quick_double(cell.as_bytes()).map(f64::to_bits), parsed);
        }
    }
}
