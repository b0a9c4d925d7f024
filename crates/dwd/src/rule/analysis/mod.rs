//! Gaps, conflicts and redundant scenarios.
//!
//! Without a hit policy, [`conditions`] takes each scenario for a [`cube`] of inputs, so each
//! question is whether some cubes cover another. A SAT solver answers that without trying every
//! input. A rule with a hit [`policy`] is analysed in terms of its facts instead, which can have
//! more than two values. The two share the loops in [`search`].

mod conditions;
mod cube;
mod impossible;
mod policy;
mod result;
mod search;
mod zone;

use self::conditions::ConditionSearch;
use self::policy::PolicySearch;
use self::search::Work;
use super::decision::DecisionTable;
use super::logic::Logic;

pub use result::{Analysis, Disagreement, Inputs, Overlap, Redundancy, Restriction};
pub use search::WorkLimitError;

impl<'a> DecisionTable<'a> {
    /// The number of steps that [`analyze`](Self::analyze) may take, which is some seconds of work.
    pub const WORK_LIMIT: u64 = 2_000_000_000;

    /// Finds the inputs that no scenario covers, the scenarios that disagree, and those that are
    /// not needed.
    ///
    /// Each condition is taken to be true or false. Comparisons of one key are not independent, so
    /// impossible inputs, such as both `age < 12` and `age ≥ 65`, are left out.
    ///
    /// The analysis follows the [hit policy](Self::hit_policy). If [`check`](Self::check) finds an
    /// error in a condition, that condition is treated as a sentence, which is simply true or
    /// false.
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
    /// Fails if the analysis takes more than [`WORK_LIMIT`](Self::WORK_LIMIT) steps.
    pub fn analyze(&self) -> Result<Analysis<'_>, WorkLimitError> {
        self.analyze_within(Self::WORK_LIMIT)
    }

    /// Like [`analyze`](Self::analyze), but with a limit of `steps`. Steps are counted, not timed,
    /// so the outcome is the same on every machine.
    ///
    /// # Errors
    ///
    /// Fails if the analysis takes more than `steps`.
    pub fn analyze_within(&self, steps: u64) -> Result<Analysis<'_>, WorkLimitError> {
        let (work, logic) = (Work::new(steps), Logic::new(self));
        match logic.policy() {
            Some(policy) => PolicySearch::new(self, &logic, policy, &work)?.run(),
            None => ConditionSearch::new(self, &logic, &work)?.run(),
        }
    }
}
