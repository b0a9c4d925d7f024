//! Conversions, through the plumbing that the binary uses.

mod sinks;
