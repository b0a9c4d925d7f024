//! The figures for programs. Which keys a column has depends on its type alone.

use std::io::{self, Write};

use pipetab_convert::plumbing::is_number;
use pipetab_core::{Column, Type};
use serde::ser::{Error, Serialize, SerializeMap, Serializer};
use serde_json::json;
use serde_json::value::RawValue;

use super::summary::{Summary, TableSummary};

const START: &str = "{\"tables\":[";

/// Writes a table, with a line for each column.
pub(super) fn write_table(
    out: &mut impl Write,
    table: &TableSummary,
    is_first: bool,
    suggests: bool,
) -> io::Result<()> {
    let before = if is_first { START } else { "," };
    let (name, rows) = (json!(table.schema.name()), table.rows);
    write!(
        out,
        "{before}\n  {{\"table\":{name},\"rows\":{rows},\"columns\":["
    )?;
    for (at, (column, summary)) in table.columns().enumerate() {
        write!(out, "{}\n    ", if at > 0 { "," } else { "" })?;
        let entry = Entry {
            column,
            summary,
            suggests,
        };
        serde_json::to_writer(&mut *out, &entry)?;
    }
    write!(out, "\n  ]}}")
}

pub(super) fn write_end(out: &mut impl Write, is_empty: bool) -> io::Result<()> {
    writeln!(out, "{}]}}", if is_empty { START } else { "\n" })
}

struct Entry<'a> {
    column: &'a Column,
    summary: &'a Summary,
    suggests: bool,
}

impl Serialize for Entry<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (summary, ty) = (self.summary, self.column.ty());
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", self.column.name())?;
        map.serialize_entry("type", &ty.to_string())?;
        map.serialize_entry("nulls", &summary.nulls)?;
        if is_number(ty) || matches!(ty, Type::Date | Type::Timestamp) {
            for (at, key) in ["min", "max"].into_iter().enumerate() {
                match summary.range().map(|range| range[at]) {
                    Some(digits) if is_number(ty) => {
                        let number: &RawValue =
                            serde_json::from_str(digits).map_err(S::Error::custom)?;
                        map.serialize_entry(key, number)?;
                    }
                    text => map.serialize_entry(key, &text)?,
                }
            }
        }
        if matches!(ty, Type::String | Type::Array(_)) {
            map.serialize_entry("min_length", &summary.lengths.map(|it| it.min))?;
            map.serialize_entry("max_length", &summary.lengths.map(|it| it.max))?;
            map.serialize_entry("empty", &summary.lengths.map_or(0, |it| it.empty))?;
        }
        if matches!(ty, Type::String | Type::Boolean | Type::Enum(_)) {
            let entry = |(value, count): (&str, u64)| match ty {
                Type::Boolean => json!({ "value": value == "true", "count": count }),
                _ => json!({ "value": value, "count": count }),
            };
            let counts = summary.counts(ty);
            let values = counts.map(|it| it.into_iter().map(entry).collect::<Vec<_>>());
            map.serialize_entry("values", &values)?;
        }
        if *ty == Type::String {
            let field = summary.suggestion(self.column).filter(|_| self.suggests);
            map.serialize_entry("suggested_schema", &field)?;
        }
        map.end()
    }
}
