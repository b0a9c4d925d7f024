//! Checking that a value fits the type of its column.

use foldhash::HashSet;
use pipetab_core::Type;
use pipetab_core::plumbing::{json, quote, uuid};

use super::layout::Layout;
use super::value_type::ValueType;
use crate::arrow::Loss;

/// The check for a cell, or for the elements of an array.
#[derive(Debug)]
pub(super) struct CellCheck {
    /// The type to check against. `None` if every stored value is certain to fit it.
    doubted: Option<Box<DoubtedType>>,
}

#[derive(Debug)]
struct DoubtedType {
    ty: Type,
    enum_values: HashSet<Vec<u8>>,
}

impl CellCheck {
    /// For a column of type `ty` whose values are stored as `layout` says.
    pub(super) fn new(ty: &Type, layout: &Layout) -> Self {
        let (ty, value_type) = match (ty, layout) {
            (Type::Array(element), _) => (element.as_type(), layout.plain_values()),
            (_, Layout::Value(value_type)) => (ty, Some(value_type)),
            _ => (ty, None),
        };
        let is_certain = match value_type {
            _ if *ty == Type::String => true,
            // A nested column that holds JSON values may end up past the limit on depth.
            None => *ty == Type::Json && !layout.has(|leaf| matches!(leaf, ValueType::Json)),
            Some(
                ValueType::Json
                | ValueType::Unsigned64
                | ValueType::Integer128 { .. }
                | ValueType::Decimal {
                    fits_integer: true, ..
                },
            ) => false,
            Some(value_type) => value_type.model_type() == *ty,
        };
        let doubted = (!is_certain).then(|| {
            let enum_values = ty.enum_values().unwrap_or_default().iter();
            Box::new(DoubtedType {
                ty: ty.clone(),
                enum_values: enum_values.map(|it| it.clone().into()).collect(),
            })
        });
        Self { doubted }
    }

    #[inline]
    pub(super) fn is_needed(&self) -> bool {
        self.doubted.is_some()
    }

    /// Whether the type is an enum, and `bytes` are one of its values.
    #[inline]
    pub(super) fn is_enum_value(&self, bytes: &[u8]) -> bool {
        self.doubted
            .as_ref()
            .is_some_and(|it| it.enum_values.contains(bytes))
    }

    /// Checks that `text` is a value of this type, and puts JSON on one line.
    pub(super) fn admit(&self, text: &mut String) -> Result<(), Box<Loss>> {
        match &self.doubted {
            Some(doubted) if !doubted.fits(text) => {
                let reason = format!("{} is not {}", quote(text), doubted.ty.noun());
                Err(Loss::new(reason, "null"))
            }
            _ => Ok(()),
        }
    }
}

impl DoubtedType {
    fn fits(&self, text: &mut String) -> bool {
        match &self.ty {
            Type::Enum(_) => self.enum_values.contains(text.as_bytes()),
            Type::Uuid => uuid::parse(text).is_some(),
            Type::Integer => text.parse::<i64>().is_ok(),
            Type::Json
                if text.trim_start().starts_with(['{', '[']) && json::check(text).is_ok() =>
            {
                let mut compact = String::with_capacity(text.len());
                json::write_compact(text, &mut compact);
                *text = compact;
                true
            }
            _ => false,
        }
    }
}
