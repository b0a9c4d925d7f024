//! What an analysis finds, and its JSON.

use std::fmt;

use pipetab_core::Diagnostics;
use pipetab_feel::plumbing::Test;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::rule::decision::{Expression, Scenario};

/// The gaps, conflicts and redundant scenarios of a rule.
///
/// It serializes to an object like
/// `{"gaps":[{"W3.1":false}],"conflicts":[{"id":"W3.3","scenarios":["A","C"]}],"redundant":["D"]}`.
/// If a list was cut short, the object also has `"more_gaps":true` or `"more_conflicts":true`.
/// Under a hit policy, a gap looks like `{"age":"(64..65)"}`, and the conflicts are the
/// [`Overlap`]s.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Analysis<'a> {
    pub(super) gaps: Vec<Inputs<'a>>,
    pub(super) more_gaps: bool,
    pub(super) conflicts: Vec<Disagreement<'a>>,
    pub(super) overlaps: Vec<Overlap<'a>>,
    pub(super) more_conflicts: bool,
    pub(super) redundant: Vec<Redundancy<'a>>,
    pub(super) warnings: Diagnostics,
}

impl<'a> Analysis<'a> {
    /// The most gaps, and the most conflicts, that are listed.
    pub const MOST_LISTED: usize = 1000;

    /// Whether every input is covered, and no two scenarios disagree on any.
    pub fn is_sound(&self) -> bool {
        self.gaps.is_empty() && self.conflicts.is_empty() && self.overlaps.is_empty()
    }

    /// Inputs that no scenario matches, the widest first. Gaps may overlap.
    pub fn gaps(&self) -> &[Inputs<'a>] {
        &self.gaps
    }

    /// Whether some uncovered inputs are in none of the gaps listed.
    pub fn has_more_gaps(&self) -> bool {
        self.more_gaps
    }

    /// Pairs of scenarios that match the same inputs, where one sets an assertion to false (`00`)
    /// and the other to true (`01`).
    pub fn conflicts(&self) -> &[Disagreement<'a>] {
        &self.conflicts
    }

    /// The conflicts of a rule with a hit policy: pairs of scenarios that match the same inputs,
    /// where the policy forbids that.
    pub fn overlaps(&self) -> &[Overlap<'a>] {
        &self.overlaps
    }

    /// Possible mistakes that do not make the rule unsound. Only a rule without a hit policy gets
    /// these.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// Whether there are conflicts beyond those listed.
    pub fn has_more_conflicts(&self) -> bool {
        self.more_conflicts
    }

    /// Scenarios that can all be removed without changing the assertions for any input.
    pub fn redundant(&self) -> &[Redundancy<'a>] {
        &self.redundant
    }
}

/// The inputs in which some conditions have given values. The other conditions do not matter.
///
/// Under a hit policy, the comparisons of one key are summed up in a [`Restriction`] instead.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Inputs<'a> {
    pub(super) conditions: Vec<(&'a Expression<'a>, bool)>,
    pub(super) restrictions: Vec<Restriction>,
}

/// Some of the values of one fact. It displays as `age = 65` or `age in (64..65)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Restriction {
    pub(super) key: String,
    pub(super) test: Test,
}

impl Restriction {
    /// The name of the fact.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// The values, written as in a cell of a sheet, such as `65` or `(64..65)`.
    pub fn test(&self) -> String {
        self.test.to_string()
    }
}

impl fmt::Display for Restriction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.test.formula(&self.key))
    }
}

/// Two scenarios that match the same inputs, although the hit policy forbids that. It serializes to
/// an object with `scenarios` and `when`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Overlap<'a> {
    pub(super) scenarios: [Scenario<'a>; 2],
    pub(super) example: Inputs<'a>,
}

impl<'a> Overlap<'a> {
    /// The two scenarios, in file order.
    pub fn scenarios(&self) -> [Scenario<'a>; 2] {
        self.scenarios
    }

    /// The inputs that both match.
    pub fn example(&self) -> &Inputs<'a> {
        &self.example
    }
}

impl<'a> Inputs<'a> {
    /// The conditions that matter, in file order, each with its value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&'a Expression<'a>, bool)> {
        self.conditions.iter().copied()
    }

    /// The facts that matter, under a hit policy.
    pub fn restrictions(&self) -> &[Restriction] {
        &self.restrictions
    }

    /// The value of the condition with this id, if it matters.
    pub fn get(&self, id: &str) -> Option<bool> {
        self.iter()
            .find(|(condition, _)| condition.id() == id)
            .map(|(_, value)| value)
    }
}

/// Two scenarios that overlap, where one sets an assertion to false (`00`) and the other to true
/// (`01`).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Disagreement<'a> {
    pub(super) assertion: &'a Expression<'a>,
    pub(super) scenarios: [Scenario<'a>; 2],
    pub(super) first_side: bool,
    pub(super) example: Inputs<'a>,
}

impl<'a> Disagreement<'a> {
    /// What they disagree on.
    pub fn assertion(&self) -> &'a Expression<'a> {
        self.assertion
    }

    /// The two scenarios in file order, each with the value that it asserts.
    pub fn scenarios(&self) -> [(Scenario<'a>, bool); 2] {
        [
            (self.scenarios[0], self.first_side),
            (self.scenarios[1], !self.first_side),
        ]
    }

    /// The inputs that both match.
    pub fn example(&self) -> &Inputs<'a> {
        &self.example
    }
}

/// A scenario that adds nothing to the others.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Redundancy<'a> {
    pub(super) scenario: Scenario<'a>,
    pub(super) covered_by: Vec<Scenario<'a>>,
    pub(super) example: Option<Inputs<'a>>,
}

impl<'a> Redundancy<'a> {
    /// The scenario.
    pub fn scenario(&self) -> Scenario<'a> {
        self.scenario
    }

    /// The scenarios that replace it. They are not redundant themselves, and together they assert
    /// the same for all its inputs.
    pub fn covered_by(&self) -> &[Scenario<'a>] {
        &self.covered_by
    }

    /// The inputs that it matches. `None` if its comparisons contradict each other.
    pub fn example(&self) -> Option<&Inputs<'a>> {
        self.example.as_ref()
    }
}

impl Serialize for Analysis<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let redundant = Vec::from_iter(self.redundant.iter().map(|one| one.scenario.name()));
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("gaps", &self.gaps)?;
        match self.overlaps() {
            [] => map.serialize_entry("conflicts", self.conflicts())?,
            overlaps => map.serialize_entry("conflicts", overlaps)?,
        }
        map.serialize_entry("redundant", &redundant)?;
        if self.more_gaps {
            map.serialize_entry("more_gaps", &true)?;
        }
        if self.more_conflicts {
            map.serialize_entry("more_conflicts", &true)?;
        }
        map.end()
    }
}

impl Serialize for Inputs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for restriction in &self.restrictions {
            map.serialize_entry(&restriction.key, &restriction.test())?;
        }
        for (condition, value) in self.iter() {
            map.serialize_entry(condition.id(), &value)?;
        }
        map.end()
    }
}

impl Serialize for Overlap<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("scenarios", &self.scenarios.map(|scenario| scenario.name()))?;
        map.serialize_entry("when", &self.example)?;
        map.end()
    }
}

impl Serialize for Disagreement<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(2))?;
        map.serialize_entry("id", self.assertion.id())?;
        map.serialize_entry("scenarios", &self.scenarios.map(|scenario| scenario.name()))?;
        map.end()
    }
}
