//! The content of a cell, interpreted according to its number format.

use std::borrow::Cow;
use std::sync::Arc;

use calamine::ExcelDateTime;
use pipetab_core::plumbing::datetime::{self, DateTime};
use time::{Date, Duration, PrimitiveDateTime};

use super::address::Address;
use super::number::{EPOCH_1900, EPOCH_1904, FIRST_TRUE_SERIAL, INTEGER_FORMAT};
use crate::infer::CellKind;

/// Times are rounded to milliseconds. Spreadsheets show nothing finer, and the rest of a serial
/// number is mostly rounding noise.
const DAY_MILLISECONDS: i64 = 86_400_000;

/// A cell that is not empty.
#[derive(Debug)]
pub(super) struct SheetCell {
    pub(super) at: Address,
    pub(super) content: CellContent,
}

#[derive(Debug, Clone)]
pub(super) enum CellContent {
    Text(Arc<str>, Marking),
    Integer(i64),
    /// A finite number that is not a 64-bit integer.
    Float(f64),
    /// An integer, and how a format such as `00000-0000` shows it.
    Padded(i64, Arc<str>),
    Boolean(bool),
    Date(Date),
    /// A date and a time of day, in no zone.
    Local(PrimitiveDateTime),
    /// An error value, such as `#N/A`.
    Error(Arc<str>),
    /// A formula with no saved result.
    Uncalculated,
    /// A word that the user has said is null.
    Null,
}

impl CellContent {
    pub(super) fn number(number: f64, format: &NumberFormat) -> Self {
        // Use the shortest decimal spelling, so that 1234567890123450000 keeps its final zeros.
        let whole = (number.fract() == 0.0).then(|| number.to_string().parse().ok());
        match whole.flatten() {
            Some(whole) => match format.pad(whole) {
                Some(shown) => Self::Padded(whole, shown.into()),
                None => Self::Integer(whole),
            },
            None if number.is_finite() => Self::Float(number),
            None => Self::Error("#NUM!".into()),
        }
    }

    /// A number with the format of a date, a time of day or a duration.
    pub(super) fn serial(serial: ExcelDateTime, format: &NumberFormat, from_1904: bool) -> Self {
        /// About 8,000 years. Any later date has more than four digits in its year.
        const MOST_DAYS: f64 = 3e6;
        /// Under a format that shows only the time, a value below this many days is a duration.
        const FEW_DAYS: f64 = 1000.0;
        let days = serial.as_f64();
        let plain = || Self::number(days, &NumberFormat::default());
        if !(-MOST_DAYS..MOST_DAYS).contains(&days) {
            return plain();
        }
        let milliseconds = (days * DAY_MILLISECONDS as f64).round() as i64;
        let day = milliseconds.div_euclid(DAY_MILLISECONDS) as i32;
        let time = milliseconds.rem_euclid(DAY_MILLISECONDS);
        let has_no_day = !format.shows_day() && days.abs() < FEW_DAYS || day == 0 && !from_1904;
        if serial.is_duration() || has_no_day {
            return Self::Text(clock(milliseconds).into(), Marking::Text);
        }
        let epoch = match day {
            _ if from_1904 => EPOCH_1904,
            _ if day == FIRST_TRUE_SERIAL - 1 => {
                let shown = match time {
                    0 => "1900-02-29".to_owned(),
                    _ => format!("1900-02-29T{}", clock(time)),
                };
                return Self::Text(shown.into(), Marking::Text);
            }
            1..FIRST_TRUE_SERIAL => EPOCH_1900 + 1,
            _ => EPOCH_1900,
        };
        match Date::from_julian_day(epoch + day) {
            Ok(day) if !(0..=9999).contains(&day.year()) => plain(),
            Ok(day) if time == 0 && !format.shows_time() => Self::Date(day),
            Ok(day) => Self::Local(day.midnight() + Duration::milliseconds(time)),
            Err(_) => plain(),
        }
    }

    /// A date or time in ISO 8601, as the strict form of xlsx saves them.
    pub(super) fn iso(text: &str, format: &NumberFormat) -> Self {
        let moment = DateTime::parse(text)
            .ok()
            .filter(|moment| moment.offset.is_none());
        let local =
            moment.and_then(|moment| moment.local.replace_nanosecond(moment.nanosecond()?).ok());
        match (datetime::parse_date(text), local) {
            (Ok(day), _) => Self::Date(day),
            (_, Some(local)) if local == local.date().midnight() && !format.shows_time() => {
                Self::Date(local.date())
            }
            (_, Some(local)) => Self::Local(local),
            _ => Self::Text(text.into(), Marking::Unmarked),
        }
    }

    /// A time of day or a duration in ISO 8601, as ods saves them.
    pub(super) fn duration(text: &str) -> Self {
        let duration = text.parse::<jiff::SignedDuration>().ok();
        let milliseconds = duration.and_then(|it| i64::try_from(it.as_millis()).ok());
        let milliseconds = milliseconds.filter(|&it| it != i64::MIN);
        Self::Text(
            milliseconds.map_or(text.to_owned(), clock).into(),
            Marking::Text,
        )
    }

    /// The displayed text of a number, if its format adds leading zeros.
    pub(super) fn with_leading_zeros(&self) -> Option<&str> {
        let Self::Padded(number, shown) = self else {
            return None;
        };
        let digits = shown.bytes().filter(u8::is_ascii_digit).count();
        (digits > number.to_string().len()).then_some(shown)
    }

    pub(super) fn kind(&self) -> CellKind {
        match self {
            Self::Text(..) if !self.is_blank() => CellKind::Text,
            _ => self
                .spell()
                .map_or(CellKind::Empty, |text| CellKind::of(&text)),
        }
    }

    pub(super) fn is_text(&self) -> bool {
        matches!(self, Self::Text(..))
    }

    /// Whether it is text that looks like an empty cell.
    pub(super) fn is_blank(&self) -> bool {
        matches!(self, Self::Text(text, _) if text.trim().is_empty())
    }

    /// The value as a string, with numbers and dates in their model spelling. `None` if there is no
    /// value.
    pub(super) fn spell(&self) -> Option<Cow<'_, str>> {
        Some(match self {
            Self::Text(text, _) | Self::Padded(_, text) => Cow::Borrowed(text),
            Self::Integer(number) => number.to_string().into(),
            Self::Float(number) => format!("{number:?}").into(),
            Self::Boolean(truth) => truth.to_string().into(),
            Self::Date(day) => day.to_string().into(),
            Self::Local(local) => {
                let fraction = format!("{:09}", local.nanosecond());
                let moment = DateTime {
                    local: *local,
                    has_seconds: true,
                    fraction: fraction.trim_end_matches('0'),
                    offset: None,
                };
                let mut text = String::new();
                moment.write_local(&mut text);
                text.into()
            }
            Self::Error(_) | Self::Uncalculated | Self::Null => return None,
        })
    }
}

/// `09:30:00`, or for a duration perhaps `-36:00:00.25`.
fn clock(milliseconds: i64) -> String {
    let sign = if milliseconds < 0 { "-" } else { "" };
    let (seconds, fraction) = (milliseconds.abs() / 1000, milliseconds.abs() % 1000);
    let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
    let fraction = format!(".{fraction:03}");
    let fraction = fraction.trim_end_matches(['0', '.']);
    format!("{sign}{hours:02}:{minutes:02}:{seconds:02}{fraction}")
}

/// One character of a format code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum FormatToken {
    /// A character with a meaning in formats, in lower case.
    Symbol(char),
    /// A quoted or escaped character.
    Literal(char),
}

/// The part of a number format that applies to positive numbers, without colours and locales.
#[derive(Debug, Default)]
pub(super) struct NumberFormat {
    tokens: Vec<FormatToken>,
    /// How the format marks text in its cell.
    pub(super) marking: Marking,
}

/// How the format of a text cell says to read the text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Marking {
    /// The format does not say.
    #[default]
    Unmarked,
    /// The cell is text, whatever it looks like.
    Text,
    /// The cell is a number, if a number cell could not keep its value.
    Number,
}

impl NumberFormat {
    pub(super) fn parse(code: &str) -> Self {
        /// Excel's own limit, which here bounds the work for each cell.
        const LONGEST: usize = 255;
        let marking = match code {
            "@" => Marking::Text,
            INTEGER_FORMAT => Marking::Number,
            _ => Marking::Unmarked,
        };
        let mut tokens = Vec::new();
        let mut rest = code.chars().take(LONGEST);
        while let Some(next) = rest.next() {
            match next {
                ';' => break,
                '"' => tokens.extend(
                    rest.by_ref()
                        .take_while(|&c| c != '"')
                        .map(FormatToken::Literal),
                ),
                '\\' => tokens.extend(rest.next().map(FormatToken::Literal)),
                '[' => _ = rest.find(|&c| c == ']'),
                // These pad with the width of the next character.
                '_' | '*' => _ = rest.next(),
                symbol => tokens.push(FormatToken::Symbol(symbol.to_ascii_lowercase())),
            }
        }
        Self { tokens, marking }
    }

    fn has(&self, symbols: [char; 2]) -> bool {
        symbols
            .iter()
            .any(|&symbol| self.tokens.contains(&FormatToken::Symbol(symbol)))
    }

    /// Whether a date format shows hours or seconds.
    pub(super) fn shows_time(&self) -> bool {
        self.has(['h', 's'])
    }

    /// Whether a date format shows more than a time.
    pub(super) fn shows_day(&self) -> bool {
        self.has(['d', 'y']) || !self.shows_time()
    }

    /// Formats `number`, if this is a format for codes, such as `000-0000`, that changes how it
    /// looks.
    pub(super) fn pad(&self, number: i64) -> Option<String> {
        let zeros = self
            .tokens
            .iter()
            .filter(|&&token| token == FormatToken::Symbol('0'));
        let width = zeros.count();
        let number = u64::try_from(number).ok()?;
        let length = number.checked_ilog10().unwrap_or(0) as usize + 1;
        if length >= width && (width < 3 || self.tokens.len() == width) {
            return None;
        }
        let digits = format!("{number:0width$}");
        // The first zero takes all digits that the others have no room for.
        let (mut rest, mut room) = (digits.as_str(), digits.len() + 1 - width);
        let show = |token: &FormatToken| match *token {
            FormatToken::Symbol('0') => {
                rest.split_at_checked(std::mem::replace(&mut room, 1))
                    .map(|(taken, after)| {
                        rest = after;
                        taken.to_owned()
                    })
            }
            FormatToken::Symbol(c @ ('-' | ' ' | '(' | ')')) | FormatToken::Literal(c) => {
                Some(c.into())
            }
            FormatToken::Symbol(_) => None,
        };
        self.tokens.iter().map(show).collect::<Option<String>>()
    }
}
