//! DMN's simple unary tests, such as `< 18` and `NO, SE`: what a cell of a sheet asks of a fact.

use std::cmp::Ordering;
use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use crate::literal::Literal;

/// How a fact is compared with a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(
    missing_docs,
    reason = "the variants are named as the methods of `PartialOrd` are"
)]
pub enum Operator {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// The spellings of each operator: the name that pipetab writes, its sign in a sheet, its sign in a
/// formula, and then other accepted spellings.
#[rustfmt::skip]
const SPELLINGS: [(Operator, &[&str]); 6] = [
    (Operator::Eq, &["eq", "=", "=", "==", "===", "is", "equal", "equals", "equalto"]),
    (Operator::Ne, &["ne", "!=", "≠", "<>", "!==", "neq", "isnot", "notequal", "notequals", "notequalto"]),
    (Operator::Lt, &["lt", "<", "<", "lessthan"]),
    (Operator::Le, &["le", "<=", "≤", "lte", "leq", "atmost", "lessthanorequal", "lessthanorequalto", "lessthaninclusive"]),
    (Operator::Gt, &["gt", ">", ">", "greaterthan"]),
    (Operator::Ge, &["ge", ">=", "≥", "gte", "geq", "atleast", "greaterthanorequal", "greaterthanorequalto", "greaterthaninclusive"]),
];

impl Operator {
    /// Whether the comparison is true for a fact whose order against the value is `ordering`.
    pub fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Eq => ordering.is_eq(),
            Self::Ne => ordering.is_ne(),
            Self::Lt => ordering.is_lt(),
            Self::Le => ordering.is_le(),
            Self::Gt => ordering.is_gt(),
            Self::Ge => ordering.is_ge(),
        }
    }

    /// Whether it needs an order, as `<` does and `=` does not.
    pub fn orders(self) -> bool {
        !matches!(self, Self::Eq | Self::Ne)
    }

    /// The operator with this spelling, which is in lower case and has no `_`, `-` or space.
    pub fn named(name: &str) -> Option<Self> {
        let found = SPELLINGS.iter().find(|(_, names)| names.contains(&name));
        found.map(|(operator, _)| *operator)
    }

    /// Its name in a label, such as `le`.
    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].1[0]
    }

    /// Its sign in a sheet, such as `<=`.
    pub fn ascii(self) -> &'static str {
        SPELLINGS[self as usize].1[1]
    }

    /// Its sign in a formula, such as `≤`.
    pub fn sign(self) -> &'static str {
        SPELLINGS[self as usize].1[2]
    }
}

/// A list of alternatives. With `negated`, the test matches every value that none of them matches.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Test {
    /// Whether the list stands in `not(…)`.
    pub negated: bool,
    /// The alternatives.
    pub items: Vec<Item>,
}

/// One alternative of a test.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Item {
    /// A value alone, or after an operator.
    Compare(Operator, Literal<'static>),
    /// Each end is a value, and whether that is included.
    Interval([(Literal<'static>, bool); 2]),
}

impl Item {
    /// The bounds of the values that it matches. For `!=`, they enclose the value that it rejects.
    pub fn bounds(&self) -> [Bound<&Literal<'static>>; 2] {
        match self {
            Self::Compare(Operator::Eq | Operator::Ne, value) => [Included(value); 2],
            Self::Compare(Operator::Lt, value) => [Unbounded, Excluded(value)],
            Self::Compare(Operator::Le, value) => [Unbounded, Included(value)],
            Self::Compare(Operator::Gt, value) => [Excluded(value), Unbounded],
            Self::Compare(Operator::Ge, value) => [Included(value), Unbounded],
            Self::Interval(ends) => ends.each_ref().map(|(value, included)| {
                if *included {
                    Included(value)
                } else {
                    Excluded(value)
                }
            }),
        }
    }

    /// Its first value and its last, which may be the same one.
    pub fn values(&self) -> [&Literal<'static>; 2] {
        match self {
            Self::Compare(_, value) => [value; 2],
            Self::Interval(ends) => ends.each_ref().map(|(value, _)| value),
        }
    }

    /// Whether it needs an order, as `<` and an interval do.
    pub fn orders(&self) -> bool {
        !matches!(self, Self::Compare(Operator::Eq | Operator::Ne, _))
    }

    fn holds(&self, fact: &Literal<'_>) -> bool {
        if let Self::Compare(Operator::Ne, value) = self {
            return fact != value;
        }
        let [low, high] = self.bounds();
        fact.kind == self.values()[0].kind
            && RangeBounds::<Literal<'_>>::contains(&(low, high), fact)
    }
}

impl Test {
    /// The test that matches what any of `items` matches.
    pub fn any_of(items: Vec<Item>) -> Self {
        let negated = false;
        Self { negated, items }
    }

    /// The test of one comparison, such as `< 18`.
    pub fn comparing(operator: Operator, value: Literal<'static>) -> Self {
        Self::any_of(vec![Item::Compare(operator, value)])
    }

    /// The test that matches all other values.
    pub fn negation(mut self) -> Self {
        self.negated = !self.negated;
        self
    }

    /// Whether it matches `fact`.
    pub fn holds(&self, fact: &Literal<'_>) -> bool {
        self.items.iter().any(|item| item.holds(fact)) != self.negated
    }

    /// The values that it lists one by one, in its own order.
    pub fn listed(&self) -> impl Iterator<Item = &Literal<'static>> {
        self.items.iter().filter_map(|item| match item {
            Item::Compare(Operator::Eq, value) => Some(value),
            _ => None,
        })
    }
}
