//! From a user's types to metadata.

use pipetab_core::limits;
use pipetab_core::plumbing::quote;
use serde::ser::{self, Serialize, Serializer};

use super::{LINKS, MetadataError};

type Result<T = ()> = std::result::Result<T, MetadataError>;
type Entries = Vec<(String, String)>;

/// The keys and values that `value` makes beneath `key`, which is empty for the top level.
pub(crate) fn flatten<T: Serialize + ?Sized>(key: &str, value: &T) -> Result<Entries> {
    let mut out = Entries::new();
    ValueSerializer::new(key.to_owned(), &mut out).fill(value)?;
    Ok(out)
}

/// Serializes one value under `key`. A nested value adds keys beneath it.
struct ValueSerializer<'a> {
    key: String,
    out: &'a mut Entries,
    /// How many entries there were before it.
    start: usize,
    elements: usize,
    /// The map key whose value comes next.
    name: String,
}

impl<'a> ValueSerializer<'a> {
    fn new(key: String, out: &'a mut Entries) -> Self {
        Self {
            key,
            start: out.len(),
            out,
            elements: 0,
            name: String::new(),
        }
    }

    fn fill<T: Serialize + ?Sized>(self, value: &T) -> Result {
        let key = self.key.clone();
        let result = if key.split('.').count() > limits::KEY_SEGMENTS {
            Err(MetadataError::new("it has more segments than the limit"))
        } else if key == LINKS {
            match serde_json::to_string(value) {
                Ok(json) if json == "null" => Ok(()),
                Ok(json) => self.text(json),
                Err(error) => Err(MetadataError::new(error)),
            }
        } else {
            value.serialize(self)
        };
        result.map_err(|error| error.at(&key))
    }

    fn text(self, value: impl ToString) -> Result {
        self.out.push((self.key, value.to_string()));
        Ok(())
    }

    fn float(self, value: impl ToString, is_finite: bool) -> Result {
        if is_finite {
            self.text(value)
        } else {
            Err(MetadataError::new("the number is not finite"))
        }
    }

    fn key_of(&self, segment: &str) -> Result<String> {
        if segment.is_empty() || segment.contains('.') {
            let reason = format!("{} cannot be one segment of a key", quote(segment));
            return Err(MetadataError::new(reason));
        }
        Ok(match self.key.as_str() {
            "" => segment.to_owned(),
            parent => format!("{parent}.{segment}"),
        })
    }

    fn variant(self, name: &str) -> Result<Self> {
        Ok(Self::new(self.key_of(name)?, self.out))
    }

    fn member<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Result {
        ValueSerializer::new(self.key_of(name)?, self.out).fill(value)
    }

    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result {
        let before = self.out.len();
        self.elements += 1;
        self.member(&self.elements.to_string(), value)?;
        if self.out.len() > before {
            Ok(())
        } else {
            Err(MetadataError::new("an array cannot hold `None`"))
        }
    }

    /// A parent without children leaves an empty value, so that it is still there when read.
    fn close(self) -> Result {
        if self.out.len() == self.start && !self.key.is_empty() {
            self.text("")
        } else {
            Ok(())
        }
    }
}

macro_rules! as_text {
    ($($method:ident $type:ty,)+) => {$(
        fn $method(self, value: $type) -> Result {
            self.text(value)
        }
    )+};
}

impl Serializer for ValueSerializer<'_> {
    type Ok = ();
    type Error = MetadataError;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    as_text! {
        serialize_bool bool, serialize_char char, serialize_str &str,
        serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64,
        serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64,
        serialize_i128 i128, serialize_u128 u128,
    }

    fn serialize_f32(self, value: f32) -> Result {
        self.float(value, value.is_finite())
    }

    fn serialize_f64(self, value: f64) -> Result {
        self.float(value, value.is_finite())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Result {
        Ok(())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result {
        self.close()
    }

    fn serialize_unit_struct(self, _: &str) -> Result {
        self.close()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result {
        self.text(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: &str, value: &T) -> Result {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        value: &T,
    ) -> Result {
        self.variant(variant)?.fill(value)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Self> {
        Ok(self)
    }

    fn serialize_tuple(self, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn serialize_tuple_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Result<Self> {
        self.variant(variant)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Self> {
        Ok(self)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Result<Self> {
        Ok(self)
    }

    fn serialize_struct_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Result<Self> {
        self.variant(variant)
    }
}

macro_rules! parents {
    ($($trait:ident $method:ident($($name:ident)?) => $add:ident,)+) => {$(
        impl ser::$trait for ValueSerializer<'_> {
            type Ok = ();
            type Error = MetadataError;

            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &str,)? value: &T) -> Result {
                self.$add($($name,)? value)
            }

            fn end(self) -> Result {
                self.close()
            }
        }
    )+};
}

parents! {
    SerializeSeq serialize_element() => element,
    SerializeTuple serialize_element() => element,
    SerializeTupleStruct serialize_field() => element,
    SerializeTupleVariant serialize_field() => element,
    SerializeStruct serialize_field(name) => member,
    SerializeStructVariant serialize_field(name) => member,
}

impl ser::SerializeMap for ValueSerializer<'_> {
    type Ok = ();
    type Error = MetadataError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result {
        match flatten("", key)?.pop() {
            Some((beneath, name)) if beneath.is_empty() => self.name = name,
            _ => return Err(MetadataError::new("a map key must be text or a number")),
        }
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result {
        let name = std::mem::take(&mut self.name);
        self.member(&name, value)
    }

    fn end(self) -> Result {
        self.close()
    }
}
