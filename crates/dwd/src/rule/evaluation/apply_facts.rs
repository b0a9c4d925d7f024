//! From facts to the truth value of each condition.

use pipetab_core::plumbing::{did_you_mean, quote};
use pipetab_core::{Diagnostic, Diagnostics};

use super::Evaluator;
use super::names::NameTarget;
use crate::codes;
use crate::file::Truth;
use crate::rule::facts::{Fact, FactContent, Facts, truth_of, word_for};
use crate::rule::listed;
use crate::rule::logic::{Axis, Computed, boolean_of};

/// What the facts of one case say. A comparison is worked out only when it is asked for.
#[derive(Debug)]
pub(super) struct Case {
    /// For each axis, the reading of its fact, if there is one.
    readings: Vec<Option<Reading>>,
    /// For each condition, its value so far and the name of the fact that gave it. It stays empty
    /// until some condition needs its own value, apart from the reading of its axis.
    settled: Vec<Option<(Truth, String)>>,
    /// Whether any fact is `both`.
    pub(super) has_both: bool,
}

#[derive(Debug, Clone, Copy)]
enum Reading {
    Region(u32),
    /// Unknown or both.
    Open(Truth),
}

impl Reading {
    /// The value that it gives a comparison on its axis.
    #[inline]
    fn truth(self, computed: &Computed) -> Truth {
        match self {
            Self::Region(region) => computed.regions.contains(region).into(),
            Self::Open(truth) => truth,
        }
    }
}

impl Evaluator<'_> {
    pub(super) fn settle(&self, facts: &Facts) -> Result<Case, Diagnostics> {
        let mut case = Case {
            readings: vec![None; self.logic.axes.len()],
            settled: Vec::new(),
            has_both: self.overrides.contains(&Some(Truth::Both)),
        };
        let mut found = None;
        for fact in facts.iter() {
            if let Err(error) = self.apply(fact, &mut case) {
                let found = found.get_or_insert_with(Diagnostics::new);
                found.push(error);
                // Stop once the list is full, since finding each place scans the whole line.
                if found.omitted() > 0 {
                    break;
                }
            }
        }
        found.map_or(Ok(case), Err)
    }

    /// The value of a condition, if an override or a fact gives it one.
    #[inline]
    pub(super) fn truth(&self, at: usize, case: &Case) -> Option<Truth> {
        let fixed = self.overrides.get(at).copied().flatten();
        let settled = || Some(case.settled.get(at)?.as_ref()?.0);
        fixed.or_else(settled).or_else(|| self.computed(at, case))
    }

    #[inline]
    fn computed(&self, at: usize, case: &Case) -> Option<Truth> {
        let computed = self.logic.computed[at].as_ref()?;
        Some(case.readings[computed.axis]?.truth(computed))
    }

    fn is_free(&self, at: usize) -> bool {
        self.overrides.get(at).is_none_or(Option::is_none)
    }

    fn apply(&self, fact: &Fact, case: &mut Case) -> Result<(), Diagnostic> {
        match self.names.get(fact.name()) {
            None => {}
            Some(NameTarget::Ambiguous(positions)) => return Err(self.ambiguous(fact, positions)),
            Some(NameTarget::Settles(positions)) => {
                for &at in positions.iter().filter(|&&at| self.is_free(at)) {
                    self.record(at, stated(fact)?, fact, case)?;
                }
            }
            Some(NameTarget::Feeds(axes)) => {
                for &axis in axes {
                    self.feed(axis, fact, case)?;
                }
            }
        }
        if matches!(fact.value, FactContent::Compound(_)) && self.names.is_parent(fact.name()) {
            for member in fact.members()? {
                self.apply(&member, case)?;
            }
        }
        Ok(())
    }

    fn feed(&self, position: usize, fact: &Fact, case: &mut Case) -> Result<(), Diagnostic> {
        let axis = &self.logic.axes[position];
        let free = || axis.conditions.iter().filter(|&&at| self.is_free(at));
        if axis.is_idle() || !axis.conditions.is_empty() && free().next().is_none() {
            return Ok(());
        }
        let reading = self.read(axis, fact)?;
        case.has_both |= matches!(reading, Reading::Open(Truth::Both));
        if case.readings[position].is_none() && case.settled.is_empty() {
            case.readings[position] = Some(reading);
            return Ok(());
        }
        for &at in free() {
            if let Some(computed) = &self.logic.computed[at] {
                self.record(at, reading.truth(computed), fact, case)?;
            }
        }
        Ok(())
    }

    fn read(&self, axis: &Axis, fact: &Fact) -> Result<Reading, Diagnostic> {
        let refuse = |given: &str, help: String| {
            let message = match axis.conditions.first().filter(|_| !axis.is_declared()) {
                Some(&at) => {
                    let condition = quote(self.conditions[at].text());
                    format!("{condition} cannot be computed from {given}")
                }
                None => format!("{} cannot be {given}", quote(&axis.key)),
            };
            fact.at_value(codes::INVALID_FACT, message).with_help(help)
        };
        let text = match &fact.value {
            FactContent::Null => return Ok(Reading::Open(Truth::Unknown)),
            FactContent::Text(text) => fact.text(text),
            FactContent::Compound(_) => {
                let help = "give a string, a number or a boolean";
                return Err(refuse("an array or an object", help.to_owned()));
            }
        };
        // `unknown` and `both` are ordinary text for a key that the rule compares with them, and
        // under a hit policy for any key that holds text.
        if let Some(open @ (Truth::Unknown | Truth::Both)) = truth_of(text)
            && !axis.names(text)
            && !(axis.takes_any_text && self.logic.policy().is_some())
        {
            return Ok(Reading::Open(open));
        }
        let region = axis.locate(text, fact.is_typed());
        region
            .map(Reading::Region)
            .map_err(|help| refuse(&quote(text), help))
    }

    /// Notes that `fact` gives a condition this value, unless another fact says otherwise.
    fn record(
        &self,
        at: usize,
        truth: Truth,
        fact: &Fact,
        case: &mut Case,
    ) -> Result<(), Diagnostic> {
        case.has_both |= truth == Truth::Both;
        case.settled.resize(self.conditions.len(), None);
        let by_key = || {
            let truth = self.computed(at, case)?;
            Some((truth, self.conditions[at].key()?.to_owned()))
        };
        match case.settled[at].clone().or_else(by_key) {
            None | Some((Truth::Unknown, _)) => {
                case.settled[at] = Some((truth, fact.name().to_owned()));
            }
            Some((earlier, _)) if truth == earlier || truth == Truth::Unknown => {}
            Some((earlier, other)) => {
                let [this, that, condition] =
                    [fact.name(), &other, self.conditions[at].text()].map(quote);
                let (truth, earlier) = (word_for(truth), word_for(earlier));
                let message =
                    format!("{this} makes {condition} {truth}, but {that} makes it {earlier}");
                let help = "remove one of the two; a contradiction that is meant is written `both`";
                return Err(fact
                    .at_value(codes::DISAGREEING_FACTS, message)
                    .with_help(help));
            }
        }
        Ok(())
    }

    fn ambiguous(&self, fact: &Fact, positions: &[usize]) -> Diagnostic {
        let message = format!("{} fits several different conditions", quote(fact.name()));
        let ids = listed(positions.iter().map(|&at| self.conditions[at].id()));
        fact.at_name(codes::AMBIGUOUS_FACT, message)
            .with_help(format!("name each by its id: {ids}"))
    }
}

/// The value of a fact that names a condition itself.
fn stated(fact: &Fact) -> Result<Truth, Diagnostic> {
    let (given, hint) = match &fact.value {
        FactContent::Null => return Ok(Truth::Unknown),
        FactContent::Text(text) => {
            let text = fact.text(text);
            if let Some(truth) = truth_of(text).or_else(|| boolean_of(text).map(Truth::from)) {
                return Ok(truth);
            }
            let words = [Truth::True, Truth::False, Truth::Unknown, Truth::Both].map(word_for);
            (quote(text), did_you_mean(text, words))
        }
        FactContent::Compound(_) => ("an array or an object".to_owned(), None),
    };
    let message = format!(
        "{} must be true, false, unknown or both, not {given}",
        quote(fact.name())
    );
    let help = hint.unwrap_or_else(|| {
        "a condition that is named by its id or sentence takes a truth value".to_owned()
    });
    Err(fact.at_value(codes::INVALID_FACT, message).with_help(help))
}
