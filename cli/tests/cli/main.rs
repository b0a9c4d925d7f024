//! The `pipetab` binary, run as a user would run it.

mod analyze;
mod config;
mod convert;
#[cfg(unix)]
mod crossing;
mod dtl;
mod fixtures;
mod grids;
mod input;
#[cfg(feature = "lsp")]
mod lsp;
#[cfg(unix)]
mod output;
mod reports;
mod running;
mod sandbox;
mod show;
mod stats;
mod trees;
mod validate;
