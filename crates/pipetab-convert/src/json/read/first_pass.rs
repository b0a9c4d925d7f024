//! The first pass over the rows: it checks and counts them, and settles the columns.

use std::sync::Arc;

use indexmap::IndexMap;
use pipetab_core::plumbing::{
    Place, Position, TableStart, did_you_mean, json, ordered, plural, quote,
};
use pipetab_core::{Column, Diagnostic, Diagnostics, Schema, Type, limits};

use super::block::{BlockCutter, RowBlock};
use super::codes;
use super::error::{PassError, ValueLocator};
use super::infer::{RowPosition, ValueStats};
use super::outline::TableRegion;
use super::raw::{self, KeyOrder};
use super::scanner::JsonScanner;
use super::source::{TableReader, TypeSource};
use crate::input::options::{DecimalMark, ImportOptions};

/// What some rows of one table hold.
#[derive(Debug, Default)]
pub(super) struct TableStats {
    rows: u64,
    /// In order of first appearance.
    keys: IndexMap<Box<str>, KeyStats>,
}

#[derive(Debug)]
struct KeyStats {
    first: Position,
    last_row: u64,
    values: ValueStats,
}

/// Goes through each of `tables`, and passes the result to `done`.
pub(super) fn run(
    scanner: &mut JsonScanner,
    tables: &[TableRegion],
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
    mut done: impl FnMut(&TableRegion, TableStats, &mut Diagnostics) + Send,
) -> Result<(), PassError> {
    let blank = diagnostics.fork();
    let cutters = tables
        .iter()
        .map(|table| (table, BlockCutter::new(table.layout, table.start)));
    let (mut cutters, mut whole) = (cutters.peekable(), TableStats::default());
    ordered(
        options.threads,
        || {
            let Some((table, cutter)) = cutters.peek_mut() else {
                return Ok(None);
            };
            let (table, block) = (*table, cutter.next(scanner, usize::MAX)?);
            if block.is_none() {
                cutters.next();
            }
            let bytes = block.as_ref().map_or(0, |block| block.text.len());
            Ok(Some(((table, block), bytes)))
        },
        |(table, block)| {
            let mut found = blank.fork();
            let infer = table.declared.is_none() && !options.no_infer;
            let part = block.map(|block| TableStats::of(&block, infer, options, &mut found));
            (table, part, found)
        },
        |(table, part, found)| {
            match part {
                Some(part) => whole.append(part?)?,
                None => done(table, std::mem::take(&mut whole), diagnostics),
            }
            diagnostics.absorb(found);
            Ok(())
        },
    )
}

/// The position of the key `spelled` among `keys`, to which it is added if it is new.
fn index_of(
    spelled: &str,
    keys: &mut IndexMap<Box<str>, KeyStats>,
    locator: &mut ValueLocator<'_>,
) -> Result<usize, PassError> {
    let name = json::string(spelled).ok_or(PassError::Malformed)?;
    if let Some(index) = keys.get_index_of(&*name) {
        return Ok(index);
    } else if keys.len() == limits::COLUMNS {
        return Err(PassError::too_many_columns(locator.position(spelled)));
    }
    let key = KeyStats {
        first: locator.position(spelled),
        last_row: 0,
        values: ValueStats::default(),
    };
    Ok(keys.insert_full((*name).into(), key).0)
}

impl TableStats {
    fn of(
        block: &RowBlock,
        infer: bool,
        options: &ImportOptions,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, PassError> {
        let mut keys = IndexMap::<Box<str>, KeyStats>::new();
        let mut locator = block.locator();
        let mut order = KeyOrder::default();
        let has_escapes = memchr::memchr(b'\\', block.text.as_bytes()).is_some();
        for ((text, rest), row) in block.rows_and_rests().zip(block.first_row..) {
            if has_escapes && let Some((escape, error)) = raw::lone_surrogate(text) {
                raw::each_member(text, |_, _, _| Ok(()))?;
                diagnostics.push(error.at(locator.place(escape)));
                continue;
            }
            order.start_row();
            raw::each_member(
                rest,
                #[inline(always)]
                |spelled, value, plain| {
                    let index =
                        order.column(spelled, || index_of(spelled, &mut keys, &mut locator))?;
                    let (name, key) = keys.get_index_mut(index).expect("it was just looked up");
                    if std::mem::replace(&mut key.last_row, row) == row {
                        diagnostics.push(raw::duplicate_key(name).at(locator.place(spelled)));
                    } else if infer && !raw::is_null_word(value, &options.nulls) {
                        key.values
                            .add(value, plain, options.zone.as_ref(), || RowPosition {
                                row,
                                at: locator.position(value),
                            });
                    }
                    Ok(())
                },
            )?;
        }
        let rows = block.rows().len() as u64;
        Ok(Self { rows, keys })
    }

    fn append(&mut self, later: Self) -> Result<(), PassError> {
        if self.rows == 0 {
            *self = later;
            return Ok(());
        }
        self.rows += later.rows;
        for (name, key) in later.keys {
            if let Some(known) = self.keys.get_mut(&name) {
                known.values.append(key.values);
            } else if self.keys.len() == limits::COLUMNS {
                return Err(PassError::too_many_columns(key.first));
            } else {
                self.keys.insert(name, key);
            }
        }
        Ok(())
    }

    /// How to read `table`. The columns in `given` stay text, for `--schema` to type.
    pub(super) fn into_reader(
        self,
        table: &TableRegion,
        given: &Schema,
        options: &ImportOptions,
        diagnostics: &mut Diagnostics,
    ) -> TableReader {
        self.check_declared(table, diagnostics);
        let wanted = options
            .table
            .as_ref()
            .is_none_or(|name| *name == table.name);
        let (mut columns, mut type_sources) = (Vec::new(), Vec::new());
        let mut add = |name: &str, ty, type_source, notice: Option<Diagnostic>| {
            let is_given = given.position(name).is_some();
            if let Some(mut notice) = notice.filter(|_| wanted && !is_given && options.uses(name)) {
                if let Some(line) = notice
                    .location()
                    .filter(|_| table.is_rewritten)
                    .map(|it| it.line())
                {
                    notice = notice.at(Place::point(line, 1));
                }
                diagnostics.push(notice);
            }
            columns.push(Column::new(name, if is_given { Type::String } else { ty }));
            let has_commas = options.decimal_mark == Some(DecimalMark::Comma);
            type_sources.push(match given.column(name).map(Column::ty) {
                Some(Type::Integer | Type::Float) if has_commas => TypeSource::CommaNumbers,
                Some(_) => TypeSource::Inferred,
                None => type_source,
            });
        };
        if let Some(declared) = &table.declared {
            for column in declared.schema.columns() {
                add(
                    column.name(),
                    column.ty().clone(),
                    TypeSource::Declared,
                    None,
                );
            }
        } else if let Some(names) = &table.names {
            let empty = ValueStats::default();
            for (at, name) in names.iter().enumerate() {
                let values = self
                    .keys
                    .get(at.to_string().as_str())
                    .map_or(&empty, |key| &key.values);
                let (ty, notice) = values.column_type(name, options.type_set);
                add(name, ty, TypeSource::Inferred, notice);
            }
        } else {
            for (name, key) in &self.keys {
                let (ty, notice) = key.values.column_type(name, options.type_set);
                add(name, ty, TypeSource::Inferred, notice);
            }
        }
        columns.shrink_to_fit();
        let schema = Arc::new(Schema::new(&table.name, columns));
        let by_position = |_| {
            let columns = schema.columns().iter().enumerate();
            let keys = columns.map(|(at, column)| Column::new(at.to_string(), column.ty().clone()));
            Arc::new(Schema::new(&table.name, keys))
        };
        TableReader {
            keys: table
                .names
                .as_ref()
                .map_or_else(|| Arc::clone(&schema), by_position),
            start: TableStart::new(schema, Some(table.start.line), wanted.then_some(self.rows)),
            type_sources: type_sources.into(),
            cutter: wanted.then(|| BlockCutter::new(table.layout, table.start)),
        }
    }

    fn check_declared(&self, table: &TableRegion, diagnostics: &mut Diagnostics) {
        /// The most names that get a suggestion, since each one searches all columns.
        const SUGGESTIONS: usize = 3;
        let Some(declared) = &table.declared else {
            return;
        };
        let (schema, table) = (&declared.schema, quote(&table.name));
        if let Some((count, at)) = declared.count.filter(|(count, _)| *count != self.rows) {
            let rows = plural(self.rows, "row");
            let message = format!("table {table} has {rows}, but its `count` is {count}");
            let error = Diagnostic::new(codes::WRONG_COUNT, message).at(at.place());
            diagnostics.push(error.with_help("if no row was lost, correct or remove `count`"));
        }
        let unknown = self
            .keys
            .iter()
            .filter(|(name, _)| schema.position(name).is_none());
        for (number, (name, key)) in unknown.enumerate() {
            let names = schema.columns().iter().map(Column::name);
            let help = (number < SUGGESTIONS).then(|| did_you_mean(name, names));
            let help = help
                .flatten()
                .unwrap_or_else(|| "add it to `schema`".to_owned());
            let message = format!("the schema of table {table} has no column {}", quote(name));
            let error = Diagnostic::new(codes::UNKNOWN_COLUMN, message).at(key.first.place());
            diagnostics.push(error.with_help(help));
        }
    }
}
