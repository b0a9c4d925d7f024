//! `--where`: cells that equal a value of their column's type.

use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::number::Decimal;
use pipetab_core::plumbing::{Cells, boolean, did_you_mean, json, quote, uuid};
use pipetab_core::{Json, Type};

use crate::failure::Failure;

/// A column's name and a value, as they were typed.
#[derive(Debug, Clone)]
pub(super) struct Filter {
    pub(super) column: String,
    value: String,
}

impl Filter {
    pub(super) fn parse(text: &str) -> Result<Self, &'static str> {
        let (column, value) = text
            .split_once('=')
            .ok_or("write a column, `=` and a value, as in `state=open`")?;
        Ok(Self {
            column: column.to_owned(),
            value: value.to_owned(),
        })
    }

    /// What it asks of the column at `position`, which has type `ty`.
    pub(super) fn test<'a>(&'a self, position: usize, ty: &'a Type) -> Result<Test<'a>, Failure> {
        let value = self.value.as_str();
        let wanted = match ty {
            _ if value.is_empty() => Wanted::Null,
            Type::Array(element) => {
                let texts = elements(value).into_iter();
                let ty = element.as_type();
                let checked = texts.map(|text| self.check(ty, &text).map(|()| text));
                Wanted::Elements(ty, checked.collect::<Result<_, _>>()?)
            }
            _ => {
                let value = unquoted(value);
                self.check(ty, value)?;
                Wanted::Scalar(ty, value)
            }
        };
        Ok(Test { position, wanted })
    }

    /// Refuses a value that no cell could have, since that is a slip rather than a search.
    fn check(&self, ty: &Type, text: &str) -> Result<(), Failure> {
        let (fits, example) = match ty {
            Type::Integer => (
                Decimal::parse(text).is_some_and(|number| number.to_i64().is_ok()),
                "42",
            ),
            Type::Float => (Decimal::parse(text).is_some(), "1.5"),
            Type::Boolean => (boolean::respell(text).is_some(), "true"),
            Type::Date => (datetime::parse_date(text).is_ok(), "2026-03-31"),
            Type::Timestamp => (DateTime::parse(text).is_ok(), "2026-03-31T09:30:00Z"),
            Type::Uuid => (
                uuid::parse(text).is_some(),
                "0b9d6c1e-52aa-4f07-8c3d-6e1f7a904b25",
            ),
            Type::Json => (text.parse::<Json<'_>>().is_ok(), r#"{"a":1}"#),
            Type::Enum(values) => (
                values.iter().any(|value| value == text),
                values.first().map_or("", String::as_str),
            ),
            _ => (true, ""),
        };
        if fits {
            return Ok(());
        }
        let values = ty.enum_values().unwrap_or_default();
        let help = did_you_mean(text, values.iter().map(String::as_str));
        Err(Failure::usage(
            format!(
                "column {} cannot hold {}, which is not {}",
                quote(&self.column),
                quote(text),
                ty.noun()
            ),
            help.unwrap_or_else(|| {
                format!("write a value such as {}, or none for null", quote(example))
            }),
        ))
    }
}

/// A [`Filter`] that fits a column of one table.
#[derive(Debug)]
pub(super) struct Test<'a> {
    position: usize,
    wanted: Wanted<'a>,
}

#[derive(Debug)]
enum Wanted<'a> {
    Null,
    Scalar(&'a Type, &'a str),
    Elements(&'a Type, Vec<String>),
}

impl Test<'_> {
    pub(super) fn passes(&self, cells: Cells<'_>) -> bool {
        let at = self.position;
        match &self.wanted {
            Wanted::Null => cells.is_null(at),
            Wanted::Scalar(ty, value) => cells.text(at).is_some_and(|text| equal(ty, text, value)),
            Wanted::Elements(ty, values) => cells.elements(at).is_some_and(|texts| {
                texts.len() == values.len() && texts.zip(values).all(|(a, b)| equal(ty, a, b))
            }),
        }
    }
}

/// `text` without the double quotes around it, if it has them.
pub(super) fn unquoted(text: &str) -> &str {
    let inner = text.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    inner.unwrap_or(text)
}

/// The elements of an array that is written as `show` has it, or as DTL does.
fn elements(text: &str) -> Vec<String> {
    serde_json::from_str(text).unwrap_or_else(|_| {
        let inner = text.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
        let elements = inner.unwrap_or(text).split(',');
        elements.map(|it| it.trim().to_owned()).collect()
    })
}

/// Whether two valid spellings are of the same value.
fn equal(ty: &Type, a: &str, b: &str) -> bool {
    let moment = |text| {
        let utc = DateTime::parse(text).ok()?.to_utc()?;
        Some((utc.local, utc.fraction.trim_end_matches('0')))
    };
    let compact = |text| {
        let mut compact = String::new();
        json::write_compact(text, &mut compact);
        compact
    };
    match ty {
        _ if a == b => true,
        Type::Integer | Type::Float => {
            (Decimal::parse(a).zip(Decimal::parse(b))).is_some_and(|(a, b)| a.compare(&b).is_eq())
        }
        Type::Boolean => boolean::respell(a) == boolean::respell(b),
        Type::Timestamp => moment(a).is_some_and(|a| Some(a) == moment(b)),
        Type::Uuid => a.eq_ignore_ascii_case(b),
        Type::Json => compact(a) == compact(b),
        _ => false,
    }
}
