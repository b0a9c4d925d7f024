//! Conversion between rows and the caller's own types, through serde.
//!
//! [`row`] deserializes. To serialize, [`fields`] splits a row into fields and [`field_value`] turns
//! each into a value. [`fill`] adds those values to a batch, or finds a schema for them.

mod field_value;
mod fields;
mod fill;
mod row;
mod spelled;
#[cfg(test)]
mod tests;

use std::fmt::Display;

use serde::de::{self, Expected, Unexpected};
use serde::ser;

use crate::diagnostic::escape_controls;

/// The name by which serde_json's `RawValue` asks for JSON as text. serde_json does not export it,
/// so if it changed, only our tests of exact digits would tell us.
const RAW_VALUE: &str = "$serde_json::private::RawValue";

/// The names by which our own types tell [`field_value`] that they are more than strings.
const FLOAT: &str = "$pipetab::Float";
const TIMESTAMP: &str = "$pipetab::Timestamp";

#[derive(Debug, thiserror::Error)]
#[error("{reason}")]
struct SerdeError {
    column: Option<String>,
    reason: String,
}

impl SerdeError {
    /// Escapes control characters in `reason`, since serde's messages repeat the input.
    fn new(reason: impl Display) -> Self {
        Self {
            column: None,
            reason: escape_controls(&reason.to_string()).into_owned(),
        }
    }

    fn in_column(self, name: &str) -> Self {
        Self {
            column: Some(name.to_owned()),
            ..self
        }
    }
}

impl ser::Error for SerdeError {
    fn custom<T: Display>(reason: T) -> Self {
        Self::new(reason)
    }
}

impl de::Error for SerdeError {
    fn custom<T: Display>(reason: T) -> Self {
        Self::new(reason)
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::new(match found {
            Unexpected::Unit => {
                format!("expected {expected}, found an empty cell, which needs an `Option`")
            }
            found => format!("expected {expected}, found {found}"),
        })
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new("the table has no such column").in_column(field)
    }
}
