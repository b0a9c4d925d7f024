//! The conversions between the table model and other formats.
//!
//! This crate has no public API. Programs reach it through `pipetab-api`.

#[cfg(feature = "arrow")]
mod arrow;
mod codes;
mod csv;
mod dtl;
mod html;
mod infer;
mod input;
mod json;
mod markdown;
mod output;
#[cfg(feature = "parquet")]
mod parquet;
mod pipeline;
mod tdat;
#[cfg(feature = "xlsx")]
mod xlsx;

/// The readers and writers of other formats, and the pipeline that joins them.
///
/// **This module carries no promise.** It changes in any release, so pipetab's own crates, which it
/// is for, pin the exact version.
///
/// No format converts straight to another. A reader, such as [`csv_source`](plumbing::csv_source),
/// makes a source of tables. Where the input states no types, it reads it twice: once to infer
/// them, and once for the rows. A writer is a [`Sink`](plumbing::Sink), whose
/// [`Encoder`](plumbing::Encoder) spells batches on any thread, and which writes them in order.
/// [`convert`](plumbing::convert) carries a source to a sink.
#[cfg_attr(promised_only, doc(hidden))]
pub mod plumbing {
    #[cfg(feature = "arrow")]
    pub use crate::arrow::{ArrowExporter, ArrowRows, arrow_source};
    pub use crate::codes::codes;
    pub use crate::csv::{
        CsvOptions, CsvReadOptions, CsvSink, csv_names, csv_source, read_text_table,
    };
    pub use crate::dtl::DtlSink;
    pub use crate::html::HtmlSink;
    pub use crate::input::catch_panic::is_catching_panic;
    pub use crate::input::decode::{DecodeCodes, DecodedInput, Encoding};
    pub use crate::input::layout::{CellRange, TableLayout};
    pub use crate::input::options::{DateOrder, DecimalMark, ImportOptions, TypeSet};
    pub use crate::input::seekable::{Progress, Seekable};
    pub use crate::input::zone::Zone;
    pub use crate::json::{JsonLayout, JsonSink, NdjsonSink, json_is_rule, json_source};
    pub use crate::markdown::MarkdownSink;
    pub use crate::output::is_exact_double;
    pub use crate::output::names::UniqueNames;
    pub use crate::output::page_header::{
        FIRST_SCENARIO, LEGEND, LEGEND_NOTE, PageHeader, is_decision,
    };
    pub use crate::output::plain_text::{cell_text, is_number};
    #[cfg(feature = "parquet")]
    pub use crate::parquet::{ParquetSink, parquet_folder_source, parquet_source};
    pub use crate::pipeline::each_table::{EachTable, TableOutputs};
    pub use crate::pipeline::memory::{MemorySource, TableSink};
    pub use crate::pipeline::retype::retype;
    pub use crate::pipeline::sink::{Capacity, Encoder, Sink};
    pub use crate::pipeline::{ConvertError, Pipeline, PipelineOptions, SelectionError, convert};
    pub use crate::tdat::TdatSink;
    #[cfg(feature = "xlsx")]
    pub use crate::xlsx::{XlsxSink, xlsx_source};
}
