//! Gaps, conflicts and redundant scenarios.
//!
//! A scenario is a [`cube`] of inputs, so each question is whether some cubes cover another. That
//! is put to a SAT [`solver`], and never answered by trying every input.

mod cube;
mod impossible;
mod result;
mod search;
mod solver;
mod work;

pub use result::{Analysis, Disagreement, Inputs, Redundancy};
pub use work::WorkLimitError;

use crate::DecisionTable;
use search::Search;
use work::Work;

impl<'a> DecisionTable<'a> {
    /// The steps that [`analyze`](Self::analyze) may take: some seconds of work.
    pub const WORK_LIMIT: u64 = 2_000_000_000;

    /// Finds the inputs that no scenario covers, the scenarios that disagree, and those that are
    /// not needed.
    ///
    /// Each condition is true or false. Comparisons of one key are not independent, so inputs such
    /// as both `age < 12` and `age ≥ 65` are left out.
    ///
    /// ```
    /// # let rule: dwd::Document = "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0.0|
    /// # |INDEX|DATA|1|\n|W1.1|A|1|\n|W2.1|Input Condition|1|\n|W3.1|is a resident|1|
    /// # |T_W1.1_W2.1_W3.1|01|1|\n".parse()?;
    /// // The only scenario needs `W3.1` to be true.
    /// let table = rule.decision_table()?;
    /// let analysis = table.analyze()?;
    /// assert_eq!(analysis.gaps()[0].get("W3.1"), Some(false));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If that takes more than [`WORK_LIMIT`](Self::WORK_LIMIT) steps.
    pub fn analyze(&self) -> Result<Analysis<'_>, WorkLimitError> {
        self.analyze_within(Self::WORK_LIMIT)
    }

    /// Does the same within another limit. Steps are counted, not timed, so the outcome is the same
    /// on every machine.
    ///
    /// # Errors
    ///
    /// If it takes more than `steps`.
    pub fn analyze_within(&self, steps: u64) -> Result<Analysis<'_>, WorkLimitError> {
        let work = Work::new(steps);
        let search = Search::new(self, &work)?;
        let (conflicts, more_conflicts) = search.conflicts()?;
        let redundant = search.redundant()?;
        let (gaps, more_gaps) = search.gaps()?;
        Ok(Analysis {
            gaps,
            more_gaps,
            conflicts,
            more_conflicts,
            redundant,
        })
    }
}
