//! Apache Parquet, through the `parquet` crate and the bridge to Arrow.

pub(crate) mod codes;
mod pandas;
mod read;
mod write;

pub use read::{parquet_folder_source, parquet_source};
pub use write::ParquetSink;
