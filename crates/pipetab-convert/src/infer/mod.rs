//! From untyped text to typed columns.
//!
//! Each cell has a [`CellClass`]. The classes of a column's cells add up to its [`ColumnStats`].
//! From those follows a [`ColumnType`]: a [`CellParser`] for the cells, and at most one notice for
//! the user.

mod classify;
pub(crate) mod codes;
mod column_type;
mod datetime;
pub(crate) mod header;
mod kind;
mod mismatch;
mod notices;
mod number;
mod parser;
pub(crate) mod titles;
mod words;

pub(crate) use classify::{CellClass, ColumnStats, Traits};
pub(crate) use column_type::{ColumnType, FileConventions};
pub(crate) use kind::CellKind;
pub(crate) use mismatch::{Mismatches, ReportedOnce, assumed_utc, unknown_column};
#[cfg(feature = "xlsx")]
pub(crate) use notices::schema_hint;
pub(crate) use notices::twin_numbers;
pub(crate) use parser::CellParser;
