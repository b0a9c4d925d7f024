//! DMN's simple unary tests, such as `< 18` and `NO, SE`: what a cell of a sheet asks of a fact.

mod literal;
mod parse;

use std::fmt;
use std::ops::Bound::{self, Excluded, Included, Unbounded};

pub(crate) use literal::{Kind, Literal, quoted};
pub(crate) use parse::{Dialect, no_order, split_list};

use crate::comparison::Operator;

/// A list of alternatives. With `negated`, the test matches every value that none of them matches.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Test {
    pub(crate) negated: bool,
    pub(crate) items: Vec<Item>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Item {
    Compare(Operator, Literal<'static>),
    /// Each end is a value, and whether that is included.
    Interval([(Literal<'static>, bool); 2]),
}

impl Item {
    /// The bounds of the values that it matches. For `!=`, they enclose the value that it rejects.
    pub(crate) fn bounds(&self) -> [Bound<&Literal<'static>>; 2] {
        match self {
            Self::Compare(Operator::Eq | Operator::Ne, value) => [Included(value); 2],
            Self::Compare(Operator::Lt, value) => [Unbounded, Excluded(value)],
            Self::Compare(Operator::Le, value) => [Unbounded, Included(value)],
            Self::Compare(Operator::Gt, value) => [Excluded(value), Unbounded],
            Self::Compare(Operator::Ge, value) => [Included(value), Unbounded],
            Self::Interval(ends) => ends.each_ref().map(|(value, included)| match included {
                true => Included(value),
                false => Excluded(value),
            }),
        }
    }

    /// Its first value and its last, which may be the same one.
    pub(crate) fn values(&self) -> [&Literal<'static>; 2] {
        match self {
            Self::Compare(_, value) => [value; 2],
            Self::Interval(ends) => ends.each_ref().map(|(value, _)| value),
        }
    }

    pub(crate) fn orders(&self) -> bool {
        !matches!(self, Self::Compare(Operator::Eq | Operator::Ne, _))
    }

    fn holds(&self, fact: &Literal<'_>) -> bool {
        let is = |operator: Operator, value: &Literal<'_>| {
            (value.kind == fact.kind || !operator.orders()) && operator.holds(fact.cmp(value))
        };
        match self {
            Self::Compare(operator, value) => is(*operator, value),
            Self::Interval([(low, has_low), (high, has_high)]) => {
                is(if *has_low { Operator::Ge } else { Operator::Gt }, low)
                    && is(
                        if *has_high {
                            Operator::Le
                        } else {
                            Operator::Lt
                        },
                        high,
                    )
            }
        }
    }
}

impl Test {
    pub(crate) fn any_of(items: Vec<Item>) -> Self {
        let negated = false;
        Self { negated, items }
    }

    pub(crate) fn negation(mut self) -> Self {
        self.negated = !self.negated;
        self
    }

    pub(crate) fn holds(&self, fact: &Literal<'_>) -> bool {
        self.items.iter().any(|item| item.holds(fact)) != self.negated
    }

    /// The values that it lists one by one, in its own order.
    pub(crate) fn listed(&self) -> impl Iterator<Item = &Literal<'static>> {
        self.items.iter().filter_map(|item| match item {
            Item::Compare(Operator::Eq, value) => Some(value),
            _ => None,
        })
    }

    /// The test as a statement about `key`, such as `age < 18` or `country in (NO, SE)`.
    pub(crate) fn formula(&self, key: &str) -> String {
        let not = if self.negated { "not " } else { "" };
        match (&self.items[..], self.negated) {
            ([Item::Compare(operator, value)], false) => {
                format!("{key} {} {}", operator.sign(), value.as_operand())
            }
            ([Item::Compare(Operator::Eq, value)], true) => {
                format!("{key} ≠ {}", value.as_operand())
            }
            ([interval @ Item::Interval(_)], _) => format!("{key} {not}in {interval}"),
            _ => format!("{key} {not}in ({})", self.list()),
        }
    }

    fn list(&self) -> String {
        Vec::from_iter(self.items.iter().map(Item::to_string)).join(", ")
    }
}

impl fmt::Display for Test {
    /// As a cell of a sheet, which reads back as the same test.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.negated {
            true => write!(f, "not({})", self.list()),
            false => f.write_str(&self.list()),
        }
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(Operator::Eq, value) => f.write_str(&value.as_operand()),
            Self::Compare(operator, value) => {
                write!(f, "{} {}", operator.ascii(), value.as_operand())
            }
            Self::Interval([(low, has_low), (high, has_high)]) => {
                let open = if *has_low { '[' } else { '(' };
                let close = if *has_high { ']' } else { ')' };
                write!(f, "{open}{}..{}{close}", low.text, high.text)
            }
        }
    }
}

impl Literal<'_> {
    /// Its spelling within a test.
    pub(crate) fn as_operand(&self) -> String {
        self.spelled(|text| {
            let test = Test::parse(text, Dialect::Sheet).ok()??;
            match (test.negated, &test.items[..]) {
                (false, [Item::Compare(Operator::Eq, value)]) => Some(value.clone()),
                _ => None,
            }
        })
    }

    /// Its spelling as an output.
    pub(crate) fn as_output(&self) -> String {
        self.spelled(|text| Literal::parse_output(text, Dialect::Sheet).ok()?)
    }

    /// Its spelling in a cell. Text is quoted if `read` would take it for something else, or a
    /// spreadsheet would run it as a formula.
    fn spelled(&self, read: impl Fn(&str) -> Option<Literal<'static>>) -> String {
        let is_plain = || {
            !self.text.starts_with(['=', '+', '-', '@', '\''])
                && read(&self.text).is_some_and(|value| value == *self)
        };
        match self.kind != Kind::Text || is_plain() {
            true => self.text.to_string(),
            false => quoted(&self.text),
        }
    }
}
