//! Turning headers and rows into lines, with no I/O, so that any thread can do it.

mod header;
mod row;

pub use header::{check_column, write_file_header, write_table_header};
pub use row::{Loss, LossKind, write_row};
