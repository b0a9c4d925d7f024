//! The spellings of single values.
//!
//! Each `is_plain_…` function quickly accepts the usual spelling. When it returns `false` the text
//! may still be valid: the full parser beside it decides that, and says what is wrong.

pub mod boolean;
pub mod datetime;
pub mod json;
pub mod number;
pub mod quick;
pub mod uuid;
