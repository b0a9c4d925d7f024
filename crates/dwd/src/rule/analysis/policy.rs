//! The search for gaps, conflicts and redundant scenarios in a rule with a hit policy.

use pipetab_core::Diagnostics;

use super::result::{Analysis, Inputs, Overlap, Restriction};
use super::search::{Remainder, Result, Work, find_gaps, find_redundant, live};
use super::zone::{Uncovered, Zone};
use crate::rule::decision::DecisionTable;
use crate::rule::declared::HitPolicy;
use crate::rule::logic::{Logic, Regions, beats};

/// The region for a sentence that has this value. Region 0 is false, and region 1 is true.
fn truth(value: bool) -> Regions {
    Regions::of(u32::from(value)..u32::from(value) + 1)
}

pub(super) struct PolicySearch<'a, 'w> {
    table: &'a DecisionTable<'a>,
    logic: &'w Logic,
    policy: HitPolicy,
    /// The possible regions of each fact. The axes come first, then an entry for each condition,
    /// which is used only if the condition is a sentence.
    possible: Vec<Regions>,
    /// The cases that each scenario matches, if there are any.
    zones: Vec<Option<Zone>>,
    work: &'w Work,
}

impl<'a, 'w> PolicySearch<'a, 'w> {
    pub(super) fn new(
        table: &'a DecisionTable<'a>,
        logic: &'w Logic,
        policy: HitPolicy,
        work: &'w Work,
    ) -> Result<Self> {
        let mut possible = Vec::from_iter(logic.axes.iter().map(|axis| axis.possible.clone()));
        possible.resize(possible.len() + logic.computed.len(), Regions::of(0..2));
        let mut zones = Vec::new();
        for requirements in &logic.requirements {
            let mut zone = Zone::default();
            for &(at, wanted) in requirements {
                zone = zone.confined(match &logic.computed[at] {
                    Some(computed) => (
                        computed.axis,
                        computed.narrow(&possible[computed.axis], wanted),
                    ),
                    None => (logic.axes.len() + at, truth(wanted)),
                });
            }
            // Charging this much makes the work limit bound the memory of all zones.
            work.spend(20 * zone.cost())?;
            zones.push((!zone.is_empty()).then_some(zone));
        }
        Ok(Self {
            table,
            logic,
            policy,
            possible,
            zones,
            work,
        })
    }

    pub(super) fn run(&self) -> Result<Analysis<'a>> {
        let (overlaps, more_conflicts) = self.overlaps()?;
        let substitutes = |scenario, kept: &[bool]| self.substitutes(scenario, kept);
        let example = |scenario: usize| Some(self.inputs(self.zones[scenario].as_ref()?));
        let redundant = find_redundant(self.table, &[&substitutes], example)?;
        let (gaps, more_gaps) = self.gaps()?;
        Ok(Analysis {
            gaps,
            more_gaps,
            conflicts: Vec::new(),
            overlaps,
            more_conflicts,
            redundant,
            warnings: Diagnostics::new(),
        })
    }

    fn inputs(&self, zone: &Zone) -> Inputs<'a> {
        let mut inputs = Inputs::default();
        let confined = zone.0.iter();
        for (fact, regions) in confined.filter(|(fact, own)| *own != self.possible[*fact]) {
            match self.logic.axes.get(*fact) {
                Some(axis) => inputs.restrictions.push(Restriction {
                    key: axis.key.clone(),
                    test: axis.describe(regions),
                }),
                None => {
                    let condition = &self.table.conditions()[fact - self.logic.axes.len()];
                    inputs.conditions.push((condition, regions.contains(1)));
                }
            }
        }
        inputs
    }

    /// The gaps, and whether there are more than those. A rule with defaults has none.
    fn gaps(&self) -> Result<(Vec<Inputs<'a>>, bool)> {
        if !self.logic.outputs.defaults.is_empty() {
            return Ok((Vec::new(), false));
        }
        let zones = live(&self.zones).map(|(_, zone)| zone).collect();
        let uncovered = Uncovered::new(Zone::default(), zones, &self.possible, self.work);
        let (mut gaps, more) = find_gaps(uncovered, |sample| self.widen(sample))?;
        gaps.sort_by_key(|gap| gap.0.len());
        Ok((gaps.iter().map(|gap| self.inputs(gap)).collect(), more))
    }

    /// Widens uncovered cases into as large a gap as it can, with one range for each ordered fact.
    /// Facts that do not matter are dropped first, so that the gap names few facts.
    fn widen(&self, mut gap: Zone) -> Result<Zone> {
        let first = |regions: &Regions| regions.iter().next().unwrap_or_default();
        for (_, regions) in &mut gap.0 {
            *regions = Regions::of(first(regions)..first(regions) + 1);
        }
        for only_to_free in [true, false] {
            for at in (0..gap.0.len()).rev() {
                let (fact, own) = gap.0.remove(at);
                let mut blocked = Vec::new();
                for (_, zone) in live(&self.zones) {
                    self.work.spend(zone.cost())?;
                    let wanted = zone.0.iter().find(|(other, _)| *other == fact);
                    if let Some((_, wanted)) = wanted.filter(|_| zone.overlaps(&gap)) {
                        blocked.extend_from_slice(wanted.ranges());
                    }
                }
                if blocked.is_empty() {
                    continue;
                }
                let clear = Regions::from_iter(blocked).complement();
                let axis = self.logic.axes.get(fact);
                let run = clear.around(first(&own)).cloned();
                let is_ordered = axis.is_some_and(|axis| axis.is_ordered_at(first(&own)));
                let regions = match run {
                    _ if only_to_free => own,
                    Some(run) if is_ordered => Regions::of(run),
                    _ => clear,
                };
                gap.0
                    .insert(at, (fact, regions.intersection(&self.possible[fact])));
            }
        }
        Ok(gap)
    }

    /// The pairs of scenarios that break the policy, and whether there are more than those.
    fn overlaps(&self) -> Result<(Vec<Overlap<'a>>, bool)> {
        let mut overlaps = Vec::new();
        if !matches!(self.policy, HitPolicy::Unique | HitPolicy::Any) {
            return Ok((overlaps, false));
        }
        let mut later = live(&self.zones);
        while let Some((first, one)) = later.next() {
            for (second, other) in later.clone() {
                self.work.spend(one.cost())?;
                let agree =
                    || self.policy == HitPolicy::Any && self.logic.outputs.agree(first, second);
                if !one.overlaps(other) || agree() {
                    continue;
                }
                if overlaps.len() == Analysis::MOST_LISTED {
                    return Ok((overlaps, true));
                }
                overlaps.push(Overlap {
                    scenarios: [first, second].map(|at| self.table.scenarios()[at]),
                    example: self.inputs(&one.intersection(other)),
                });
            }
        }
        Ok((overlaps, false))
    }

    /// The kept scenarios that together make `scenario` unnecessary wherever it matches.
    fn substitutes(&self, scenario: usize, kept: &[bool]) -> Result<Option<Vec<usize>>> {
        let Some(own) = &self.zones[scenario] else {
            return Ok(Some(Vec::new()));
        };
        let outputs = &self.logic.outputs;
        let (precedence, policy) = (&outputs.precedence, self.policy);
        match policy {
            HitPolicy::First | HitPolicy::Priority => self.cover(own, |other| {
                kept[other] && precedence[other] < precedence[scenario]
            }),
            HitPolicy::Any => self.cover(own, |other| {
                kept[other] && other != scenario && outputs.agree(scenario, other)
            }),
            HitPolicy::Min | HitPolicy::Max => {
                let mut all = Vec::new();
                // A scenario without values still keeps its cases from being a gap.
                let values = outputs.row(scenario).map(Some);
                for value in values.chain(outputs.row(scenario).next().is_none().then_some(None)) {
                    let is_as_good = |other| {
                        value.is_none_or(|value| {
                            !beats(policy, value, outputs.get(other, value.key))
                        })
                    };
                    match self.cover(own, |other| {
                        kept[other] && other != scenario && is_as_good(other)
                    })? {
                        Some(others) => all.extend(others),
                        None => return Ok(None),
                    }
                }
                all.sort_unstable();
                all.dedup();
                Ok(Some(all))
            }
            _ => Ok(None),
        }
    }

    /// Scenarios that `qualify` and together match every case of `zone`, if there are such.
    fn cover(&self, zone: &Zone, qualify: impl Fn(usize) -> bool) -> Result<Option<Vec<usize>>> {
        self.work.spend(self.zones.len() * zone.cost())?;
        let near = live(&self.zones).filter(|(at, other)| qualify(*at) && zone.overlaps(other));
        let (scenarios, zones): (Vec<_>, Vec<_>) = near.unzip();
        if let Some(at) = zones.iter().position(|other| self.holds(other, zone)) {
            return Ok(Some(vec![scenarios[at]]));
        }
        let left = Uncovered::new(zone.clone(), zones, &self.possible, self.work).sample()?;
        Ok(left.is_none().then_some(scenarios))
    }

    /// Whether every case of `inner` is in `outer`.
    fn holds(&self, outer: &Zone, inner: &Zone) -> bool {
        let own = |fact: usize| inner.get(fact).unwrap_or(&self.possible[fact]);
        outer
            .0
            .iter()
            .all(|(fact, regions)| regions.covers(own(*fact)))
    }
}
