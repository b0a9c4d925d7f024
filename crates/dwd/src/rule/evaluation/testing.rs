//! Trying a rule on cases whose answers are known.

use std::iter;

use pipetab_core::plumbing::{Place, json, quote};
use pipetab_core::{Diagnostic, Diagnostics, Row, Schema};
use pipetab_feel::plumbing::{Dialect, Literal, split_list};
use serde::Serialize;

use super::Evaluator;
use super::answer::Answer;
use super::outcome::Evaluation;
use crate::codes;
use crate::rule::declared::{Heading, HitPolicy};
use crate::rule::facts::{Facts, cell_text};
use crate::rule::logic::OutputValue;
use crate::rule::suggest;

/// The result of testing a rule on a table of cases.
///
/// It serializes as `cases`, `failed`, `failures` and `unreached`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct TestReport {
    cases: u64,
    failed: u64,
    failures: Vec<TestFailure>,
    unreached: Vec<String>,
}

/// An output that is not what a case expects. It serializes as `line`, `facts`, `key`, `expected`
/// and `actual`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct TestFailure {
    line: u64,
    facts: String,
    key: String,
    expected: String,
    actual: String,
}

impl TestReport {
    /// The most failures that are listed.
    pub const MOST_LISTED: usize = 1000;

    /// Whether every case got what it expects.
    pub fn passed(&self) -> bool {
        self.failed == 0
    }

    /// The number of cases.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// The number of cases that have a failure.
    pub fn failed(&self) -> u64 {
        self.failed
    }

    /// The first failures, in the order of the cases.
    pub fn failures(&self) -> &[TestFailure] {
        &self.failures
    }

    /// The names of the scenarios that had no part in the answer to any case.
    pub fn unreached(&self) -> &[String] {
        &self.unreached
    }
}

impl TestFailure {
    /// The line of the case, or the number of its row in a format without lines.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The facts of the case in readable form, such as `age = 17, country = NO`.
    pub fn facts(&self) -> &str {
        &self.facts
    }

    /// The key of the output.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// What the case expects, as a sheet spells it.
    pub fn expected(&self) -> &str {
        &self.expected
    }

    /// What the rule gives, or why it gives nothing.
    pub fn actual(&self) -> &str {
        &self.actual
    }
}

/// Takes the cases of one table, a row at a time.
#[derive(Debug)]
pub struct Tester<'a> {
    evaluator: &'a Evaluator<'a>,
    /// The column and the name of each fact.
    facts: Vec<(usize, String)>,
    /// The column and the key of each output.
    expectations: Vec<(usize, usize)>,
    reached: Vec<bool>,
    report: TestReport,
}

impl<'a> Tester<'a> {
    /// Refuses headings that the rule does not know, since a mistyped one would test nothing.
    pub fn new(evaluator: &'a Evaluator<'a>, cases: &Schema) -> Result<Self, Diagnostics> {
        let (mut facts, mut expectations) = (Vec::new(), Vec::new());
        let (keys, mut found) = (&evaluator.logic.outputs.keys, Diagnostics::new());
        let mut refuse = |message: String, help: String| {
            found.push(Diagnostic::new(codes::INVALID_CASES, message).with_help(help));
        };
        for (at, column) in cases.columns().iter().enumerate() {
            let heading = quote(column.name());
            match Heading::parse(column.name()) {
                Heading::If(name) if evaluator.knows(&name) => facts.push((at, name)),
                Heading::If(name) => refuse(
                    format!("the column {heading} names no condition of the rule"),
                    evaluator.suggest_name(&name),
                ),
                Heading::Then(key) => match keys.get_index_of(&key) {
                    Some(key) => expectations.push((at, key)),
                    None => refuse(
                        format!("the column {heading} names no output of the rule"),
                        suggest(&key, keys.keys().map(String::as_str), iter::empty()),
                    ),
                },
                Heading::Note(name) if evaluator.knows(&name) || keys.contains_key(&name) => {
                    refuse(
                        format!("the column {heading} would be taken for a note"),
                        "put `if` before the name of a fact, and `then` before that of an output"
                            .into(),
                    )
                }
                Heading::Scenario | Heading::Note(_) => {}
            }
        }
        if expectations.is_empty() && !found.has_errors() {
            let error = Diagnostic::new(codes::INVALID_CASES, "the cases expect nothing");
            found.push(error.with_help("head the column of each expected value `then KEY`"));
        }
        if found.has_errors() {
            return Err(found);
        }
        Ok(Self {
            evaluator,
            facts,
            expectations,
            reached: vec![false; evaluator.scenarios.len()],
            report: TestReport::default(),
        })
    }

    /// Tries one case. An invalid fact or expected value is returned as an error, and does not
    /// count as a failed test.
    pub fn case(&mut self, row: Row<'_>) -> Result<(), Diagnostics> {
        let line = row.line().unwrap_or(row.number());
        let cell = |column| cell_text(row, column).unwrap_or_default();
        let facts = self.facts.iter().map(|&(column, _)| column);
        let mut used = facts.chain(self.expectations.iter().map(|&(column, _)| column));
        if used.all(|column| cell(column).trim().is_empty()) {
            return Ok(());
        }
        let given = self.facts.iter().filter_map(|(column, name)| {
            let text = cell(*column);
            let text = Some(text.trim()).filter(|text| !matches!(*text, "" | "-" | "null"))?;
            let unquoted = json::check(text).ok().and_then(|()| json::string(text));
            Some((name.as_str(), unquoted.unwrap_or(text.into()).into_owned()))
        });
        let given = Vec::from_iter(given);
        let facts = Facts::on_line(line, &given);
        let evaluation = self.evaluator.evaluate(&facts)?;
        let mut passed = true;
        for &(column, key) in &self.expectations {
            let text = cell(column);
            if text.trim() == "-" {
                continue;
            }
            let mut expected = self.expected(&text, key).map_err(|help| {
                let message = format!("{} is not a value", quote(&text));
                let error = Diagnostic::new(codes::INVALID_CELL, message);
                error.at(Place::point(line, 1)).with_help(help)
            })?;
            let mut actual = self.actual(&evaluation, key);
            let shown = [&expected, &actual].map(|values| spelled(values));
            if matches!(self.evaluator.hit_policy(), None | Some(HitPolicy::Collect)) {
                for values in [&mut expected, &mut actual] {
                    values.sort_by(OutputValue::compare);
                }
            }
            let doubt = doubt(&evaluation, expected.is_empty());
            if expected == actual && doubt.is_none() {
                continue;
            }
            passed = false;
            if self.report.failures.len() < TestReport::MOST_LISTED {
                let facts = given.iter().map(|(name, text)| format!("{name} = {text}"));
                let [expected, actual] = shown;
                self.report.failures.push(TestFailure {
                    line,
                    facts: Vec::from_iter(facts).join(", "),
                    key: self.evaluator.logic.outputs.name(key).to_owned(),
                    expected,
                    actual: doubt.unwrap_or(actual),
                });
            }
        }
        for matched in evaluation.deciding() {
            self.reached[matched.position] = true;
        }
        self.report.cases += 1;
        self.report.failed += u64::from(!passed);
        Ok(())
    }

    /// The values in a cell: one at most, or a list where the rule can give several.
    fn expected(&self, cell: &str, key: usize) -> Result<Vec<OutputValue>, String> {
        let cell = cell.trim();
        let policy = self.evaluator.hit_policy();
        let is_compound = |text: &str| text.starts_with(['[', '{']) && json::check(text).is_ok();
        let parts = if !policy.is_none_or(HitPolicy::gives_list) {
            vec![cell]
        } else if is_compound(cell) {
            json::elements(cell).map_or(vec![cell], Vec::from_iter)
        } else {
            let bracketed = cell
                .strip_prefix('[')
                .and_then(|rest| rest.strip_suffix(']'));
            split_list(bracketed.unwrap_or(cell))
        };
        let mut values = Vec::new();
        for part in parts {
            if is_compound(part) {
                values.push(OutputValue::new(key, part));
            } else if let Some(value) = Literal::parse_output(part, Dialect::Sheet)? {
                values.push(OutputValue::new(key, &value.to_json()));
            }
        }
        Ok(values)
    }

    fn actual(&self, evaluation: &Evaluation<'_>, key: usize) -> Vec<OutputValue> {
        let table = &self.evaluator.logic.outputs;
        let all = match evaluation.result() {
            Some(Answer::One(outputs)) => std::slice::from_ref(outputs),
            Some(Answer::Many(all)) => all,
            Some(_) => &[],
            None => {
                let rows = evaluation
                    .matched()
                    .iter()
                    .flat_map(|matched| table.row(matched.position));
                let mut values = Vec::from_iter(rows.filter(|value| value.key == key).cloned());
                values.sort_by(OutputValue::compare);
                values.dedup();
                return values;
            }
        };
        let values = all
            .iter()
            .filter_map(|outputs| outputs.get(table.name(key)));
        values.map(|json| OutputValue::new(key, json)).collect()
    }

    /// Returns the report, or an error if there was no case.
    pub fn finish(self) -> Result<TestReport, Diagnostics> {
        if self.report.cases == 0 {
            let error = Diagnostic::new(codes::INVALID_CASES, "the table has no cases");
            return Err(error
                .with_help("write a case in each row below the headings")
                .into());
        }
        let scenarios = self.evaluator.scenarios.iter();
        let unreached = scenarios.filter(|one| !self.reached[one.position]);
        Ok(TestReport {
            unreached: unreached.map(|one| one.scenario.to_owned()).collect(),
            ..self.report
        })
    }
}

fn spelled(values: &[OutputValue]) -> String {
    match values {
        [] => "no value".to_owned(),
        _ => Vec::from_iter(values.iter().map(OutputValue::text)).join(", "),
    }
}

/// If the rule's lack of an answer makes the case fail, the reason in words.
fn doubt(evaluation: &Evaluation<'_>, expects_nothing: bool) -> Option<String> {
    match evaluation.result()? {
        Answer::Conflict => {
            let names = Vec::from_iter(evaluation.matched().iter().map(|one| one.scenario));
            Some(format!("a conflict between {}", names.join(" and ")))
        }
        _ if expects_nothing => None,
        Answer::NoMatch => Some("no value, since no scenario matches".to_owned()),
        Answer::Undetermined => {
            let needs = evaluation
                .undetermined()
                .iter()
                .flat_map(|open| open.needs());
            let mut names = Vec::from_iter(needs.map(|need| need.key().unwrap_or(need.text())));
            names.sort_unstable();
            names.dedup();
            Some(format!("no value without {}", names.join(", ")))
        }
        Answer::One(_) | Answer::Many(_) => None,
    }
}
