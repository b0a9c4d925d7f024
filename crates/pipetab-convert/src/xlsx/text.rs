//! The values that our writer stores as text because no cell has their type.

use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::number::Decimal;
use pipetab_core::plumbing::{Batch, Span, boolean, quote, uuid};
use pipetab_core::{Json, Type, Value};

use super::format::Marking;
use super::number;

/// The type that a text cell spells. `None` is an empty array, which has any.
///
/// Text is a number only if no cell would keep that number, and its format or its neighbours say so.
pub(super) fn type_of(text: &str, marking: Marking, among_values: bool) -> Option<Type> {
    if marking == Marking::Text {
        return Some(Type::String);
    }
    if Decimal::parse(text).is_some_and(|number| number.is_json() && number.to_f64().is_some()) {
        let is_long = text.parse::<i64>().is_ok() && number::integer_cell(text).is_none();
        return Some(match marking {
            _ if is_long && (among_values || marking == Marking::Number) => Type::Integer,
            Marking::Number if number::float_cell(text).is_none() => Type::Float,
            _ => Type::String,
        });
    }
    Some(match text {
        "[]" => return None,
        _ if datetime::parse_date(text).is_ok() => Type::Date,
        _ if DateTime::parse(text).is_ok_and(|moment| moment.offset.is_some()) => Type::Timestamp,
        _ if uuid::parse(text).is_some() => Type::Uuid,
        _ if text.starts_with(['{', '[']) && text.parse::<Json<'_>>().is_ok() => Type::Json,
        _ => Type::String,
    })
}

/// The type that holds all of `types`, if they are of one kind.
pub(super) fn join(types: impl Iterator<Item = Option<Type>>, among_values: bool) -> Option<Type> {
    let mut types = types.map(|ty| ty.unwrap_or(Type::Json));
    let first = types.next().unwrap_or(Type::String);
    types.try_fold(first, |one, other| match (one, other) {
        (one, other) if one == other => Some(one),
        (Type::Integer | Type::Float, Type::Integer | Type::Float) => Some(Type::Float),
        (Type::Date | Type::Timestamp, Type::Date | Type::Timestamp) if among_values => {
            Some(Type::Timestamp)
        }
        _ => None,
    })
}

/// Stores text as the value of type `ty` that it spells.
pub(super) fn store(text: &str, ty: &Type, batch: &mut Batch) -> Result<Span, String> {
    let value = match ty {
        Type::Integer => text.trim().parse().ok().map(Value::Integer),
        Type::Float => text.trim().parse().ok().map(Value::Float),
        Type::Boolean => boolean::respell(text.trim()).map(Value::Boolean),
        Type::Json => text.parse().ok().map(Value::Json),
        _ => Some(text.into()),
    };
    batch.store_value(
        ty,
        &value.ok_or_else(|| format!("{} is not {}", quote(text), ty.noun()))?,
    )
}
