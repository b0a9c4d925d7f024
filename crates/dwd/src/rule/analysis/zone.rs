//! Zones: sets of cases in which each fact is confined to some of its regions. The search here
//! finds what is left of one zone when others are taken away.

use std::collections::BTreeMap;

use super::search::{Remainder, Result, Work};
use crate::rule::logic::Regions;

/// The regions that some facts are confined to, sorted by fact. Any other fact may have any value.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Zone(pub(super) Vec<(usize, Regions)>);

/// The cost in steps of allocating a list, apart from filling it.
const ALLOCATION: usize = 30;

impl Zone {
    pub(super) fn get(&self, fact: usize) -> Option<&Regions> {
        let at = self.0.binary_search_by_key(&fact, |(own, _)| *own).ok()?;
        Some(&self.0[at].1)
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        let fits = |(fact, own): &(usize, Regions)| {
            other.get(*fact).is_none_or(|theirs| theirs.overlaps(own))
        };
        self.0.iter().all(fits)
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        other.0.iter().cloned().fold(self.clone(), Self::confined)
    }

    /// The cases of this zone in which `fact` is in `regions`.
    pub(super) fn confined(mut self, (fact, regions): (usize, Regions)) -> Self {
        match self.0.binary_search_by_key(&fact, |(own, _)| *own) {
            Ok(at) => self.0[at].1 = self.0[at].1.intersection(&regions),
            Err(at) => self.0.insert(at, (fact, regions)),
        }
        self
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.iter().any(|(_, regions)| regions.is_empty())
    }

    pub(super) fn cost(&self) -> usize {
        let ranges = self.0.iter().map(|(_, regions)| regions.ranges().len() + 2);
        2 * ranges.sum::<usize>() + 1
    }
}

/// A search for the cases of one zone that lie in none of some others.
///
/// It splits the cases on the fact that most zones depend on, and never tries them one by one.
pub(super) struct Uncovered<'a> {
    /// For each fact, the regions that it can be in.
    possible: &'a [Regions],
    zones: Vec<&'a Zone>,
    /// The zones added by `take_away`. They are excluded just as `zones` are.
    found: Vec<Zone>,
    pending: Vec<Part>,
    work: &'a Work,
}

#[derive(Clone)]
struct Part {
    cases: Zone,
    /// Those of the first `seen` zones that may overlap `cases`.
    near: Vec<usize>,
    seen: usize,
}

enum Verdict {
    Covered,
    Clear,
    Split(usize, Regions),
}

impl<'a> Uncovered<'a> {
    pub(super) fn new(
        whole: Zone,
        zones: Vec<&'a Zone>,
        possible: &'a [Regions],
        work: &'a Work,
    ) -> Self {
        let whole = Part {
            cases: whole,
            near: Vec::new(),
            seen: 0,
        };
        Self {
            possible,
            zones,
            found: Vec::new(),
            pending: vec![whole],
            work,
        }
    }

    fn zone(&self, at: usize) -> &Zone {
        let given = self.zones.get(at).copied();
        given.unwrap_or_else(|| &self.found[at - self.zones.len()])
    }

    fn regions<'s>(&'s self, cases: &'s Zone, fact: usize) -> &'s Regions {
        cases.get(fact).unwrap_or(&self.possible[fact])
    }

    /// Shrinks the part. If it sticks out of a zone along only one fact, that zone's regions are
    /// removed from that fact. This repeats until no such zone is left.
    fn narrow(&self, part: &mut Part) -> Result<Verdict> {
        loop {
            // For each fact: its weight as the one to split on, and the regions that one zone needs
            // of it.
            let mut weights: BTreeMap<usize, (f64, &Regions)> = BTreeMap::new();
            let (mut narrowed, mut exits) = (false, Vec::new());
            for at in std::mem::take(&mut part.near) {
                let zone = self.zone(at);
                self.work.spend(4 * zone.cost())?;
                let own = |fact: &usize| self.regions(&part.cases, *fact);
                let overlaps = |(fact, wanted): &(usize, Regions)| wanted.overlaps(own(fact));
                if !zone.0.iter().all(overlaps) {
                    continue;
                }
                let is_exit = |(fact, wanted): &&(usize, Regions)| !wanted.covers(own(fact));
                exits.clear();
                exits.extend(zone.0.iter().filter(is_exit));
                match exits[..] {
                    [] => return Ok(Verdict::Covered),
                    [(fact, wanted)] => {
                        self.work.spend(ALLOCATION + 8 * own(fact).ranges().len())?;
                        let rest = (*fact, own(fact).without(wanted));
                        part.cases = std::mem::take(&mut part.cases).confined(rest);
                        narrowed = true;
                    }
                    _ => {
                        part.near.push(at);
                        // An exit is a fact along which the part sticks out of the zone. A zone
                        // with few exits adds more weight, but a fact shared by all zones gathers
                        // most.
                        let weight = 1.0 / (exits.len() * exits.len()) as f64;
                        for (fact, wanted) in &exits {
                            weights.entry(*fact).or_insert((0.0, wanted)).0 += weight;
                        }
                    }
                }
            }
            if !narrowed {
                let heaviest = weights.into_iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0));
                return Ok(heaviest.map_or(Verdict::Clear, |(fact, (_, wanted))| {
                    Verdict::Split(fact, self.regions(&part.cases, fact).intersection(wanted))
                }));
            }
        }
    }
}

impl Remainder for Uncovered<'_> {
    type Cases = Zone;

    fn sample(&mut self) -> Result<Option<Zone>> {
        while let Some(mut part) = self.pending.pop() {
            let count = self.zones.len() + self.found.len();
            part.near
                .extend(std::mem::replace(&mut part.seen, count)..count);
            match self.narrow(&mut part)? {
                Verdict::Covered => {}
                Verdict::Clear => {
                    self.pending.push(part.clone());
                    return Ok(Some(part.cases));
                }
                Verdict::Split(fact, inside) => {
                    self.work
                        .spend(ALLOCATION * part.cases.cost() + part.near.len())?;
                    let outside = self.regions(&part.cases, fact).without(&inside);
                    for regions in [inside, outside] {
                        let mut half = part.clone();
                        half.cases = half.cases.confined((fact, regions));
                        self.pending.push(half);
                    }
                }
            }
        }
        Ok(None)
    }

    fn take_away(&mut self, zone: &Zone) -> Result<()> {
        self.found.push(zone.clone());
        Ok(())
    }
}
