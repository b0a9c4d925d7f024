//! Cubes: sets of inputs in which some conditions are fixed and the rest are free. The solver here
//! finds an input that lies outside a number of them.

use std::collections::BTreeMap;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, Var, lbool};

use super::search::{Remainder, Result, Work};

/// Conditions by position, in ascending order, each with the value that it must have.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Cube(pub(super) Vec<(usize, bool)>);

impl Cube {
    /// The value that it fixes a condition to.
    pub(super) fn get(&self, condition: usize) -> Option<bool> {
        let at = self.0.binary_search_by_key(&condition, |&(own, _)| own);
        Some(self.0[at.ok()?].1)
    }

    /// Each value that it fixes, paired with the value that `other` gives the same condition.
    fn beside<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (bool, Option<bool>)> {
        let mut theirs = other.0.iter().peekable();
        self.0.iter().map(move |&(condition, value)| {
            while theirs.next_if(|(own, _)| *own < condition).is_some() {}
            let same = theirs.next_if(|(own, _)| *own == condition);
            (value, same.map(|(_, value)| *value))
        })
    }

    /// Whether some input is in both.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.beside(other).all(|(own, theirs)| theirs != Some(!own))
    }

    /// Whether every input of `other` is in this.
    pub(super) fn contains(&self, other: &Self) -> bool {
        self.beside(other).all(|(own, theirs)| theirs == Some(own))
    }

    /// The inputs that are in both cubes. The cubes must overlap.
    pub(super) fn intersection(&self, other: &Self) -> Self {
        let mut literals = [&self.0[..], &other.0].concat();
        literals.sort_unstable();
        literals.dedup();
        Self(literals)
    }

    /// The steps that comparing it with another cube may take.
    pub(super) fn cost(&self) -> usize {
        self.0.len() + 1
    }
}

// What the solver's moves cost, in steps.
const SETTING_UP: usize = 10_000;
const LITERAL: usize = 40;
const DECISION: usize = 200;
const DEAD_END: usize = 10_000;

/// The inputs of one cube that are in none of the cubes taken away so far.
pub(super) struct Unmatched<'a> {
    whole: &'a Cube,
    solver: Solver<WorkCallbacks<'a>>,
    /// Only the conditions that matter get a variable.
    variables: BTreeMap<usize, Var>,
    work: &'a Work,
}

struct WorkCallbacks<'a>(&'a Work);

impl Callbacks for WorkCallbacks<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            // The solver calls `stop` next, which notices if the limit was reached.
            let _ = self.0.spend(DEAD_END);
        }
    }

    fn stop(&self) -> bool {
        self.0.spend(DECISION).is_err()
    }
}

impl<'a> Unmatched<'a> {
    pub(super) fn new(whole: &'a Cube, work: &'a Work) -> Result<Self> {
        work.spend(SETTING_UP)?;
        Ok(Self {
            whole,
            solver: Solver::new(SolverOpts::default(), WorkCallbacks(work)),
            variables: BTreeMap::new(),
            work,
        })
    }
}

impl Remainder for Unmatched<'_> {
    type Cases = Cube;

    fn take_away(&mut self, cube: &Cube) -> Result<()> {
        self.work.spend(cube.cost() + self.whole.cost())?;
        if !cube.overlaps(self.whole) {
            return Ok(());
        }
        self.work.spend(LITERAL * cube.cost())?;
        let mut clause = Vec::new();
        for &(condition, value) in &cube.0 {
            if self.whole.get(condition).is_none() {
                let entry = self.variables.entry(condition);
                let variable = entry.or_insert_with(|| self.solver.new_var_default());
                clause.push(Lit::new(*variable, !value));
            }
        }
        self.solver.add_clause_reuse(&mut clause);
        Ok(())
    }

    /// Finds a remaining input. It is given as values for the conditions that `whole` leaves free.
    fn sample(&mut self) -> Result<Option<Cube>> {
        let outcome = self.solver.solve_limited(&[]);
        if outcome == lbool::UNDEF {
            return Err(self.work.too_hard());
        }
        let value =
            |(&condition, &variable)| (condition, self.solver.value_var(variable) == lbool::TRUE);
        Ok((outcome == lbool::TRUE).then(|| Cube(self.variables.iter().map(value).collect())))
    }
}
