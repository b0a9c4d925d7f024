//! CSV and TSV.

mod block;
pub(crate) mod codes;
mod dialect;
mod first_pass;
mod formula;
#[cfg(test)]
mod properties;
mod read;
mod region;
mod rows;
mod sample;
mod source;
mod split;
mod syntax;
mod write;

pub use read::{CsvReadOptions, csv_names, read_text_table};
pub use source::csv_source;
pub use write::{CsvOptions, CsvSink};
