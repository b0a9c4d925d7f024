//! The file: reading and writing it, its metadata, and the two forms of its table. Nothing here
//! knows what a rule decides.

mod builder;
mod conversion;
pub(crate) mod document;
pub(crate) mod id;
pub(crate) mod metadata;
pub(crate) mod read;
pub(crate) mod record;
mod table;
pub(crate) mod write;

pub use builder::{DocumentBuilder, Writer};
pub use document::Document;
pub use id::{CellId, RowId, RowKind};
pub use metadata::{Metadata, MetadataError};
pub use read::Reader;
pub use record::{Cell, Entry, Index, Mark, Record, Row, Truth};
pub use table::{Form, TruthTable};

/// Implements `Display`, `Serialize` and `Deserialize` from `as_str` and `FromStr`.
macro_rules! spelled {
    ($($type:ty),+) => {$(
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.as_str())
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )+};
}

pub(crate) use spelled;
