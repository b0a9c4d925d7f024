//! The conversions behind `pipetab convert`, from the table model to other formats.
//!
//! This crate has no public API. To read tables in a program, use `pipetab-dtl` or `pipetab-tdat`.

mod convert;
mod error;
mod json;
mod selection;
mod sink;

/// What the `pipetab` binary is built from.
///
/// This is not public API: it changes without notice, and the binary pins the exact version.
#[doc(hidden)]
pub mod plumbing {
    pub use crate::convert::{Options, convert};
    pub use crate::error::{ConvertError, SelectionError};
    pub use crate::json::{JsonSink, NdjsonSink, Shape};
    pub use crate::sink::{Capacity, Encoder, Sink};
}
