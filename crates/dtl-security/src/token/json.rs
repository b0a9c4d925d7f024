//! Claims from JSON.

use std::collections::HashSet;
use std::fmt;
use std::marker::PhantomData;

use dtl::{Column, Document, Schema, Table, Type};
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use super::{IssueError, Kind, MAX_BYTES};
use crate::token_kind::FieldType;

/// The most values that DTL allows in an enum.
const ENUM_VALUES: usize = 10;

/// Reads claims of the shape `{"TABLE":[{"field":value}]}`, for [`issue`](super::issue).
///
/// Required fields come first and get the types that the specification gives them; `role` and
/// `scope` are the standard enums, with any other values that the claims use. Further fields and
/// tables are kept, with the types of their JSON values. Numbers keep all their digits.
///
/// # Errors
///
/// Fails if the text has another shape, names a table or a field twice, or has a value that does
/// not fit its field. Missing tables and fields are found only on issuing.
pub fn claims_from_json(kind: Kind, json: &str) -> Result<Document, IssueError> {
    let json = json.strip_prefix('\u{FEFF}').unwrap_or(json);
    let tables: UniqueObject<Vec<UniqueObject<RawJson<'_>>>> =
        serde_json::from_str(json).map_err(IssueError::Json)?;
    let mut document = Document::with_header(kind.header());
    let mut cells = 0_usize;
    for (name, rows) in &tables.0 {
        // Each cell will take at least a byte, so check the size before sparse rows are filled with
        // nulls.
        let fields: HashSet<_> = rows
            .iter()
            .flat_map(|row| &row.0)
            .map(|(field, _)| field)
            .collect();
        cells = cells.saturating_add(fields.len().saturating_mul(rows.len()));
        if cells > MAX_BYTES {
            return Err(IssueError::TooLarge);
        }
        document.insert(table(kind, name, rows)?);
    }
    Ok(document)
}

fn table(kind: Kind, name: &str, rows: &[UniqueObject<RawJson<'_>>]) -> Result<Table, IssueError> {
    let inferred = Table::from_rows(name, rows)?;
    let Some(spec) = kind.table(name) else {
        return Ok(inferred);
    };
    let required = spec.fields.iter().map(|&(field, ty)| match ty {
        FieldType::Enum(standard) => Column::new(field, enumeration(standard, &inferred, field)),
        _ => Column::new(field, ty.standard()),
    });
    let further = (inferred.schema().columns().iter())
        .filter(|column| spec.fields.iter().all(|&(field, _)| field != column.name()));
    let mut table = Table::new(Schema::new(name, required.chain(further.cloned())));
    rows.iter().try_for_each(|row| table.push_serialized(row))?;
    Ok(table)
}

/// The standard values and those in use, or only the latter if an enum cannot hold both.
fn enumeration(standard: &[&str], table: &Table, field: &str) -> Type {
    let used = || {
        table
            .rows()
            .filter_map(|row| Some(row.get(field)?.as_str()?.to_owned()))
    };
    let mut values = distinct(standard.iter().map(|&value| value.to_owned()).chain(used()));
    if values.len() > ENUM_VALUES {
        values = distinct(used());
        values.truncate(ENUM_VALUES);
    }
    Type::Enum(values)
}

fn distinct(values: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen = HashSet::new();
    values.filter(|value| seen.insert(value.clone())).collect()
}

/// A JSON value as written. `serde_json::Value` would round its numbers.
struct RawJson<'a>(&'a RawValue);

impl<'de> Deserialize<'de> for RawJson<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Deserialize::deserialize(deserializer).map(Self)
    }
}

impl Serialize for RawJson<'_> {
    /// An array goes element by element, so that one of scalars makes an array column.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match serde_json::from_str::<Vec<&RawValue>>(self.0.get()) {
            Ok(elements) => elements.serialize(serializer),
            Err(_) => self.0.serialize(serializer),
        }
    }
}

/// The members of a JSON object, in order and each name once.
struct UniqueObject<T>(Vec<(String, T)>);

impl<T: Serialize> Serialize for UniqueObject<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for UniqueObject<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ObjectVisitor(PhantomData))
    }
}

struct ObjectVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
    type Value = UniqueObject<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        let (mut members, mut seen) = (Vec::new(), HashSet::new());
        while let Some(name) = map.next_key::<String>()? {
            if !seen.insert(name.clone()) {
                let name = pipetab_core::plumbing::quote(&name);
                return Err(de::Error::custom(format!("the key {name} appears twice")));
            }
            members.push((name, map.next_value()?));
        }
        Ok(UniqueObject(members))
    }
}
