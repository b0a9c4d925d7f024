//! Serializing one field, to find which kind of cell it makes.

use std::fmt::Display;

use serde::{Serialize, Serializer, ser};

use super::{FLOAT, RAW_VALUE, SerdeError, TIMESTAMP};
use crate::diagnostic::quote;
use crate::{Type, Value};

/// What a field holds.
pub(super) enum FieldValue {
    /// A scalar, or an array of scalars that are not null.
    Plain(Value<'static>),
    /// An integer beyond 64 bits, or an array with one. Only a JSON column can hold it.
    Wide(String),
    /// Anything else, which only JSON can spell.
    Nested,
}

impl FieldValue {
    /// Classifies `field`. It visits every nested part, since serde_json would silently write a NaN
    /// deep inside as null.
    pub(super) fn of<T: Serialize + ?Sized>(field: &T) -> Result<Self, SerdeError> {
        field.serialize(FieldSerializer)
    }

    fn plain(value: impl Into<Value<'static>>) -> Result<Self, SerdeError> {
        Ok(Self::Plain(value.into()))
    }

    fn integer(number: impl TryInto<i64> + Display + Copy) -> Result<Self, SerdeError> {
        number
            .try_into()
            .map_or_else(|_| Ok(Self::Wide(number.to_string())), Self::plain)
    }

    fn float(text: &str) -> Result<Self, SerdeError> {
        Self::plain(Value::Float(text.parse().map_err(SerdeError::new)?))
    }

    /// The value of a `RawValue`.
    fn raw(json: &str) -> Result<Self, SerdeError> {
        match json.as_bytes() {
            [b'{' | b'[', ..] => Ok(Self::Nested),
            [b'"' | b't' | b'f' | b'n', ..] => {
                Self::of(&serde_json::from_str::<serde_json::Value>(json).map_err(SerdeError::new)?)
            }
            _ if json.contains(['.', 'e', 'E']) => Self::float(json),
            _ => json
                .parse::<i64>()
                .map_or_else(|_| Ok(Self::Wide(json.to_owned())), Self::plain),
        }
    }
}

/// The value that `field` has in a column of type `ty`. Whether it fits is checked on storing.
pub(super) fn value_of<T: Serialize + ?Sized>(
    field: &T,
    ty: &Type,
) -> Result<Value<'static>, SerdeError> {
    match (FieldValue::of(field)?, ty) {
        (FieldValue::Nested, _)
        | (FieldValue::Wide(_) | FieldValue::Plain(Value::Array(_)), Type::Json) => {
            let json = serde_json::to_string(field).map_err(SerdeError::new)?;
            Ok(Value::Json(json.parse().map_err(SerdeError::new)?))
        }
        (FieldValue::Plain(value), _) => Ok(value),
        (FieldValue::Wide(digits), _) => Err(out_of_range(&digits)),
    }
}

pub(super) fn out_of_range(digits: &str) -> SerdeError {
    SerdeError::new(format!(
        "{} is out of range for a 64-bit integer",
        quote(digits)
    ))
}

struct FieldSerializer;

/// Serializer methods that are one expression each.
macro_rules! methods {
    ($($method:ident($($argument:tt: $ty:ty),*) -> $ok:ty = $body:expr;)+) => {$(
        fn $method(self, $($argument: $ty),*) -> Result<$ok, SerdeError> {
            $body
        }
    )+};
}
pub(super) use methods;

impl Serializer for FieldSerializer {
    type Ok = FieldValue;
    type Error = SerdeError;
    type SerializeSeq = Compound;
    type SerializeTuple = Compound;
    type SerializeTupleStruct = Compound;
    type SerializeTupleVariant = Compound;
    type SerializeMap = Compound;
    type SerializeStruct = Compound;
    type SerializeStructVariant = Compound;

    methods! {
        serialize_bool(truth: bool) -> FieldValue = FieldValue::plain(truth);
        serialize_i8(number: i8) -> FieldValue = FieldValue::integer(number);
        serialize_i16(number: i16) -> FieldValue = FieldValue::integer(number);
        serialize_i32(number: i32) -> FieldValue = FieldValue::integer(number);
        serialize_i64(number: i64) -> FieldValue = FieldValue::integer(number);
        serialize_i128(number: i128) -> FieldValue = FieldValue::integer(number);
        serialize_u8(number: u8) -> FieldValue = FieldValue::integer(number);
        serialize_u16(number: u16) -> FieldValue = FieldValue::integer(number);
        serialize_u32(number: u32) -> FieldValue = FieldValue::integer(number);
        serialize_u64(number: u64) -> FieldValue = FieldValue::integer(number);
        serialize_u128(number: u128) -> FieldValue = FieldValue::integer(number);
        serialize_f32(number: f32) -> FieldValue = FieldValue::float(&format!("{number:?}"));
        serialize_f64(number: f64) -> FieldValue = FieldValue::float(&format!("{number:?}"));
        serialize_char(c: char) -> FieldValue = FieldValue::plain(c.to_string());
        serialize_str(text: &str) -> FieldValue = FieldValue::plain(text.to_owned());
        serialize_bytes(bytes: &[u8]) -> FieldValue = FieldSerializer.collect_seq(bytes);
        serialize_none() -> FieldValue = FieldValue::plain(Value::Null);
        serialize_unit() -> FieldValue = FieldValue::plain(Value::Null);
        serialize_unit_struct(_: &str) -> FieldValue = FieldValue::plain(Value::Null);
        serialize_unit_variant(_: &str, _: u32, name: &'static str) -> FieldValue = FieldValue::plain(name);
        serialize_seq(_: Option<usize>) -> Compound = Ok(Compound::list());
        serialize_tuple(_: usize) -> Compound = Ok(Compound::list());
        serialize_tuple_struct(_: &str, _: usize) -> Compound = Ok(Compound::list());
        serialize_tuple_variant(_: &str, _: u32, _: &str, _: usize) -> Compound = Ok(Compound::NESTED);
        serialize_map(_: Option<usize>) -> Compound = Ok(Compound::NESTED);
        serialize_struct(_: &str, _: usize) -> Compound = Ok(Compound::NESTED);
        serialize_struct_variant(_: &str, _: u32, _: &str, _: usize) -> Compound = Ok(Compound::NESTED);
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inner: &T) -> Result<FieldValue, SerdeError> {
        FieldValue::of(inner)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        inner: &T,
    ) -> Result<FieldValue, SerdeError> {
        match (name, FieldValue::of(inner)?) {
            (FLOAT, FieldValue::Plain(Value::String(text))) => FieldValue::float(&text),
            (TIMESTAMP, FieldValue::Plain(Value::String(text))) => {
                FieldValue::plain(Value::Timestamp(text.parse().map_err(SerdeError::new)?))
            }
            (_, field) => Ok(field),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        _: &str,
        inner: &T,
    ) -> Result<FieldValue, SerdeError> {
        FieldValue::of(inner).map(|_| FieldValue::Nested)
    }
}

/// The value of a sequence, a map or a struct, built from the parts seen so far.
struct Compound(FieldValue);

impl Compound {
    const NESTED: Self = Self(FieldValue::Nested);

    fn list() -> Self {
        Self(FieldValue::Plain(Value::Array(Vec::new())))
    }

    fn add<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<(), SerdeError> {
        match (&mut self.0, FieldValue::of(part)?) {
            (FieldValue::Nested, _) => {}
            (_, FieldValue::Nested | FieldValue::Plain(Value::Null | Value::Array(_))) => {
                self.0 = FieldValue::Nested
            }
            (FieldValue::Plain(Value::Array(elements)), FieldValue::Plain(element)) => {
                elements.push(element)
            }
            (FieldValue::Plain(_), wide) => self.0 = wide,
            (FieldValue::Wide(_), _) => {}
        }
        Ok(())
    }

    fn add_field<T: Serialize + ?Sized>(
        &mut self,
        name: &str,
        field: &T,
    ) -> Result<(), SerdeError> {
        match FieldValue::of(field)? {
            FieldValue::Plain(Value::String(json)) if name == RAW_VALUE => {
                self.0 = FieldValue::raw(&json)?
            }
            _ => {}
        }
        Ok(())
    }
}

macro_rules! compounds {
    ($($trait:ident { $($method:ident($($name:ident)?) => $add:ident),+ })+) => {$(
        impl ser::$trait for Compound {
            type Ok = FieldValue;
            type Error = SerdeError;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? part: &T) -> Result<(), SerdeError> {
                self.$add($($name,)? part)
            })+

            fn end(self) -> Result<FieldValue, SerdeError> {
                Ok(self.0)
            }
        }
    )+};
}

compounds! {
    SerializeSeq { serialize_element() => add }
    SerializeTuple { serialize_element() => add }
    SerializeTupleStruct { serialize_field() => add }
    SerializeTupleVariant { serialize_field() => add }
    SerializeMap { serialize_key() => add, serialize_value() => add }
    SerializeStruct { serialize_field(name) => add_field }
    SerializeStructVariant { serialize_field(name) => add_field }
}
