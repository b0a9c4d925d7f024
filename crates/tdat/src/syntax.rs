//! What reading and writing agree on: whitespace, the column types, and what a name may hold.

use pipetab_core::Type;

/// `ws = *( space / tab / carriage return )`
pub(crate) const WHITESPACE: &[char] = &[' ', '\t', '\r'];

pub(crate) const BYTE_ORDER_MARK: char = '\u{feff}';

/// The types that a TDAT column can have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TdatType {
    Integer,
    Float,
    Boolean,
    String,
    Time,
}

impl TdatType {
    const ALL: [Self; 5] = [
        Self::Integer,
        Self::Float,
        Self::Boolean,
        Self::String,
        Self::Time,
    ];

    pub(crate) fn letter(self) -> &'static str {
        match self {
            Self::Integer => "i",
            Self::Float => "f",
            Self::Boolean => "b",
            Self::String => "s",
            Self::Time => "t",
        }
    }

    pub(crate) fn from_letter(letter: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|ty| ty.letter() == letter)
    }

    pub(crate) fn to_model(self) -> &'static Type {
        match self {
            Self::Integer => &Type::Integer,
            Self::Float => &Type::Float,
            Self::Boolean => &Type::Boolean,
            Self::String => &Type::String,
            Self::Time => &Type::Timestamp,
        }
    }

    pub(crate) fn from_model(model: &Type) -> Option<Self> {
        Self::ALL.into_iter().find(|ty| ty.to_model() == model)
    }
}

/// Why a table or column name is invalid, or not read by every tool.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NameProblem {
    Empty,
    Pipe,
    Control,
    ByteOrderMark,
    Whitespace,
}

impl NameProblem {
    /// The most serious problem of `name`.
    pub(crate) fn of(name: &str) -> Option<Self> {
        Some(match name {
            "" => Self::Empty,
            _ if name.contains('|') => Self::Pipe,
            _ if name.contains(|c: char| c.is_control() && c != '\t') => Self::Control,
            _ if name.starts_with(BYTE_ORDER_MARK) => Self::ByteOrderMark,
            _ if name.contains(WHITESPACE) => Self::Whitespace,
            _ => return None,
        })
    }

    /// The end of a sentence that starts with the name.
    pub(crate) fn predicate(self) -> &'static str {
        match self {
            Self::Empty => "is empty",
            Self::Pipe => "holds a pipe",
            Self::Control => "holds a control character",
            Self::ByteOrderMark => "starts with a byte order mark",
            Self::Whitespace => "holds whitespace",
        }
    }
}
