//! Conversions, through the plumbing that the binary uses.

mod csv_reading;
mod replay;
mod sinks;
