//! Read, check and write TDAT, the minimal typed table format.

pub mod codes;
mod document;
mod read;
mod reader;
mod spell;
mod syntax;
mod writer;

pub use document::Document;
pub use pipetab_core::{
    Applicability, Code, Column, ColumnIndex, Diagnostic, Diagnostics, Edit, Fix, Float, Location,
    ParseValueError, ReadError, Row, RowError, Schema, Severity, Table, TableBuilder, Timestamp,
    Type, Value, WriteError, limits,
};
pub use reader::{Reader, validate};
pub use writer::Writer;

/// What pipetab's own crates need beyond the public API. It changes without notice.
#[doc(hidden)]
pub mod plumbing {
    pub use crate::read::{Header, Outline, scanner};
    pub use crate::spell::{write_header, write_row};
}
