//! Combining the scenarios that match into one answer, as the hit policy says.

use std::borrow::Cow;
use std::fmt;

use pipetab_feel::plumbing::sum;
use serde::ser::{Error as _, Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;

use crate::rule::declared::HitPolicy;
use crate::rule::logic::{OutputTable, OutputValue, beats};

/// What a rule with a [`HitPolicy`] gives for one case. It serializes as `null`, an object or an
/// array of objects, and `serde_json` keeps every digit.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Answer<'a> {
    /// No scenario matches, and there are no defaults.
    NoMatch,
    /// A fact that is missing could change the answer.
    Undetermined,
    /// The scenarios that match break the policy.
    Conflict,
    /// One set of outputs: those of one scenario, the defaults, or a sum, minimum, maximum or count
    /// for each output.
    One(Outputs<'a>),
    /// The outputs of each match, or else the defaults if there are any.
    Many(Vec<Outputs<'a>>),
}

/// A value for each output key. It displays as `fee = 5, band = reduced`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Outputs<'a>(Vec<(&'a str, Option<Cow<'a, str>>)>);

impl Outputs<'_> {
    /// The value of `key` as JSON text, such as `20.50` or `"full"`, if it has one.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.iter().find(|(own, _)| *own == key)?.1
    }

    /// Every output key of the rule, each with what [`get`](Self::get) returns for it.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, Option<&str>)> {
        self.0.iter().map(|(key, json)| (*key, json.as_deref()))
    }
}

impl Serialize for Outputs<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(self.0.len()))?;
        for (key, json) in self.iter() {
            let raw = json.map(serde_json::from_str::<&RawValue>).transpose();
            map.serialize_entry(key, &raw.map_err(S::Error::custom)?)?;
        }
        map.end()
    }
}

impl fmt::Display for Outputs<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pair = |(key, json): (&str, Option<&str>)| match json {
            Some(json) => format!("{key} = {}", OutputValue::new(0, json).text()),
            None => format!("{key} = null"),
        };
        f.write_str(&Vec::from_iter(self.iter().map(pair)).join(", "))
    }
}

/// The answer, and the scenarios that it comes from. `matched` holds the positions of the scenarios
/// that match, and `open` those of the undetermined ones, both in ascending order.
pub(super) fn decide<'a>(
    policy: HitPolicy,
    table: &'a OutputTable,
    matched: &[usize],
    open: &[usize],
) -> (Answer<'a>, Vec<usize>) {
    let mut deciding = matched.to_vec();
    deciding.sort_by_key(|&scenario| table.precedence[scenario]);
    let winner = deciding.first().copied();
    let is_broken = match policy {
        HitPolicy::Unique => matched.len() > 1,
        HitPolicy::Any => matched.iter().any(|&other| !table.agree(matched[0], other)),
        _ => false,
    };
    if is_broken {
        return (Answer::Conflict, deciding);
    }
    let values = |key| matched.iter().filter_map(move |&at| table.get(at, key));
    let extreme = |key| {
        let mut best = None;
        for value in values(key) {
            if beats(policy, value, best) {
                best = Some(value);
            }
        }
        best
    };
    let could_change = |&other: &usize| match (policy, winner) {
        (HitPolicy::First | HitPolicy::Priority, Some(winner)) => {
            table.precedence[other] < table.precedence[winner] && !table.agree(winner, other)
        }
        (HitPolicy::Any, Some(winner)) => !table.agree(winner, other),
        (HitPolicy::First | HitPolicy::Priority | HitPolicy::Any, None) => {
            table.defaults.is_empty() || !table.row(other).eq(&table.defaults)
        }
        (HitPolicy::Min | HitPolicy::Max, Some(_)) => table
            .row(other)
            .any(|value| beats(policy, value, extreme(value.key))),
        (HitPolicy::Sum, Some(_)) => table.row(other).any(|value| {
            let is_zero = value.literal == OutputValue::new(0, "0").literal;
            !is_zero || values(value.key).next().is_none()
        }),
        _ => true,
    };
    if open.iter().any(could_change) {
        return (Answer::Undetermined, Vec::new());
    }
    let json = |value: &'a OutputValue| Cow::from(&value.json);
    let row = |scenario| outputs(table, |key| table.get(scenario, key).map(json));
    let Some(winner) = winner else {
        let default = |key| {
            table
                .defaults
                .iter()
                .find(|value| value.key == key)
                .map(json)
        };
        let defaults = (!table.defaults.is_empty()).then(|| outputs(table, default));
        let answer = if policy.gives_list() {
            Answer::Many(Vec::from_iter(defaults))
        } else {
            defaults.map_or(Answer::NoMatch, Answer::One)
        };
        return (answer, deciding);
    };
    let answer = match policy {
        HitPolicy::Unique | HitPolicy::Any => Answer::One(row(winner)),
        HitPolicy::First | HitPolicy::Priority => {
            deciding.truncate(1);
            Answer::One(row(winner))
        }
        HitPolicy::Collect | HitPolicy::RuleOrder | HitPolicy::OutputOrder => {
            Answer::Many(deciding.iter().copied().map(row).collect())
        }
        HitPolicy::Min | HitPolicy::Max => {
            Answer::One(outputs(table, |key| extreme(key).map(json)))
        }
        HitPolicy::Count => Answer::One(outputs(table, |_| Some(matched.len().to_string().into()))),
        HitPolicy::Sum => Answer::One(outputs(table, |key| {
            sum(values(key).map(|value| &*value.json)).map(Cow::from)
        })),
    };
    (answer, deciding)
}

fn outputs<'a>(
    table: &'a OutputTable,
    value: impl Fn(usize) -> Option<Cow<'a, str>>,
) -> Outputs<'a> {
    let keys = table.keys.keys().enumerate();
    Outputs(keys.map(|(at, key)| (key.as_str(), value(at))).collect())
}
