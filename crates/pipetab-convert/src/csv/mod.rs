//! CSV and TSV.

mod formula;
mod write;

pub use write::{CsvOptions, CsvSink};
