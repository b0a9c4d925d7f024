//! CSV and TSV.

mod block;
mod dialect;
mod formula;
mod header;
mod read;
mod rows;
mod sample;
mod source;
mod split;
mod survey;
mod write;

pub use block::{RecordBlock, RecordBlocks};
#[cfg(feature = "xlsx")]
pub(crate) use header::{stand_in_name, trim_name};
pub use read::{CsvFile, CsvReadOptions, read_text_table};
pub use rows::{RowSplitter, Tally};
pub use source::csv_source;
pub use split::Field;
pub use write::{CsvOptions, CsvSink};
