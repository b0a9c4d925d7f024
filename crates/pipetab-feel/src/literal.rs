//! The typed values that tests compare and outputs give.

use std::borrow::Cow;
use std::cmp::Ordering;

use pipetab_core::plumbing::datetime::{DateTime, parse_date, respell_date_time};
use pipetab_core::plumbing::number::Decimal;
use pipetab_core::plumbing::{ValueKey, json};

/// The kind of a value. Values of different kinds are never equal, and have no order between them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "`noun` says what each is")]
pub enum Kind {
    Number,
    Date,
    Time,
    ZonedTime,
    LocalTimestamp,
    Instant,
    Boolean,
    Text,
}

impl Kind {
    /// Whether `<` means anything for it.
    #[inline]
    pub fn has_order(self) -> bool {
        self < Self::Boolean
    }

    /// Its name for use in a message, such as "a date".
    pub fn noun(self) -> &'static str {
        match self {
            Self::Number => "a number",
            Self::Date => "a date",
            Self::Time => "a time of day without a zone",
            Self::ZonedTime => "a time of day with a zone",
            Self::LocalTimestamp => "a timestamp without a zone",
            Self::Instant => "a timestamp with a zone",
            Self::Boolean => "a boolean",
            Self::Text => "text",
        }
    }
}

/// A value with its spelling. It compares by value: `1.10` equals `1.1`.
#[derive(Debug, Clone)]
pub struct Literal<'a> {
    /// What kind of value it is.
    pub kind: Kind,
    /// Its spelling, without quotes.
    pub text: Cow<'a, str>,
    /// What it compares by. Text has none, since it compares as it is spelled.
    key: Option<ValueKey<'static>>,
}

impl<'a> Literal<'a> {
    fn new(kind: Kind, text: &'a str, key: ValueKey<'static>) -> Self {
        let (text, key) = (text.into(), Some(key));
        Self { kind, text, key }
    }

    /// Text, whatever it spells.
    #[inline]
    pub fn text(text: impl Into<Cow<'a, str>>) -> Self {
        Self {
            kind: Kind::Text,
            text: text.into(),
            key: None,
        }
    }

    /// `true` or `false`.
    pub fn boolean(value: bool) -> Self {
        let text = if value { "true" } else { "false" };
        Self::new(Kind::Boolean, text, ValueKey::Boolean(value))
    }

    /// A number as JSON spells it, or a date or a time as ISO 8601 does. A code such as `01730` is
    /// neither.
    #[inline]
    pub fn ordered(text: &'a str) -> Option<Self> {
        match Decimal::parse(text).filter(Decimal::is_json) {
            Some(number) => Some(Self::new(
                Kind::Number,
                text,
                ValueKey::Number(number.into()),
            )),
            None => Self::temporal(text),
        }
    }

    /// A date, a time of day or a timestamp.
    pub fn temporal(text: &'a str) -> Option<Self> {
        if let Ok(day) = parse_date(text) {
            return Some(Self::new(Kind::Date, text, ValueKey::Date(day)));
        }
        let (full, kinds): (Cow<'_, str>, _) = match text.as_bytes() {
            [_, b':', ..] => (format!("1970-01-01T0{text}").into(), TIMES),
            [_, _, b':', ..] => (format!("1970-01-01T{text}").into(), TIMES),
            [_, _, _, _, b'-', _, _, b'-', _, _, b' ', ..] => {
                (respell_date_time(text)?.into(), TIMESTAMPS)
            }
            _ => (text.into(), TIMESTAMPS),
        };
        let moment = DateTime::parse(&full).ok()?;
        let kind = kinds[usize::from(moment.offset.is_some())];
        Some(Self::new(kind, text, ValueKey::Instant(moment.into())))
    }

    /// The value of a JSON scalar. JSON has no dates, so a string that spells a date or a time is
    /// read as one.
    pub fn of_json(json: &'a str) -> Option<Literal<'static>> {
        let text = json::scalar(json)?;
        let literal = match json.as_bytes() {
            [b'"', ..] => Literal::temporal(&text).unwrap_or_else(|| Literal::text(&*text)),
            [b't' | b'f', ..] => Literal::boolean(json == "true"),
            _ => Literal::ordered(&text)?,
        };
        Some(literal.into_owned())
    }

    /// As a JSON scalar, in which a date or a time is a string.
    pub fn to_json(&self) -> String {
        match self.kind {
            Kind::Number | Kind::Boolean => self.text.to_string(),
            _ => quoted(&self.text),
        }
    }

    /// A copy that borrows nothing.
    pub fn into_owned(self) -> Literal<'static> {
        Literal {
            kind: self.kind,
            text: self.text.into_owned().into(),
            key: self.key,
        }
    }

    /// Whether both are dates, and this is the day after `other`.
    pub fn is_day_after(&self, other: &Self) -> bool {
        match (&self.key, &other.key) {
            (Some(ValueKey::Date(day)), Some(ValueKey::Date(before))) => {
                before.next_day() == Some(*day)
            }
            _ => false,
        }
    }
}

const TIMES: [Kind; 2] = [Kind::Time, Kind::ZonedTime];
const TIMESTAMPS: [Kind; 2] = [Kind::LocalTimestamp, Kind::Instant];

/// `text` as a JSON string.
pub fn quoted(text: &str) -> String {
    let mut out = String::new();
    json::write_string(text, &mut out);
    out
}

impl Ord for Literal<'_> {
    /// Orders values by kind first, and then by value.
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.kind.cmp(&other.kind) {
            Ordering::Equal if self.kind == Kind::Text => self.text.cmp(&other.text),
            Ordering::Equal => self.key.cmp(&other.key),
            by_kind => by_kind,
        }
    }
}

impl PartialOrd for Literal<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Literal<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Literal<'_> {}
