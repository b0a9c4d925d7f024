//! Between rows and the caller's own types.
//!
//! [`row`] and [`cell`] deserialize. [`fields`] takes a row apart and [`field_value`] each of its
//! fields, either to [`fill`] a batch or to [`infer`] a schema.

mod cell;
mod error;
mod field_value;
mod fields;
mod fill;
mod infer;
mod row;
mod spelled;
#[cfg(test)]
mod tests;

/// The name by which serde_json's `RawValue` asks for JSON as text. It has no public constant;
/// the tests of exact digits would show a change.
const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// The names by which our own types tell [`field_value`] that they are more than strings.
const FLOAT: &str = "$pipetab::Float";
const TIMESTAMP: &str = "$pipetab::Timestamp";
