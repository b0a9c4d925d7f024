//! The `pipetab` binary, run as a user would run it.

mod analyze;
mod config;
mod conflicts;
#[cfg(unix)]
mod constraints;
mod convert;
#[cfg(unix)]
mod crossing;
mod decisions;
#[cfg(all(unix, feature = "parquet", feature = "xlsx"))]
mod docs;
mod dtl;
mod explain;
mod fix;
mod fixtures;
mod fmt;
#[cfg(unix)]
mod git;
mod grids;
mod input;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(feature = "lsp")]
mod lsp;
mod manual;
mod options;
#[cfg(unix)]
mod output;
mod pasted;
mod reports;
mod running;
mod sandbox;
mod show;
mod stats;
mod trees;
mod validate;
