//! Serializing a row, to take it apart into its fields.

use serde::ser::{self, Impossible};
use serde::{Serialize, Serializer};

use super::SerdeError;
use super::field_value::{FieldValue, methods};
use crate::Value;

/// What receives the fields of a row.
pub(super) trait FieldReceiver {
    /// A field of a struct, or an entry of a map.
    fn named<T: Serialize + ?Sized>(&mut self, name: &str, field: &T) -> Result<(), SerdeError>;

    /// The next element of a tuple or a sequence.
    fn unnamed<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<(), SerdeError>;
}

/// Gives each field of `row` to `fields`. Returns the number of fields if they are unnamed.
pub(super) fn split<T: Serialize + ?Sized>(
    row: &T,
    fields: &mut impl FieldReceiver,
) -> Result<Option<usize>, SerdeError> {
    row.serialize(RowSerializer {
        fields,
        key: String::new(),
        unnamed: 0,
    })
}

struct RowSerializer<'a, F> {
    fields: &'a mut F,
    /// The key of the map entry whose value comes next.
    key: String,
    unnamed: usize,
}

type Count = Option<usize>;
type Never = Impossible<Count, SerdeError>;

fn no_row<T>() -> Result<T, SerdeError> {
    Err(SerdeError::new(
        "a row must be a struct, a map, a tuple or a sequence",
    ))
}

macro_rules! scalars_are_no_rows {
    ($($method:ident $ty:ty),+) => {
        methods! { $($method(_: $ty) -> Count = no_row();)+ }
    };
}

macro_rules! compounds_are_rows {
    ($($method:ident($($ty:ty),+)),+) => {$(
        fn $method(self, $(_: $ty),+) -> Result<Self, SerdeError> {
            Ok(self)
        }
    )+};
}

impl<F: FieldReceiver> Serializer for RowSerializer<'_, F> {
    type Ok = Count;
    type Error = SerdeError;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Never;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Never;

    scalars_are_no_rows! {
        serialize_bool bool, serialize_char char, serialize_str &str, serialize_bytes &[u8],
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64,
        serialize_f32 f32, serialize_f64 f64, serialize_unit_struct &str
    }

    methods! {
        serialize_none() -> Count = no_row();
        serialize_unit() -> Count = no_row();
        serialize_unit_variant(_: &str, _: u32, _: &str) -> Count = no_row();
        serialize_tuple_variant(_: &str, _: u32, _: &str, _: usize) -> Never = no_row();
        serialize_struct_variant(_: &str, _: u32, _: &str, _: usize) -> Never = no_row();
    }

    compounds_are_rows! {
        serialize_seq(Option<usize>), serialize_tuple(usize), serialize_tuple_struct(&str, usize),
        serialize_map(Option<usize>), serialize_struct(&str, usize)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, row: &T) -> Result<Count, SerdeError> {
        row.serialize(self)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &str,
        row: &T,
    ) -> Result<Count, SerdeError> {
        row.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        _: &str,
        _: &T,
    ) -> Result<Count, SerdeError> {
        no_row()
    }
}

macro_rules! by_position {
    ($($trait:ident $method:ident,)+) => {$(
        impl<F: FieldReceiver> ser::$trait for RowSerializer<'_, F> {
            type Ok = Count;
            type Error = SerdeError;

            fn $method<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<(), SerdeError> {
                self.unnamed += 1;
                self.fields.unnamed(field)
            }

            fn end(self) -> Result<Count, SerdeError> {
                Ok(Some(self.unnamed))
            }
        }
    )+};
}

by_position! {
    SerializeSeq serialize_element,
    SerializeTuple serialize_element,
    SerializeTupleStruct serialize_field,
}

impl<F: FieldReceiver> ser::SerializeStruct for RowSerializer<'_, F> {
    type Ok = Count;
    type Error = SerdeError;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        field: &T,
    ) -> Result<(), SerdeError> {
        self.fields
            .named(name, field)
            .map_err(|error| error.in_column(name))
    }

    fn end(self) -> Result<Count, SerdeError> {
        Ok(None)
    }
}

impl<F: FieldReceiver> ser::SerializeMap for RowSerializer<'_, F> {
    type Ok = Count;
    type Error = SerdeError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<(), SerdeError> {
        let FieldValue::Plain(name @ (Value::String(_) | Value::Integer(_))) = FieldValue::of(key)?
        else {
            return Err(SerdeError::new(
                "a key that names a column must be a string or an integer",
            ));
        };
        self.key = name.to_string();
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<(), SerdeError> {
        self.fields
            .named(&self.key, field)
            .map_err(|error| error.in_column(&self.key))
    }

    fn end(self) -> Result<Count, SerdeError> {
        Ok(None)
    }
}
