//! What a label says. `{"key","op","value"}` is computed from a fact, `{"key","value"}` gives an
//! output its value, and anything else is a sentence.

use std::fmt;

use pipetab_core::plumbing::{json, quote};
use pipetab_core::{Code, Diagnostic};
use pipetab_feel::plumbing::{Dialect, Item, Kind, Literal, Operator, Test, no_order, quoted};

use crate::codes;
use crate::file::Row;
use crate::file::write::escape_label;

/// The `op` whose value is a cell of a sheet.
const SATISFIES: &str = "satisfies";

/// The members of a JSON object that comparisons and outputs are made of, as they are spelled.
#[derive(Debug, Default)]
struct Members<'a> {
    key: Option<&'a str>,
    op: Option<&'a str>,
    value: Option<&'a str>,
    has_others: bool,
    /// Whether a member is repeated. JSON does not say which of the two counts.
    has_repeats: bool,
}

impl<'a> Members<'a> {
    fn of(label: &'a str) -> Option<Self> {
        if !label.trim_start().starts_with('{') || json::check(label).is_err() {
            return None;
        }
        let (mut found, mut operator) = (Self::default(), None);
        for (name, value) in json::members(label)? {
            let member = match json::string(name).as_deref() {
                Some("key") => &mut found.key,
                Some("op") => &mut found.op,
                Some("operator") => &mut operator,
                Some("value") => &mut found.value,
                _ => {
                    found.has_others = true;
                    continue;
                }
            };
            found.has_repeats |= member.replace(value).is_some();
        }
        found.op = found.op.or(operator);
        Some(found)
    }

    /// The operator in lower case, without `_`, `-`, `$` and spaces.
    fn op_name(&self) -> Option<String> {
        let name = json::string(self.op?)?;
        Some(name.to_lowercase().replace(['_', '-', '$', ' '], ""))
    }
}

/// The key and the JSON value that `label` assigns, if it is an output.
pub(crate) fn assignment(label: &str) -> Option<(String, &str)> {
    let members = Members::of(label)?;
    let operator = members.op_name().and_then(|name| Operator::named(&name));
    if members.has_repeats || members.op.is_some() && operator != Some(Operator::Eq) {
        return None;
    }
    Some((json::string(members.key?)?.into_owned(), members.value?))
}

/// A condition on the fact named `key`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Comparison {
    pub(crate) key: String,
    pub(crate) check: Check,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Check {
    Simple(Simple),
    Test(Test),
}

/// One operator and one value, whose spelling decides its kind whether it has quotes or not.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Simple {
    pub(crate) operator: Operator,
    pub(crate) value: Literal<'static>,
    pub(crate) is_string: bool,
}

fn by_spelling(text: &str) -> Literal<'static> {
    let boolean = || text.parse().ok().map(Literal::boolean);
    let typed = Literal::ordered(text).or_else(boolean);
    typed.unwrap_or_else(|| Literal::text(text)).into_owned()
}

impl Comparison {
    /// Returns `None` if the JSON lacks `key`, `op` or `value`, and an error if one of them is
    /// unusable.
    pub(crate) fn parse(label: &str) -> Option<Result<Self, String>> {
        let members = Members::of(label)?;
        let (key, op, value) = (members.key?, members.op?, members.value?);
        let read = || {
            if members.has_repeats {
                return Err("it has two members of one name".to_owned());
            }
            Ok(Self {
                key: json::string(key)
                    .ok_or("its `key` must be a string")?
                    .into(),
                check: parse_check(&members.op_name().unwrap_or_default(), op, value)?,
            })
        };
        Some(read())
    }

    pub(crate) fn test(&self) -> Test {
        match &self.check {
            Check::Simple(simple) => Test::comparing(simple.operator, simple.value.clone()),
            Check::Test(test) => test.clone(),
        }
    }

    /// The simplest label that applies `test` to the fact `key`.
    pub(crate) fn label(key: &str, test: &Test) -> String {
        let survives = |value: &Literal<'_>| by_spelling(&value.text).kind == value.kind;
        let listed = test.listed().filter(|value| survives(value));
        let listed = Vec::from_iter(listed.map(Literal::to_json));
        let (op, value) = match &test.items[..] {
            [Item::Compare(operator, value)] if !test.negated && survives(value) => {
                (operator.name(), value.to_json())
            }
            items if items.len() == listed.len() => {
                let op = if test.negated { "not_in" } else { "in" };
                (op, format!("[{}]", listed.join(",")))
            }
            _ => (SATISFIES, quoted(&test.to_string())),
        };
        let key = quoted(key);
        escape_label(&format!(r#"{{"key":{key},"op":"{op}","value":{value}}}"#))
    }

    /// The value, if the operator needs an order and this value has none, as in `< "abc"`.
    fn unordered_value(&self) -> Option<&str> {
        match &self.check {
            Check::Simple(Simple {
                operator, value, ..
            }) if operator.orders() && !value.kind.has_order() => Some(&value.text),
            _ => None,
        }
    }

    /// Whether it tests a time or a timestamp with `=` or `≠`.
    pub(crate) fn equates_times(&self) -> bool {
        let is_time = |kind: Kind| kind > Kind::Date && kind.has_order();
        match &self.check {
            Check::Simple(simple) => !simple.operator.orders() && is_time(simple.value.kind),
            Check::Test(_) => false,
        }
    }
}

fn parse_check(name: &str, op: &str, value: &str) -> Result<Check, String> {
    if let Some(operator) = Operator::named(name) {
        let text =
            json::scalar(value).ok_or("its `value` must be a string, a number or a boolean")?;
        return Ok(Check::Simple(Simple {
            operator,
            value: by_spelling(&text),
            is_string: value.starts_with('"'),
        }));
    }
    let test = match name {
        "in" | "notin" | "nin" => {
            let wanted = "its `value` must be an array of strings, numbers or booleans";
            let mut items = Vec::new();
            for element in json::elements(value).ok_or(wanted)? {
                let text = json::scalar(element).ok_or(wanted)?;
                items.push(Item::Compare(Operator::Eq, by_spelling(&text)));
            }
            if items.is_empty() {
                return Err(wanted.to_owned());
            }
            let negated = name != "in";
            Test { negated, items }
        }
        SATISFIES => {
            let wanted = "its `value` must be a test in a string, such as \"[18..65)\"";
            Test::parse(&json::string(value).ok_or(wanted)?, Dialect::Sheet)?.ok_or(wanted)?
        }
        _ => {
            return Err(format!(
                "{} is not an operator; write eq, ne, lt, le, gt, ge, in, not_in or satisfies",
                quote(&json::scalar(op).unwrap_or(op.into()))
            ));
        }
    };
    Ok(Check::Test(test))
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.check {
            Check::Simple(simple) => {
                let (sign, value) = (simple.operator.sign(), &simple.value.text);
                write!(f, "{} {sign} {value}", self.key)
            }
            Check::Test(test) => f.write_str(&test.formula(&self.key)),
        }
    }
}

/// What is wrong with the label of a condition. If `code` is given, it replaces the code that
/// running the rule would report.
pub(crate) fn check_condition(row: &Row, code: Option<Code>) -> Option<Diagnostic> {
    let label = row.label().trim();
    let (own, problem, help) = match Comparison::parse(label) {
        Some(Err(reason)) => (codes::INVALID_COMPARISON, "cannot be computed", reason),
        Some(Ok(comparison)) => {
            let help = no_order(comparison.unordered_value()?);
            (codes::NOT_COMPUTED, "cannot be computed", help)
        }
        None => match incomplete(label).or_else(|| formula(label)) {
            Some(help) => (
                codes::NOT_COMPUTED,
                "is taken for a sentence, and not computed",
                help,
            ),
            None => return check_json(row, code),
        },
    };
    let message = format!("condition {} {problem}", quote(row.id().as_str()));
    let diagnostic = Diagnostic::new(code.unwrap_or(own), message);
    Some(diagnostic.at(row.label_place()).with_help(help))
}

/// Like `check_condition`, for any label that starts like a JSON object but is not valid JSON.
pub(crate) fn check_json(row: &Row, code: Option<Code>) -> Option<Diagnostic> {
    let label = row.label().trim();
    let is_meant = label.starts_with('{') && (label.contains(':') || label.contains('"'));
    let error = is_meant.then(|| json::check(label).err())??;
    let id = quote(row.id().as_str());
    let message = format!("the label of {id} is not valid JSON, so it is taken for a sentence");
    let diagnostic = Diagnostic::new(code.unwrap_or(codes::NOT_COMPUTED), message);
    Some(diagnostic.at(row.label_place()).with_help(error.reason))
}

/// Advice for JSON that has two of a comparison's three members.
fn incomplete(label: &str) -> Option<String> {
    let Members { key, op, value, .. } = Members::of(label)?;
    let lacking = match (key, op, value) {
        (None, Some(_), Some(_)) => "key",
        (Some(_), None, Some(_)) => "op",
        (Some(_), Some(_), None) => "value",
        _ => return None,
    };
    Some(format!(
        "a comparison has `key`, `op` and `value`, and this lacks `{lacking}`"
    ))
}

/// Advice for a label such as `age >= 18`.
fn formula(label: &str) -> Option<String> {
    let is_sign = |c| matches!(c, '<' | '>' | '=' | '!' | '≤' | '≥' | '≠');
    let (key, rest) = label.split_at(label.find(is_sign)?);
    let (key, value) = (key.trim(), rest.trim_start_matches(is_sign));
    let is_name = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '-' | ' ');
    let is_short = key.split(' ').count() <= 4 && value.split_whitespace().count() <= 3;
    let cell = match &rest[..rest.len() - value.len()] {
        "=" | "==" | "===" => value.to_owned(),
        "<>" | "!==" => format!("!={value}"),
        "!" => return None,
        _ => rest.to_owned(),
    };
    if key.is_empty() || value.is_empty() || !key.chars().all(is_name) || !is_short {
        return None;
    }
    let label = match Test::parse(&cell, Dialect::Sheet) {
        Ok(Some(test)) => Comparison::label(key, &test),
        _ => r#"{"key":"age","op":"ge","value":18}"#.to_owned(),
    };
    Some(format!(
        "to compute it from a fact, write JSON such as {label}"
    ))
}

/// The sentence by which a fact can name an expression: the label itself, or the string values of
/// its JSON in their order. Words are separated by single spaces.
pub(crate) fn sentence(label: &str) -> String {
    let strings = json::check(label).is_ok().then(|| string_values(label));
    let text = strings.filter(|strings| !strings.trim().is_empty());
    single_spaced(text.as_deref().unwrap_or(label))
}

/// A label in readable form: a formula for a comparison or for a key with a value, and otherwise
/// its sentence.
pub fn readable(label: &str) -> String {
    if let Some(Ok(comparison)) = Comparison::parse(label) {
        return comparison.to_string();
    }
    let formula = |members: Members<'_>| {
        let (key, value) = (json::string(members.key?)?, members.value?);
        Some(match members.op {
            // An operator that is not understood stands as it was written.
            Some(op) => {
                let [op, value] = [op, value].map(|raw| json::scalar(raw).unwrap_or(raw.into()));
                format!("{key} {op} {value}")
            }
            None => format!("{key} = {}", json::scalar(value)?),
        })
    };
    Members::of(label)
        .and_then(formula)
        .unwrap_or_else(|| sentence(label))
}

/// Like `readable`, for a condition. If the JSON has `key`, `value` and some other member but no
/// `op`, that member may be meant as the operator, so the label is not shown as an equation.
pub(crate) fn readable_condition(label: &str) -> String {
    let is_doubtful = Members::of(label).is_some_and(|members| {
        members.key.is_some()
            && members.value.is_some()
            && members.op.is_none()
            && members.has_others
    });
    if is_doubtful {
        return single_spaced(label);
    }
    readable(label)
}

pub(crate) fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The strings of valid JSON that are not keys, each followed by a space.
fn string_values(json: &str) -> String {
    let (mut values, mut rest) = (String::new(), json);
    while let Some(quote) = rest.find('"') {
        let mut strings = serde_json::Deserializer::from_str(&rest[quote..]).into_iter::<String>();
        let Some(Ok(text)) = strings.next() else {
            // Only a lone surrogate fails, and then there is no sentence.
            return String::new();
        };
        rest = &rest[quote + strings.byte_offset()..];
        if !rest.trim_start().starts_with(':') {
            values.extend([&text, " "]);
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_is_the_string_values_in_order() {
        assert_eq!(
            sentence(r#"{"z":"The ","n":1,"a":["box",""],"q":{"k":"is \"red\""}}"#),
            r#"The box is "red""#
        );
        assert_eq!(sentence(" is  a member"), "is a member");
        assert_eq!(sentence("4.50"), "4.50");
    }

    #[test]
    fn formulas_keep_their_numbers() {
        assert_eq!(
            readable(r#"{"key":"age","value":12.0,"op":"lt"}"#),
            "age < 12.0"
        );
        assert_eq!(readable(r#"{"key":"fee","value":0}"#), "fee = 0");
        assert_eq!(
            readable(r#"{"key":"a","op":"near","value":"b"}"#),
            "a near b"
        );
    }
}
