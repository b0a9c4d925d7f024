//! The bridge between the table model and Apache Arrow, for data frames and for Parquet.
//!
//! [`import`] turns Arrow's arrays into rows, and [`export`] rows into arrays. [`metadata`] carries
//! what Arrow has no place for.

pub(crate) mod codes;
pub(crate) mod export;
pub(crate) mod import;
pub(crate) mod loss;
pub(crate) mod metadata;

pub use export::{ArrowExporter, ArrowRows};
pub use import::arrow_source;

/// The Julian day of 1970-01-01, from which Arrow and Parquet count.
const EPOCH_DAY: i32 = 2_440_588;

/// The extension type of a text column that holds JSON.
const JSON_EXTENSION: &str = "arrow.json";
