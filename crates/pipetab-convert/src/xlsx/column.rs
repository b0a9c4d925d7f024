//! The type of a column, from all of its cells, and each cell as a value of that type.

use std::collections::HashMap;

use pipetab_core::plumbing::datetime::DateTime;
use pipetab_core::plumbing::{Batch, Span, quote};
use pipetab_core::{Diagnostics, Type};

use super::cell::{Cell, Content};
use super::{codes, number, text};
use crate::import::{ImportOptions, Vocabulary};

/// The cells that have a say in their column's type.
fn telling<'a>(cells: &'a [&'a Cell]) -> impl Iterator<Item = &'a Cell> + Clone {
    let has_value = |content: &Content| {
        !content.is_blank() && !matches!(content, Content::Error(_) | Content::Uncalculated)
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
    cells: &[&Cell],
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Type {
    let all_text = telling(cells).all(|cell| cell.content.is_text());
    let type_of = |cell: &Cell| match &cell.content {
        Content::Text(text, marking) => text::type_of(text, *marking, !all_text),
        Content::Integer(_) | Content::Padded(..) => Some(Type::Integer),
        Content::Float(_) => Some(Type::Float),
        Content::Boolean(_) => Some(Type::Boolean),
        Content::Date(_) => Some(Type::Date),
        Content::Local(_) => Some(Type::Timestamp),
        Content::Error(_) | Content::Uncalculated => Some(Type::String),
    };
    let joined = text::join(telling(cells).map(type_of), !all_text);
    let Some(ty) = joined else {
        if !all_text {
            report_mixed(
                sheet,
                name,
                cells,
                |cell| type_of(cell).unwrap_or(Type::Json),
                diagnostics,
            );
        }
        return Type::String;
    };
    if let Some((cell, shown)) = telling(cells).find_map(|cell| match &cell.content {
        Content::Padded(_, shown) => Some((cell, shown)),
        _ => None,
    }) {
        let message = format!(
            "the number is shown as {}, so column {} is text",
            quote(shown),
            quote(name)
        );
        diagnostics.push(cell.at.report(sheet, codes::LEADING_ZEROS, message));
        return Type::String;
    }
    if ty == Type::Timestamp {
        let mut scratch = String::new();
        let mut zoneless = telling(cells).filter_map(|cell| {
            scratch.clear();
            Some((
                cell,
                write_timestamp(&cell.content.spell()?, options, &mut scratch).err()?,
            ))
        });
        if let Some((cell, reason)) = zoneless.next() {
            let message = format!("{reason}, so column {} stays text", quote(name));
            let help = match options.zone {
                Some(_) => "give `--assume-tz` a fixed offset, such as `+01:00`",
                None => "name the zone, as in `--assume-tz UTC` or `--assume-tz Europe/Oslo`",
            };
            diagnostics.push(
                cell.at
                    .report(sheet, codes::NO_ZONE, message)
                    .with_help(help),
            );
            return Type::String;
        }
    }
    match (options.vocabulary, &ty) {
        (Vocabulary::Tdat, Type::Date | Type::Uuid | Type::Json | Type::Array(_)) => Type::String,
        _ => ty,
    }
}

/// Names the first cell that is not of the most common kind.
fn report_mixed(
    sheet: &str,
    name: &str,
    cells: &[&Cell],
    type_of: impl Fn(&Cell) -> Type,
    diagnostics: &mut Diagnostics,
) {
    let kind = |cell: &Cell| match type_of(cell) {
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
        diagnostics
            .push(warning.with_help("mend the cell, or give the column's type with `--schema`"));
    }
}

/// Reports, once a column, the cells that arrive as something else than they may seem.
pub(super) fn review(
    sheet: &str,
    name: &str,
    ty: &Type,
    cells: &[&Cell],
    diagnostics: &mut Diagnostics,
) {
    let is_rounded = |content: &Content| match *content {
        Content::Integer(number) => number::looks_rounded(number as f64),
        Content::Float(number) => number::looks_rounded(number),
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

/// Stores a cell as a value of type `ty`, or says why it is none.
pub(super) fn store(
    content: &Content,
    ty: &Type,
    options: &ImportOptions,
    batch: &mut Batch,
) -> Result<Span, String> {
    let Some(text) = content.spell() else {
        return Ok(Span::NULL);
    };
    match (ty, content) {
        (Type::String, _)
        | (Type::Integer | Type::Float, Content::Integer(_))
        | (Type::Float, Content::Float(_))
        | (Type::Boolean, Content::Boolean(_))
        | (Type::Date, Content::Date(_)) => Ok(batch.store(&text)),
        _ if content.is_blank() => Ok(Span::NULL),
        (Type::Integer | Type::Float, Content::Padded(number, _)) => {
            Ok(batch.store_integer(*number))
        }
        (Type::Date, Content::Local(local)) if *local == local.date().midnight() => {
            Ok(batch.store(&local.date().to_string()))
        }
        (Type::Timestamp, _) => {
            let mut timestamp = String::new();
            write_timestamp(&text, options, &mut timestamp)?;
            Ok(batch.store(&timestamp))
        }
        _ => text::store(&text, ty, batch),
    }
}

/// Appends a date or a time as a timestamp. Among times, a date is its midnight.
fn write_timestamp(text: &str, options: &ImportOptions, out: &mut String) -> Result<(), String> {
    let midnight = format!("{text}T00:00");
    let moment = DateTime::parse(text).or_else(|fault| DateTime::parse(&midnight).or(Err(fault)));
    let moment = moment.map_err(|fault| format!("{} is not a timestamp: {fault}", quote(text)))?;
    match (moment.offset, options.local_zone()) {
        (Some(_), _) => out.push_str(text),
        (None, None) => {
            return Err(format!(
                "{} has no time zone for lack of `--assume-tz`",
                quote(text)
            ));
        }
        (None, Some(zone)) => (zone.write(&moment, out))
            .map_err(|reason| format!("{} is no single moment: {reason}", quote(text)))?,
    }
    Ok(())
}
