//! The type that a column is read as, and what its values must pass to have it.

use std::collections::HashSet;

use pipetab_core::Type;
use pipetab_core::plumbing::{json, quote, uuid};

use super::kind::Kind;
use crate::parquet::Loss;

/// The type of a cell, or of the elements of an array.
#[derive(Debug)]
pub(super) struct Target {
    ty: Type,
    /// Whether every spelling of the source is one of `ty`.
    certain: bool,
    enum_values: HashSet<String>,
}

impl Target {
    /// For values of one `kind`, or else for the JSON of a nested column.
    pub(super) fn new(ty: &Type, kind: Option<&Kind>) -> Self {
        let ty = match ty {
            Type::Array(element) => element.as_type(),
            ty => ty,
        };
        let certain = match kind {
            None
            | Some(
                Kind::Json
                | Kind::Unsigned
                | Kind::Decimal {
                    fits_integer: true, ..
                },
            ) => false,
            Some(kind) => kind.ty() == *ty,
        };
        Self {
            ty: ty.clone(),
            certain: certain || *ty == Type::String,
            enum_values: ty
                .enum_values()
                .unwrap_or_default()
                .iter()
                .cloned()
                .collect(),
        }
    }

    /// Checks that `text` is a value of this type, and puts JSON on one line.
    #[inline]
    pub(super) fn admit(&self, text: &mut String) -> Result<(), Loss> {
        if self.certain || self.fits(text) {
            return Ok(());
        }
        let reason = format!("{} is not {}", quote(text), self.ty.noun());
        Err(Loss::new(reason, "null"))
    }

    fn fits(&self, text: &mut String) -> bool {
        match &self.ty {
            Type::Enum(_) => self.enum_values.contains(text),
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
