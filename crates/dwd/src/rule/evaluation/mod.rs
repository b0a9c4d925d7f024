//! Running a rule on facts, in four-valued logic.

mod answer;
mod apply_facts;
mod names;
mod outcome;
mod testing;

use std::collections::BTreeMap;

use pipetab_core::Diagnostics;

use self::names::Names;
use super::declared;
use super::declared::HitPolicy;
use super::facts::Facts;
use super::logic::{Logic, side};
use crate::file::metadata::RULE_ID;
use crate::file::{Document, Truth};

pub use answer::{Answer, Outputs};
pub use names::Condition;
pub use outcome::{Assertion, Conflict, Evaluation, Matched, Undetermined};
pub use testing::{TestFailure, TestReport, Tester};

/// The value that a condition gets when no fact gives it one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Missing {
    /// It is unknown, so a scenario that depends on it is undetermined, and lists it as needed.
    #[default]
    Unknown,
    /// It is false. That also goes for a comparison such as `age != 18`, whatever its operator.
    False,
}

/// A rule that is ready to be run on any number of cases.
///
/// ```
/// use dwd::{Document, Facts};
///
/// let rule: Document = r#"
/// |rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|
/// |ruledata_version|1.0.0|
/// |INDEX|DATA|1|2|
/// |W1.1|A|1|2|
/// |W2.1|Input Condition|1|
/// |W2.2|Output Assertion|2|
/// |W3.1|{"key":"length","op":"lt","value":8}|1|
/// |W3.2|Harbour dues are waived|2|
/// |T_W1.1_W2.1_W3.1|01|1|
/// |T_W1.1_W2.2_W3.2|01|2|
/// "#.parse()?;
/// let evaluator = rule.evaluator()?;
///
/// let dinghy = evaluator.evaluate(&Facts::new().with("length", 4.5))?;
/// assert_eq!(dinghy.matched()[0].assertions()[0].text(), "Harbour dues are waived");
///
/// let unmeasured = evaluator.evaluate(&Facts::new())?;
/// assert_eq!(unmeasured.undetermined()[0].needs()[0].key(), Some("length"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Evaluator<'a> {
    rule_id: &'a str,
    conditions: Vec<Condition<'a>>,
    names: Names,
    logic: Logic,
    /// What each scenario gives when it matches.
    scenarios: Vec<Matched<'a>>,
    /// For each condition, the value that overrides the facts of every case. It is empty if there
    /// are no overrides.
    overrides: Vec<Option<Truth>>,
    missing: Missing,
}

impl Document {
    /// Prepares the rule to be run.
    ///
    /// # Errors
    ///
    /// Fails if the file is not a [decision table](Self::decision_table), a comparison is
    /// malformed, or the outputs do not suit the hit policy.
    pub fn evaluator(&self) -> Result<Evaluator<'_>, Diagnostics> {
        let table = self.decision_table()?;
        let logic = Logic::runnable(&table)?;
        let conditions = table.conditions().iter().zip(&logic.computed);
        let conditions = Vec::from_iter(
            conditions.map(|(expression, computed)| Condition::new(expression, computed.as_ref())),
        );
        let mut scenarios = Vec::new();
        for (position, scenario) in table.scenarios().iter().enumerate() {
            scenarios.push(Matched {
                position,
                scenario: scenario.name(),
                assertions: Vec::new(),
            });
        }
        for (position, assertion) in table.assertions().iter().enumerate() {
            let text = assertion.text().into();
            for &(scenario, cell) in &assertion.cells {
                scenarios[scenario].assertions.push(Assertion {
                    position,
                    id: assertion.id(),
                    text: std::sync::Arc::clone(&text),
                    value: cell.value(),
                });
            }
        }
        Ok(Evaluator {
            rule_id: self.metadata().get(RULE_ID).unwrap_or_default(),
            names: Names::new(&conditions, &logic.axes, table.assertions()),
            overrides: Vec::new(),
            logic,
            conditions,
            scenarios,
            missing: Missing::default(),
        })
    }
}

impl<'a> Evaluator<'a> {
    /// Sets the value that a condition gets when no fact gives it one.
    #[must_use]
    pub fn missing(self, missing: Missing) -> Self {
        Self { missing, ..self }
    }

    /// Applies these facts to every case. They take precedence over a case's own facts about the
    /// same conditions.
    ///
    /// # Errors
    ///
    /// Fails wherever [`evaluate`](Self::evaluate) would fail for these facts.
    pub fn overriding(mut self, facts: &Facts) -> Result<Self, Diagnostics> {
        let earlier = std::mem::take(&mut self.overrides);
        let case = self.settle(facts)?;
        let value = |at| self.truth(at, &case).or(earlier.get(at).copied().flatten());
        let overrides = Vec::from_iter((0..self.conditions.len()).map(value));
        if overrides.iter().any(Option::is_some) {
            self.overrides = overrides;
        }
        Ok(self)
    }

    /// The hit policy, without which an [`Evaluation`] has no [result](Evaluation::result).
    pub fn hit_policy(&self) -> Option<HitPolicy> {
        self.logic.policy()
    }

    /// Warnings about the rule, such as a label that looks like a comparison but will not be
    /// computed.
    pub fn warnings(&self) -> &Diagnostics {
        &self.logic.found
    }

    /// The input conditions, in file order.
    pub fn conditions(&self) -> &[Condition<'a>] {
        &self.conditions
    }

    /// What the rule decides for one case.
    ///
    /// A fact that names no condition is ignored. Use [`check_name`](Self::check_name) to find such
    /// facts.
    ///
    /// # Errors
    ///
    /// Fails if a name fits several conditions, a value does not suit its condition, or two facts
    /// disagree. For facts read from JSON, each diagnostic has its place in that JSON.
    pub fn evaluate(&self, facts: &Facts) -> Result<Evaluation<'_>, Diagnostics> {
        let missing = match self.missing {
            Missing::Unknown => Truth::Unknown,
            Missing::False => Truth::False,
        };
        let case = self.settle(facts)?;
        let truth = |at| self.truth(at, &case).unwrap_or(missing);
        let (mut matched, mut open, mut undetermined) = (Vec::new(), Vec::new(), Vec::new());
        for (scenario, requirements) in self.logic.requirements.iter().enumerate() {
            let is_refuted = |&(at, wanted): &(usize, bool)| truth(at) == Truth::from(!wanted);
            if requirements.iter().any(is_refuted) {
                continue;
            }
            let unmet = requirements
                .iter()
                .filter(|&&(at, wanted)| truth(at) != Truth::from(wanted));
            let needs: Vec<_> = unmet.map(|(at, _)| &self.conditions[*at]).collect();
            if needs.is_empty() {
                matched.push(scenario);
            } else {
                open.push(scenario);
                let scenario = self.scenarios[scenario].scenario;
                undetermined.push(Undetermined { scenario, needs });
            }
        }
        let decide = |policy| answer::decide(policy, &self.logic.outputs, &matched, &open);
        let (result, deciding) = self.hit_policy().map(decide).unzip();
        let outcomes =
            |all: Vec<usize>| Vec::from_iter(all.into_iter().map(|at| &self.scenarios[at]));
        let matched = outcomes(matched);
        let mut contradictions = Vec::new();
        if case.has_both {
            let both = (0..self.conditions.len()).filter(|&at| truth(at) == Truth::Both);
            contradictions.extend(both.map(|at| &self.conditions[at]));
        }
        Ok(Evaluation {
            rule_id: self.rule_id,
            conflicts: match (self.hit_policy(), &result) {
                (None, _) => conflicts(&matched),
                (Some(policy), Some(Answer::Conflict)) => vec![Conflict {
                    id: declared::HIT_POLICY,
                    text: policy.as_str(),
                    scenarios: matched.iter().map(|one| one.scenario).collect(),
                    values: vec![Truth::True; matched.len()],
                }],
                _ => Vec::new(),
            },
            result,
            deciding: deciding.map(outcomes),
            matched,
            undetermined,
            contradictions,
        })
    }
}

fn conflicts<'a>(matched: &[&'a Matched<'a>]) -> Vec<Conflict<'a>> {
    if matched.len() < 2 {
        return Vec::new();
    }
    let mut by_assertion = BTreeMap::new();
    for one in matched {
        for assertion in &one.assertions {
            let Some(truth) = side(assertion.value).map(Truth::from) else {
                continue;
            };
            let conflict = by_assertion.entry(assertion.position).or_insert(Conflict {
                id: assertion.id,
                text: &assertion.text,
                scenarios: Vec::new(),
                values: Vec::new(),
            });
            conflict.scenarios.push(one.scenario);
            conflict.values.push(truth);
        }
    }
    let differ = |conflict: &Conflict<'_>| {
        conflict
            .values
            .iter()
            .any(|value| *value != conflict.values[0])
    };
    by_assertion.into_values().filter(differ).collect()
}
