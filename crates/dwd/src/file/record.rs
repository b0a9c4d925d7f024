//! The four kinds of line, and the truth values in them. Records compare by their values, not their
//! line numbers.

use std::str::FromStr;

use pipetab_core::ParseValueError;
use pipetab_core::plumbing::{Place, json};
use serde::{Deserialize, Serialize};

use super::id::{CellId, RowId};
use super::spelled;

/// One line of a file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Record {
    /// `|key|value|`
    Metadata(Entry),
    /// `|INDEX|DATA|1|2|…|`
    Index(Index),
    /// A `W`, `K`, `V_K` or `T_K` row.
    Row(Row),
    /// `|T_W1.1_W2.1_W3.1|01|1|`
    Cell(Cell),
}

/// The line of a record. It is ignored when records are compared.
#[derive(Debug, Clone, Copy, Default, Eq)]
pub(crate) struct LineNumber(pub(crate) u64);

impl PartialEq for LineNumber {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A metadata key and its value.
#[derive(Debug, Clone, Eq)]
pub struct Entry {
    pub(crate) key: Box<str>,
    pub(crate) value: Box<str>,
    /// The place of the key, for the diagnostics of a conversion.
    pub(crate) place: Box<Place>,
}

impl Entry {
    /// The whole key, with its dots.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The value as written, with any padding.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// Its line, counting from 1.
    pub fn line(&self) -> u64 {
        self.place.location().line()
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.value == other.value
    }
}

/// The line that opens the truth table.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Index {
    pub(crate) columns: Box<[u32]>,
    pub(crate) line: LineNumber,
}

impl Index {
    /// The column numbers, in the order written.
    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// Its line, counting from 1.
    pub fn line(&self) -> u64 {
        self.line.0
    }
}

/// A labelled row of the truth table.
///
/// It serializes as `id`, `label`, `columns` and, in array form, `values`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    pub(crate) id: RowId,
    pub(crate) label: Box<str>,
    #[serde(default)]
    pub(crate) columns: Box<[u32]>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) values: Option<Box<[Mark]>>,
    #[serde(skip)]
    pub(crate) line: LineNumber,
}

impl Row {
    /// The id.
    pub fn id(&self) -> &RowId {
        &self.id
    }

    /// The label as written. For a value row, this is the value that a lookup finds.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The label, if it is JSON. Pass it to [`serde_json::from_str`] to read it into a type of your
    /// own.
    pub fn expression(&self) -> Option<&str> {
        json::check(&self.label).is_ok().then_some(&self.label)
    }

    /// The columns that the row lists, or in array form those where it holds `01`.
    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    /// In array form, what the row holds in each column.
    pub fn values(&self) -> Option<&[Mark]> {
        self.values.as_deref()
    }

    /// Its line, counting from 1; 0 if it was deserialized.
    pub fn line(&self) -> u64 {
        self.line.0
    }

    pub(crate) fn label_place(&self) -> Place {
        Place::point(self.line(), self.id.as_str().len() as u64 + 3)
    }
}

/// The truth value of one expression in one scenario.
///
/// It serializes as `id`, `value` and `column`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cell {
    pub(crate) id: CellId,
    pub(crate) value: Mark,
    pub(crate) column: u32,
    #[serde(skip)]
    pub(crate) line: LineNumber,
}

impl Cell {
    /// The id, which decides what the cell means.
    pub fn id(&self) -> &CellId {
        &self.id
    }

    /// The value.
    pub fn value(&self) -> Mark {
        self.value
    }

    /// The column that the file gives for it.
    pub fn column(&self) -> u32 {
        self.column
    }

    /// Its line, counting from 1; 0 if it was deserialized.
    pub fn line(&self) -> u64 {
        self.line.0
    }
}

/// A value of DWD's four-valued logic. No variant will be added, so a `match` on it needs no
/// wildcard arm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Truth {
    /// `00`: false.
    False,
    /// `01`: true.
    True,
    /// `10`: not determined.
    Unknown,
    /// `11`: true and false at once.
    Both,
}

impl Truth {
    /// `00`, `01`, `10` or `11`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::False => "00",
            Self::True => "01",
            Self::Unknown => "10",
            Self::Both => "11",
        }
    }
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl FromStr for Truth {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        let truth = Mark::parse(text).and_then(Mark::truth);
        truth.ok_or_else(|| ParseValueError::new(text, "`00`, `01`, `10` or `11`"))
    }
}

/// A truth value as a file may hold it, which includes the deprecated `--`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mark {
    /// One of the four values.
    Truth(Truth),
    /// `--`, from earlier versions of DWD. It is read, but never written.
    DontCare,
}

impl Mark {
    /// The two characters that spell it.
    pub fn as_str(self) -> &'static str {
        self.truth().map_or("--", Truth::as_str)
    }

    /// The truth value, unless this is `--`.
    pub fn truth(self) -> Option<Truth> {
        match self {
            Self::Truth(truth) => Some(truth),
            Self::DontCare => None,
        }
    }

    /// `truth-value = "00" / "01" / "10" / "11"`, or `--`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        Some(match text {
            "00" => Truth::False.into(),
            "01" => Truth::True.into(),
            "10" => Truth::Unknown.into(),
            "11" => Truth::Both.into(),
            "--" => Self::DontCare,
            _ => return None,
        })
    }
}

impl From<Truth> for Mark {
    fn from(truth: Truth) -> Self {
        Self::Truth(truth)
    }
}

impl PartialEq<Truth> for Mark {
    fn eq(&self, other: &Truth) -> bool {
        self.truth() == Some(*other)
    }
}

impl FromStr for Mark {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        Self::parse(text)
            .ok_or_else(|| ParseValueError::new(text, "`00`, `01`, `10`, `11` or `--`"))
    }
}

spelled!(Truth, Mark);
