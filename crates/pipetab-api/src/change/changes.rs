//! The differences between two sets of tables.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::quote;
use serde::Serialize;
use serde_json::value::RawValue;

use super::matching::{Comparison, Matching};
use super::table::{OneRow, Table};
use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;

/// What differs between two files; see [`diff`](crate::diff).
///
/// It serializes as the JSON of `pipetab diff --output-format json`, with every digit of each
/// number.
#[derive(Debug, Default, Serialize)]
pub struct Diff {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) seal: Vec<SealChange>,
    pub(super) tables: Vec<TableDiff>,
    #[serde(skip)]
    warnings: Vec<(PathBuf, Diagnostics)>,
}

/// A change of `what`, such as `recipient`. One that comes or goes has no `from` or no `to`.
#[derive(Debug, Serialize)]
pub(super) struct SealChange {
    pub(super) what: String,
    pub(super) from: Option<String>,
    pub(super) to: Option<String>,
}

#[derive(Debug, Serialize)]
pub(super) struct TableDiff {
    pub(super) name: String,
    pub(super) status: &'static str,
    pub(super) key: Vec<String>,
    pub(super) columns: ColumnChanges,
    pub(super) added: Vec<Named<Json>>,
    pub(super) removed: Vec<Named<Json>>,
    pub(super) changed: Vec<ChangedRow>,
}

#[derive(Debug, Default, Serialize)]
pub(super) struct ColumnChanges {
    pub(super) added: Vec<String>,
    pub(super) removed: Vec<String>,
    pub(super) renamed: Vec<FromTo<String>>,
    pub(super) retyped: Vec<Retyped>,
}

#[derive(Debug, Serialize)]
pub(super) struct Retyped {
    pub(super) name: String,
    pub(super) from: String,
    pub(super) to: String,
}

#[derive(Debug, Serialize)]
pub(super) struct ChangedRow {
    pub(super) key: Named<Json>,
    /// Its number in the new table, which identifies a row that has no key.
    pub(super) row: usize,
    pub(super) cells: Named<FromTo<Json>>,
}

#[derive(Debug, Serialize)]
pub(super) struct FromTo<T> {
    pub(super) from: T,
    pub(super) to: T,
}

pub(super) type Json = Box<RawValue>;

/// Something for each of some columns. It serializes as an object.
#[derive(Debug)]
pub(super) struct Named<T>(pub(super) Vec<(Arc<str>, T)>);

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (&**name, value)))
    }
}

impl Diff {
    /// Whether there is no difference.
    pub fn is_empty(&self) -> bool {
        self.seal.is_empty() && self.tables.is_empty()
    }

    /// The warnings from reading the two files, each with the name of its file.
    pub fn warnings(&self) -> impl Iterator<Item = (&Path, &Diagnostics)> {
        self.warnings.iter().map(|(name, found)| (&**name, found))
    }

    pub(super) fn warn(&mut self, name: &Path, found: Diagnostics) {
        if !found.is_empty() {
            self.warnings.push((name.to_owned(), found));
        }
    }

    pub(super) fn compare(
        &mut self,
        old: &[Table],
        new: &[Table],
        options: &Options,
    ) -> Result<()> {
        let wanted = |tables| picked(tables, options.table.as_deref());
        let (old, new) = (wanted(old), wanted(new));
        if let Some(name) = options
            .table
            .as_deref()
            .filter(|_| old.is_empty() && new.is_empty())
        {
            return Err(Error::new(
                ErrorKind::Usage,
                format!("there is no table {}", quote(name)),
            ));
        }
        for name in &options.ignore_columns {
            if !old
                .iter()
                .chain(&new)
                .any(|table| table.schema.position(name).is_some())
            {
                return Err(Error::new(
                    ErrorKind::Usage,
                    format!("there is no column {} to ignore", quote(name)),
                ));
            }
        }
        let mut tables = Matching::of_tables(old.iter().copied(), new.iter().copied());
        if (old.len(), new.len()) == (1, 1) {
            tables.link(0, 0);
        }
        // An export is most likely of one of the tables, and not in place of them all.
        for (one, several) in [(&old, &new), (&new, &old)] {
            if let ([only], [first, _, ..]) = (&one[..], &several[..])
                && (only.lines().is_none() && first.lines().is_some())
                && tables.pairs().next().is_none()
            {
                let problem = format!(
                    "{} has several tables, and none is called {}",
                    first.file.display(),
                    quote(only.name())
                );
                return Err(Error::usage(problem, crate::job::pick_a_table()));
            }
        }
        let ignored = &options.ignore_columns;
        for (at, table) in new.iter().enumerate() {
            self.tables.extend(match tables.old_of(at) {
                Some(earlier) => TableDiff::of(old[earlier], table, "changed", ignored)?,
                None => TableDiff::of(&Table::absent(table.name()), table, "added", ignored)?,
            });
        }
        for table in tables.removed().map(|at| old[at]) {
            self.tables.extend(TableDiff::of(
                table,
                &Table::absent(table.name()),
                "removed",
                ignored,
            )?);
        }
        Ok(())
    }
}

/// The table called `name`, or the only table, or all tables if there is no `name`.
fn picked<'a>(tables: &'a [Table], name: Option<&str>) -> Vec<&'a Table> {
    let is_only = |table: &Table| tables.len() == 1 && table.lines().is_none();
    Vec::from_iter(
        tables
            .iter()
            .filter(|table| name.is_none_or(|name| table.name() == name || is_only(table))),
    )
}

impl TableDiff {
    /// Returns `None` if the two versions have no difference.
    fn of(
        old: &Table,
        new: &Table,
        status: &'static str,
        ignored: &[String],
    ) -> Result<Option<Self>> {
        let mut comparison = Comparison::new(old, new, ignored)?;
        comparison.find_renames();
        let (old_view, new_view) = (View::new(old, ignored), View::new(new, ignored));
        let mut pairs = Vec::from_iter(comparison.columns.pairs());
        pairs.retain(|&(old, new)| old_view.shows(old) && new_view.shows(new));
        let mut changed = Vec::new();
        for (old_row, new_row) in comparison.rows.pairs() {
            if comparison.is_same_line(old_row, new_row) {
                continue;
            }
            let (before, after, mut cells) = (old.row(old_row), new.row(new_row), Vec::new());
            for &(old, new) in &pairs {
                if !before.cell(old).is_spelled_as(after.cell(new)) {
                    let (from, to) = (json(&before, old), json(&after, new));
                    cells.push((new_view.names[new].clone(), FromTo { from, to }));
                }
            }
            if !cells.is_empty() {
                changed.push(ChangedRow {
                    key: new_view.cells(&after, &new.key),
                    row: new_row + 1,
                    cells: Named(cells),
                });
            }
        }
        // A table that has no name of its own, as in CSV, goes by the other's.
        let named = if new.lines().is_none() && old.lines().is_some() {
            old
        } else {
            new
        };
        let keyed = if new.key.is_empty() {
            &old_view
        } else {
            &new_view
        };
        let diff = Self {
            name: named.name().to_owned(),
            status,
            key: keyed
                .table
                .key
                .iter()
                .map(|&at| keyed.names[at].to_string())
                .collect(),
            columns: ColumnChanges::of(&comparison, &pairs, &old_view, &new_view),
            added: comparison
                .rows
                .added()
                .map(|row| new_view.row(row))
                .collect(),
            removed: comparison
                .rows
                .removed()
                .map(|row| old_view.row(row))
                .collect(),
            changed,
        };
        let rows = diff.added.len() + diff.removed.len() + diff.changed.len();
        Ok((status != "changed" || rows > 0 || !diff.columns.is_empty()).then_some(diff))
    }
}

impl ColumnChanges {
    fn of(
        comparison: &Comparison<'_>,
        pairs: &[(usize, usize)],
        old: &View<'_>,
        new: &View<'_>,
    ) -> Self {
        let mut changes = Self::default();
        for at in comparison.columns.added().filter(|&at| new.shows(at)) {
            changes.added.push(new.names[at].to_string());
        }
        for at in comparison.columns.removed().filter(|&at| old.shows(at)) {
            changes.removed.push(old.names[at].to_string());
        }
        for &(before, after) in pairs {
            let (before, after) = (
                &old.table.schema.columns()[before],
                &new.table.schema.columns()[after],
            );
            let (from, to) = (before.name().to_owned(), after.name().to_owned());
            if before.ty() != after.ty() {
                let (name, from, to) =
                    (to.clone(), before.ty().to_string(), after.ty().to_string());
                changes.retyped.push(Retyped { name, from, to });
            }
            if from != to {
                changes.renamed.push(FromTo { from, to });
            }
        }
        changes
    }

    pub(super) fn is_empty(&self) -> bool {
        self.added.len() + self.removed.len() + self.renamed.len() + self.retyped.len() == 0
    }
}

/// A table, without the columns that are to be ignored.
struct View<'a> {
    table: &'a Table,
    names: Vec<Arc<str>>,
    shown: Vec<usize>,
}

impl<'a> View<'a> {
    fn new(table: &'a Table, ignored: &[String]) -> Self {
        let names: Vec<Arc<str>> = table
            .schema
            .columns()
            .iter()
            .map(|column| column.name().into())
            .collect();
        let is_shown = |&at: &usize| !ignored.iter().any(|name| **name == *names[at]);
        let shown = (0..names.len()).filter(is_shown).collect();
        Self {
            table,
            names,
            shown,
        }
    }

    fn shows(&self, column: usize) -> bool {
        self.shown.binary_search(&column).is_ok()
    }

    fn row(&self, row: usize) -> Named<Json> {
        self.cells(&self.table.row(row), &self.shown)
    }

    fn cells(&self, row: &OneRow<'_>, columns: &[usize]) -> Named<Json> {
        Named(
            columns
                .iter()
                .map(|&at| (self.names[at].clone(), json(row, at)))
                .collect(),
        )
    }
}

fn json(row: &OneRow<'_>, column: usize) -> Json {
    RawValue::from_string(row.cell(column).json()).expect("a cell is written as valid JSON")
}
