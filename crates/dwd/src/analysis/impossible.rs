//! Inputs that no facts can give, because their conditions compare the same key.
//!
//! Numbers and dates are taken to be dense: there is a value between any two. That may show a gap
//! between `≤ 11` and `≥ 12`, but never hides one. Ranges on a line have a common point if each two
//! do, so pairs are enough, but for `≤ c`, `≥ c` and `≠ c`, which take all three.

use std::cmp::Ordering::{self, Equal, Greater, Less};
use std::collections::BTreeMap;

use pipetab_core::plumbing::datetime::parse_date;

use super::cube::Cube;
use super::work::{Work, WorkLimitError};
use crate::Expression;
use crate::comparison::{Comparison, number};

/// The cost of an impossible cube, which is high enough to bound the memory of them all.
const STEPS_FOR_A_CUBE: usize = 2000;

type Condition = (usize, Comparison);

pub(super) fn cubes(
    conditions: &[Expression<'_>],
    work: &Work,
) -> Result<Vec<Cube>, WorkLimitError> {
    let mut by_key: BTreeMap<String, Vec<Condition>> = BTreeMap::new();
    for (at, condition) in conditions.iter().enumerate() {
        if let Some(Ok(comparison)) = Comparison::parse(condition.label()) {
            by_key
                .entry(comparison.key.clone())
                .or_default()
                .push((at, comparison));
        }
    }
    let mut cubes = Vec::new();
    for group in by_key.values() {
        for (i, first) in group.iter().enumerate() {
            for (j, second) in group.iter().enumerate().skip(i + 1) {
                work.spend(STEPS_FOR_A_CUBE)?;
                if let Some(stands) = stands(&first.1, &second.1) {
                    exclude([first, second], stands, &mut cubes);
                }
                let same_value = |other: &&Condition| order(&first.1, &other.1) == Some(Equal);
                for third in group[j + 1..]
                    .iter()
                    .filter(|_| same_value(&second))
                    .filter(same_value)
                {
                    work.spend(STEPS_FOR_A_CUBE)?;
                    exclude(
                        [first, second, third],
                        &[[Less; 3], [Equal; 3], [Greater; 3]],
                        &mut cubes,
                    );
                }
            }
        }
    }
    Ok(cubes)
}

/// How the values of two comparisons stand to each other, where that is known.
fn order(first: &Comparison, second: &Comparison) -> Option<Ordering> {
    let (a, b) = (&first.value, &second.value);
    let numbers = || Some(number(a)?.compare(&number(b)?));
    let dates = || Some(parse_date(a).ok()?.cmp(&parse_date(b).ok()?));
    (a == b).then_some(Equal).or_else(numbers).or_else(dates)
}

/// Every way in which one fact can stand to the values of two comparisons.
fn stands(first: &Comparison, second: &Comparison) -> Option<&'static [[Ordering; 2]]> {
    let is_boolean =
        |comparison: &Comparison| matches!(comparison.value.as_str(), "true" | "false");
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

/// Adds each combination of values that none of `stands` gives the conditions.
fn exclude<const N: usize>(
    conditions: [&Condition; N],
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
