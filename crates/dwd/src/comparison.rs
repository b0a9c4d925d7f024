//! Expressions of the form `{"key","op","value"}`, which are computed from a fact.

use std::cmp::Ordering;
use std::fmt;

use pipetab_core::plumbing::{json, number::Decimal};
use serde::Deserialize;
use serde_json::value::RawValue;

/// How a fact is compared with a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Operator {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Operator {
    /// Whether it holds for a fact that stands to the value as `ordering` says.
    pub(crate) fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Eq => ordering.is_eq(),
            Self::Ne => ordering.is_ne(),
            Self::Lt => ordering.is_lt(),
            Self::Le => ordering.is_le(),
            Self::Gt => ordering.is_gt(),
            Self::Ge => ordering.is_ge(),
        }
    }

    /// Whether it asks for more than equality.
    pub(crate) fn orders(self) -> bool {
        !matches!(self, Self::Eq | Self::Ne)
    }
}

/// A condition on the fact named `key`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Comparison {
    pub(crate) key: String,
    pub(crate) operator: Operator,
    /// A string's text, or a number or boolean as it is spelled.
    pub(crate) value: String,
}

impl Comparison {
    /// `None` if the JSON does not have all three fields, and the reason if one of them is unusable.
    pub(crate) fn parse(json: &str) -> Option<Result<Self, String>> {
        #[derive(Deserialize)]
        struct Fields<'a> {
            #[serde(borrow)]
            key: &'a RawValue,
            op: &'a RawValue,
            value: &'a RawValue,
        }
        let fields: Fields<'_> = serde_json::from_str(json)
            .ok()
            .filter(|_| json.trim_start().starts_with('{'))?;
        let read = || {
            let operators = "its `op` must be one of eq, ne, lt, le, gt and ge";
            Ok(Self {
                key: serde_json::from_str(fields.key.get())
                    .map_err(|_| "its `key` must be a string")?,
                operator: serde_json::from_str(fields.op.get()).map_err(|_| operators)?,
                value: json::scalar(fields.value.get())
                    .ok_or("its `value` must be a string, a number or a boolean")?
                    .into_owned(),
            })
        };
        Some(read().map_err(|reason: &str| reason.to_owned()))
    }
}

/// The text as a number, if JSON would spell one so. A code such as `01730` stays text.
pub(crate) fn number(text: &str) -> Option<Decimal<'_>> {
    Decimal::parse(text).filter(Decimal::is_json)
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = match self.operator {
            Operator::Eq => "=",
            Operator::Ne => "≠",
            Operator::Lt => "<",
            Operator::Le => "≤",
            Operator::Gt => ">",
            Operator::Ge => "≥",
        };
        write!(f, "{} {sign} {}", self.key, self.value)
    }
}
