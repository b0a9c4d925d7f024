//! Apache Parquet, through the `parquet` crate and the bridge to Arrow.

pub(crate) mod codes;
mod read;
mod write;

pub use read::parquet_source;
pub use write::ParquetSink;
