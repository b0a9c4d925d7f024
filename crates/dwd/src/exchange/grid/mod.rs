//! A rule as the grid that people read and edit.

mod cells;
mod read;
mod read_sheet;
mod summary;
mod write_sheet;

use std::collections::{HashMap, HashSet};

use pipetab_core::{Code, Column, Diagnostic, Diagnostics, Schema, Table, Type, Value, limits};

use crate::codes;
use crate::file::{Document, Mark};
use crate::rule::decision::DecisionTable;
use crate::rule::lookup::LookupTable;

pub use read::read_grid;
pub use summary::{RuleSummary, omission_notice, summary};
pub use write_sheet::sheet_notice;

pub(crate) const FUNCTION: &str = "function";
pub(crate) const ID: &str = "id";
pub(crate) const EXPRESSION: &str = "expression";
pub(crate) const VALUE: &str = "value";
pub(crate) const INPUT: &str = "input";
pub(crate) const OUTPUT: &str = "output";

/// How a grid gives the labels of a rule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GridStyle {
    /// Labels stay as written, JSON included, so that the grid can be edited and imported again.
    Exact,
    /// Labels become sentences and formulas, for people to read.
    Readable,
}

impl Document {
    /// The rule as tables of strings, without its metadata. There is one table, or two if the file
    /// holds both a decision table and a lookup table.
    ///
    /// A decision table becomes the table `decision`, with the columns `function` (`input` or
    /// `output`), `id`, `expression` and one for each scenario. A lookup table becomes `lookup`,
    /// with a column for each dimension, then `value`. Absent cells are null. If the name of a
    /// scenario or a dimension is already taken by another column, its id is the heading.
    ///
    /// # Errors
    ///
    /// Fails if the file has neither kind of table, a cell has no place in its grid, or a grid
    /// would exceed [`limits::EXPANDED_CELLS`].
    pub fn to_grids(&self, style: GridStyle) -> Result<Vec<Table>, Diagnostics> {
        let mut grids = Vec::new();
        if let Some(table) = present(self.decision_table(), codes::NO_SCENARIOS)? {
            let rows = table.conditions().len() + table.assertions().len();
            check_size(self, rows, table.scenarios().len())?;
            grids.push(decision(&table, style));
        }
        if let Some(table) = present(self.lookup_table(), codes::NO_KEYS)? {
            check_size(self, table.entries().len(), table.dimensions().len())?;
            grids.push(lookup(&table));
        }
        if grids.is_empty() {
            let message = "this file has neither scenarios nor lookup values, so it has no grid";
            let help = "`pipetab convert --to json` gives all that it holds";
            return Err(self.refusal(Diagnostic::new(codes::NO_GRID, message).with_help(help)));
        }
        Ok(grids)
    }
}

fn check_size(document: &Document, rows: usize, columns: usize) -> Result<(), Diagnostics> {
    if (rows as u64).saturating_mul(columns as u64) <= limits::EXPANDED_CELLS {
        return Ok(());
    }
    let message = format!("a grid of {rows} by {columns} is past the limit of 100 million cells");
    let error = Diagnostic::new(codes::GRID_TOO_LARGE, message);
    Err(document.refusal(error.with_help("split the rule")))
}

/// Returns `view`, or `None` if its only errors have the code `absent`.
fn present<T>(view: Result<T, Diagnostics>, absent: Code) -> Result<Option<T>, Diagnostics> {
    match view {
        Err(errors) if errors.iter().all(|error| error.code() == absent) => Ok(None),
        view => view.map(Some),
    }
}

fn decision(table: &DecisionTable<'_>, style: GridStyle) -> Table {
    let fixed = [FUNCTION, ID, EXPRESSION];
    let scenarios = table.scenarios().iter().map(|one| (one.name(), one.id()));
    let mut grid = blank(
        "decision",
        fixed.into_iter().chain(headings(scenarios, &fixed)),
    );
    for (function, side) in [(INPUT, table.conditions()), (OUTPUT, table.assertions())] {
        for expression in side {
            let text = match style {
                GridStyle::Exact => expression.label().to_owned(),
                GridStyle::Readable => expression.text(),
            };
            let cells =
                (0..table.scenarios().len()).map(|at| expression.value(at).map(Mark::as_str));
            let fixed = [function, expression.id(), &text].map(Some);
            push(&mut grid, fixed.into_iter().chain(cells));
        }
    }
    grid
}

/// The grid of a lookup table. Its labels are exact in either style, since a sentence would drop
/// the numbers of a JSON value.
fn lookup(table: &LookupTable<'_>) -> Table {
    let dimensions = table.dimensions().iter();
    let mut names = HashMap::new();
    for dimension in dimensions.clone() {
        let keys = dimension
            .keys()
            .iter()
            .map(|key| (key.label().trim(), key.id()));
        names.extend(keys.clone().map(|(_, id)| id).zip(headings(keys, &[])));
    }
    let dimensions = dimensions.map(|one| (one.label().trim(), one.id()));
    let mut grid = blank(
        "lookup",
        headings(dimensions, &[VALUE]).into_iter().chain([VALUE]),
    );
    for entry in table.entries() {
        let keys = (0..table.dimensions().len()).map(|at| entry.key(at).map(|key| names[key.id()]));
        push(&mut grid, keys.chain([Some(entry.value())]));
    }
    grid
}

/// The heading for each pair of a name and an id: the name, or the id if the name is blank or
/// taken.
fn headings<'a>(
    named: impl Iterator<Item = (&'a str, &'a str)> + Clone,
    fixed: &[&'a str],
) -> Vec<&'a str> {
    let ids = named.clone().map(|(_, id)| id);
    let mut taken: HashSet<_> = ids.chain(fixed.iter().copied()).chain([""]).collect();
    named
        .map(|(name, id)| if taken.insert(name) { name } else { id })
        .collect()
}

fn blank<'a>(name: &str, headings: impl Iterator<Item = &'a str>) -> Table {
    let columns = headings.map(|heading| Column::new(heading, Type::String));
    Table::new(Schema::new(name, columns))
}

fn push<'a>(grid: &mut Table, cells: impl Iterator<Item = Option<&'a str>>) {
    let pushed = grid.push(cells.map(Value::from));
    pushed.expect("a row has a string or a null for each column");
}
