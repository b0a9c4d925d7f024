//! The values of options. Each parses from its spelling on the command line.

use std::fmt::Display;
use std::str::FromStr;

use pipetab_convert::plumbing as convert;
use pipetab_core::Column;

use crate::error::{Error, ErrorKind, Result};

fn wrong(problem: impl Display) -> Error {
    Error::new(ErrorKind::Usage, problem.to_string())
}

/// Reads the types of columns in DTL's notation, for [`Options::schema`](crate::Options::schema).
///
/// ```
/// let columns = pipetab::parse_schema("id:i,state:e(open,paid)")?;
/// assert_eq!(columns[0], pipetab::Column::new("id", pipetab::Type::Integer));
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// If the text is not a list of `name:type`.
pub fn parse_schema(text: &str) -> Result<Vec<Column>> {
    dtl::plumbing::parse_schema(text).map_err(|mistake| match mistake.help() {
        Some(help) => wrong(&mistake).with_help(help),
        None => wrong(&mistake),
    })
}

/// Which comes first in a date that ends in its year.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// `dmy`, as in `31/03/2026`.
    DayFirst,
    /// `mdy`, as in `03/31/2026`.
    MonthFirst,
}

impl DateOrder {
    pub(crate) fn for_reader(self) -> convert::DateOrder {
        match self {
            Self::DayFirst => convert::DateOrder::DayFirst,
            Self::MonthFirst => convert::DateOrder::MonthFirst,
        }
    }
}

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            _ => Err(wrong("the order of a date is `dmy` or `mdy`")),
        }
    }
}

/// What parts a number's fraction from the rest. The other mark may then group its digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `point`, as in `1,234.5`.
    Point,
    /// `comma`, as in `1.234,5`.
    Comma,
}

impl DecimalMark {
    pub(crate) fn for_reader(self) -> convert::DecimalMark {
        match self {
            Self::Point => convert::DecimalMark::Point,
            Self::Comma => convert::DecimalMark::Comma,
        }
    }
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "point" => Ok(Self::Point),
            "comma" => Ok(Self::Comma),
            _ => Err(wrong("the decimal mark is `point` or `comma`")),
        }
    }
}

/// How a rule is laid out as a table.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// `grid`: a scenario in each column, and truth values in the cells.
    #[default]
    Grid,
    /// `rows`: a sheet, with a scenario in each row under the headings `if KEY` and `then KEY`.
    Rows,
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "grid" => Ok(Self::Grid),
            "rows" => Ok(Self::Rows),
            _ => Err(wrong("the layout of a rule is `grid` or `rows`")),
        }
    }
}

/// `UTC`, a fixed offset such as `+01:00`, or a place such as `Europe/Oslo`.
#[derive(Debug, Clone)]
pub struct TimeZone(pub(crate) convert::Zone);

impl FromStr for TimeZone {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        name.parse().map(Self).map_err(wrong)
    }
}

/// A character encoding, such as `windows-1251` or `shift_jis`: UTF-32, or any that browsers know.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) convert::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        name.parse().map(Self).map_err(wrong)
    }
}

/// What parts the fields of CSV: one ASCII character other than a quote, or the word `tab`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Delimiter(pub(crate) u8);

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.as_bytes() {
            b"tab" | br"\t" => Ok(Self(b'\t')),
            &[byte] if !matches!(byte, b'"' | b'\n' | b'\r') => Ok(Self(byte)),
            _ => Err(wrong(
                "write one ASCII character other than a quote, or `tab`",
            )),
        }
    }
}
