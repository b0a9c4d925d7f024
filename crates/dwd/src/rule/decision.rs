//! A truth table as its author thinks of it: scenarios across, conditions and assertions down.

use std::collections::{HashMap, HashSet};

use pipetab_core::plumbing::{Place, quote};
use pipetab_core::{Diagnostic, Diagnostics};

use super::declared::{Declared, HitPolicy};
use super::label::{readable, readable_condition};
use crate::codes;
use crate::file::id::{is_or_under, is_under};
use crate::file::{Cell, Document, Mark, Metadata, Row, TruthTable};

const SCENARIOS: &str = "W1";
pub(crate) const INPUT: &str = "W2.1";
pub(crate) const OUTPUT: &str = "W2.2";
pub(crate) const EXPRESSIONS: &str = "W3";

/// The scenarios, input conditions and output assertions of a rule, each in file order.
///
/// A cell means what its id says, whatever its column. An expression that has cells of both
/// functions is both a condition and an assertion.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DecisionTable<'a> {
    scenarios: Vec<Scenario<'a>>,
    conditions: Vec<Expression<'a>>,
    assertions: Vec<Expression<'a>>,
    metadata: Context<'a>,
}

/// The metadata of a table's rule. It is ignored when tables are compared.
#[derive(Debug, Clone, Copy, Eq)]
struct Context<'a>(&'a Metadata);

impl PartialEq for Context<'_> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A `W1` row: one column of the grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Scenario<'a> {
    pub(crate) row: &'a Row,
    name: &'a str,
}

/// A `W3` row as a condition or an assertion: one row of the grid.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Expression<'a> {
    pub(crate) row: &'a Row,
    /// Its cells, each with the position of its scenario, in ascending order. Absent cells are not
    /// stored.
    pub(crate) cells: Vec<(usize, &'a Cell)>,
    is_condition: bool,
}

impl<'a> Scenario<'a> {
    /// Its id, such as `W1.2`.
    pub fn id(&self) -> &'a str {
        self.row.id().as_str()
    }

    /// Its label, such as `B`. If the label is blank or not unique, its id is used instead.
    pub fn name(&self) -> &'a str {
        self.name
    }
}

impl<'a> Expression<'a> {
    /// Its id, such as `W3.1`.
    pub fn id(&self) -> &'a str {
        self.row.id().as_str()
    }

    /// Its label as written, which may be JSON.
    pub fn label(&self) -> &'a str {
        self.row.label()
    }

    /// Its label in readable form. For a JSON sentence, that is its string values joined by spaces.
    /// For a key with a value, it is a formula such as `age < 12`.
    pub fn text(&self) -> String {
        if self.is_condition {
            readable_condition(self.label())
        } else {
            readable(self.label())
        }
    }

    /// Its cell in the scenario at this position, counting from 0.
    pub fn value(&self, scenario: usize) -> Option<Mark> {
        let at = self
            .cells
            .binary_search_by_key(&scenario, |(scenario, _)| *scenario);
        Some(self.cells[at.ok()?].1.value())
    }
}

impl Document {
    /// The rule as a decision table.
    ///
    /// # Errors
    ///
    /// Fails if the rule has no scenarios, or a cell's id does not name a scenario, a function and
    /// an expression.
    pub fn decision_table(&self) -> Result<DecisionTable<'_>, Diagnostics> {
        let mut found = Diagnostics::new();
        let table = self
            .truth_table()
            .map(|table| DecisionTable::new(table, self.metadata(), &mut found));
        match table {
            _ if found.has_errors() => Err(found),
            Some(table) if !table.scenarios.is_empty() => Ok(table),
            _ => {
                let error = Diagnostic::new(
                    codes::NO_SCENARIOS,
                    "this file has no scenarios, so it decides nothing",
                );
                let help = "scenarios are `W1.1`, `W1.2`…; for a table of `K` and `V` rows, use `pipetab dwd lookup`";
                Err(self.refusal(error.with_help(help)))
            }
        }
    }
}

impl<'a> DecisionTable<'a> {
    fn new(table: &'a TruthTable, metadata: &'a Metadata, found: &mut Diagnostics) -> Self {
        let scenarios = name_scenarios(members(table, SCENARIOS, |cell| cell.id().scenario()));
        let expressions = members(table, EXPRESSIONS, |cell| cell.id().expression());
        let columns: HashMap<_, _> = scenarios.iter().map(Scenario::id).zip(0..).collect();
        let positions: HashMap<_, _> = expressions
            .iter()
            .map(|row| row.id().as_str())
            .zip(0..)
            .collect();
        let blank = |is_condition| {
            Vec::from_iter(expressions.iter().map(|&row| Expression {
                row,
                cells: Vec::new(),
                is_condition,
            }))
        };
        let (mut conditions, mut assertions) = (blank(true), blank(false));
        let mut filled = HashSet::new();
        for cell in table.cells() {
            let id = cell.id();
            let (is_input, is_output) = (
                is_or_under(id.function(), INPUT),
                is_or_under(id.function(), OUTPUT),
            );
            let reason = match (columns.get(id.scenario()), positions.get(id.expression())) {
                (None, _) => "its first row is not a scenario, `W1.…`",
                _ if !is_input && !is_output => {
                    "its second row is neither `W2.1`, input, nor `W2.2`, output"
                }
                (_, None) => "its third row is not an expression, `W3.…`",
                (Some(&column), Some(&position)) if filled.insert((column, is_input, position)) => {
                    let side = if is_input {
                        &mut conditions
                    } else {
                        &mut assertions
                    };
                    side[position].cells.push((column, cell));
                    continue;
                }
                _ => "another cell has the same scenario, function and expression",
            };
            let message = format!(
                "cell {} has no place in the decision table",
                quote(id.as_str())
            );
            found.push(
                Diagnostic::new(codes::MISPLACED_CELL, message)
                    .at(Place::point(cell.line(), 1))
                    .with_help(reason),
            );
        }
        // For an expression without cells, only its columns show whether it is an input or an
        // output.
        let output_columns: HashSet<_> = table
            .row(OUTPUT)
            .map_or(&[][..], Row::columns)
            .iter()
            .collect();
        let mut table = Self {
            scenarios,
            conditions: Vec::new(),
            assertions: Vec::new(),
            metadata: Context(metadata),
        };
        for (mut condition, mut assertion) in conditions.into_iter().zip(assertions) {
            condition.cells.sort_by_key(|(column, _)| *column);
            assertion.cells.sort_by_key(|(column, _)| *column);
            let first_column = condition.row.columns().first();
            let in_output = || first_column.is_some_and(|column| output_columns.contains(column));
            let asserts = !assertion.cells.is_empty() || condition.cells.is_empty() && in_output();
            if asserts {
                table.assertions.push(assertion);
            }
            if !asserts || !condition.cells.is_empty() {
                table.conditions.push(condition);
            }
        }
        table
    }

    pub(crate) fn metadata(&self) -> &'a Metadata {
        self.metadata.0
    }

    /// The hit policy, if the rule declares one that can be read.
    pub fn hit_policy(&self) -> Option<HitPolicy> {
        Declared::readable(self.metadata()).policy
    }

    /// The scenarios.
    pub fn scenarios(&self) -> &[Scenario<'a>] {
        &self.scenarios
    }

    /// The input conditions.
    pub fn conditions(&self) -> &[Expression<'a>] {
        &self.conditions
    }

    /// The output assertions.
    pub fn assertions(&self) -> &[Expression<'a>] {
        &self.assertions
    }
}

/// The rows under `category`, except headings: rows that have subdivisions and no cell.
fn members<'a>(table: &'a TruthTable, category: &str, named: fn(&Cell) -> &str) -> Vec<&'a Row> {
    let is_member = |row: &&Row| is_under(row.id().as_str(), category);
    let mut rows = Vec::from_iter(table.rows().iter().filter(is_member));
    let headings: HashSet<_> = rows.iter().filter_map(|&row| row.id().parent()).collect();
    let used: HashSet<_> = table.cells().iter().map(named).collect();
    rows.retain(|row| used.contains(row.id().as_str()) || !headings.contains(row.id().as_str()));
    rows
}

fn name_scenarios(rows: Vec<&Row>) -> Vec<Scenario<'_>> {
    let mut uses: HashMap<_, usize> = rows.iter().map(|row| (row.id().as_str(), 1)).collect();
    for row in &rows {
        *uses.entry(row.label().trim()).or_default() += 1;
    }
    let scenario = |row| {
        let label = Row::label(row).trim();
        let name = if !label.is_empty() && uses[label] == 1 {
            label
        } else {
            row.id().as_str()
        };
        Scenario { row, name }
    };
    rows.iter().copied().map(scenario).collect()
}
