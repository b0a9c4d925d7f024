//! What a rule decides for one case.

use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::{Answer, Condition};
use crate::{Mark, Truth};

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
    /// Shared by all scenarios.
    #[serde(serialize_with = "shared")]
    pub(super) text: Arc<str>,
    pub(super) value: Mark,
}

/// A scenario that only unknown or contradictory facts keep from matching.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Undetermined<'a> {
    pub(super) scenario: &'a str,
    #[serde(serialize_with = "ids")]
    pub(super) needs: Vec<&'a Condition<'a>>,
}

/// An assertion to which matched scenarios give both `00` and `01`, or the hit policy that they break.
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

    /// The matches that the answer comes from, in the policy's order. Without a policy, all of them.
    pub fn deciding(&self) -> &[&'a Matched<'a>] {
        self.deciding.as_deref().unwrap_or(&self.matched)
    }

    /// Every scenario whose conditions all hold, whatever the hit policy.
    pub fn matched(&self) -> &[&'a Matched<'a>] {
        &self.matched
    }

    /// The scenarios that more facts could still match.
    pub fn undetermined(&self) -> &[Undetermined<'a>] {
        &self.undetermined
    }

    /// The assertions on which matched scenarios disagree. Under a hit policy, there is one conflict
    /// if that is broken, and otherwise none.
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

    /// What the scenario says of it.
    pub fn value(&self) -> Mark {
        self.value
    }
}

impl<'a> Undetermined<'a> {
    /// Its [name](crate::Scenario::name).
    pub fn scenario(&self) -> &'a str {
        self.scenario
    }

    /// The conditions that have to be settled as true or false.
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

    /// The name of each matched scenario that makes it true or false, and which of the two.
    /// All that break a policy count as true.
    pub fn scenarios(&self) -> impl Iterator<Item = (&'a str, bool)> + '_ {
        let values = self.values.iter().map(|value| *value == Truth::True);
        self.scenarios.iter().copied().zip(values)
    }
}
