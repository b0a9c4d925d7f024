//! JSON and NDJSON output. Both have one row a line, so that they diff well.

mod document;
mod lines;
mod rows;

pub use document::{JsonSink, Shape};
pub use lines::NdjsonSink;
pub(crate) use rows::write_cell;
