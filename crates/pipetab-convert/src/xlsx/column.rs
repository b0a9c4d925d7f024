//! The type of a column, from all of its cells.

use std::borrow::Cow;
use std::collections::HashMap;

use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::number::Decimal;
use pipetab_core::plumbing::{json, option, quote, uuid};
use pipetab_core::{Diagnostics, Type, message};

use super::cell::{CellContent, Marking, SheetCell};
use super::{codes, number};
use crate::infer::{CellClass, ColumnStats, ColumnType, FileConventions, Traits, schema_hint};
use crate::input::options::{ImportOptions, TypeSet};

/// The cells that count when a column's type is inferred.
fn telling<'a>(cells: &'a [&'a SheetCell]) -> impl Iterator<Item = &'a SheetCell> + Clone {
    let has_value = |content: &CellContent| {
        !content.is_blank()
            && !matches!(
                content,
                CellContent::Error(_) | CellContent::Uncalculated | CellContent::Null
            )
    };
    cells
        .iter()
        .copied()
        .filter(move |cell| has_value(&cell.content))
}

/// The narrowest type that holds every cell.
pub(super) fn infer(
    sheet: &str,
    name: &str,
    cells: &[&SheetCell],
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Type {
    let all_text = telling(cells).all(|cell| cell.content.is_text());
    let types = telling(cells).map(|cell| type_of(&cell.content, !all_text));
    let Some(ty) = join(types, !all_text) else {
        if !all_text {
            report_mixed(sheet, name, cells, diagnostics);
        }
        return Type::String;
    };
    if let Some((cell, shown)) =
        telling(cells).find_map(|cell| Some((cell, cell.content.with_leading_zeros()?)))
    {
        let message = format!(
            "the number is shown as {}, so column {} is text",
            quote(shown),
            quote(name)
        );
        diagnostics.push(cell.at.report(sheet, codes::LEADING_ZEROS, message));
        return Type::String;
    }
    match (options.type_set, ty) {
        (_, Type::Timestamp) if lacks_zone(sheet, name, cells, options, diagnostics) => {
            Type::String
        }
        (TypeSet::Tdat, Type::Date | Type::Uuid | Type::Json) => Type::String,
        (_, Type::Json) => column_type(texts(cells), options)
            .map_or(Type::Json, |column_type| column_type.parser.ty().clone()),
        (_, Type::String) => {
            report_stored_as_text(sheet, name, cells, options, diagnostics);
            Type::String
        }
        (_, ty) => ty,
    }
}

fn texts<'a>(cells: &'a [&'a SheetCell]) -> impl Iterator<Item = Cow<'a, str>> {
    telling(cells).filter_map(|cell| cell.content.spell())
}

/// Warns about a text column whose cells look like values, unless its format marks it as text.
fn report_stored_as_text(
    sheet: &str,
    name: &str,
    cells: &[&SheetCell],
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) {
    if !telling(cells).any(|cell| matches!(cell.content, CellContent::Text(_, Marking::Text)))
        && let Some((cell, text)) = telling(cells).zip(texts(cells)).next()
        && let Some(column_type) = column_type(texts(cells), options)
        && (*column_type.parser.ty() != Type::String || column_type.notice.is_some())
    {
        let message = format!(
            "{} is stored as text, so column {} stays text",
            quote(&text),
            quote(name)
        );
        let help = match column_type.parser.ty() {
            Type::String => message!["give the column's type with ", option("schema")],
            ty => message![
                format!("to read it as {}, pass ", ty.noun()),
                schema_hint(name, &ty.to_string())
            ],
        };
        diagnostics.push(
            cell.at
                .report(sheet, codes::STORED_AS_TEXT, message)
                .with_help(help),
        );
    }
}

fn type_of(content: &CellContent, among_values: bool) -> Type {
    match content {
        CellContent::Text(text, marking) => type_of_text(text, *marking, among_values),
        CellContent::Integer(_) | CellContent::Padded(..) => Type::Integer,
        CellContent::Float(_) => Type::Float,
        CellContent::Boolean(_) => Type::Boolean,
        CellContent::Date(_) => Type::Date,
        CellContent::Local(_) => Type::Timestamp,
        CellContent::Error(_) | CellContent::Uncalculated | CellContent::Null => Type::String,
    }
}

/// The type that holds all of `types`, if they are of one kind.
fn join(mut types: impl Iterator<Item = Type>, among_values: bool) -> Option<Type> {
    let first = types.next().unwrap_or(Type::String);
    types.try_fold(first, |one, other| match (one, other) {
        (one, other) if one == other => Some(one),
        (Type::Integer | Type::Float, Type::Integer | Type::Float) => Some(Type::Float),
        // A date cell is the same number as its midnight.
        (Type::Date | Type::Timestamp, Type::Date | Type::Timestamp) if among_values => {
            Some(Type::Timestamp)
        }
        _ => None,
    })
}

/// Whether some time in the column cannot be resolved to one moment. If so, it warns about that
/// cell.
fn lacks_zone(
    sheet: &str,
    name: &str,
    cells: &[&SheetCell],
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> bool {
    let zone = options.local_zone();
    let zoneless = telling(cells).find_map(|cell| {
        let text = cell.content.spell()?;
        let midnight = format!("{text}T00:00");
        let moment = DateTime::parse(&text).or_else(|_| DateTime::parse(&midnight));
        let moment = moment.ok().filter(|moment| moment.offset.is_none())?;
        let (reason, help) = match &zone {
            None => (
                message!["has no time zone for lack of ", option("assume_tz")],
                message![
                    "name the zone, as in ",
                    option("assume_tz").with_value("UTC"),
                    " or ",
                    option("assume_tz").with_value("Europe/Oslo")
                ],
            ),
            Some(zone) => (
                format!(
                    "does not name one moment: {}",
                    zone.write(&moment, &mut String::new()).err()?
                )
                .into(),
                message![
                    "give ",
                    option("assume_tz"),
                    " a fixed offset, such as `+01:00`"
                ],
            ),
        };
        let message = message![
            quote(&text),
            " ",
            reason,
            format!(", so column {} stays text", quote(name))
        ];
        Some(
            cell.at
                .report(sheet, codes::NO_ZONE, message)
                .with_help(help),
        )
    });
    zoneless.map(|warning| diagnostics.push(warning)).is_some()
}

/// Warns about the first cell that is not of the column's most common kind.
fn report_mixed(sheet: &str, name: &str, cells: &[&SheetCell], diagnostics: &mut Diagnostics) {
    let kind = |cell: &SheetCell| match type_of(&cell.content, true) {
        Type::Integer | Type::Float => "a number",
        Type::Boolean => "a boolean",
        Type::Date | Type::Timestamp => "a date",
        _ => "text",
    };
    let mut counts = HashMap::new();
    for cell in telling(cells) {
        *counts.entry(kind(cell)).or_insert(0) += 1;
    }
    let most = counts.values().max();
    let usual = telling(cells).find(|cell| counts.get(kind(cell)) == most);
    let odd = usual.and_then(|usual| telling(cells).find(|cell| kind(cell) != kind(usual)));
    if let Some((usual, odd)) = usual.zip(odd) {
        let message = format!(
            "{} is {} but {} is {}, so all of column {} is read as text",
            quote(&odd.content.spell().unwrap_or_default()),
            kind(odd),
            usual.at,
            kind(usual),
            quote(name)
        );
        let warning = odd.at.report(sheet, codes::MIXED_COLUMN, message);
        diagnostics.push(warning.with_help(message![
            "mend the cell, or give the column's type with ",
            option("schema")
        ]));
    }
}

/// Reports rounded numbers and blank text that is read as null, once for each column.
pub(super) fn review(
    sheet: &str,
    name: &str,
    ty: &Type,
    cells: &[&SheetCell],
    diagnostics: &mut Diagnostics,
) {
    let is_rounded = |content: &CellContent| match *content {
        CellContent::Integer(number) => number::looks_rounded(number as f64),
        CellContent::Float(number) => number::looks_rounded(number),
        _ => false,
    };
    if let Some(cell) = cells.iter().find(|cell| is_rounded(&cell.content)) {
        let message = format!(
            "{} has more than the 15 digits that a cell keeps, so its last ones may be wrong",
            quote(&cell.content.spell().unwrap_or_default())
        );
        let warning = cell.at.report(sheet, codes::ROUNDED_NUMBER, message);
        diagnostics.push(
            warning.with_help("check it against its source, and store long identifiers as text"),
        );
    }
    if *ty != Type::String
        && let Some(cell) = cells.iter().find(|cell| cell.content.is_blank())
    {
        let message = format!("blank text in column {} is read as null", quote(name));
        diagnostics.push(cell.at.report(sheet, codes::BLANK_TEXT, message));
    }
}

/// The type that a text cell spells. Arrays count as JSON.
///
/// Text is read as a number only if a number cell could not hold it exactly, and its format or the
/// other cells of its column say that it is one.
fn type_of_text(text: &str, marking: Marking, among_values: bool) -> Type {
    if marking == Marking::Text {
        return Type::String;
    }
    if Decimal::parse(text).is_some_and(|number| number.is_json() && number.to_f64().is_some()) {
        let is_long = text.parse::<i64>().is_ok() && number::integer_cell(text).is_none();
        return match marking {
            _ if is_long && (among_values || marking == Marking::Number) => Type::Integer,
            Marking::Number if number::float_cell(text).is_none() => Type::Float,
            _ => Type::String,
        };
    }
    if datetime::parse_date(text).is_ok() {
        Type::Date
    } else if datetime::is_timestamp(text) {
        Type::Timestamp
    } else if uuid::parse(text).is_some() {
        Type::Uuid
    } else if text.starts_with(['{', '[']) && json::check(text).is_ok() {
        Type::Json
    } else {
        Type::String
    }
}

/// The type that a CSV column of these texts would get, or `None` if any of them is plain text.
fn column_type<'a>(
    texts: impl Iterator<Item = Cow<'a, str>>,
    options: &ImportOptions,
) -> Option<ColumnType> {
    let (mut stats, mut scratch) = (ColumnStats::default(), String::new());
    for text in texts {
        let class = CellClass::of(&text, &mut scratch);
        stats.add(class.is_typed().then_some(class)?);
    }
    let conventions = FileConventions::new(&[], Traits::empty(), false);
    Some(ColumnType::inferred(&stats, conventions, options))
}
