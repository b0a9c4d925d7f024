//! Deciding the type of each column, before the first row is passed on.

use std::sync::Arc;

use pipetab_core::plumbing::{Origin, option, quote};
use pipetab_core::{Code, Column, Diagnostic, Diagnostics, Schema, Type, message};

use super::cell_check::CellCheck;
use super::column::{Entry, Stored};
use super::error::ImportError;
use super::layout::Layout;
use super::source::ColumnBatches;
use super::spell::spell;
use super::value_type::{Clock, ValueType};
use crate::arrow::codes::FormatCodes;
use crate::arrow::metadata;
use crate::infer::assumed_utc;
use crate::infer::header::{DUPLICATE_HELP, rename_duplicates};
use crate::input::options::ImportOptions;

/// How the columns of the input become a table.
pub(crate) struct TableReader {
    pub(super) origin: Origin,
    pub(super) schema: Arc<Schema>,
    pub(super) columns: Vec<(Layout, CellCheck)>,
    pub(super) codes: &'static FormatCodes,
    pub(super) lossy: bool,
}

/// Picks the type of each column. Where that depends on the values, it reads them first.
pub(crate) struct TypeChooser<'a> {
    pub(crate) options: &'a ImportOptions,
    pub(crate) codes: &'static FormatCodes,
    /// Starts a pass over the one column at this position.
    pub(crate) read_column: &'a dyn Fn(usize) -> Box<dyn ColumnBatches>,
    /// Whether such a pass sees every row. If not, a later row may not fit the type that is picked.
    pub(crate) sees_all_rows: bool,
}

impl TypeChooser<'_> {
    /// `note` is what the input has under [`metadata::KEY`].
    pub(crate) fn choose(
        &self,
        columns: Vec<(String, Layout)>,
        note: Option<&str>,
        found: &mut Diagnostics,
    ) -> Result<TableReader, ImportError> {
        let (mut names, mut layouts): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        for (_, message) in rename_duplicates(&mut names, |_| false) {
            found.push(
                Diagnostic::new(self.codes.duplicate_column, message).with_help(DUPLICATE_HELP),
            );
        }
        let mut typed = Vec::with_capacity(names.len());
        for (at, (name, layout)) in names.iter().zip(&mut layouts).enumerate() {
            let mut unheard = Diagnostics::new();
            let found = if self.options.uses(name) {
                &mut *found
            } else {
                &mut unheard
            };
            if self.options.lossy {
                self.settle_binary(at, name, layout, found)?;
            }
            typed.push(Column::new(name, self.own_type(at, name, layout, found)?));
        }
        let (mut origin, mut schema) = (Origin::Other, Schema::new(&self.options.name, typed));
        schema.check().map_err(ImportError::Columns)?;

        let ignored = match note.map(metadata::read) {
            None => None,
            Some(Err(reason)) => Some(reason),
            Some(Ok(noted)) => {
                let mismatch = self.mismatch(&noted.1, &schema, &layouts)?;
                if mismatch.is_none() {
                    (origin, schema) = noted;
                }
                mismatch
            }
        };
        if let Some(reason) = ignored {
            let container = self.codes.container;
            let message =
                format!("the schema that pipetab noted in this {container} is ignored: {reason}");
            found.push(Diagnostic::new(self.codes.ignored_metadata, message));
        }

        let columns = layouts.into_iter().zip(schema.columns());
        let columns = columns.map(|(layout, column)| {
            let check = CellCheck::new(column.ty(), &layout);
            (layout, check)
        });
        Ok(TableReader {
            origin,
            columns: columns.collect(),
            schema: Arc::new(schema),
            codes: self.codes,
            lossy: self.options.lossy,
        })
    }

    /// Makes all values of a column hexadecimal if any has to be, since hexadecimal and text could
    /// not be told apart in a mix.
    fn settle_binary(
        &self,
        at: usize,
        name: &str,
        layout: &mut Layout,
        found: &mut Diagnostics,
    ) -> Result<(), ImportError> {
        let mut batches = (self.read_column)(at);
        while layout.has(|leaf| *leaf == ValueType::Text)
            && let Some(batch) = batches.next_batch()?
        {
            (0..batch.rows).for_each(|row| layout.mark_binary(batch.columns[0].get(row)));
        }
        if layout.has(|leaf| *leaf == ValueType::Hexadecimal) {
            let message = format!(
                "column {} has bytes that are not UTF-8 text, so all of them became hexadecimal",
                quote(name)
            );
            found.push(Diagnostic::new(self.codes.changed_value, message));
        }
        Ok(())
    }

    /// The type that the input itself gives a column.
    fn own_type(
        &self,
        at: usize,
        name: &str,
        layout: &Layout,
        found: &mut Diagnostics,
    ) -> Result<Type, ImportError> {
        let say = |code: Code, what: &str| {
            Diagnostic::new(code, format!("column {} {what}", quote(name)))
        };
        if layout.has(|leaf| matches!(leaf, ValueType::Timestamp(_, Clock::Unknown))) {
            let what = "has timestamps without a zone, so they are read as text";
            found.push(say(self.codes.no_zone, what).with_help(message![
                "name their zone with ",
                option("assume_tz"),
                ", such as ",
                option("assume_tz").with_value("UTC"),
            ]));
        }
        if self.options.assumes_utc()
            && layout.has(|leaf| matches!(leaf, ValueType::Timestamp(_, Clock::Assumed(_))))
        {
            found.push(assumed_utc(name));
        }
        let Some(value_type) = layout.plain_values() else {
            return Ok(Type::Json);
        };
        let (ty, may_be_null) = match (layout, value_type.model_type()) {
            (Layout::List { may_hold_null, .. }, ty) => match ty.as_element() {
                Some(element) => (Type::Array(element), *may_hold_null || self.options.lossy),
                None => return Ok(Type::Json),
            },
            (_, ty) => (ty, false),
        };
        let is_doubtful = may_be_null
            || matches!(
                value_type,
                ValueType::Unsigned64 | ValueType::Integer128 { .. } | ValueType::Json
            );
        let (wider, what) = match ty {
            Type::Integer => (
                Type::String,
                "has integers past 64 signed bits, so it is read as text",
            ),
            Type::Json => (
                Type::String,
                "has other values than JSON objects and arrays, so it is read as text",
            ),
            _ => (
                Type::Json,
                "has elements that an array cannot hold, such as null, so it is read as JSON",
            ),
        };
        let (ty, what) = match value_type {
            _ if is_doubtful && self.is_left_to_user(name, &ty) => return Ok(wider),
            _ if is_doubtful && !self.all_fit(at, layout, &ty)? => (wider, what),
            ValueType::Time { .. } => (ty, "has times of day, which are read as text"),
            ValueType::Period(_) if ty == Type::String => {
                (ty, "has periods, which are read as text")
            }
            ValueType::Duration(_) | ValueType::Interval => {
                (ty, "has durations, which are read as ISO 8601 text")
            }
            _ => return Ok(ty),
        };
        found.push(say(self.codes.retyped_column, what));
        Ok(ty)
    }

    /// Whether to use the user's type instead of `ty`, because rows not yet seen might not fit
    /// `ty`.
    fn is_left_to_user(&self, name: &str, ty: &Type) -> bool {
        let mut given = self.options.schema.iter();
        !self.sees_all_rows && given.any(|column| column.name() == name && column.ty() != ty)
    }

    /// Why the `noted` schema does not match the input's `own` schema, if it does not.
    fn mismatch(
        &self,
        noted: &Schema,
        own: &Schema,
        layouts: &[Layout],
    ) -> Result<Option<String>, ImportError> {
        let [own_names, noted_names] =
            [own, noted].map(|schema| schema.columns().iter().map(Column::name));
        if !own_names.eq(noted_names) {
            let container = self.codes.container;
            return Ok(Some(format!("the {container} has other columns")));
        }
        for (at, (column, own)) in noted.columns().iter().zip(own.columns()).enumerate() {
            let fits = match (own.ty(), column.ty()) {
                (Type::String, narrower @ (Type::Enum(_) | Type::Uuid)) => {
                    !self.is_left_to_user(column.name(), narrower)
                        && self.all_fit(at, &layouts[at], narrower)?
                }
                (own, noted) => own == noted,
            };
            if !fits {
                let (name, ty) = (quote(column.name()), quote(&column.ty().to_string()));
                return Ok(Some(format!("column {name} does not fit the type {ty}")));
            }
        }
        Ok(None)
    }

    /// Reads a column of plain values or lists of them, to see whether each has the type `ty`.
    fn all_fit(&self, column: usize, layout: &Layout, ty: &Type) -> Result<bool, ImportError> {
        let Some(value_type) = layout.plain_values() else {
            return Ok(false);
        };
        let check = CellCheck::new(ty, layout);
        let may_become_null = self.options.lossy && matches!(ty, Type::Array(_));
        let mut text = String::new();
        let mut value_fits = |entry: Entry<'_>| {
            let Entry::Value(value) = entry else {
                return false;
            };
            if !check.is_needed() && !may_become_null {
                return true;
            }
            if let (ValueType::Text, Stored::Bytes(bytes)) = (value_type, value)
                && check.is_enum_value(bytes)
            {
                return true;
            }
            text.clear();
            match spell(value_type, value, &mut text) {
                Err(_) if text.is_empty() => !may_become_null,
                _ => check.admit(&mut text).is_ok(),
            }
        };
        let mut batches = (self.read_column)(column);
        while let Some(batch) = batches.next_batch()? {
            let all_fit = (0..batch.rows).all(|at| match batch.columns[0].get(at) {
                Entry::Null => true,
                Entry::Items(items, range) => range.clone().all(|at| value_fits(items.get(at))),
                value => value_fits(value),
            });
            if !all_fit {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
