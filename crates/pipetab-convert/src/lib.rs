//! The conversions behind `pipetab convert`, between the table model and other formats.
//!
//! This crate has no public API. To read tables in a program, use `pipetab-dtl` or `pipetab-tdat`.

mod codes;
#[cfg(any(feature = "parquet", feature = "xlsx"))]
mod contain;
mod convert;
mod csv;
mod decode;
mod each_table;
mod error;
mod html;
mod import;
mod infer;
mod json;
mod markdown;
mod own;
#[cfg(feature = "parquet")]
mod parquet;
mod plain;
mod preface;
mod replay;
mod retype;
mod selection;
mod sink;
mod table_sink;
mod tables;
#[cfg(feature = "xlsx")]
mod xlsx;
mod zone;

/// What the `pipetab` binary is built from.
///
/// This is not public API: it changes without notice, and the binary pins the exact version.
#[doc(hidden)]
pub mod plumbing {
    pub use crate::codes::codes;
    pub use crate::convert::{Options, convert};
    pub use crate::csv::{CsvOptions, CsvReadOptions, CsvSink, csv_source, read_text_table};
    pub use crate::decode::{DecodeCodes, Encoding, Text, TextReader, UnknownEncoding};
    pub use crate::each_table::{EachTable, Parts};
    pub use crate::error::{ConvertError, SelectionError};
    pub use crate::html::HtmlSink;
    pub use crate::import::{DateOrder, DecimalMark, ImportOptions, Vocabulary};
    pub use crate::json::{JsonSink, NdjsonSink, Shape, json_is_rule, json_source};
    pub use crate::markdown::MarkdownSink;
    pub use crate::own::{DtlSink, Names, TdatSink};
    #[cfg(feature = "parquet")]
    pub use crate::parquet::{ParquetSink, parquet_source};
    pub use crate::plain::{is_number, plain_text};
    pub use crate::preface::{FIRST_SCENARIO, LEGEND, LEGEND_NOTE, Preface, is_decision};
    pub use crate::replay::{Replay, ReplayReader, Watcher};
    pub use crate::retype::retype;
    pub use crate::sink::{Capacity, Encoder, Sink};
    pub use crate::table_sink::TableSink;
    pub use crate::tables::Tables;
    #[cfg(feature = "xlsx")]
    pub use crate::xlsx::{XlsxSink, xlsx_source};
    pub use crate::zone::Zone;
}
