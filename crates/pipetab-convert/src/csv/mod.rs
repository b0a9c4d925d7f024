//! CSV and TSV.

mod block;
mod dialect;
mod formula;
mod header;
mod read;
mod rows;
mod sample;
mod split;
mod write;

pub use block::{RecordBlock, RecordBlocks};
pub use read::{CsvFile, CsvReadOptions, read_text_table};
pub use rows::{RowSplitter, Tally};
pub use split::Field;
pub use write::{CsvOptions, CsvSink};
