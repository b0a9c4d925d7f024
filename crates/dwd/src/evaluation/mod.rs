//! Running a rule on facts, in four-valued logic.

mod apply_facts;
mod names;
mod outcome;

use std::collections::BTreeMap;

use pipetab_core::Diagnostics;

pub use names::Condition;
use names::Names;
pub use outcome::{Assertion, Conflict, Evaluation, Matched, Undetermined};

use crate::metadata::RULE_ID;
use crate::{Document, Facts, Mark, Truth};

/// What a condition is taken for when no fact speaks of it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Missing {
    /// It is unknown, so a scenario that depends on it asks for it.
    #[default]
    Unknown,
    /// It is false, whatever its operator if it is a comparison.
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
    scenarios: Vec<Prepared<'a>>,
    /// For each condition, the value that it has whatever a case says.
    overrides: Vec<Option<Truth>>,
    missing: Missing,
}

#[derive(Debug, Clone)]
struct Prepared<'a> {
    /// The position of each condition whose cell is `00` or `01`, and that value.
    requirements: Vec<(usize, Truth)>,
    outcome: Matched<'a>,
}

/// The value of a cell that is `00` or `01`.
fn definite(mark: Mark) -> Option<Truth> {
    mark.truth()
        .filter(|truth| matches!(truth, Truth::False | Truth::True))
}

impl Document {
    /// Prepares the rule to be run.
    ///
    /// # Errors
    ///
    /// If it is no [decision table](Self::decision_table), or one of its comparisons is malformed.
    pub fn evaluator(&self) -> Result<Evaluator<'_>, Diagnostics> {
        let table = self.decision_table()?;
        let conditions = Condition::all(&table)?;
        let scenarios = table.scenarios().iter().map(|scenario| Prepared {
            requirements: Vec::new(),
            outcome: Matched {
                scenario: scenario.name(),
                assertions: Vec::new(),
            },
        });
        let mut scenarios: Vec<_> = scenarios.collect();
        for (position, condition) in table.conditions().iter().enumerate() {
            for &(scenario, cell) in &condition.cells {
                let requirement = definite(cell.value()).map(|truth| (position, truth));
                scenarios[scenario].requirements.extend(requirement);
            }
        }
        for (position, assertion) in table.assertions().iter().enumerate() {
            let text = assertion.text().into();
            for &(scenario, cell) in &assertion.cells {
                scenarios[scenario].outcome.assertions.push(Assertion {
                    position,
                    id: assertion.id(),
                    text: std::sync::Arc::clone(&text),
                    value: cell.value(),
                });
            }
        }
        Ok(Evaluator {
            rule_id: self.metadata().get(RULE_ID).unwrap_or_default(),
            names: Names::new(&conditions, table.assertions()),
            overrides: vec![None; conditions.len()],
            conditions,
            scenarios,
            missing: Missing::default(),
        })
    }
}

impl<'a> Evaluator<'a> {
    /// Sets what a condition is taken for when no fact speaks of it.
    #[must_use]
    pub fn missing(self, missing: Missing) -> Self {
        Self { missing, ..self }
    }

    /// Makes these facts hold in every case, over whatever the case says of the same conditions.
    ///
    /// # Errors
    ///
    /// As [`evaluate`](Self::evaluate).
    pub fn overriding(mut self, facts: &Facts) -> Result<Self, Diagnostics> {
        let earlier = std::mem::replace(&mut self.overrides, vec![None; self.conditions.len()]);
        let later = self.settle(facts)?.into_iter();
        self.overrides = later
            .zip(earlier)
            .map(|(later, earlier)| later.or(earlier))
            .collect();
        Ok(self)
    }

    /// The input conditions, in file order.
    pub fn conditions(&self) -> &[Condition<'a>] {
        &self.conditions
    }

    /// What the rule decides for one case.
    ///
    /// Facts that name nothing are passed over; [`check_name`](Self::check_name) finds them.
    ///
    /// # Errors
    ///
    /// If a name fits several conditions, a value does not suit its condition, or two facts
    /// disagree. Facts that were read from JSON give the place.
    pub fn evaluate(&self, facts: &Facts) -> Result<Evaluation<'_>, Diagnostics> {
        let missing = match self.missing {
            Missing::Unknown => Truth::Unknown,
            Missing::False => Truth::False,
        };
        let truths = self.settle(facts)?.into_iter();
        let truths: Vec<_> = truths.map(|truth| truth.unwrap_or(missing)).collect();
        let is_open = |at: usize| matches!(truths[at], Truth::Unknown | Truth::Both);
        let (mut matched, mut undetermined) = (Vec::new(), Vec::new());
        for Prepared {
            requirements,
            outcome,
        } in &self.scenarios
        {
            if requirements
                .iter()
                .any(|&(at, wanted)| !is_open(at) && truths[at] != wanted)
            {
                continue;
            }
            let open = requirements.iter().filter(|(at, _)| is_open(*at));
            let needs: Vec<_> = open.map(|(at, _)| &self.conditions[*at]).collect();
            match needs.is_empty() {
                true => matched.push(outcome),
                false => undetermined.push(Undetermined {
                    scenario: outcome.scenario,
                    needs,
                }),
            }
        }
        let both = self
            .conditions
            .iter()
            .zip(&truths)
            .filter(|(_, it)| **it == Truth::Both);
        Ok(Evaluation {
            rule_id: self.rule_id,
            conflicts: conflicts(&matched),
            matched,
            undetermined,
            contradictions: both.map(|(condition, _)| condition).collect(),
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
            let Some(truth) = definite(assertion.value) else {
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
    let differ = |it: &Conflict<'_>| it.values.iter().any(|value| *value != it.values[0]);
    by_assertion.into_values().filter(differ).collect()
}
