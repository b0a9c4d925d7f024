//! From the evidence on a column to its type.

use pipetab_core::{ElementType, Type};

use super::evidence::Evidence;
use super::reader::Reader;
use super::remark::{Doubt, Point, Remark};
use super::shape::{Readings, Traits};
use crate::input::options::{DateOrder, DecimalMark, ImportOptions, TypeSet};

/// How a file is written, as far as that bears on each of its columns.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Habits {
    /// Whether `1.234` might be over a thousand.
    doubts_points: bool,
    quoting: Quoting,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Quoting {
    /// Only where needed, so quotes around `12` say that it is text.
    Sparing,
    /// Around all text, or all values.
    Liberal,
    /// Around every field, so `""` is the only way to write null.
    Total,
}

impl Habits {
    /// `header` has the traits of the names. Semicolons part the fields where commas are decimal.
    pub(crate) fn new(columns: &[Evidence], header: Traits, has_semicolons: bool) -> Self {
        let shows = |mark| {
            let mut marks = columns
                .iter()
                .map(|column| column.readings & Readings::NUMBER);
            marks.any(|marks| marks == mark)
        };
        let body: Traits = columns.iter().map(|column| column.traits).collect();
        let all = body | header;
        let quoting = if !all.contains(Traits::QUOTED_TEXT) && body.contains(Traits::BARE) {
            Quoting::Sparing
        } else if header.contains(Traits::QUOTED_TEXT)
            && !all.intersects(Traits::BARE | Traits::NULL)
        {
            Quoting::Total
        } else {
            Quoting::Liberal
        };
        Self {
            doubts_points: shows(Readings::COMMA) || has_semicolons && !shows(Readings::POINT),
            quoting,
        }
    }
}

/// How a column is read.
#[derive(Debug, Clone)]
pub(crate) struct Verdict {
    pub(crate) reader: Reader,
    pub(crate) is_declared: bool,
    /// Whether the empty string is null, in a column of text.
    pub(crate) empty_is_null: bool,
    pub(crate) remark: Option<Remark>,
}

fn remark(point: Point, witness: Traits) -> Option<Remark> {
    Some(Remark { point, witness })
}

/// A column's reader, or else why it stays text, if that is worth saying.
type Finding = Result<Reader, Option<Remark>>;

impl Verdict {
    /// For a column whose type the user gave. The evidence can still settle a mark or an order.
    pub(crate) fn declared(
        ty: &Type,
        evidence: &Evidence,
        habits: Habits,
        options: &ImportOptions,
    ) -> Self {
        let mut reader = Reader::new(ty.clone(), options);
        reader.mark = reader.mark.or(shown(evidence, MARKS));
        reader.order = reader.order.or(shown(evidence, ORDERS));
        let is_mixed = *ty == Type::Float && !evidence.readings.intersects(Readings::NUMBER);
        reader.doubts_points = reader.mark.is_none() && (habits.doubts_points || is_mixed);
        Self {
            reader,
            is_declared: true,
            empty_is_null: false,
            remark: None,
        }
    }

    /// For any other column.
    pub(crate) fn inferred(evidence: &Evidence, habits: Habits, options: &ImportOptions) -> Self {
        let traits = evidence.traits;
        let is_marked = habits.quoting == Quoting::Sparing
            && traits.contains(Traits::QUOTED_VALUE)
            && !traits.contains(Traits::BARE);
        let finding = match find(evidence, habits, options) {
            _ if traits.contains(Traits::FORMULA) => Err(remark(Point::Formulas, Traits::FORMULA)),
            Ok(_) if is_marked => Err(remark(Point::Quoted, Traits::QUOTED_VALUE)),
            Err(_) if is_marked => Err(None),
            Ok(reader) if traits.contains(Traits::NULL_WORD) => {
                Err(remark(Point::NullWords(reader.ty), Traits::NULL_WORD))
            }
            finding => finding,
        };
        let empty_is_null =
            habits.quoting == Quoting::Total && traits.contains(Traits::QUOTED_EMPTY);
        let (reader, remark) = match finding {
            Ok(reader) => {
                let mut witness = Traits::RESPELLED;
                witness.set(Traits::OPEN_POINT, reader.mark == Some(DecimalMark::Comma));
                let respelled = remark(Point::Respelled(traits), witness);
                (reader, respelled.filter(|_| traits.intersects(witness)))
            }
            Err(why) => {
                let nulls = remark(Point::QuotedNulls, Traits::QUOTED_EMPTY);
                let remark = why.or(nulls.filter(|_| empty_is_null));
                (Reader::new(Type::String, options), remark)
            }
        };
        Self {
            reader,
            is_declared: false,
            empty_is_null,
            remark,
        }
    }
}

const MARKS: [(Readings, DecimalMark); 2] = [
    (Readings::POINT, DecimalMark::Point),
    (Readings::COMMA, DecimalMark::Comma),
];

const ORDERS: [(Readings, DateOrder); 2] = [
    (Readings::DAY_FIRST, DateOrder::DayFirst),
    (Readings::MONTH_FIRST, DateOrder::MonthFirst),
];

/// The one of two conventions that the values leave possible.
fn shown<T: Copy>(evidence: &Evidence, conventions: [(Readings, T); 2]) -> Option<T> {
    let possible =
        |(reading, convention)| evidence.readings.contains(reading).then_some(convention);
    possible(conventions[0]).xor(possible(conventions[1]))
}

/// What the values show, or else what `option` asks for. Where the two differ, no cell may be `open`.
fn settle<T: Copy + PartialEq>(
    evidence: &Evidence,
    conventions: [(Readings, T); 2],
    (option, asked): (&'static str, Option<T>),
    open: Traits,
) -> Result<Option<T>, Option<Remark>> {
    match (shown(evidence, conventions), asked) {
        (Some(shown), Some(asked)) if shown != asked && evidence.traits.intersects(open) => {
            Err(remark(Point::Against(option), open))
        }
        (shown, asked) => Ok(shown.or(asked)),
    }
}

fn find(evidence: &Evidence, habits: Habits, options: &ImportOptions) -> Finding {
    let (readings, traits) = (evidence.readings, evidence.traits);
    let is_full = options.type_set == TypeSet::Full;
    let ty = if !traits.contains(Traits::VALUE) {
        return Err(None);
    } else if readings.intersects(Readings::NUMBER) {
        return numbers(evidence, habits, options);
    } else if readings.intersects(Readings::MOMENT) {
        return moments(evidence, options);
    } else if readings.contains(Readings::BOOLEAN) && traits.contains(Traits::SURE_BOOLEAN) {
        Type::Boolean
    } else if readings.contains(Readings::UUID) && is_full {
        Type::Uuid
    } else if readings.contains(Readings::JSON) && is_full {
        element(evidence).map_or(Type::Json, Type::Array)
    } else {
        return Err(near_miss(evidence));
    };
    Ok(Reader::new(ty, options))
}

fn numbers(evidence: &Evidence, habits: Habits, options: &ImportOptions) -> Finding {
    let mut open = Traits::OPEN_COMMA | Traits::OPEN_POINT;
    let mark = settle(evidence, MARKS, ("decimal", options.decimal_mark), open)?;
    open.set(Traits::OPEN_POINT, habits.doubts_points);
    if mark.is_none() && evidence.traits.intersects(open) {
        return Err(remark(Point::Unsettled(Doubt::Mark), open));
    }
    let is_whole = evidence.readings.contains(match mark {
        Some(DecimalMark::Comma) => Readings::COMMA_INTEGER,
        _ => Readings::POINT_INTEGER,
    });
    // `+47` is a dialling code, unless a minus or a fraction shows that these are amounts.
    if is_whole && evidence.traits & (Traits::PLUS | Traits::NEGATIVE) == Traits::PLUS {
        return Err(remark(Point::Signs, Traits::PLUS));
    }
    let mut reader = Reader::new(if is_whole { Type::Integer } else { Type::Float }, options);
    reader.mark = mark.or(Some(DecimalMark::Point));
    Ok(reader)
}

fn moments(evidence: &Evidence, options: &ImportOptions) -> Finding {
    let ty = if evidence.readings.contains(Readings::DATE) {
        Type::Date
    } else if evidence.readings.contains(Readings::TIME) {
        Type::Timestamp
    } else {
        return Err(remark(Point::Mixed("dates and times"), Traits::VALUE));
    };
    let asked = ("date_order", options.date_order);
    let order = settle(evidence, ORDERS, asked, Traits::OPEN_ORDER)?;
    for (trait_, is_settled, doubt) in [
        (
            Traits::SHORT_YEAR,
            options.date_order.is_some(),
            Doubt::Century,
        ),
        (Traits::OPEN_ORDER, order.is_some(), Doubt::Order),
        (Traits::NO_ZONE, options.local_zone().is_some(), Doubt::Zone),
    ] {
        if evidence.traits.contains(trait_) && !is_settled {
            return Err(remark(Point::Unsettled(doubt), trait_));
        }
    }
    let mut reader = Reader::new(ty, options);
    reader.order = order;
    Ok(reader)
}

/// The narrowest type of the elements, if all values are arrays that have one.
fn element(evidence: &Evidence) -> Option<ElementType> {
    let narrowest_first = [
        (Readings::INTEGERS, ElementType::Integer),
        (Readings::FLOATS, ElementType::Float),
        (Readings::BOOLEANS, ElementType::Boolean),
        (Readings::DATES, ElementType::Date),
        (Readings::TIMES, ElementType::Timestamp),
        (Readings::STRINGS, ElementType::String),
    ];
    let mut possible = (narrowest_first.into_iter())
        .filter_map(|(reading, ty)| evidence.readings.contains(reading).then_some(ty));
    match evidence.traits.contains(Traits::ELEMENTS) {
        true => possible.next(),
        false => possible.next_back(),
    }
}

/// What keeps a column of text from being numbers or dates, if that is little.
fn near_miss(evidence: &Evidence) -> Option<Remark> {
    // Postcodes and the like are text on purpose.
    if evidence.traits.contains(Traits::LEADING_ZERO) {
        return None;
    }
    let kinds = [
        (
            Traits::NOT_NUMBER,
            "numbers",
            "decimal points and decimal commas",
        ),
        (
            Traits::NOT_MOMENT,
            "dates",
            "dates with the day first and with the month first",
        ),
    ];
    kinds
        .into_iter()
        .find_map(|(stray, noun, mixture)| match evidence.strays(stray)? {
            0 => remark(Point::Mixed(mixture), Traits::RESPELLED),
            count => remark(Point::Strays(count, noun), stray),
        })
}
