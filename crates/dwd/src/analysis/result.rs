//! What an analysis finds, and its JSON.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::{Expression, Scenario};

/// The gaps, conflicts and redundant scenarios of a rule.
///
/// It serializes as `{"gaps":[{"W3.1":false}],"conflicts":[{"id":"W3.3","scenarios":["A","C"]}],
/// "redundant":["D"]}`, with `"more_gaps":true` or `"more_conflicts":true` only where a list is cut.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Analysis<'a> {
    pub(super) gaps: Vec<Inputs<'a>>,
    pub(super) more_gaps: bool,
    pub(super) conflicts: Vec<Disagreement<'a>>,
    pub(super) more_conflicts: bool,
    pub(super) redundant: Vec<Redundancy<'a>>,
}

impl<'a> Analysis<'a> {
    /// The most gaps, and the most conflicts, that are listed.
    pub const MOST_LISTED: usize = 1000;

    /// Whether every input is covered, and no two scenarios disagree on any.
    pub fn is_sound(&self) -> bool {
        self.gaps.is_empty() && self.conflicts.is_empty()
    }

    /// Inputs that no scenario matches, the widest first. Gaps may overlap.
    pub fn gaps(&self) -> &[Inputs<'a>] {
        &self.gaps
    }

    /// Whether some uncovered inputs are in none of the gaps listed.
    pub fn has_more_gaps(&self) -> bool {
        self.more_gaps
    }

    /// Pairs of scenarios that match the same inputs, and give one assertion both `00` and `01`.
    pub fn conflicts(&self) -> &[Disagreement<'a>] {
        &self.conflicts
    }

    /// Whether there are conflicts beyond those listed.
    pub fn has_more_conflicts(&self) -> bool {
        self.more_conflicts
    }

    /// Scenarios that can all be removed, and every input still gets the same assertions.
    pub fn redundant(&self) -> &[Redundancy<'a>] {
        &self.redundant
    }
}

/// The inputs in which some conditions have given values. The other conditions do not matter.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inputs<'a>(pub(super) Vec<(&'a Expression<'a>, bool)>);

impl<'a> Inputs<'a> {
    /// The conditions that matter, in file order, each with its value.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&'a Expression<'a>, bool)> {
        self.0.iter().copied()
    }

    /// The value of the condition with this id, if it matters.
    pub fn get(&self, id: &str) -> Option<bool> {
        self.iter()
            .find(|(condition, _)| condition.id() == id)
            .map(|(_, value)| value)
    }
}

/// Two scenarios that overlap, and give one assertion both `00` and `01`.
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

    /// The two in file order, each with the value that it asserts.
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

    /// Scenarios that are not redundant, and between them assert the same for all its inputs.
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
        let redundant: Vec<_> = self
            .redundant
            .iter()
            .map(|one| one.scenario.name())
            .collect();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("gaps", &self.gaps)?;
        map.serialize_entry("conflicts", &self.conflicts)?;
        map.serialize_entry("redundant", &redundant)?;
        let cuts = [
            ("more_gaps", self.more_gaps),
            ("more_conflicts", self.more_conflicts),
        ];
        for (key, _) in cuts.into_iter().filter(|(_, cut)| *cut) {
            map.serialize_entry(key, &true)?;
        }
        map.end()
    }
}

impl Serialize for Inputs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(
            self.iter()
                .map(|(condition, value)| (condition.id(), value)),
        )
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
