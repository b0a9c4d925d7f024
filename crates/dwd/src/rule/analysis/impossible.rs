//! Inputs that no facts can give, because their conditions compare the same key.
//!
//! Numbers and dates are treated as dense, so there is a value between any two. That may show a gap
//! between `≤ 11` and `≥ 12`, but never hides one.
//!
//! Ranges on a line have a common point if every two of them do, so it is enough to compare
//! conditions in pairs. The exception is `≤ c`, `≥ c` and `≠ c`, which contradict each other only
//! when all three hold.
//!
//! Pairs are not enough for lists, intervals and declared values. For those, each region of the
//! fact becomes an extra condition, numbered after the real ones, which decides all the comparisons
//! of that fact.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::BTreeMap;

use pipetab_feel::plumbing::Kind;

use super::cube::Cube;
use super::search::{Result, Work};
use crate::rule::label::{Check, Simple};
use crate::rule::logic::{Axis, Computed, Logic};

/// The cost in steps of one impossible cube. It is high so that the work limit also bounds their
/// memory.
const STEPS_FOR_A_CUBE: usize = 2000;

type Condition<'a> = (usize, &'a Simple);

fn comparisons<'a>(
    logic: &'a Logic,
    axis: &'a Axis,
) -> impl Iterator<Item = (usize, &'a Computed)> {
    let conditions = axis.conditions.iter();
    conditions.filter_map(|&at| Some((at, logic.computed[at].as_ref()?)))
}

fn is_beyond_pairs(logic: &Logic, axis: &Axis) -> bool {
    let is_test = |(_, own): (usize, &Computed)| matches!(own.comparison.check, Check::Test(_));
    axis.is_declared() || comparisons(logic, axis).any(is_test)
}

/// Whether each fact for which pairs are not enough has a region that satisfies `cube`.
pub(super) fn has_regions(logic: &Logic, cube: &Cube) -> bool {
    let is_beyond = |axis: &&Axis| is_beyond_pairs(logic, axis);
    logic.axes.iter().filter(is_beyond).all(|axis| {
        let mut left = axis.possible.clone();
        for (at, computed) in comparisons(logic, axis) {
            if let Some(wanted) = cube.get(at) {
                left = computed.narrow(&left, wanted);
            }
        }
        !left.is_empty()
    })
}

pub(super) fn cubes(logic: &Logic, work: &Work) -> Result<Vec<Cube>> {
    let (mut cubes, mut next) = (Vec::new(), logic.computed.len());
    let mut by_key: BTreeMap<&str, Vec<Condition<'_>>> = BTreeMap::new();
    for axis in &logic.axes {
        if !is_beyond_pairs(logic, axis) {
            let group = by_key.entry(&axis.key).or_default();
            for (at, computed) in comparisons(logic, axis) {
                if let Check::Simple(simple) = &computed.comparison.check {
                    group.push((at, simple));
                }
            }
            group.sort_by_key(|(at, _)| *at);
            continue;
        }
        let first = next;
        for region in axis.possible.iter() {
            for (at, computed) in comparisons(logic, axis) {
                work.spend(STEPS_FOR_A_CUBE)?;
                cubes.push(Cube(vec![
                    (at, !computed.regions.contains(region)),
                    (next, true),
                ]));
            }
            next += 1;
        }
        cubes.push(Cube((first..next).map(|region| (region, false)).collect()));
    }
    for group in by_key.values() {
        for (i, first) in group.iter().enumerate() {
            for (j, second) in group.iter().enumerate().skip(i + 1) {
                work.spend(STEPS_FOR_A_CUBE)?;
                if let Some(stands) = stands(first.1, second.1) {
                    exclude([first, second], stands, &mut cubes);
                }
                let same_value = |other: &&Condition<'_>| order(first.1, other.1) == Some(Equal);
                if !same_value(&second) {
                    continue;
                }
                for third in group[j + 1..].iter().filter(same_value) {
                    work.spend(STEPS_FOR_A_CUBE)?;
                    let stands = [[Less; 3], [Equal; 3], [Greater; 3]];
                    exclude([first, second, third], &stands, &mut cubes);
                }
            }
        }
    }
    Ok(cubes)
}

/// The order of the values of two comparisons, if it is known.
fn order(first: &Simple, second: &Simple) -> Option<Ordering> {
    let (a, b) = (&first.value, &second.value);
    let is_comparable = a.kind == b.kind && matches!(a.kind, Kind::Number | Kind::Date);
    // Without a hit policy, other values are known to be equal only if they are spelled alike.
    (is_comparable || a.text == b.text).then(|| a.cmp(b))
}

/// Every pair of orderings that one fact can have against the values of two comparisons.
fn stands(first: &Simple, second: &Simple) -> Option<&'static [[Ordering; 2]]> {
    let is_boolean = |comparison: &Simple| comparison.value.kind == Kind::Boolean;
    Some(match order(first, second) {
        Some(Equal) => &[[Less, Less], [Equal, Equal], [Greater, Greater]],
        Some(Less) => &[
            [Less, Less],
            [Equal, Less],
            [Greater, Less],
            [Greater, Equal],
            [Greater, Greater],
        ],
        Some(Greater) => &[
            [Less, Less],
            [Less, Equal],
            [Less, Greater],
            [Equal, Greater],
            [Greater, Greater],
        ],
        None if first.operator.orders() || second.operator.orders() => return None,
        // Only equality is asked, so `Less` stands for any other text.
        None if is_boolean(first) && is_boolean(second) => &[[Equal, Less], [Less, Equal]],
        None => &[[Equal, Less], [Less, Equal], [Less, Less]],
    })
}

/// Adds a cube for each combination of truth values that no ordering in `stands` can produce.
fn exclude<const N: usize>(
    conditions: [&Condition<'_>; N],
    stands: &[[Ordering; N]],
    cubes: &mut Vec<Cube>,
) {
    for combination in 0..1 << N {
        let value = |n: usize| combination >> n & 1 == 1;
        let gives = |stand: &[Ordering; N]| {
            (0..N).all(|n| conditions[n].1.operator.holds(stand[n]) == value(n))
        };
        if !stands.iter().any(gives) {
            cubes.push(Cube((0..N).map(|n| (conditions[n].0, value(n))).collect()));
        }
    }
}
