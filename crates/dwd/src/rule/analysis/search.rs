//! What the two analysers share: the limit on work, and the loops over gaps and redundancy.

use std::cell::Cell;

use super::result::{Analysis, Inputs, Redundancy};
use crate::rule::decision::DecisionTable;

pub(super) type Result<T> = std::result::Result<T, WorkLimitError>;

/// The table could not be analysed within the work limit. There are no partial results.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the table is too hard to analyse within the work limit of {limit} steps")]
pub struct WorkLimitError {
    limit: u64,
}

/// Counts steps, each about the cost of comparing two cells. Finding a gap is NP-complete, so some
/// tables are too hard to analyse.
#[derive(Debug)]
pub(super) struct Work {
    limit: u64,
    done: Cell<u64>,
}

impl Work {
    pub(super) fn new(limit: u64) -> Self {
        Self {
            limit,
            done: Cell::new(0),
        }
    }

    pub(super) fn spend(&self, steps: usize) -> Result<()> {
        self.done.set(self.done.get().saturating_add(steps as u64));
        if self.done.get() <= self.limit {
            Ok(())
        } else {
            Err(self.too_hard())
        }
    }

    pub(super) fn too_hard(&self) -> WorkLimitError {
        WorkLimitError { limit: self.limit }
    }
}

/// The cases that no scenario matches, and that have not been taken away.
pub(super) trait Remainder {
    /// A set of cases.
    type Cases;

    /// Finds some of them. The next call may give the same ones unless they are taken away.
    fn sample(&mut self) -> Result<Option<Self::Cases>>;

    fn take_away(&mut self, cases: &Self::Cases) -> Result<()>;
}

/// The gaps, and whether there are more than those. `widen` makes a gap of a sample.
pub(super) fn find_gaps<R: Remainder>(
    mut remainder: R,
    widen: impl Fn(R::Cases) -> Result<R::Cases>,
) -> Result<(Vec<R::Cases>, bool)> {
    let mut gaps = Vec::new();
    while let Some(sample) = remainder.sample()? {
        if gaps.len() == Analysis::MOST_LISTED {
            return Ok((gaps, true));
        }
        let gap = widen(sample)?;
        remainder.take_away(&gap)?;
        gaps.push(gap);
    }
    Ok((gaps, false))
}

/// Takes a scenario and a flag for each that is kept, and finds kept ones that make it unnecessary.
type FindSubstitutes<'s> = &'s dyn Fn(usize, &[bool]) -> Result<Option<Vec<usize>>>;

/// Scenarios that can all be removed together without changing the outcome of any case.
///
/// Each of the `searches` in turn removes what it can, starting at the last scenario, so the later
/// of two equal scenarios is removed. `example` gives the inputs that a scenario matches.
pub(super) fn find_redundant<'a>(
    table: &DecisionTable<'a>,
    searches: &[FindSubstitutes<'_>],
    example: impl Fn(usize) -> Option<Inputs<'a>>,
) -> Result<Vec<Redundancy<'a>>> {
    let scenarios = table.scenarios();
    let mut kept = vec![true; scenarios.len()];
    for search in searches {
        for scenario in (0..kept.len()).rev() {
            kept[scenario] = kept[scenario] && search(scenario, &kept)?.is_none();
        }
    }
    let mut redundant = Vec::new();
    for scenario in (0..kept.len()).filter(|&scenario| !kept[scenario]) {
        // Search again, since the first search may have named a scenario that was removed later.
        let mut covered_by = Vec::new();
        for search in searches {
            if let Some(others) = search(scenario, &kept)? {
                covered_by.extend(others.into_iter().map(|other| scenarios[other]));
                break;
            }
        }
        redundant.push(Redundancy {
            scenario: scenarios[scenario],
            covered_by,
            example: example(scenario),
        });
    }
    Ok(redundant)
}

/// Each scenario that can match, by its position, with the cases that it matches.
pub(super) fn live<C>(matches: &[Option<C>]) -> impl Iterator<Item = (usize, &C)> + Clone {
    let all = matches.iter().enumerate();
    all.filter_map(|(scenario, cases)| Some((scenario, cases.as_ref()?)))
}
