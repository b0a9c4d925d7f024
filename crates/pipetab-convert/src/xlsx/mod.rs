//! Workbooks, with a sheet for each table. xlsx is read and written; xls, xlsb and ods are read.

mod address;
mod cell;
pub(crate) mod codes;
mod column;
mod number;
mod package;
mod parts;
mod read;
mod region;
mod sheet;
mod sheet_writer;
mod table;
mod workbook;
mod write;

pub use read::xlsx_source;
pub use write::XlsxSink;

/// The most sheets in a workbook. The crates that read and write workbooks take time that is
/// quadratic in the number of sheets.
const MOST_SHEETS: usize = 10_000;
