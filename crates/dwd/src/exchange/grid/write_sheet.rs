//! A rule as a sheet, with a scenario in each row.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use pipetab_core::plumbing::{option, quote};
use pipetab_core::{Diagnostic, Diagnostics, Table, message};

use super::summary::SHOWN;
use super::{blank, check_size, push};
use crate::codes;
use crate::file::{Document, Entry, Truth};
use crate::rule::decision::DecisionTable;
use crate::rule::declared::{Declared, Heading, HitPolicy};
use crate::rule::label::assignment;
use crate::rule::logic::Logic;
use crate::rule::{declared, listed_up_to};

impl Document {
    /// The rule as a table of strings with a scenario in each row, and the headings `if KEY` and
    /// `then KEY`. [`from_grid`](Self::from_grid) reads it back.
    ///
    /// A condition or an assertion that is a sentence becomes a column of `true` and `false`. The
    /// hit policy, declared values and defaults are left out, and a denied value becomes a blank.
    ///
    /// # Errors
    ///
    /// Fails if the rule could not be [run](Self::evaluator), or a scenario cannot be written as
    /// one row.
    pub fn to_sheet(&self) -> Result<Table, Diagnostics> {
        let table = self.decision_table()?;
        let logic = Logic::runnable(&table)?;
        let headings = headings(&table, &logic);
        check_size(self, table.scenarios().len(), headings.len())?;
        let names = Vec::from_iter(headings.iter().map(|(heading, _)| heading.to_string()));
        let mut sheet = blank("sheet", names.iter().map(String::as_str));
        for (at, scenario) in table.scenarios().iter().enumerate() {
            let refuse = |reason: String| {
                let message = format!("scenario {} has no form as a row", quote(scenario.name()));
                let error =
                    Diagnostic::new(codes::NO_ROW_FORM, message).at(scenario.row.label_place());
                error.with_help(message![
                    reason,
                    "; mend it, or leave out ",
                    option("layout")
                ])
            };
            let mut cells = conditions(&table, &logic, at).map_err(refuse)?;
            for value in logic.outputs.row(at) {
                let key = logic.outputs.name(value.key);
                let earlier =
                    cells.insert(Heading::Then(key.to_owned()), value.text().into_owned());
                if earlier.is_some() || value.literal.is_none() {
                    return Err(
                        refuse(format!("it gives {} more than one value", quote(key))).into(),
                    );
                }
            }
            let cell = |(heading, column): &(Heading, usize)| match heading {
                Heading::Scenario => Some(scenario.row.label().to_owned()),
                Heading::If(_) => Some(cells.remove(heading).unwrap_or("-".to_owned())),
                Heading::Then(_) => cells.remove(heading),
                Heading::Note(_) => {
                    let note = self
                        .metadata()
                        .get(&declared::note_key(*column, scenario.id()));
                    note.map(|note| declared::unescape(note).into_owned())
                }
            };
            let row = Vec::from_iter(headings.iter().map(cell));
            push(&mut sheet, row.iter().map(Option::as_deref));
        }
        Ok(sheet)
    }
}

/// The columns that the rule declares, each with its position there, and any others that it needs.
fn headings(table: &DecisionTable<'_>, logic: &Logic) -> Vec<(Heading, usize)> {
    let declared = logic
        .declared
        .columns
        .iter()
        .map(|column| column.heading.clone());
    let mut names = table.scenarios().iter().zip(1_usize..);
    let has_names = names.any(|(scenario, number)| scenario.row.label() != number.to_string());
    let is_declared = declared.clone().any(|heading| heading == Heading::Scenario);
    let scenario = (has_names && !is_declared).then_some((Heading::Scenario, 0));
    let inputs = (0..table.conditions().len()).map(|at| heading(table, logic, at));
    let outputs = logic.outputs.keys.keys().cloned().map(Heading::Then);
    let all = scenario
        .into_iter()
        .chain(declared.chain(inputs).chain(outputs).zip(0..));
    let mut seen = HashSet::new();
    all.filter(|(heading, _)| seen.insert(heading.clone()))
        .collect()
}

fn heading(table: &DecisionTable<'_>, logic: &Logic, condition: usize) -> Heading {
    Heading::If(match &logic.computed[condition] {
        Some(computed) => computed.comparison.key.clone(),
        None => table.conditions()[condition].text(),
    })
}

/// The one test that a scenario applies to each fact, or the reason why no single test will do.
fn conditions(
    table: &DecisionTable<'_>,
    logic: &Logic,
    scenario: usize,
) -> Result<HashMap<Heading, String>, String> {
    let mut by_fact: IndexMap<_, Vec<_>> = IndexMap::new();
    for &(at, wanted) in &logic.requirements[scenario] {
        let needs = by_fact.entry(heading(table, logic, at)).or_default();
        needs.push((logic.computed[at].as_ref(), wanted));
    }
    let mut cells = HashMap::new();
    for (heading, needs) in by_fact {
        let impossible = || {
            let key = quote(heading.key().unwrap_or_default());
            format!("no one test says what it asks of {key}")
        };
        let text = match needs[..] {
            [(None, wanted), ..]
                if needs
                    .iter()
                    .all(|(computed, own)| computed.is_none() && *own == wanted) =>
            {
                wanted.to_string()
            }
            [(Some(only), true)] => only.comparison.test().to_string(),
            [(Some(only), false)] => only.comparison.test().negation().to_string(),
            [(Some(first), _), ..] => {
                let axis = &logic.axes[first.axis];
                let mut regions = axis.possible.clone();
                for (computed, wanted) in &needs {
                    let own = computed
                        .filter(|own| own.axis == first.axis)
                        .ok_or_else(impossible)?;
                    regions = own.narrow(&regions, *wanted);
                }
                match regions {
                    _ if regions.is_empty() => return Err(impossible()),
                    _ if regions == axis.possible => "-".to_owned(),
                    _ => axis.describe(&regions).to_string(),
                }
            }
            _ => return Err(impossible()),
        };
        cells.insert(heading, text);
    }
    Ok(cells)
}

/// The info that lists what the sheet of `document` leaves out, with the options that restore it.
pub fn sheet_notice(document: &Document) -> Diagnostic {
    let declared = Declared::readable(document.metadata());
    let is_shown = |key: &str| {
        key.starts_with(declared::COLUMNS) && (key.ends_with(".heading") || key.contains(".notes."))
    };
    let keys = document
        .metadata()
        .iter()
        .map(Entry::key)
        .filter(|key| !is_shown(key));
    let mut message = format!(
        "the sheet leaves behind the metadata {}",
        listed_up_to(SHOWN, keys)
    );
    if let Ok(table) = document.decision_table() {
        // A cell of a sheet gives a value, and has no way to deny one.
        let denied = table.assertions().iter().filter(|assertion| {
            assignment(assertion.label()).is_some()
                && (assertion.cells.iter()).any(|(_, cell)| cell.value() == Truth::False)
        });
        let denied = listed_up_to(SHOWN, denied.map(|assertion| assertion.id()));
        if !denied.is_empty() {
            message += &format!("; and the cells that deny the outputs {denied}");
        }
    }
    let policy = declared.policy.unwrap_or(HitPolicy::Collect);
    let mut help = message![
        "convert it back, as a new rule, with ",
        option("hit_policy").with_value(policy)
    ];
    for column in &declared.columns {
        if let (Some(key), Some(values)) = (column.heading.key(), &column.values) {
            help = help.and(message![
                " and ",
                option("values").with_quoted_value(format!("{key}={values}"))
            ]);
        }
    }
    Diagnostic::new(codes::LEFT_BEHIND, message).with_help(help)
}
