//! Deserializing a row and its cells.

use serde::de::value::{BorrowedStrDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use super::{RAW_VALUE, SerdeError};
use crate::diagnostic::{plural, quote};
use crate::scalar::{datetime, json};
use crate::{Row, RowError, Table, Type, Value};

impl<'a> Row<'a> {
    /// Deserializes the row into a `T`. A struct or a map is filled by column name, and a tuple or
    /// a `Vec` by position.
    ///
    /// | Cell | Field |
    /// |---|---|
    /// | null | `None` |
    /// | string, enum | `String`, `&str`, or an enum of unit variants |
    /// | integer | any number type that holds it exactly |
    /// | float | `f64`, `f32`, or [`Float`](crate::Float) to keep every digit |
    /// | date, timestamp, UUID | whatever reads its text, such as [`Timestamp`](crate::Timestamp), `uuid::Uuid` or `time::serde::rfc3339` |
    /// | array | `Vec`, or a tuple |
    /// | JSON | any type; [`Json`](crate::Json) and `RawValue` keep every digit |
    ///
    /// A number or JSON cell can also be read into a `String`, which gets its text as written.
    /// Under `#[serde(flatten)]` and in untagged enums, serde itself passes floats through `f64`,
    /// which can lose digits.
    ///
    /// ```
    /// # use pipetab_core::{Table, Type, Value};
    /// let bins = Table::builder("bins")
    ///     .column("aisle", Type::String)
    ///     .column("load", Type::Integer)
    ///     .row([Value::from("north"), Value::Null])
    ///     .build()?;
    /// let bin: Option<(&str, Option<u8>)> = bins.row(0).map(|row| row.deserialize()).transpose()?;
    /// assert_eq!(bin, Some(("north", None)));
    /// # Ok::<(), pipetab_core::RowError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if a cell does not fit its field, or a required field has no column.
    pub fn deserialize<T: Deserialize<'a>>(&self) -> Result<T, RowError> {
        T::deserialize(CellAccess {
            row: *self,
            next: 0,
        })
        .map_err(|error| {
            RowError::new(
                self.schema().name(),
                self.number(),
                error.column.as_deref(),
                error.reason,
            )
        })
    }
}

impl Table {
    /// Each row as a `T`; see [`Row::deserialize`].
    pub fn deserialize<'a, T: Deserialize<'a>>(
        &'a self,
    ) -> impl ExactSizeIterator<Item = Result<T, RowError>> {
        self.rows().map(|row| row.deserialize())
    }
}

/// The cells of a row, from column `next` on.
struct CellAccess<'a> {
    row: Row<'a>,
    next: usize,
}

impl<'a> CellAccess<'a> {
    fn left(&self) -> usize {
        self.row.schema().columns().len() - self.next
    }

    fn name(&self) -> Option<&'a str> {
        Some(self.row.schema().columns().get(self.next)?.name())
    }

    fn take<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, SerdeError> {
        let Some(name) = self.name() else {
            return Ok(None);
        };
        let cell = CellDeserializer::of(self.row, self.next);
        self.next += 1;
        seed.deserialize(cell)
            .map(Some)
            .map_err(|error| error.in_column(name))
    }
}

impl<'a> Deserializer<'a> for CellAccess<'a> {
    type Error = SerdeError;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        visitor.visit_map(self)
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        visitor.visit_seq(self)
    }

    fn deserialize_tuple<V: Visitor<'a>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        if length != self.left() {
            let (fields, columns) = (plural(length, "field"), plural(self.left(), "column"));
            return Err(SerdeError::new(format!(
                "a tuple of {fields} cannot hold {columns}"
            )));
        }
        visitor.visit_seq(self)
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        visitor.visit_newtype_struct(self)
    }

    forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        option unit unit_struct map struct enum identifier ignored_any
    }
}

impl<'a> MapAccess<'a> for CellAccess<'a> {
    type Error = SerdeError;

    fn next_key_seed<S: DeserializeSeed<'a>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, SerdeError> {
        let key = self.name().map(|name| {
            seed.deserialize(BorrowedStrDeserializer::<SerdeError>::new(name))
                .map_err(|error| error.in_column(name))
        });
        key.transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<S::Value, SerdeError> {
        self.take(seed)?
            .ok_or_else(|| SerdeError::new("a value was asked for after the last column"))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left())
    }
}

impl<'a> SeqAccess<'a> for CellAccess<'a> {
    type Error = SerdeError;

    fn next_element_seed<S: DeserializeSeed<'a>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, SerdeError> {
        self.take(seed)
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.left())
    }
}

/// A cell, or an element of one, in its model spelling.
enum CellDeserializer<'a> {
    Null,
    Scalar(&'a Type, &'a str),
    Array(Vec<CellDeserializer<'a>>),
}

impl<'a> CellDeserializer<'a> {
    fn of(row: Row<'a>, column: usize) -> Self {
        let cell = match row.schema().columns()[column].ty() {
            Type::Array(element) => row.cells().elements(column).map(|texts| {
                Self::Array(
                    texts
                        .map(|text| Self::Scalar(element.as_type(), text))
                        .collect(),
                )
            }),
            ty => row.cells().text(column).map(|text| Self::Scalar(ty, text)),
        };
        cell.unwrap_or(Self::Null)
    }

    fn write_json(&self, out: &mut String) {
        match self {
            Self::Null => out.push_str("null"),
            Self::Scalar(ty, text) => {
                let spelling = Value::decode(ty, text).to_string();
                match ty {
                    Type::Integer | Type::Float | Type::Boolean | Type::Json => {
                        out.push_str(&spelling)
                    }
                    _ => json::write_string(&spelling, out),
                }
            }
            Self::Array(elements) => {
                out.push('[');
                for (index, element) in elements.iter().enumerate() {
                    out.push_str(if index == 0 { "" } else { "," });
                    element.write_json(out);
                }
                out.push(']');
            }
        }
    }
}

/// Forwards a deserializer method to serde_json.
macro_rules! as_json {
    ($text:expr, $($call:tt)+) => {
        serde_json::Deserializer::from_str($text).$($call)+.map_err(SerdeError::new)
    };
}

/// Deserializes floats with a range check. serde's own visitors would round an integer, and turn a
/// large double into an infinite `f32`.
macro_rules! floats {
    ($($method:ident $visit:ident $float:ty,)+) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, SerdeError> {
            let Self::Scalar(ty @ (Type::Integer | Type::Float), text) = self else {
                return self.deserialize_any(visitor);
            };
            let fits = |&number: &$float| match ty {
                Type::Integer => text.parse() == Ok(number as i128),
                _ => number.is_finite() && (number != 0.0 || text.parse() == Ok(0.0_f64)),
            };
            match text.parse().ok().filter(fits) {
                Some(number) => visitor.$visit(number),
                None => Err(SerdeError::new(format!("{} does not fit in an {}", quote(text), stringify!($float)))),
            }
        }
    )+};
}

impl<'a> Deserializer<'a> for CellDeserializer<'a> {
    type Error = SerdeError;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        match self {
            Self::Null => visitor.visit_unit(),
            Self::Array(elements) => {
                SeqDeserializer::new(elements.into_iter()).deserialize_any(visitor)
            }
            Self::Scalar(ty, text) => match Value::decode(ty, text) {
                Value::Integer(number) => visitor.visit_i64(number),
                Value::Float(number) => visitor.visit_f64(number.to_f64()),
                Value::Boolean(truth) => visitor.visit_bool(truth),
                Value::Json(_) => as_json!(text, deserialize_any(visitor)),
                Value::Timestamp(utc) if !datetime::has_zone(text) => {
                    visitor.visit_string(utc.to_string())
                }
                _ => visitor.visit_borrowed_str(text),
            },
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        match self {
            Self::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        match self {
            Self::Scalar(Type::Integer | Type::Float | Type::Json, text) => {
                visitor.visit_borrowed_str(text)
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_string<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        self.deserialize_str(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        match self {
            _ if name != RAW_VALUE => visitor.visit_newtype_struct(self),
            Self::Scalar(Type::Integer | Type::Float | Type::Json, text) => {
                as_json!(text, deserialize_newtype_struct(name, visitor))
            }
            _ => {
                let mut text = String::new();
                self.write_json(&mut text);
                let mut json = serde_json::Deserializer::from_reader(text.as_bytes());
                json.deserialize_newtype_struct(name, visitor)
                    .map_err(SerdeError::new)
            }
        }
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, SerdeError> {
        match self {
            Self::Scalar(Type::String | Type::Enum(_), text) => {
                visitor.visit_enum(BorrowedStrDeserializer::new(text))
            }
            Self::Scalar(Type::Json, text) => {
                as_json!(text, deserialize_enum(name, variants, visitor))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, SerdeError> {
        visitor.visit_unit()
    }

    floats! {
        deserialize_f32 visit_f32 f32,
        deserialize_f64 visit_f64 f64,
    }

    serde::forward_to_deserialize_any! {
        <V: Visitor<'a>>
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char unit unit_struct seq tuple tuple_struct
        bytes byte_buf map struct identifier
    }
}

impl<'a> IntoDeserializer<'a, SerdeError> for CellDeserializer<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
