//! Finding the rows whose cell equals a value of its column's type.

use std::str::FromStr;

use pipetab_core::plumbing::{ValueKey, did_you_mean, did_you_mean_value, quote};
use pipetab_core::{Column, Json, Row, Schema, Type};

use crate::error::{Error, ErrorKind, Result};

/// A test that a column has a given value. It is parsed from `COLUMN=VALUE`.
///
/// Cells are compared by type, so `1.5` matches `1.50`, and a time matches the same moment in any
/// zone. `COLUMN=` matches null, and `COLUMN=""` matches the empty string.
///
/// ```
/// use pipetab::{Filter, Input, Options};
///
/// let mut reader = pipetab::read(Input::bytes("id,price\n1,1.50\n2,3\n"), &Options::default())?;
/// let table = &reader.read_tables()?[0];
/// let matches = "price=1.5".parse::<Filter>()?.matcher(table.schema())?;
/// assert_eq!(table.rows().filter(|&row| matches(row)).count(), 1);
/// # Ok::<(), pipetab::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Filter {
    column: String,
    value: String,
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (column, value) = text.split_once('=').ok_or_else(|| {
            let problem = "write a column, `=` and a value, as in `state=open`";
            Error::new(ErrorKind::Usage, problem)
        })?;
        Ok(Self {
            column: column.to_owned(),
            value: value.to_owned(),
        })
    }
}

impl Filter {
    /// The name of the column.
    pub fn column(&self) -> &str {
        &self.column
    }

    /// Returns a function that tests the rows of a table with this schema.
    ///
    /// # Errors
    ///
    /// Fails if there is no such column, or if the value does not fit the column's type.
    pub fn matcher(&self, schema: &Schema) -> Result<impl Fn(Row<'_>) -> bool + use<>> {
        let position = find_column(schema, &self.column)?;
        let column_type = schema.columns()[position].ty().clone();
        let wanted = match &column_type {
            _ if self.value.is_empty() => ValueKey::Null,
            Type::Array(element) => {
                let texts = elements(&self.value);
                let keys = texts.iter().map(|text| self.key(element.as_type(), text));
                ValueKey::Array(keys.collect::<Result<_>>()?)
            }
            ty => self.key(ty, unquoted(&self.value))?,
        };
        Ok(move |row: Row<'_>| {
            // A row of another table never matches.
            let column = row.schema().columns().get(position);
            column.map(Column::ty) == Some(&column_type)
                && ValueKey::of_cell(row, position) == wanted
        })
    }

    /// Rejects a value that no cell of this type could have, since that must be a typing mistake.
    fn key(&self, ty: &Type, text: &str) -> Result<ValueKey<'static>> {
        let fits = match ty {
            Type::Json => text.parse::<Json<'_>>().is_ok(),
            Type::Enum(values) => values.iter().any(|value| value == text),
            _ => true,
        };
        if fits && let Some(key) = ValueKey::parse(ty, text) {
            return Ok(key.into_owned());
        }
        let example = match ty {
            Type::Integer => "42",
            Type::Float => "1.5",
            Type::Boolean => "true",
            Type::Date => "2026-03-31",
            Type::Timestamp => "2026-03-31T09:30:00Z",
            Type::Uuid => "0b9d6c1e-52aa-4f07-8c3d-6e1f7a904b25",
            Type::Json => r#"{"a":1}"#,
            Type::Enum(values) => values.first().map_or("", String::as_str),
            _ => "",
        };
        let values = ty.enum_values().unwrap_or_default();
        let help = did_you_mean_value(text, values.iter().map(String::as_str));
        Err(Error::usage(
            format!(
                "column {} cannot hold {}, which is not {}",
                quote(&self.column),
                quote(text),
                ty.noun()
            ),
            help.unwrap_or_else(|| {
                format!("write a value such as {}, or none for null", quote(example))
            }),
        ))
    }
}

/// The position of a column.
///
/// # Errors
///
/// Fails if the table has no such column. The error's help suggests the closest name, or lists the
/// columns.
pub fn find_column(schema: &Schema, name: &str) -> Result<usize> {
    const LISTED: usize = 20;
    schema.position(name).ok_or_else(|| {
        let names = schema.columns().iter().map(Column::name);
        let help = did_you_mean(name, names.clone()).unwrap_or_else(|| {
            let listed: Vec<_> = names.clone().take(LISTED).map(quote).collect();
            match names.len() {
                0 => "it has no columns".to_owned(),
                1..=LISTED => format!("it has {}", listed.join(", ")),
                _ => format!("it has {}, …", listed.join(", ")),
            }
        });
        let table = quote(schema.name());
        Error::usage(format!("table {table} has no column {}", quote(name)), help)
    })
}

/// `text` without the double quotes around it, if it has them.
fn unquoted(text: &str) -> &str {
    let inner = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inner.unwrap_or(text)
}

/// Splits an array into its elements. It may be written as `show` prints it, or as in DTL.
fn elements(text: &str) -> Vec<String> {
    serde_json::from_str(text).unwrap_or_else(|_| {
        let inner = text
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        let elements = inner.unwrap_or(text).split(',');
        elements.map(|element| element.trim().to_owned()).collect()
    })
}
