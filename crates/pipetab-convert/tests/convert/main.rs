//! Conversions, through the plumbing that the binary uses.

#[cfg(feature = "arrow")]
mod arrow_batches;
mod csv_reading;
mod inference;
mod json_reading;
#[cfg(feature = "parquet")]
mod parquet_files;
mod seekable;
mod sinks;
mod stages;
#[cfg(feature = "xlsx")]
mod xlsx;
