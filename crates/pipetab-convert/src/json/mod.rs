//! JSON and NDJSON. Both are written with one row a line, so that they diff well.

mod read;
mod write;

pub(crate) use read::codes;
pub use read::{json_is_rule, json_source};
pub use write::{JsonLayout, JsonSink, NdjsonSink};
