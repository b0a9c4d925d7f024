//! The search for gaps, conflicts and redundant scenarios in a table without a hit policy.

use std::collections::BTreeSet;

use pipetab_core::plumbing::{option, quote};
use pipetab_core::{Diagnostic, Diagnostics, message};

use super::cube::{Cube, Unmatched};
use super::impossible;
use super::result::{Analysis, Disagreement, Inputs};
use super::search::{Remainder, Result, Work, find_gaps, find_redundant, live};
use crate::codes;
use crate::file::{Mark, Truth};
use crate::rule::decision::DecisionTable;
use crate::rule::label::assignment;
use crate::rule::logic::{Logic, OutputTable, OutputValue, side};

pub(super) struct ConditionSearch<'a, 'w> {
    table: &'a DecisionTable<'a>,
    logic: &'w Logic,
    /// The inputs that each scenario matches; `None` where no facts can give any of them.
    matches: Vec<Option<Cube>>,
    /// What each scenario asserts: the position of the assertion, and its value.
    asserts: Vec<Vec<(usize, Truth)>>,
    impossible: Vec<Cube>,
    work: &'w Work,
}

impl<'a, 'w> ConditionSearch<'a, 'w> {
    pub(super) fn new(
        table: &'a DecisionTable<'a>,
        logic: &'w Logic,
        work: &'w Work,
    ) -> Result<Self> {
        let cubes = logic.requirements.iter().cloned().map(Cube);
        let mut asserts = vec![Vec::new(); cubes.len()];
        for (at, assertion) in table.assertions().iter().enumerate() {
            for &(scenario, cell) in &assertion.cells {
                asserts[scenario].extend(cell.value().truth().map(|value| (at, value)));
            }
        }
        let impossible = impossible::cubes(logic, work)?;
        let mut search = Self {
            table,
            logic,
            matches: Vec::new(),
            asserts,
            impossible,
            work,
        };
        for cube in cubes {
            let possible = search.is_possible(&cube)?;
            search.matches.push(possible.then_some(cube));
        }
        Ok(search)
    }

    pub(super) fn run(&self) -> Result<Analysis<'a>> {
        let (conflicts, more_conflicts) = self.conflicts()?;
        // Scenarios that a single other one covers are removed first, so a general scenario is kept
        // in preference to the special cases that add up to it.
        let alone = |scenario, kept: &[bool]| self.substitutes(scenario, kept, false);
        let jointly = |scenario, kept: &[bool]| self.substitutes(scenario, kept, true);
        let example = |scenario: usize| Some(self.inputs(self.matches[scenario].as_ref()?));
        let redundant = find_redundant(self.table, &[&alone, &jointly], example)?;
        let (gaps, more_gaps) = self.gaps()?;
        let mut warnings = Diagnostics::new();
        self.warn_of_empty_scenarios(&mut warnings);
        // The findings are complete, so reaching the work limit here only loses some warnings.
        let _ = self.warn_of_rivals(&mut warnings);
        Ok(Analysis {
            gaps,
            more_gaps,
            conflicts,
            overlaps: Vec::new(),
            more_conflicts,
            redundant,
            warnings,
        })
    }

    fn warn_of_empty_scenarios(&self, warnings: &mut Diagnostics) {
        let table = self.table;
        let mut is_empty = vec![true; table.scenarios().len()];
        for expression in table.conditions().iter().chain(table.assertions()) {
            for &(scenario, _) in &expression.cells {
                is_empty[scenario] = false;
            }
        }
        for (scenario, is_empty) in table.scenarios().iter().zip(is_empty) {
            if is_empty {
                let name = quote(scenario.name());
                let message =
                    format!("scenario {name} has no cells, so it always matches and hides any gap");
                let warning =
                    Diagnostic::new(codes::HIDDEN_GAPS, message).at(scenario.row.label_place());
                warnings.push(warning.with_help("remove it, or give it its outputs"));
            }
        }
    }

    /// Warns of two scenarios that match together and give one key different values.
    fn warn_of_rivals(&self, warnings: &mut Diagnostics) -> Result<()> {
        let (outputs, scenarios) = (&self.logic.outputs, self.table.scenarios());
        let mut keys = BTreeSet::new();
        for assertion in self.table.assertions() {
            if let Some((key, _)) = assignment(assertion.label()) {
                keys.extend(outputs.keys.get_index_of(&key));
            }
        }
        let mut later = live(&self.matches);
        while let Some((first, one)) = later.next()
            && !keys.is_empty()
            && warnings.omitted() == 0
        {
            for (second, other) in later.clone() {
                let steps = outputs.row(first).count() * outputs.row(second).count() + 1;
                self.work.spend(steps)?;
                if let Some((own, theirs)) = rivals(outputs, &keys, first, second)
                    && self.overlap(one, other)?.is_some()
                {
                    let [one, other] = [first, second].map(|at| quote(scenarios[at].name()));
                    let key = quote(outputs.name(own.key));
                    let (own, theirs) = (quote(&own.text()), quote(&theirs.text()));
                    let message = format!(
                        "scenarios {one} and {other} can both match, and give {key} the values {own} and {theirs}"
                    );
                    let help = message![
                        "keep them apart, or say which holds by converting with ",
                        option("hit_policy")
                    ];
                    let warning = Diagnostic::new(codes::RIVAL_OUTPUTS, message).with_help(help);
                    warnings.push(warning.at(scenarios[second].row.label_place()));
                }
            }
        }
        Ok(())
    }

    fn is_possible(&self, cube: &Cube) -> Result<bool> {
        self.work
            .spend(self.impossible.len() * 4 + self.logic.axes.len())?;
        let holds = |&(condition, value): &_| cube.get(condition) == Some(value);
        let is_excluded = self.impossible.iter().any(|cube| cube.0.iter().all(holds));
        Ok(!is_excluded && impossible::has_regions(self.logic, cube))
    }

    /// The possible inputs of `whole` that are in none of `cubes`.
    fn remainder<'r>(
        &'r self,
        whole: &'r Cube,
        cubes: impl IntoIterator<Item = &'r Cube>,
    ) -> Result<Unmatched<'r>> {
        let mut remainder = Unmatched::new(whole, self.work)?;
        for cube in cubes.into_iter().chain(&self.impossible) {
            remainder.take_away(cube)?;
        }
        Ok(remainder)
    }

    fn inputs(&self, cube: &Cube) -> Inputs<'a> {
        let condition = |&(at, value): &(usize, bool)| (&self.table.conditions()[at], value);
        Inputs {
            conditions: cube.0.iter().map(condition).collect(),
            restrictions: Vec::new(),
        }
    }

    /// The gaps, and whether there are more than those.
    fn gaps(&self) -> Result<(Vec<Inputs<'a>>, bool)> {
        let everything = Cube::default();
        let remainder = self.remainder(&everything, self.matches.iter().flatten())?;
        let (mut gaps, more) = find_gaps(remainder, |sample| self.widen(sample))?;
        gaps.sort_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0)));
        Ok((gaps.iter().map(|gap| self.inputs(gap)).collect(), more))
    }

    /// Widens an uncovered input into a gap, by dropping each condition that is not needed to keep
    /// it uncovered.
    fn widen(&self, Cube(mut gap): Cube) -> Result<Cube> {
        gap.retain(|(condition, _)| *condition < self.table.conditions().len());
        // For each scenario, how many of the gap's conditions still keep it from matching the gap.
        let mut apart = vec![0_usize; self.matches.len()];
        let keeps_out = |(condition, value): (usize, bool)| {
            let cells = self.table.conditions()[condition].cells.iter();
            let opposed = cells.filter(move |(at, cell)| {
                side(cell.value()) == Some(!value) && self.matches[*at].is_some()
            });
            opposed.map(|(scenario, _)| *scenario)
        };
        for &literal in &gap {
            self.work
                .spend(3 * self.table.conditions()[literal.0].cells.len() + 1)?;
            keeps_out(literal).for_each(|scenario| apart[scenario] += 1);
        }
        gap.retain(|&literal| {
            let needed = keeps_out(literal).any(|scenario| apart[scenario] == 1);
            if !needed {
                keeps_out(literal).for_each(|scenario| apart[scenario] -= 1);
            }
            needed
        });
        Ok(Cube(gap))
    }

    /// The pairs of scenarios that disagree, and whether there are more than those.
    fn conflicts(&self) -> Result<(Vec<Disagreement<'a>>, bool)> {
        let mut conflicts = Vec::new();
        for assertion in self.table.assertions() {
            let sides = assertion.cells.iter().filter_map(|&(at, cell)| {
                Some((at, side(cell.value())?, self.matches[at].as_ref()?))
            });
            let sides: Vec<_> = sides.collect();
            for (n, &(first, first_side, first_cube)) in sides.iter().enumerate() {
                self.work.spend(sides.len() - n)?;
                for &(second, _, second_cube) in
                    sides[n..].iter().filter(|(_, side, _)| *side != first_side)
                {
                    let Some(both) = self.overlap(first_cube, second_cube)? else {
                        continue;
                    };
                    if conflicts.len() == Analysis::MOST_LISTED {
                        return Ok((conflicts, true));
                    }
                    let scenarios = [first, second].map(|at| self.table.scenarios()[at]);
                    conflicts.push(Disagreement {
                        assertion,
                        scenarios,
                        first_side,
                        example: self.inputs(&both),
                    });
                }
            }
        }
        Ok((conflicts, false))
    }

    fn overlap(&self, first: &Cube, second: &Cube) -> Result<Option<Cube>> {
        self.work.spend(first.cost() + second.cost())?;
        if !first.overlaps(second) {
            return Ok(None);
        }
        let both = first.intersection(second);
        Ok(self.is_possible(&both)?.then_some(both))
    }

    /// The kept scenarios that match everything `scenario` matches, and assert the same there.
    /// Unless `jointly` is set, one scenario must do so alone.
    fn substitutes(
        &self,
        scenario: usize,
        kept: &[bool],
        jointly: bool,
    ) -> Result<Option<Vec<usize>>> {
        let Some(own) = &self.matches[scenario] else {
            return Ok(Some(Vec::new()));
        };
        let mut neighbours = Vec::new();
        for other in (0..kept.len()).filter(|&other| other != scenario && kept[other]) {
            self.work.spend(own.cost())?;
            if let Some(cube) = &self.matches[other]
                && cube.overlaps(own)
            {
                neighbours.push((other, cube));
            }
        }
        let wanted = &self.asserts[scenario];
        self.work
            .spend(neighbours.len() * (wanted.len() + own.cost()))?;
        let gives = |other: usize, &(at, value): &(usize, Truth)| {
            self.table.assertions()[at].value(other) == Some(Mark::Truth(value))
        };
        if !jointly {
            let mut alone = neighbours.iter().filter(|(other, cube)| {
                cube.contains(own) && wanted.iter().all(|one| gives(*other, one))
            });
            return Ok(alone.next().map(|(other, _)| vec![*other]));
        }
        let mut needed = BTreeSet::new();
        // A scenario that asserts nothing still keeps its inputs from being a gap.
        let nothing = wanted.is_empty().then_some(None);
        for assertion in wanted.iter().map(Some).chain(nothing) {
            let agrees = |(other, _): &(usize, _)| assertion.is_none_or(|one| gives(*other, one));
            let (others, cubes): (Vec<_>, Vec<_>) =
                neighbours.iter().copied().filter(agrees).unzip();
            if others.is_empty() || self.remainder(own, cubes)?.sample()?.is_some() {
                return Ok(None);
            }
            needed.extend(others);
        }
        Ok(Some(Vec::from_iter(needed)))
    }
}

/// Two values of one of `keys`, each of which only one of the two scenarios gives.
fn rivals<'o>(
    outputs: &'o OutputTable,
    keys: &BTreeSet<usize>,
    first: usize,
    second: usize,
) -> Option<(&'o OutputValue, &'o OutputValue)> {
    let lacks = |scenario, value| outputs.row(scenario).all(|given| given != value);
    for own in outputs.row(first) {
        let is_rival = |theirs: &&'o OutputValue| theirs.key == own.key && lacks(first, *theirs);
        if keys.contains(&own.key)
            && lacks(second, own)
            && let Some(theirs) = outputs.row(second).find(is_rival)
        {
            return Some((own, theirs));
        }
    }
    None
}
