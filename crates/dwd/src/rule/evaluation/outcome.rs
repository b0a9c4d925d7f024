//! What a rule decides for one case.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::answer::Answer;
use super::names::Condition;
use crate::file::{Mark, Truth};

/// The result of [`Evaluator::evaluate`](crate::Evaluator::evaluate). Each list is in file order.
///
/// It serializes as `rule_id`, `result` if the rule has a hit policy, `matched`, `undetermined`,
/// `conflicts` and, only if there are any, `contradictions`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Evaluation<'a> {
    pub(super) rule_id: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) result: Option<Answer<'a>>,
    #[serde(skip)]
    pub(super) deciding: Option<Vec<&'a Matched<'a>>>,
    pub(super) matched: Vec<&'a Matched<'a>>,
    pub(super) undetermined: Vec<Undetermined<'a>>,
    pub(super) conflicts: Vec<Conflict<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "ids")]
    pub(super) contradictions: Vec<&'a Condition<'a>>,
}

/// A scenario whose conditions all hold.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Matched<'a> {
    #[serde(skip)]
    pub(super) position: usize,
    pub(super) scenario: &'a str,
    pub(super) assertions: Vec<Assertion<'a>>,
}

/// An output cell of a scenario.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Assertion<'a> {
    #[serde(skip)]
    pub(super) position: usize,
    pub(super) id: &'a str,
    /// The text, shared by all scenarios that have this assertion.
    #[serde(serialize_with = "shared")]
    pub(super) text: Arc<str>,
    pub(super) value: Mark,
}

/// A scenario that could still match, but depends on facts that are unknown or contradictory.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Undetermined<'a> {
    pub(super) scenario: &'a str,
    #[serde(serialize_with = "ids")]
    pub(super) needs: Vec<&'a Condition<'a>>,
}

/// An assertion that one matched scenario sets to false (`00`) and another to true (`01`). Under a
/// hit policy, it is instead a breach of that policy.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Conflict<'a> {
    pub(super) id: &'a str,
    #[serde(skip)]
    pub(super) text: &'a str,
    pub(super) scenarios: Vec<&'a str>,
    #[serde(skip)]
    pub(super) values: Vec<Truth>,
}

fn ids<S: Serializer>(conditions: &[&Condition<'_>], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(conditions.iter().map(|condition| condition.id()))
}

fn shared<S: Serializer>(text: &Arc<str>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(text)
}

impl<'a> Evaluation<'a> {
    /// The answer, if the rule has a hit policy.
    pub fn result(&self) -> Option<&Answer<'a>> {
        self.result.as_ref()
    }

    /// The matches that the answer comes from, in the policy's order. Without a policy, these are
    /// all the matches.
    pub fn deciding(&self) -> &[&'a Matched<'a>] {
        self.deciding.as_deref().unwrap_or(&self.matched)
    }

    /// Every scenario whose conditions all hold, whatever the hit policy.
    pub fn matched(&self) -> &[&'a Matched<'a>] {
        &self.matched
    }

    /// The scenarios that could still match if more facts were known.
    pub fn undetermined(&self) -> &[Undetermined<'a>] {
        &self.undetermined
    }

    /// The assertions on which matched scenarios disagree. Under a hit policy, the list has one
    /// conflict if the policy is broken, and is otherwise empty.
    pub fn conflicts(&self) -> &[Conflict<'a>] {
        &self.conflicts
    }

    /// The conditions that the facts make both true and false.
    pub fn contradictions(&self) -> &[&'a Condition<'a>] {
        &self.contradictions
    }
}

impl<'a> Matched<'a> {
    /// Its [name](crate::Scenario::name).
    pub fn scenario(&self) -> &'a str {
        self.scenario
    }

    /// Each assertion for which it has a cell, whatever the value.
    pub fn assertions(&self) -> &[Assertion<'a>] {
        &self.assertions
    }
}

impl<'a> Assertion<'a> {
    /// Its id, such as `W3.4`.
    pub fn id(&self) -> &'a str {
        self.id
    }

    /// Its [text](crate::Expression::text).
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The value that the scenario gives it.
    pub fn value(&self) -> Mark {
        self.value
    }
}

impl<'a> Undetermined<'a> {
    /// Its [name](crate::Scenario::name).
    pub fn scenario(&self) -> &'a str {
        self.scenario
    }

    /// The conditions that must be known as true or false before the scenario can be decided.
    pub fn needs(&self) -> &[&'a Condition<'a>] {
        &self.needs
    }
}

impl<'a> Conflict<'a> {
    /// The id of the assertion, or `decision.hit_policy`.
    pub fn id(&self) -> &'a str {
        self.id
    }

    /// The [text](crate::Expression::text) of the assertion, or the name of the policy.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The name of each matched scenario in the conflict, with the value that it asserts. For a
    /// broken hit policy, every value is `true`.
    pub fn scenarios(&self) -> impl Iterator<Item = (&'a str, bool)> + '_ {
        let values = self.values.iter().map(|value| *value == Truth::True);
        self.scenarios.iter().copied().zip(values)
    }
}
