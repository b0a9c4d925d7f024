//! The keys that a reference may point at.

use std::path::PathBuf;
use std::sync::Arc;

use pipetab_core::limits::KEYED_ROWS;
use pipetab_core::plumbing::{Batch, TableStart, did_you_mean, quote};
use pipetab_core::{Diagnostic, Diagnostics, Schema, Type};

use super::block::{Constraint, Reference};
use super::keys::{BatchKeys, KeySet};
use super::text::{Tables, Text};
use super::{codes, is_meant, plan};
use crate::error::Result;
use crate::filter::find_column;
use crate::options::Options;

/// The tables of one file, with the keys of each that a reference could mean.
pub(super) struct Target {
    file: PathBuf,
    reference: Reference,
    tables: Vec<Table>,
    has_errors: bool,
}

struct Table {
    schema: Arc<Schema>,
    is_encrypted: bool,
    /// `None` if there are too many.
    keys: Option<KeySet>,
}

impl Target {
    /// Reads `text` for `reference`. `found` is an empty list that ignores what the caller does.
    pub(super) fn read(
        text: &mut Text,
        reference: &Reference,
        options: &Options,
        mut found: Diagnostics,
    ) -> Result<Self> {
        let mut target = Self {
            file: text.name.clone(),
            reference: reference.clone(),
            tables: Vec::new(),
            has_errors: false,
        };
        let work = |batch: Batch| {
            let columns = reference.columns_in(batch.schema())?;
            Some(BatchKeys::new(&batch, &columns))
        };
        text.read(options, &mut found, work, &mut target)?;
        for keys in target.tables.iter_mut().flat_map(|table| &mut table.keys) {
            keys.index();
        }
        target.has_errors = found.has_errors();
        Ok(target)
    }

    /// A row with an error is not read, so its key would seem to be missing.
    pub(super) fn has_errors(&self) -> bool {
        self.has_errors
    }

    /// The keys for the `columns` of the table `from`, and words for where they are. The error says
    /// why `constraint` cannot be checked.
    pub(super) fn keys(
        &self,
        constraint: &Constraint,
        from: &Schema,
        columns: &[usize],
    ) -> Result<(&KeySet, String), Diagnostic> {
        let file = self.file.display();
        if self.has_errors {
            let problem = format!("a reference was not checked, since {file} has errors");
            let help = "validate that file, and correct it first";
            return Err(constraint.broken(codes::UNCHECKED_REFERENCE, problem, help));
        }
        let name = match (&self.reference.table, &self.tables[..]) {
            (Some(name), _) => name,
            (None, [only]) => only.schema.name(),
            (None, _) => from.name(),
        };
        let Some(table) = self.tables.iter().find(|table| table.schema.name() == name) else {
            let help = did_you_mean(name, self.tables.iter().map(|table| table.schema.name()));
            let help = help.unwrap_or_else(|| "name one of its tables in `table`".to_owned());
            let problem = format!("{file} has no table {} to refer to", quote(name));
            return Err(constraint.broken(codes::ABSENT_TABLE, problem, help));
        };
        let place = format!("table {} of {file}", quote(name));
        for (to, &column) in self.reference.to.iter().zip(columns) {
            let position = find_column(&table.schema, to).map_err(|error| {
                let problem = format!("{place} has no column {} to refer to", quote(to));
                constraint.broken(
                    codes::ABSENT_COLUMN,
                    problem,
                    error.help().unwrap_or_default(),
                )
            })?;
            let (own, other) = (
                &from.columns()[column],
                table.schema.columns()[position].ty(),
            );
            if !can_be_equal(own.ty(), other) {
                let (name, own, to) = (quote(own.name()), own.ty().noun(), quote(to));
                let problem = format!(
                    "column {name} holds {own}, but {to} in {place} holds {}",
                    other.noun()
                );
                return Err(constraint.broken(codes::WRONG_TYPE, problem, "give both one type"));
            }
        }
        match &table.keys {
            _ if table.is_encrypted => Err(plan::encrypted(constraint, &place)),
            Some(keys) => Ok((keys, place)),
            None => Err(plan::too_many_keys(constraint, &place)),
        }
    }
}

impl Reference {
    /// The positions of `to`, if this may be the table that is meant.
    fn columns_in(&self, schema: &Schema) -> Option<Vec<usize>> {
        if !is_meant(self.table.as_deref(), schema) {
            return None;
        }
        self.to.iter().map(|name| schema.position(name)).collect()
    }
}

impl Tables<Option<BatchKeys>> for Target {
    fn start(&mut self, table: TableStart, _: Option<u64>) {
        let fits = table.rows.is_none_or(|rows| rows <= KEYED_ROWS);
        if is_meant(None, &table.schema) || self.reference.table.is_some() {
            self.tables.push(Table {
                schema: table.schema,
                is_encrypted: table.encrypted,
                keys: fits.then(KeySet::default),
            });
        }
    }

    fn rows(&mut self, batch: Option<BatchKeys>) {
        if let (Some(batch), Some(table)) = (batch, self.tables.last_mut())
            && let Some(keys) = &mut table.keys
            && batch.iter().any(|(_, key)| keys.insert(key, 0).is_err())
        {
            table.keys = None;
        }
    }
}

/// Whether a value of one type can equal one of the other.
fn can_be_equal(one: &Type, other: &Type) -> bool {
    match (one, other) {
        (Type::Integer | Type::Float, Type::Integer | Type::Float) => true,
        (Type::String | Type::Enum(_), Type::String | Type::Enum(_)) => true,
        (Type::Array(one), Type::Array(other)) => can_be_equal(one.as_type(), other.as_type()),
        _ => one == other,
    }
}
