//! The first field of a line, which decides what kind of record it is.

use std::hash::{Hash, Hasher};
use std::str::FromStr;

use pipetab_core::ParseValueError;
use pipetab_core::plumbing::number::is_digits;

use super::spelled;

/// The kind of record that a first field opens.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RecordKind {
    Index,
    Row,
    Cell,
    /// Anything else, well-formed or not.
    Metadata,
}

impl RecordKind {
    /// ```text
    /// row-id   = world-id / key-id / ("V_" / "T_") key-id *("_" key-id)
    /// truth-id = "T_" world-id "_" world-id "_" world-id
    /// ```
    pub(crate) fn of(field: &str) -> Self {
        let names = |letter| named(field).all(|id| is_numbered(letter, id));
        match field.as_bytes() {
            b"INDEX" => Self::Index,
            [b'V' | b'T', b'_', ..] if names('K') => Self::Row,
            [b'T', b'_', ..] if names('W') && named(field).count() == 3 => Self::Cell,
            _ if is_numbered('W', field) || is_numbered('K', field) => Self::Row,
            _ => Self::Metadata,
        }
    }
}

/// `world-id = "W" 1*DIGIT *("." 1*DIGIT)`, and `key-id` likewise with `K`.
fn is_numbered(letter: char, id: &str) -> bool {
    let numbers = id.strip_prefix(letter);
    numbers.is_some_and(|numbers| numbers.split('.').all(is_digits))
}

/// The ids of the rows that a `T_` or `V_` id names.
pub(crate) fn named(id: &str) -> impl Iterator<Item = &str> {
    id.split('_').skip(1)
}

/// The part of an id that identifies its row or cell. `V_K1` and `T_K1` give the same result.
pub(crate) fn identity(id: &str) -> &str {
    match id.as_bytes() {
        [b'V' | b'T', b'_', b'K', ..] => &id[1..],
        _ => id,
    }
}

/// What a row is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RowKind {
    /// `W…`: a scenario (`W1`), a function (`W2`) or an expression (`W3`) of a rule.
    World,
    /// `K…`: a dimension of a lookup table, or one of its keys.
    Key,
    /// `V_K…` or `T_K…`: the value of a lookup table at some keys.
    Value,
}

/// The id of a row, such as `W3.1`, `K2` or `V_K1.1_K2.3`.
///
/// It keeps its spelling, but `V_K1.1` equals `T_K1.1`. They name the same row, in coordinates form
/// and in array form.
#[derive(Debug, Clone, Eq)]
pub struct RowId(pub(crate) Box<str>);

impl RowId {
    /// The id as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What the row is for.
    pub fn kind(&self) -> RowKind {
        match self.0.as_bytes() {
            [b'W', ..] => RowKind::World,
            [b'K', ..] => RowKind::Key,
            _ => RowKind::Value,
        }
    }

    /// The id one level up, such as `W3` for `W3.1`. A top-level row or a value row has none.
    pub fn parent(&self) -> Option<&str> {
        let (parent, _) = self.0.rsplit_once('.')?;
        (self.kind() != RowKind::Value).then_some(parent)
    }

    /// The id as array form or coordinates form writes it.
    pub(crate) fn spelled(&self, in_array: bool) -> String {
        let prefix = match (self.kind(), in_array) {
            (RowKind::Value, true) => "T",
            (RowKind::Value, false) => "V",
            _ => "",
        };
        [prefix, identity(&self.0)].concat()
    }

    /// The ids of the `K` rows that a value row names. Other rows name none.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        named(&self.0)
    }
}

impl PartialEq for RowId {
    fn eq(&self, other: &Self) -> bool {
        identity(&self.0) == identity(&other.0)
    }
}

impl Hash for RowId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        identity(&self.0).hash(state);
    }
}

impl FromStr for RowId {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        let expected = "a row id such as `W1.1`, `K1.1` or `V_K1.1_K2.1`";
        match RecordKind::of(text) {
            RecordKind::Row => Ok(Self(text.into())),
            _ => Err(ParseValueError::new(text, expected)),
        }
    }
}

/// The id of a cell, such as `T_W1.2_W2.1_W3.4`: a scenario, a function and an expression.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct CellId(pub(crate) Box<str>);

impl CellId {
    /// The id as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The id of its scenario, which is the first row that it names, such as `W1.2`.
    pub fn scenario(&self) -> &str {
        self.part(0)
    }

    /// The id of its function: by convention `W2.1` for a condition and `W2.2` for an assertion.
    pub fn function(&self) -> &str {
        self.part(1)
    }

    /// The id of its expression, which is the third row that it names, such as `W3.4`.
    pub fn expression(&self) -> &str {
        self.part(2)
    }

    fn part(&self, position: usize) -> &str {
        let part = named(&self.0).nth(position);
        part.expect("a cell id names three rows")
    }
}

impl FromStr for CellId {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        let expected = "a cell id such as `T_W1.1_W2.1_W3.1`";
        match RecordKind::of(text) {
            RecordKind::Cell => Ok(Self(text.into())),
            _ => Err(ParseValueError::new(text, expected)),
        }
    }
}

spelled!(RowId, CellId);

/// Whether `id` is a subdivision of `category`, at any depth.
pub(crate) fn is_under(id: &str, category: &str) -> bool {
    id.strip_prefix(category)
        .is_some_and(|rest| rest.starts_with('.'))
}

pub(crate) fn is_or_under(id: &str, category: &str) -> bool {
    id == category || is_under(id, category)
}
