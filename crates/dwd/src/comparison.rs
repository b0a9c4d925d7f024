//! What the JSON of a label asks for: `{"key","op","value"}` is computed from a fact, and
//! `{"key","value"}` gives an output its value.

use std::cmp::Ordering;
use std::fmt;

use pipetab_core::plumbing::{json, quote};

use crate::builder::escape_label;
use crate::unary::{Dialect, Item, Kind, Literal, Test, quoted};

/// How a fact is compared with a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// The spellings of each operator: the name that pipetab writes, its sign in a sheet, its sign in a
/// formula, and then other accepted spellings. `op_name` normalises a name before the search.
#[rustfmt::skip]
const SPELLINGS: [(Operator, &[&str]); 6] = [
    (Operator::Eq, &["eq", "=", "=", "==", "===", "is", "equal", "equals", "equalto"]),
    (Operator::Ne, &["ne", "!=", "≠", "<>", "!==", "neq", "isnot", "notequal", "notequals", "notequalto"]),
    (Operator::Lt, &["lt", "<", "<", "lessthan"]),
    (Operator::Le, &["le", "<=", "≤", "lte", "leq", "atmost", "lessthanorequal", "lessthanorequalto", "lessthaninclusive"]),
    (Operator::Gt, &["gt", ">", ">", "greaterthan"]),
    (Operator::Ge, &["ge", ">=", "≥", "gte", "geq", "atleast", "greaterthanorequal", "greaterthanorequalto", "greaterthaninclusive"]),
];

/// The `op` whose value is a cell of a sheet.
const SATISFIES: &str = "satisfies";

impl Operator {
    /// Whether the comparison is true for a fact whose order against the value is `ordering`.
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

    /// Whether it needs an order, as `<` does and `=` does not.
    pub(crate) fn orders(self) -> bool {
        !matches!(self, Self::Eq | Self::Ne)
    }

    fn named(name: &str) -> Option<Self> {
        let found = SPELLINGS.iter().find(|(_, names)| names.contains(&name));
        found.map(|(operator, _)| *operator)
    }

    fn name(self) -> &'static str {
        SPELLINGS[self as usize].1[0]
    }

    pub(crate) fn ascii(self) -> &'static str {
        SPELLINGS[self as usize].1[1]
    }

    pub(crate) fn sign(self) -> &'static str {
        SPELLINGS[self as usize].1[2]
    }
}

/// The members of a JSON object that comparisons and outputs are made of, as they are spelled.
#[derive(Debug, Default)]
pub(crate) struct Members<'a> {
    pub(crate) key: Option<&'a str>,
    pub(crate) op: Option<&'a str>,
    pub(crate) value: Option<&'a str>,
    pub(crate) has_others: bool,
    /// Whether a member is repeated. JSON does not say which of the two counts.
    has_repeats: bool,
}

impl<'a> Members<'a> {
    pub(crate) fn of(label: &'a str) -> Option<Self> {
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

    /// The key and the JSON value that the label assigns, if it is an output.
    pub(crate) fn assignment(&self) -> Option<(String, &'a str)> {
        let operator = self.op_name().and_then(|name| Operator::named(&name));
        let assigns = !self.has_repeats && (self.op.is_none() || operator == Some(Operator::Eq));
        let key = json::string(self.key?).filter(|_| assigns)?;
        Some((key.into_owned(), self.value?))
    }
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
                check: check(&members.op_name().unwrap_or_default(), op, value)?,
            })
        };
        Some(read())
    }

    pub(crate) fn test(&self) -> Test {
        match &self.check {
            Check::Simple(simple) => {
                Test::any_of(vec![Item::Compare(simple.operator, simple.value.clone())])
            }
            Check::Test(test) => test.clone(),
        }
    }

    /// The simplest label that applies `test` to the fact `key`.
    pub(crate) fn label(key: &str, test: &Test) -> String {
        let survives = |value: &Literal<'_>| by_spelling(&value.text).kind == value.kind;
        let listed = Vec::from_iter(
            test.listed()
                .filter(|it| survives(it))
                .map(Literal::to_json),
        );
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
    pub(crate) fn unordered_value(&self) -> Option<&str> {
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

fn check(name: &str, op: &str, value: &str) -> Result<Check, String> {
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
            let item = |json| {
                Some(Item::Compare(
                    Operator::Eq,
                    by_spelling(&json::scalar(json)?),
                ))
            };
            let items = json::elements(value).and_then(|all| all.map(item).collect());
            let items: Vec<_> = items
                .filter(|items: &Vec<_>| !items.is_empty())
                .ok_or("its `value` must be an array of strings, numbers or booleans")?;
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
            Check::Simple(simple) => write!(
                f,
                "{} {} {}",
                self.key,
                simple.operator.sign(),
                simple.value.text
            ),
            Check::Test(test) => f.write_str(&test.formula(&self.key)),
        }
    }
}
