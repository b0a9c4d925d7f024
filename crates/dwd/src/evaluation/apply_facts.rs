//! From facts to the truth value of each condition.

use std::cmp::Ordering;

use pipetab_core::plumbing::datetime::{DateTime, parse_date};
use pipetab_core::plumbing::{boolean, did_you_mean, quote};
use pipetab_core::{Diagnostic, Diagnostics};

use super::Evaluator;
use super::names::NameTarget;
use crate::comparison::{Comparison, number};
use crate::facts::{FactContent, truth_of, word_for};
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
            Some(NameTarget::Ambiguous(positions)) => return Err(self.ambiguous(fact, positions)),
            Some(NameTarget::Settles(positions)) => (positions, false),
            Some(NameTarget::Feeds(positions)) => (positions, true),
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
            FactContent::Null => Some(Truth::Unknown),
            FactContent::Text(text) => truth_of(text).filter(|truth| {
                matches!(truth, Truth::Unknown | Truth::Both) && !is_compared(text.as_str())
            }),
            FactContent::Compound => None,
        };
        for &at in positions.iter().filter(|&&at| self.overrides[at].is_none()) {
            let truth = match (open, comparison(at)) {
                (Some(open), _) => open,
                (None, Some(comparison)) => holds(comparison, fact)?.into(),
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
        FactContent::Text(text) => match truth_of(text) {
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

/// Whether a comparison holds for the value of its key.
fn holds(comparison: &Comparison, fact: &Fact) -> Result<bool, Diagnostic> {
    let Comparison {
        operator, value, ..
    } = comparison;
    let refuse = |given: &str, help: String| {
        let message = format!(
            "{} cannot be computed from {given}",
            quote(&comparison.to_string())
        );
        fact.at_value(codes::INVALID_FACT, message).with_help(help)
    };
    let FactContent::Text(text) = &fact.value else {
        let help = "give a string, a number or a boolean";
        return Err(refuse("an array or an object", help.to_owned()));
    };
    let ordering = match (number(text), number(value)) {
        (Some(given), Some(bound)) => given.compare(&bound),
        _ if !operator.orders() => text.cmp(value),
        _ => chronology(text, value).ok_or_else(|| refuse(&quote(text), wanted(value)))?,
    };
    Ok(operator.holds(ordering))
}

/// The order of two dates, or of two timestamps that both have a zone or both lack one.
fn chronology(one: &str, other: &str) -> Option<Ordering> {
    if let (Ok(one), Ok(other)) = (parse_date(one), parse_date(other)) {
        return Some(one.cmp(&other));
    }
    let (one, other) = (DateTime::parse(one).ok()?, DateTime::parse(other).ok()?);
    (one.offset.is_some() == other.offset.is_some())
        .then(|| one.unix_time().cmp(&other.unix_time()))
}

/// Help that says what can be ordered against `value`.
fn wanted(value: &str) -> String {
    let kind = match DateTime::parse(value) {
        Ok(time) if time.offset.is_some() => "a timestamp with a zone",
        Ok(_) => "a timestamp without a zone",
        Err(_) if parse_date(value).is_ok() => "a date",
        Err(_) if number(value).is_some() => "a number",
        Err(_) => {
            let value = quote(value);
            return format!(
                "only numbers, dates and timestamps have an order, and the rule's {value} is none of them"
            );
        }
    };
    format!("give {kind}, written like {}", quote(value))
}
