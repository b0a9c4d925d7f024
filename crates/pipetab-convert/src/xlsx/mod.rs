//! Workbooks, with a sheet for each table. xlsx is read and written; xls, xlsb and ods are read.

mod address;
mod cell;
pub(crate) mod codes;
mod column;
mod format;
mod header;
mod number;
mod package;
mod parts;
mod read;
mod read_budget;
mod region;
mod sheet;
mod sheet_names;
mod sheet_writer;
mod table;
mod text;
mod workbook;
mod write;

pub use read::xlsx_source;
pub use write::XlsxSink;

/// The crates that read and write workbooks go through all sheets for each one.
const MOST_SHEETS: usize = 10_000;
