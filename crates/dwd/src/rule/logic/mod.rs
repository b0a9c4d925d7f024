//! What a decision table means, worked out once for evaluating, analysing and testing it.

mod axis;
mod outputs;
mod regions;

use std::collections::HashSet;

use indexmap::IndexMap;
use pipetab_core::plumbing::quote;
use pipetab_core::{Diagnostic, Diagnostics};
use pipetab_feel::plumbing::{Literal, Test};

use super::decision::DecisionTable;
use super::declared::{Declared, Heading, HitPolicy};
use super::label::{Check, Comparison, check_condition, check_json};
use crate::codes;
use crate::file::{Mark, Truth};

pub(crate) use axis::{Axis, boolean_of};
pub(crate) use outputs::{OutputTable, OutputValue, beats};
pub(crate) use regions::Regions;

#[derive(Debug, Clone)]
pub(crate) struct Logic {
    pub(crate) declared: Declared,
    pub(crate) axes: Vec<Axis>,
    /// For each condition, how it is computed, unless it is a sentence.
    pub(crate) computed: Vec<Option<Computed>>,
    /// For each scenario, the conditions whose cell is `00` or `01`, each with that value.
    pub(crate) requirements: Vec<Vec<(usize, bool)>>,
    pub(crate) outputs: OutputTable,
    /// The diagnostics. If there are errors, the other fields hold only what could be understood.
    pub(crate) found: Diagnostics,
}

#[derive(Debug, Clone)]
pub(crate) struct Computed {
    pub(crate) comparison: Comparison,
    pub(crate) axis: usize,
    /// Where on its axis it is true.
    pub(crate) regions: Regions,
}

impl Computed {
    /// Those of `regions` in which it has the value `wanted`.
    pub(crate) fn narrow(&self, regions: &Regions, wanted: bool) -> Regions {
        if wanted {
            regions.intersection(&self.regions)
        } else {
            regions.without(&self.regions)
        }
    }
}

/// The value of a cell that is `00` or `01`. Any other mark gives `None`.
pub(crate) fn side(mark: Mark) -> Option<bool> {
    match mark.truth()? {
        Truth::True => Some(true),
        Truth::False => Some(false),
        Truth::Unknown | Truth::Both => None,
    }
}

/// The declared values of one fact, and its comparisons by their positions.
type Uses<'a> = (Option<&'a Test>, Vec<(usize, Comparison, Test)>);

impl DecisionTable<'_> {
    /// Checks that the rule can run as its author meant. An error means that
    /// [`evaluator`](crate::Document::evaluator) refuses the rule. A warning points out, for
    /// example, a label that looks like a comparison but will not be computed.
    pub fn check(&self) -> Diagnostics {
        Logic::new(self).found
    }
}

impl Logic {
    pub(crate) fn new(table: &DecisionTable<'_>) -> Self {
        let mut found = Diagnostics::new();
        let declared = Declared::read(table.metadata(), codes::INVALID_DECISION, &mut found);
        let mut requirements = vec![Vec::new(); table.scenarios().len()];
        for (at, condition) in table.conditions().iter().enumerate() {
            found.extend(check_condition(condition.row, None));
            for &(scenario, cell) in &condition.cells {
                requirements[scenario].extend(side(cell.value()).map(|wanted| (at, wanted)));
            }
        }
        let assertions = table.assertions().iter();
        found.extend(assertions.filter_map(|assertion| check_json(assertion.row, None)));
        let mut logic = Self {
            outputs: OutputTable::new(table, &declared, &mut found),
            declared: declared.clone(),
            axes: Vec::new(),
            computed: vec![None; table.conditions().len()],
            requirements,
            found,
        };
        let uses = uses(table, &declared);
        // Without a hit policy, a key that is compared with any string may be any text.
        let mut lenient = HashSet::new();
        for (_, comparison, _) in uses.values().flat_map(|(_, all)| all) {
            let is_string = matches!(&comparison.check, Check::Simple(simple) if simple.is_string);
            if is_string && declared.policy.is_none() {
                lenient.insert(comparison.key.clone());
            }
        }
        for ((key, _), uses) in uses {
            logic.add_axis(&key, uses, lenient.contains(&key), table);
        }
        logic
    }

    /// Like `new`, but fails if the rule cannot be run.
    pub(crate) fn runnable(table: &DecisionTable<'_>) -> Result<Self, Diagnostics> {
        let logic = Self::new(table);
        if logic.found.has_errors() {
            return Err(logic.found);
        }
        Ok(logic)
    }

    pub(crate) fn policy(&self) -> Option<HitPolicy> {
        self.declared.policy
    }

    fn add_axis(
        &mut self,
        key: &str,
        (declared, uses): Uses<'_>,
        is_lenient: bool,
        table: &DecisionTable<'_>,
    ) {
        let tests = Vec::from_iter(uses.iter().map(|(.., test)| test));
        let mut axis = Axis::new(key, &tests, declared, is_lenient);
        if let ([one, other, ..], Some((at, ..))) =
            (&Vec::from_iter(axis.ordered_kinds())[..], uses.last())
        {
            let (key, one, other) = (quote(key), one.noun(), other.noun());
            let message = format!("{key} is ordered both as {one} and as {other}");
            let code = self
                .policy()
                .map_or(codes::NOT_COMPUTED, |_| codes::INVALID_DECISION);
            let mixed =
                Diagnostic::new(code, message).at(table.conditions()[*at].row.label_place());
            self.found
                .push(mixed.with_help("write all its bounds in one way"));
        }
        for (at, comparison, test) in uses {
            let is_foreign = |value: &&Literal<'_>| declared.is_some_and(|all| !all.holds(value));
            if let Some(value) = test.listed().find(is_foreign) {
                let (value, key) = (quote(&value.as_operand()), quote(key));
                let message = format!("{value} is not among the declared values of {key}");
                let warning = Diagnostic::new(codes::UNDECLARED_VALUE, message)
                    .at(table.conditions()[at].row.label_place());
                self.found
                    .push(warning.with_help("no fact can have it; correct it, or declare it"));
            }
            axis.conditions.push(at);
            self.computed[at] = Some(Computed {
                comparison,
                axis: self.axes.len(),
                regions: axis.regions(&test),
            });
        }
        self.axes.push(axis);
    }
}

/// The uses of each key. Without a hit policy, two times are equal only if they are spelled alike,
/// so such comparisons get a separate axis that treats them as text.
fn uses<'a>(
    table: &DecisionTable<'_>,
    declared: &'a Declared,
) -> IndexMap<(String, bool), Uses<'a>> {
    let mut uses: IndexMap<_, Uses<'_>> = IndexMap::new();
    for column in &declared.columns {
        if let Heading::If(key) = &column.heading {
            let (values, _) = uses.entry((key.clone(), false)).or_default();
            *values = values.or(column.values.as_ref());
        }
    }
    for (at, condition) in table.conditions().iter().enumerate() {
        let Some(Ok(comparison)) = Comparison::parse(condition.label()) else {
            continue;
        };
        let by_spelling = declared.policy.is_none() && comparison.equates_times();
        let test = match &comparison.check {
            Check::Simple(simple) if by_spelling => {
                Test::comparing(simple.operator, Literal::text(simple.value.text.clone()))
            }
            _ => comparison.test(),
        };
        let (_, all) = uses
            .entry((comparison.key.clone(), by_spelling))
            .or_default();
        all.push((at, comparison, test));
    }
    uses
}
