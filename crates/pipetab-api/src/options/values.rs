//! The values of options. Each is parsed from its spelling on the command line.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use dtl::{Security, Web3};
use pipetab_convert::plumbing as convert;
use pipetab_core::Column;

use crate::error::{Error, ErrorKind, Result};

pub(super) fn wrong(problem: impl Display) -> Error {
    Error::new(ErrorKind::Usage, problem.to_string())
}

/// Whether the day or the month comes first in a date such as `03/04/2026`.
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

/// The mark between the whole part of a number and its fraction. The other mark may group digits.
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

/// A time zone: `UTC`, a fixed offset such as `+01:00`, or a name such as `Europe/Oslo`.
#[derive(Debug, Clone)]
pub struct TimeZone(pub(crate) convert::Zone);

impl FromStr for TimeZone {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        name.parse().map(Self).map_err(wrong)
    }
}

/// A character encoding, such as `windows-1251` or `shift_jis`. It can be any encoding that
/// browsers support, or UTF-32, `cp437` or `cp850`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) convert::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        name.parse().map(Self).map_err(wrong)
    }
}

/// The delimiter between CSV fields: one ASCII character other than a quote, or the word `tab`.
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

/// One ASCII character with a meaning in the input, such as the `#` of a comment.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Marker(pub(crate) u8);

impl FromStr for Marker {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.as_bytes() {
            &[byte] if byte.is_ascii_graphic() => Ok(Self(byte)),
            _ => Err(wrong("write one visible ASCII character")),
        }
    }
}

/// The quote character of CSV: one ASCII character, or the word `none`. The default is `"`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quote(pub(crate) Option<u8>);

impl Default for Quote {
    fn default() -> Self {
        Self(Some(b'"'))
    }
}

impl FromStr for Quote {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text, text.parse()) {
            ("none", _) => Ok(Self(None)),
            (_, Ok(Marker(byte))) => Ok(Self(Some(byte))),
            _ => Err(wrong("write one visible ASCII character, or `none`")),
        }
    }
}

/// A range of cells in spreadsheet notation, such as `A5:F15`. Ends may be left open, as in `A5:F`,
/// `A:F` and `5:15`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CellRange(pub(crate) convert::CellRange);

impl FromStr for CellRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse().map(Self).map_err(wrong)
    }
}

/// The path to a part of a JSON text, such as `/result/records` (RFC 6901).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct JsonPointer(pub(crate) String);

impl FromStr for JsonPointer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if !text.is_empty() && !text.starts_with('/') {
            return Err(wrong("put `/` before each key, as in `/result/records`"));
        }
        Ok(Self(text.to_owned()))
    }
}

/// How a JSON object holds a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Orient {
    /// `columns`: each member is a column, as in `{"id":[1,2]}`.
    Columns,
}

impl FromStr for Orient {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "columns" => Ok(Self::Columns),
            _ => Err(wrong("the only orientation to ask for is `columns`")),
        }
    }
}

/// An `S` mode and a `W` mode. It is parsed from text such as `S2,W1` or `w1`, in any letter case.
/// A mode that is left out is `S0` or `W0`.
///
/// ```
/// use pipetab::dtl::{Security, Web3};
///
/// let modes: pipetab::SealModes = "S2,W1".parse()?;
/// assert_eq!((modes.security, modes.web3), (Security::Encrypted, Web3::FileSigned));
/// # Ok::<(), pipetab::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct SealModes {
    /// Whether rows are hashed or encrypted.
    pub security: Security,
    /// Whether the file, or each row, is signed.
    pub web3: Web3,
}

impl FromStr for SealModes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (mut security, mut web3) = (None, None);
        for mode in text.split(',').map(|mode| mode.trim().to_ascii_uppercase()) {
            let is_second = match (mode.parse(), mode.parse()) {
                (Ok(mode), _) => security.replace(mode).is_some(),
                (_, Ok(mode)) => web3.replace(mode).is_some(),
                _ => return Err(wrong("the modes are S0, S1, S2, W0, W1 and W2")),
            };
            if is_second {
                return Err(Error::usage(
                    "give at most one S mode and one W mode",
                    "S2 includes S1, and W2 includes W1",
                ));
            }
        }
        Ok(Self {
            security: security.unwrap_or_default(),
            web3: web3.unwrap_or_default(),
        })
    }
}

/// Parses a row number such as `4`, or a range such as `1-9`, for [`Options::rows`](crate::Options::rows).
///
/// # Errors
///
/// Fails on any other text, on row 0, and on a range that runs backwards.
pub fn parse_rows(text: &str) -> Result<RangeInclusive<u64>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let problem = match (first.trim().parse(), last.trim().parse()) {
        (Ok(0), Ok(_)) => "rows count from 1",
        (Ok(first), Ok(last)) if first <= last => return Ok(first..=last),
        (Ok(_), Ok(_)) => "the lower row comes first",
        _ => "write a row such as 4, or a range such as 1-9",
    };
    Err(wrong(problem))
}

/// Parses column types in DTL's notation, for [`Options::schema`](crate::Options::schema). A name
/// may be quoted as in [`parse_columns`].
///
/// ```
/// let columns = pipetab::parse_schema(r#"id:i,state:e(open,paid),"Sales, net":f"#)?;
/// assert_eq!(columns[0], pipetab::Column::new("id", pipetab::Type::Integer));
/// assert_eq!(columns[2].name(), "Sales, net");
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the text is not a list of `name:type`.
pub fn parse_schema(text: &str) -> Result<Vec<Column>> {
    // The DTL parser knows no quotes, so each quoted name is swapped for a placeholder and back.
    let (mut plain, mut names, mut rest) = (String::new(), Vec::new(), text);
    while !rest.is_empty() {
        if let Some((name, after)) = quoted(rest).filter(|(_, after)| after.starts_with(':')) {
            let stand_in = format!("quoted name {}", names.len() + 1);
            plain += &stand_in;
            names.push((stand_in, name));
            rest = after;
        }
        let mut depth = 0_usize;
        let comma = rest.find(|c| {
            depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
            c == ',' && depth == 0
        });
        let field;
        (field, rest) = rest.split_at(comma.map_or(rest.len(), |at| at + 1));
        plain += field;
    }
    let columns = dtl::plumbing::parse_schema(&plain).map_err(|mistake| match mistake.help() {
        Some(help) => wrong(&mistake).with_help(help),
        None => wrong(&mistake),
    })?;
    let rename = |column: Column| match names.iter().find(|(it, _)| it == column.name()) {
        Some((_, name)) => Column::new(name, column.ty().clone()),
        None => column,
    };
    Ok(columns.into_iter().map(rename).collect())
}

/// Parses comma-separated names, for [`Options::columns`](crate::Options::columns). Put a name that
/// contains a comma in double quotes, and double any quote inside it.
///
/// ```
/// assert_eq!(pipetab::parse_columns(r#"id,"Sales, net""#), ["id", "Sales, net"]);
/// ```
pub fn parse_columns(text: &str) -> Vec<String> {
    let (mut names, mut next) = (Vec::new(), Some(text));
    while let Some(rest) = next {
        let whole = quoted(rest).filter(|(_, after)| after.is_empty() || after.starts_with(','));
        let (name, after) = whole.unwrap_or_else(|| {
            let (name, after) = rest.split_at(rest.find(',').unwrap_or(rest.len()));
            (name.to_owned(), after)
        });
        names.push(name);
        next = after.strip_prefix(',');
    }
    names
}

/// If `text` starts with a quoted name, returns that name and the rest of the text.
fn quoted(text: &str) -> Option<(String, &str)> {
    let (mut name, mut rest) = (String::new(), text.trim_start().strip_prefix('"')?);
    loop {
        let (part, after) = rest.split_once('"')?;
        name += part;
        let Some(more) = after.strip_prefix('"') else {
            return Some((name, after));
        };
        name.push('"');
        rest = more;
    }
}
