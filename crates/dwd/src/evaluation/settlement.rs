//! From facts to the truth value of each condition.

use pipetab_core::plumbing::{boolean, did_you_mean, quote};
use pipetab_core::{Diagnostic, Diagnostics};

use super::names::Target;
use super::{Evaluator, computation};
use crate::facts::{Value, truth_of, word_for};
use crate::suggestion::listed;
use crate::{Fact, Facts, Truth, codes};

/// For each condition, its value so far and the fact that gave it.
type Settled<'f> = Vec<Option<(Truth, &'f Fact)>>;

impl Evaluator<'_> {
    /// The value of each condition that an override or a fact speaks of.
    pub(super) fn settle(&self, facts: &Facts) -> Result<Vec<Option<Truth>>, Diagnostics> {
        let mut settled = vec![None; self.conditions.len()];
        let mut found = Diagnostics::new();
        for fact in facts.iter() {
            if let Err(error) = self.apply(fact, &mut settled) {
                found.push(error);
            }
            // Finding a place costs as much as its line is long.
            if found.omitted() > 0 {
                break;
            }
        }
        if found.has_errors() {
            return Err(found);
        }
        let both = self.overrides.iter().zip(settled);
        Ok(both
            .map(|(fixed, given)| fixed.or(given.map(|(truth, _)| truth)))
            .collect())
    }

    fn apply<'f>(&self, fact: &'f Fact, settled: &mut Settled<'f>) -> Result<(), Diagnostic> {
        let (positions, is_key) = match self.names.get(fact.name()) {
            None => return Ok(()),
            Some(Target::Ambiguous(positions)) => return Err(self.ambiguous(fact, positions)),
            Some(Target::Settles(positions)) => (positions, false),
            Some(Target::Feeds(positions)) => (positions, true),
        };
        let comparison = |at: usize| self.conditions[at].comparison.as_ref().filter(|_| is_key);
        // `unknown` and `both` are ordinary text for a key that the rule compares with them.
        let is_compared = |text| {
            positions
                .iter()
                .filter_map(|&at| comparison(at))
                .any(|it| it.value == text)
        };
        let open = match &fact.value {
            Value::Null => Some(Truth::Unknown),
            Value::Text(text) => truth_of(text).filter(|truth| {
                matches!(truth, Truth::Unknown | Truth::Both) && !is_compared(text.as_str())
            }),
            Value::Compound => None,
        };
        for &at in positions.iter().filter(|&&at| self.overrides[at].is_none()) {
            let truth = match (open, comparison(at)) {
                (Some(open), _) => open,
                (None, Some(comparison)) => computation::holds(comparison, fact)?.into(),
                (None, None) => stated(fact)?,
            };
            match settled[at] {
                None | Some((Truth::Unknown, _)) => settled[at] = Some((truth, fact)),
                Some((earlier, _)) if truth == earlier || truth == Truth::Unknown => {}
                Some((earlier, other)) => {
                    let [this, that, condition] =
                        [fact.name(), other.name(), self.conditions[at].text()].map(quote);
                    let (truth, earlier) = (word_for(truth), word_for(earlier));
                    let message =
                        format!("{this} makes {condition} {truth}, but {that} makes it {earlier}");
                    let help =
                        "remove one of the two; a contradiction that is meant is written `both`";
                    return Err(fact
                        .at_value(codes::DISAGREEING_FACTS, message)
                        .with_help(help));
                }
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
        Value::Text(text) => match truth_of(text) {
            Some(truth) => return Ok(truth),
            None => {
                let meant = boolean::respell(text).map_or(text.as_str(), |it| word_for(it.into()));
                let words = [Truth::True, Truth::False, Truth::Unknown, Truth::Both].map(word_for);
                (quote(text), did_you_mean(meant, words))
            }
        },
        _ => ("an array or an object".to_owned(), None),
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
