//! From metadata to a user's types.

use pipetab_core::plumbing::quote;
use serde::de::value::{
    BorrowedStrDeserializer, MapAccessDeserializer, MapDeserializer, SeqDeserializer,
};
use serde::de::{Deserializer, IntoDeserializer, Visitor};
use serde::{Deserialize, forward_to_deserialize_any};

use super::{LINKS, Metadata, MetadataError, Node, links_json};

type Result<T> = std::result::Result<T, MetadataError>;

pub(super) fn deserialize<'de, T: Deserialize<'de>>(
    metadata: &'de Metadata,
    node: &Node<'de>,
) -> Result<T> {
    T::deserialize(Subtree { metadata, node }).map_err(|error| error.at(node.key))
}

/// A value or a segment.
struct TextDeserializer<'de>(&'de str);

macro_rules! parsed {
    ($($method:ident $visit:ident $type:ident $(if $check:ident)?,)+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.0.parse::<$type>() {
                Ok(value) $(if value.$check())? => visitor.$visit(value),
                _ => Err(MetadataError::new(format_args!(
                    "{} is not a valid {}", quote(self.0), stringify!($type)
                ))),
            }
        }
    )+};
}

impl<'de> Deserializer<'de> for TextDeserializer<'de> {
    type Error = MetadataError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(self.0)
    }

    parsed! {
        deserialize_bool visit_bool bool,
        deserialize_i8 visit_i8 i8,
        deserialize_i16 visit_i16 i16,
        deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64,
        deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8,
        deserialize_u16 visit_u16 u16,
        deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64,
        deserialize_u128 visit_u128 u128,
        deserialize_f32 visit_f32 f32 if is_finite,
        deserialize_f64 visit_f64 f64 if is_finite,
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.0))
    }

    forward_to_deserialize_any! {
        char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}

impl<'de> IntoDeserializer<'de, MetadataError> for TextDeserializer<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

#[derive(Clone, Copy)]
struct Subtree<'a, 'de> {
    metadata: &'de Metadata,
    node: &'a Node<'de>,
}

impl<'a, 'de> Subtree<'a, 'de> {
    /// The value of a leaf.
    fn value(self) -> Result<Option<&'de str>> {
        if self.node.clash().is_some() {
            return Err(MetadataError::new("it is both a value and a parent"));
        }
        Ok(self.node.entry.map(|at| self.metadata.entries[at].value()))
    }

    fn members(
        self,
    ) -> MapDeserializer<'de, impl Iterator<Item = (TextDeserializer<'de>, Self)>, MetadataError>
    {
        let children = self.node.children.iter();
        MapDeserializer::new(
            children.map(move |(name, node)| (TextDeserializer(name), Self { node, ..self })),
        )
    }

    fn visit_elements<V: Visitor<'de>>(
        self,
        elements: Vec<&'a Node<'de>>,
        visitor: V,
    ) -> Result<V::Value> {
        let elements = elements.into_iter().map(|node| Self { node, ..self });
        SeqDeserializer::new(elements).deserialize_any(visitor)
    }

    fn any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node.elements() {
            Some(elements) => self.visit_elements(elements, visitor),
            None => self.map(visitor),
        }
    }

    fn sequence<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.node.children.is_empty() {
            self.visit_elements(Vec::new(), visitor)
        } else {
            self.any(visitor)
        }
    }

    fn map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.members().deserialize_any(visitor)
    }

    fn variant<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node.children.len() {
            1 => visitor.visit_enum(MapAccessDeserializer::new(self.members())),
            _ => Err(MetadataError::new(
                "an enum needs exactly one variant beneath its key",
            )),
        }
    }

    fn unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.node.children.is_empty() {
            visitor.visit_unit()
        } else {
            self.any(visitor)
        }
    }
}

/// Hands a leaf to [`TextDeserializer`] or to `serde_json`, and a parent to `$parent`, which also
/// gets a leaf whose value matches `$empty`.
macro_rules! dispatch {
    ($($method:ident($($argument:ident: $type:ty),*) => $parent:ident $(or $empty:literal)?,)+) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value> {
            let result = self.value().and_then(|value| match value {
                Some(links) if self.node.key == LINKS => {
                    let mut json = serde_json::Deserializer::from_str(links_json(links));
                    json.$method($($argument,)* visitor).map_err(MetadataError::new)
                }
                None $(| Some($empty))? => self.$parent(visitor),
                Some(text) => TextDeserializer(text).$method($($argument,)* visitor),
            });
            result.map_err(|error| error.at(self.node.key))
        }
    )+};
}

impl<'de> Deserializer<'de> for Subtree<'_, 'de> {
    type Error = MetadataError;

    dispatch! {
        deserialize_any() => any,
        deserialize_bool() => any,
        deserialize_i8() => any,
        deserialize_i16() => any,
        deserialize_i32() => any,
        deserialize_i64() => any,
        deserialize_i128() => any,
        deserialize_u8() => any,
        deserialize_u16() => any,
        deserialize_u32() => any,
        deserialize_u64() => any,
        deserialize_u128() => any,
        deserialize_f32() => any,
        deserialize_f64() => any,
        deserialize_unit() => unit or "",
        deserialize_unit_struct(name: &'static str) => unit or "",
        deserialize_seq() => sequence or "",
        deserialize_tuple(length: usize) => sequence or "",
        deserialize_tuple_struct(name: &'static str, length: usize) => sequence or "",
        deserialize_map() => map or "",
        deserialize_struct(name: &'static str, fields: &'static [&'static str]) => map or "",
        deserialize_enum(name: &'static str, variants: &'static [&'static str]) => variant,
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match self.value() {
            // This is how a `RawValue` asks for the text of the links.
            Ok(Some(links)) if self.node.key == LINKS => {
                let mut json = serde_json::Deserializer::from_str(links_json(links));
                let result = json.deserialize_newtype_struct(name, visitor);
                result.map_err(|error| MetadataError::new(error).at(LINKS))
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! { char str string bytes byte_buf identifier }
}

impl<'de> IntoDeserializer<'de, MetadataError> for Subtree<'_, 'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
