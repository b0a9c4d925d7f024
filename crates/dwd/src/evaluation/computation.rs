//! Whether a comparison holds for the value of its key.

use std::cmp::Ordering;

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::datetime::{DateTime, parse_date};
use pipetab_core::plumbing::quote;

use crate::comparison::{Comparison, number};
use crate::facts::Value;
use crate::{Fact, codes};

pub(super) fn holds(comparison: &Comparison, fact: &Fact) -> Result<bool, Diagnostic> {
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
    let Value::Text(text) = &fact.value else {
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
