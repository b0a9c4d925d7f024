//! The `pipetab` binary, run as a user would run it.

mod analyze;
mod convert;
#[cfg(unix)]
mod crossing;
mod dtl;
mod fixtures;
mod grids;
mod input;
#[cfg(unix)]
mod output;
mod running;
mod sandbox;
mod show;
mod stats;
mod validate;
