//! Reading a cell as a test or as an output, and writing it back. Each refusal comes with advice.

use std::fmt;

use pipetab_core::plumbing::datetime::respell_date;
use pipetab_core::plumbing::number::{Decimal, is_digits};
use pipetab_core::plumbing::{json, quote};

use crate::literal::{Kind, Literal, quoted};
use crate::unary::{Item, Operator, Test};

type Result<T> = std::result::Result<T, String>;

/// Where a cell comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Text needs no quotes.
    Sheet,
    /// A word without quotes is a variable, which a simple test cannot have.
    Feel,
}

const AS_TEXT: &str = "or put it in double quotes if it is text";
const INTERVAL: &str =
    "write an interval as `[18..65)`, with a square bracket at an end that is included";
const LONE_QUOTE: &str = r#"put the whole text in straight double quotes, with `\"` for a quote and `\\` for a backslash"#;

const SIGNS: [(&str, Operator); 8] = [
    ("<=", Operator::Le),
    (">=", Operator::Ge),
    ("!=", Operator::Ne),
    ("<", Operator::Lt),
    (">", Operator::Gt),
    ("≤", Operator::Le),
    ("≥", Operator::Ge),
    ("≠", Operator::Ne),
];

impl Test {
    /// Parses a cell as a test. A blank cell or `-` accepts anything, and gives `None`.
    pub fn parse(cell: &str, dialect: Dialect) -> Result<Option<Self>> {
        let cell = cell.trim();
        if matches!(cell, "" | "-") {
            return Ok(None);
        }
        let argument = argument_of("not", cell);
        let parts = split_list(argument.unwrap_or(cell));
        if dialect == Dialect::Sheet && parts.windows(2).any(splits_a_number) {
            return Err(
                "write a number with a point and no grouping, as in `1500.5`; \
                        in a list, put a space after each comma"
                    .to_owned(),
            );
        }
        let items = parts.iter().map(|part| item(part.trim(), dialect));
        Ok(Some(Self {
            negated: argument.is_some(),
            items: items.collect::<Result<_>>()?,
        }))
    }
}

impl Literal<'static> {
    /// Parses a cell as an output. A blank cell, `-` or `null` gives `None`. In a sheet, anything
    /// that is not another kind of value is text.
    pub fn parse_output(cell: &str, dialect: Dialect) -> Result<Option<Self>> {
        let cell = cell.trim();
        let is_numeric = |part: &str| Decimal::parse(part).is_some();
        match typed(cell, dialect)? {
            Some(value) => Ok(Some(value)),
            None if matches!(cell, "" | "-" | "null") => Ok(None),
            None if dialect == Dialect::Feel => Err(not_simple(cell)),
            None if cell.split(',').count() > 1 && cell.split(',').all(is_numeric) => Err(format!(
                "write a number with a point and no grouping, as in `1500.5`, {AS_TEXT}"
            )),
            None => Ok(Some(Self::text(cell.to_owned()))),
        }
    }
}

/// The parts between the commas that stand outside quotes.
pub fn split_list(text: &str) -> Vec<&str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    let (mut inside, mut escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        inside ^= byte == b'"' && !escaped;
        escaped = inside && byte == b'\\' && !escaped;
        if byte == b',' && !inside {
            parts.push(&text[start..at]);
            start = at + 1;
        }
    }
    parts.push(&text[start..]);
    parts
}

/// Whether the comma between two parts may be inside a number, as in `1,500` or `< 2,5`.
fn splits_a_number(pair: &[&str]) -> bool {
    let before = pair[0].trim_start();
    let digits = pair[1].bytes().take_while(u8::is_ascii_digit).count();
    let is_bound = SIGNS.iter().any(|(sign, _)| before.starts_with(sign));
    let whole = before.trim_start_matches('-');
    let is_group = digits == 3 && is_digits(whole) && whole.len() <= 3;
    digits > 0 && before.ends_with(|c: char| c.is_ascii_digit()) && (is_bound || is_group)
}

/// What stands in the brackets of `function(…)`.
fn argument_of<'a>(function: &str, text: &'a str) -> Option<&'a str> {
    let (name, rest) = text.split_at_checked(function.len())?;
    let argument = rest.trim_start().strip_prefix('(')?.strip_suffix(')')?;
    name.eq_ignore_ascii_case(function).then_some(argument)
}

fn item(text: &str, dialect: Dialect) -> Result<Item> {
    if text.starts_with(['[', '(', ']']) {
        return interval(text, dialect);
    }
    let feel_equals = (dialect == Dialect::Feel).then_some(&("=", Operator::Eq));
    let mut signs = SIGNS.iter().chain(feel_equals);
    let signed = signs.find_map(|(sign, operator)| Some((*operator, text.strip_prefix(sign)?)));
    let (operator, rest) = signed.unwrap_or((Operator::Eq, text));
    let value = operand(rest.trim(), dialect)?;
    if operator.orders() && !value.kind.has_order() {
        return Err(no_order(&value.text));
    }
    Ok(Item::Compare(operator, value))
}

fn interval(text: &str, dialect: Dialect) -> Result<Item> {
    let ends = text[1..].strip_suffix([']', ')', '[']);
    let ends = ends.filter(|ends| !ends.contains("..."));
    let (low, high) = ends
        .and_then(|ends| ends.split_once(".."))
        .ok_or_else(|| format!("{INTERVAL}, {AS_TEXT}"))?;
    let (low, high) = (
        operand(low.trim(), dialect)?,
        operand(high.trim(), dialect)?,
    );
    let (has_low, has_high) = (text.starts_with('['), text.ends_with(']'));
    if let Some(end) = [&low, &high].into_iter().find(|end| !end.kind.has_order()) {
        return Err(no_order(&end.text));
    }
    if low.kind != high.kind {
        let (one, other) = (low.kind.noun(), high.kind.noun());
        return Err(format!("one end is {one}, and the other {other}"));
    }
    if low > high || low == high && !(has_low && has_high) {
        return Err("no value lies in this interval; put the lower end first".to_owned());
    }
    Ok(Item::Interval([(low, has_low), (high, has_high)]))
}

/// Advice for a `value` that stands after `<` or in an interval, but has no order.
pub fn no_order(value: &str) -> String {
    let value = quote(value);
    format!("only numbers, dates and times have an order, and {value} is none of them")
}

fn not_simple(text: &str) -> String {
    let text = quote(text);
    format!("{text} is not a number, a boolean, a date, a time or text in double quotes")
}

fn operand(text: &str, dialect: Dialect) -> Result<Literal<'static>> {
    match typed(text, dialect)? {
        Some(value) => Ok(value),
        None if text.is_empty() => Err("a value is missing".to_owned()),
        None if dialect == Dialect::Feel => Err(not_simple(text)),
        None => doubt(text).map_or_else(|| Ok(Literal::text(text.to_owned())), Err),
    }
}

/// Parses any value except unquoted text, for which it returns `None`.
fn typed(text: &str, dialect: Dialect) -> Result<Option<Literal<'static>>> {
    if text.starts_with('"') {
        return string(text).map(|text| Some(Literal::text(text)));
    }
    let constructors: [(_, &[Kind]); 3] = [
        ("date", &[Kind::Date]),
        ("time", &[Kind::Time, Kind::ZonedTime]),
        ("date and time", &[Kind::LocalTimestamp, Kind::Instant]),
    ];
    let call = constructors
        .into_iter()
        .find_map(|(name, kinds)| Some((argument_of(name, text)?.trim(), kinds)));
    let call = call.or_else(|| Some((text.strip_prefix('@')?, &[][..])));
    if let Some((argument, kinds)) = call.filter(|(argument, _)| argument.starts_with('"')) {
        let argument = string(argument)?;
        let value = Literal::temporal(&argument);
        let value = value.filter(|value| kinds.is_empty() || kinds.contains(&value.kind));
        let value = value.ok_or_else(|| {
            format!(
                "{} is not a valid date or time of that kind",
                quote(&argument)
            )
        })?;
        return Ok(Some(value.into_owned()));
    }
    // In a sheet, `007` and `+47` are codes, and so text rather than numbers.
    let is_number = |number: &Decimal<'_>| {
        dialect == Dialect::Feel
            || number.sign != "+" && number.whole.is_empty()
            || number.is_json()
    };
    if let Some(number) = Decimal::parse(text).filter(is_number) {
        return Ok(Literal::ordered(&number.to_json()).map(Literal::into_owned));
    }
    let is = |word: &str| text.eq_ignore_ascii_case(word);
    Ok(match dialect {
        _ if is("true") || is("false") => Some(Literal::boolean(is("true"))),
        Dialect::Sheet => Literal::temporal(text).map(Literal::into_owned),
        Dialect::Feel => None,
    })
}

/// The text within quotes. It has JSON's escapes, and FEEL's `\'`.
fn string(text: &str) -> Result<String> {
    let (mut json, mut escaped) = (String::new(), false);
    for c in text.chars() {
        match c {
            '\'' if escaped => json.replace_range(json.len() - 1.., "'"),
            '\0'..' ' => json::write_escape(c as u8, &mut json),
            _ => json.push(c),
        }
        escaped = c == '\\' && !escaped;
    }
    serde_json::from_str(&json).map_err(|_| LONE_QUOTE.to_owned())
}

/// Advice for unquoted text that is probably a mistyped test.
fn doubt(text: &str) -> Option<String> {
    let is_number = |text: &str| Decimal::parse(text.trim()).is_some();
    let lower = text.to_lowercase();
    let is_range = |mark| {
        let (low, high) = lower.split_once(mark).unwrap_or_default();
        is_number(low.trim_start_matches("between").trim_start_matches("from")) && is_number(high)
    };
    let is_call = text.split_once('(').is_some_and(|(name, _)| {
        name.ends_with(char::is_alphanumeric) && !text.ends_with("(s)")
            || lower.starts_with("not (")
    });
    let shape = text.replace(|c: char| c.is_ascii_digit(), "0");
    let advice = if text.contains(['"', '“', '”', '„']) || text.contains(char::is_control) {
        return Some(LONE_QUOTE.to_owned());
    } else if text.starts_with('!') || text.contains(['<', '>', '=', '≤', '≥', '≠']) {
        "write a value alone, or after one of `<`, `<=`, `>`, `>=` and `!=`".to_owned()
    } else if text.contains("..")
        || text.contains(['[', ']'])
        || text.matches('(').count() != text.matches(')').count()
        || ["-", "–", " to ", " and "].into_iter().any(is_range)
    {
        INTERVAL.to_owned()
    } else if let Some(bound) = text.strip_suffix('+').filter(|bound| is_number(bound)) {
        format!("write `>= {}`", bound.trim())
    } else if matches!(text, "-" | "--" | "–" | "—" | "*" | "?" | "null") {
        "a cell that accepts anything is blank, or `-` alone".to_owned()
    } else if is_call {
        "the only function is `not(…)`, around the whole cell".to_owned()
    } else if ["0000-00-00", "00/00/0000", "00.00.0000"].contains(&&*shape)
        || shape.starts_with("0000-00-00T")
        || shape.starts_with("00:00")
        || !is_digits(text) && respell_date(text).is_some()
    {
        "write a date that exists as `2026-03-31`, and a time as `09:30`".to_owned()
    } else {
        return None;
    };
    Some(format!("{advice}, {AS_TEXT}"))
}

impl Test {
    /// The test as a statement about `key`, such as `age < 18` or `country in (NO, SE)`.
    pub fn formula(&self, key: &str) -> String {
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
        if self.negated {
            write!(f, "not({})", self.list())
        } else {
            f.write_str(&self.list())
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
    pub fn as_operand(&self) -> String {
        self.spelled(|text| {
            let test = Test::parse(text, Dialect::Sheet).ok()??;
            match (test.negated, &test.items[..]) {
                (false, [Item::Compare(Operator::Eq, value)]) => Some(value.clone()),
                _ => None,
            }
        })
    }

    /// Its spelling as an output.
    pub fn as_output(&self) -> String {
        self.spelled(|text| Literal::parse_output(text, Dialect::Sheet).ok()?)
    }

    /// Its spelling in a cell. Text is quoted if `read` would take it for something else, or a
    /// spreadsheet would run it as a formula.
    fn spelled(&self, read: impl Fn(&str) -> Option<Literal<'static>>) -> String {
        let is_plain = || {
            !self.text.starts_with(['=', '+', '-', '@', '\''])
                && read(&self.text).is_some_and(|value| value == *self)
        };
        if self.kind != Kind::Text || is_plain() {
            self.text.to_string()
        } else {
            quoted(&self.text)
        }
    }
}
