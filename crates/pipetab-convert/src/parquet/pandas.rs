//! What pandas keeps as JSON under one key of a file's metadata.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::{Value, json};

pub(super) const KEY: &str = "pandas";

#[derive(Debug, Default, Deserialize)]
#[serde(default)]
pub(super) struct PandasNote {
    /// Each is the name of a column, or a range that is stored nowhere else.
    index_columns: Vec<Value>,
    columns: Vec<Value>,
}

/// An index that counts in even steps.
#[derive(Debug, Clone, Deserialize)]
pub(super) struct RangeIndex {
    pub(super) name: String,
    start: i64,
    stop: i64,
    step: i64,
}

impl PandasNote {
    /// A note that is missing or malformed says nothing.
    pub(super) fn read(text: Option<&str>) -> Self {
        text.and_then(|text| serde_json::from_str(text).ok())
            .unwrap_or_default()
    }

    /// The frequency of each column of periods.
    pub(super) fn periods(&self) -> HashMap<&str, &str> {
        let periods = self.columns.iter().filter_map(|column| {
            let frequency = column["numpy_type"]
                .as_str()?
                .strip_prefix("period[")?
                .strip_suffix(']')?;
            Some((column["field_name"].as_str()?, frequency))
        });
        periods.collect()
    }

    /// The range index, if it has a name and is still that of a file with so many `rows`.
    pub(super) fn range_index(&self, rows: u64) -> Option<RangeIndex> {
        let index = RangeIndex::deserialize(self.index_columns.first()?).ok()?;
        let distance =
            (i128::from(index.stop) - i128::from(index.start)) * i128::from(index.step.signum());
        let length = distance
            .max(0)
            .unsigned_abs()
            .div_ceil(index.step.unsigned_abs().max(1).into());
        (length == rows.into()).then_some(index)
    }
}

impl RangeIndex {
    /// The value for a row, counting from 0. It is in range, even if the product is not.
    pub(super) fn value(&self, row: u64) -> i64 {
        self.start
            .wrapping_add(self.step.wrapping_mul(row.cast_signed()))
    }
}

/// The note that has pandas read these columns of integers with their nulls. It would otherwise
/// make floats of them, which round.
pub(super) fn nullable_integers<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let columns = Vec::from_iter(names.map(|name| {
        json!({"name": name, "field_name": name, "pandas_type": "int64", "numpy_type": "Int64", "metadata": null})
    }));
    let has_columns = !columns.is_empty();
    has_columns
        .then(|| json!({"index_columns": [], "column_indexes": [], "columns": columns}).to_string())
}
