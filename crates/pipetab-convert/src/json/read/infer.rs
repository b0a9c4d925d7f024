//! The type of a column, from all of its values.

use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::number::{self, Decimal};
use pipetab_core::plumbing::{Position, json, option, quote, uuid};
use pipetab_core::{Diagnostic, ElementType, Type, message};

use super::codes;
use super::raw::Family;
use crate::input::options::TypeSet;
use crate::input::zone::Zone;

/// What one value could be at its most precise.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Boolean,
    Integer,
    Float,
    /// An integer past 64 bits, or a float beyond a double.
    Huge,
    Date,
    /// A time with a zone, be it its own or the assumed one.
    Moment,
    /// A time with no zone, where none is assumed.
    Local,
    /// A time that is no single moment in the assumed zone.
    Ambiguous,
    Uuid,
    Text,
    Array,
    Object,
}

impl Kind {
    fn family(self) -> Family {
        match self {
            Self::Boolean => Family::Boolean,
            Self::Integer | Self::Float | Self::Huge => Family::Number,
            Self::Array => Family::Array,
            Self::Object => Family::Object,
            _ => Family::String,
        }
    }
}

/// A set of kinds.
#[derive(Debug, Clone, Copy, Default)]
struct Kinds(u16);

impl Kinds {
    /// Whether `kind` is new.
    fn insert(&mut self, kind: Kind) -> bool {
        let before = self.0;
        self.0 |= 1 << kind as u16;
        self.0 != before
    }

    fn has(self, kind: Kind) -> bool {
        self.0 & 1 << kind as u16 != 0
    }

    fn only(self, kinds: &[Kind]) -> bool {
        self.0 & !kinds.iter().fold(0, |all, &kind| all | 1 << kind as u16) == 0
    }

    /// The type that holds all of these scalars, if there is one besides text.
    fn scalar(self, type_set: TypeSet) -> Option<Type> {
        let full = type_set == TypeSet::Full;
        Some(match () {
            () if self.0 == 0 => return None,
            () if self.only(&[Kind::Boolean]) => Type::Boolean,
            () if self.only(&[Kind::Integer]) => Type::Integer,
            () if self.only(&[Kind::Integer, Kind::Float]) => Type::Float,
            () if self.only(&[Kind::Moment]) => Type::Timestamp,
            () if full && self.only(&[Kind::Date]) => Type::Date,
            () if full && self.only(&[Kind::Uuid]) => Type::Uuid,
            () => return None,
        })
    }
}

/// Where a value stands.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spot {
    pub(super) row: u64,
    pub(super) at: Position,
}

/// What the values of a column have shown so far.
#[derive(Debug, Default)]
pub(super) struct Evidence {
    kinds: Kinds,
    /// The first value of each kind, in file order.
    firsts: Vec<(Kind, Spot)>,
    /// Those of all its arrays, with [`Kind::Object`] for whatever only JSON can hold.
    elements: Kinds,
}

impl Evidence {
    #[inline]
    pub(super) fn add(&mut self, value: &str, zone: Option<&Zone>, spot: impl FnOnce() -> Spot) {
        let kind = match Family::of_value(value) {
            None => return,
            // Once it is text, no other string can change that.
            Some(Family::String) if self.kinds.has(Kind::Text) => return,
            Some(family) => classify(value, family, zone),
        };
        if kind == Kind::Array && !self.elements.has(Kind::Object) {
            for element in json::elements(value).into_iter().flatten() {
                self.elements.insert(classify_element(element));
            }
        }
        self.note(kind, spot);
    }

    fn note(&mut self, kind: Kind, spot: impl FnOnce() -> Spot) {
        if self.kinds.insert(kind) {
            self.firsts.reserve_exact(1);
            self.firsts.push((kind, spot()));
        }
    }

    /// Adds what later rows have shown.
    pub(super) fn append(&mut self, later: Self) {
        self.elements.0 |= later.elements.0;
        for (kind, spot) in later.firsts {
            self.note(kind, || spot);
        }
    }

    /// The type, with a notice if it is text for a reason that the user might not expect.
    pub(super) fn verdict(&self, name: &str, type_set: TypeSet) -> (Type, Option<Diagnostic>) {
        if let Some(ty) = self.kinds.scalar(type_set) {
            return (ty, None);
        }
        if self.firsts.is_empty() || !self.kinds.only(&[Kind::Array, Kind::Object]) {
            return (Type::String, self.notice(name));
        }
        let typed = type_set == TypeSet::Full && !self.kinds.has(Kind::Object);
        let element = self.element().filter(|_| typed);
        (element.map_or(Type::Json, Type::Array), None)
    }

    fn element(&self) -> Option<ElementType> {
        use Kind::{Date, Local, Moment, Text, Uuid};
        let precise = self.elements.scalar(TypeSet::Full);
        let strings = self.elements.only(&[Date, Local, Moment, Text, Uuid]);
        let precise = precise.and_then(|ty| ty.as_element());
        precise.or(strings.then_some(ElementType::String))
    }

    fn notice(&self, name: &str) -> Option<Diagnostic> {
        let usual = self.firsts.first()?.0.family();
        let is_nested = |family| matches!(family, Family::Array | Family::Object);
        let is_odd = |family| family != usual && !(is_nested(family) && is_nested(usual));
        let first = |wanted| self.firsts.iter().find(|(kind, _)| *kind == wanted);
        let odd = self.firsts.iter().find(|(kind, _)| is_odd(kind.family()));
        let times = self
            .kinds
            .only(&[Kind::Moment, Kind::Local, Kind::Ambiguous]);
        let (code, spot, has, help) = if let Some((kind, spot)) = odd {
            let has = format!(
                "{} where earlier rows have {}",
                kind.family().noun(),
                usual.noun()
            );
            let help = message![
                "mend the odd value, or give the column's type with ",
                option("schema")
            ];
            (codes::MIXED_COLUMN, spot, has, help)
        } else if let Some((_, spot)) = first(Kind::Huge) {
            let has = "a number that does not fit in 64 bits".to_owned();
            (
                codes::HUGE_NUMBER,
                spot,
                has,
                "as text it keeps every digit".into(),
            )
        } else if let Some((_, spot)) = first(Kind::Ambiguous).filter(|_| times) {
            let has = "a time that is no single moment in the assumed zone".to_owned();
            (
                codes::AMBIGUOUS_TIME,
                spot,
                has,
                "add the offset to that value".into(),
            )
        } else {
            let (_, spot) = first(Kind::Local).filter(|_| times)?;
            let has = "a time with no zone".to_owned();
            (
                codes::MISSING_ZONE,
                spot,
                has,
                message!["to get timestamps, give ", option("assume_tz")],
            )
        };
        let (name, row) = (quote(name), spot.row);
        let message = format!("column {name} is read as text: row {row} has {has}");
        Some(
            Diagnostic::new(code, message)
                .at(spot.at.place())
                .with_help(help),
        )
    }
}

#[inline]
fn classify(value: &str, family: Family, zone: Option<&Zone>) -> Kind {
    match family {
        Family::Boolean => Kind::Boolean,
        Family::Number => classify_number(value),
        Family::String => json::string(value).map_or(Kind::Text, |text| classify_text(&text, zone)),
        Family::Array => Kind::Array,
        Family::Object => Kind::Object,
    }
}

fn classify_number(text: &str) -> Kind {
    if number::is_plain_integer(text.as_bytes()) {
        return Kind::Integer;
    }
    // An integer has no negative zero.
    if !text.bytes().any(|byte| matches!(byte, b'.' | b'e' | b'E')) && text != "-0" {
        return text.parse::<i64>().map_or(Kind::Huge, |_| Kind::Integer);
    }
    if is_float(text) {
        Kind::Float
    } else {
        Kind::Huge
    }
}

/// Whether a JSON value is a number within the range of a double.
pub(super) fn is_float(text: &str) -> bool {
    number::is_plain_float(text.as_bytes())
        || Decimal::parse(text).is_some_and(|number| number.to_f64().is_some())
}

fn classify_text(text: &str, zone: Option<&Zone>) -> Kind {
    if datetime::parse_date(text).is_ok() {
        return Kind::Date;
    }
    match (DateTime::parse(text), zone) {
        (Err(_), _) if uuid::parse(text).is_some() => Kind::Uuid,
        (Ok(time), _) if time.offset.is_some() && time.to_utc().is_some() => Kind::Moment,
        (Ok(time), None) if time.offset.is_none() => Kind::Local,
        (Ok(time), Some(zone)) if time.offset.is_none() => {
            let placed = zone.write(&time, &mut String::new());
            placed.map_or(Kind::Ambiguous, |()| Kind::Moment)
        }
        _ => Kind::Text,
    }
}

fn classify_element(element: &str) -> Kind {
    match Family::of_value(element) {
        Some(Family::String) => match json::string(element) {
            Some(text) if suits_array(&text) => classify_text(&text, None),
            _ => Kind::Object,
        },
        Some(family) => classify(element, family, None),
        None => Kind::Object,
    }
}

/// Whether DTL, whose elements have no quotes, can write this one in any array.
fn suits_array(text: &str) -> bool {
    !text.is_empty() && !text.contains([',', '|', '\n', '\r'])
}
