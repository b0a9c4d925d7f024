//! The value of one cell, by the type of its field.

use std::ops::Range;

use pipetab_core::Type;
use pipetab_core::plumbing::number::Decimal;
use pipetab_core::plumbing::quick::{self, Words};
use pipetab_core::plumbing::{Batch, ColumnCells, FailedRows, Span, datetime, json, uuid};

use super::{PADDING, pasted};

/// A cell, or an element of one, that does not fit its type.
#[derive(Debug)]
pub(super) struct BadCell<'t> {
    pub(super) range: Range<usize>,
    pub(super) ty: &'t Type,
    /// The elements after it, if there are any.
    pub(super) later: Option<Range<usize>>,
}

/// Whether a value of this type can never contain whitespace or a comment.
pub(super) fn is_bare(ty: &Type) -> bool {
    matches!(
        ty,
        Type::Integer | Type::Float | Type::Boolean | Type::Date | Type::Timestamp | Type::Uuid
    )
}

/// Whether whitespace in a valid cell of this type is always padding, and never data.
pub(crate) fn ignores_padding(ty: &Type) -> bool {
    match ty {
        Type::Array(element) => is_bare(element.as_type()),
        _ => is_bare(ty),
    }
}

/// The quick check for the cells of a field, which is chosen once for its table.
#[derive(Debug, Clone)]
pub(super) enum QuickCheck {
    Text,
    Integer,
    Float,
    Boolean,
    Date,
    Timestamp,
    Enum(Words),
    None,
}

impl QuickCheck {
    pub(super) fn of(ty: &Type) -> Self {
        match ty {
            Type::String => Self::Text,
            Type::Integer => Self::Integer,
            Type::Float => Self::Float,
            Type::Boolean => Self::Boolean,
            Type::Date => Self::Date,
            Type::Timestamp => Self::Timestamp,
            Type::Enum(values) => Self::Enum(Words::new(values)),
            _ => Self::None,
        }
    }

    /// Accepts each cell that is valid, needs no diagnostic, and already has its model spelling. A
    /// cell that fails may still be valid, and [`CellChecker::read`] decides.
    pub(super) fn run(&self, block: &str, cells: ColumnCells<'_>) -> FailedRows {
        let bytes = block.as_bytes();
        match self {
            Self::Text => accept(cells, |cell| !pasted::is_null_word(bytes, cell)),
            Self::Integer => accept(cells, |cell| quick::is_integer(bytes, cell)),
            Self::Float => accept(cells, |cell| quick::is_float(bytes, cell)),
            Self::Boolean => accept(cells, |cell| matches!(bytes[cell], [b'0' | b'1'])),
            Self::Date => accept(cells, |cell| datetime::parse_date(&block[cell]).is_ok()),
            Self::Timestamp => accept(cells, |cell| {
                let local = bytes[cell].strip_suffix(b"Z");
                local.is_some_and(quick::is_date_time)
            }),
            Self::Enum(words) => accept(cells, |cell| words.contains(bytes, cell)),
            Self::None => accept(cells, |_| false),
        }
    }
}

/// Accepts as they are written the cells that are empty or that pass `test`.
#[inline(always)]
fn accept(cells: ColumnCells<'_>, test: impl Fn(Range<usize>) -> bool) -> FailedRows {
    cells.check(move |cell| {
        (test(cell.clone()) || cell.is_empty()).then(|| Span::source_or_null(cell))
    })
}

/// Reads cells from a batch's source text. Ranges are offsets into that text.
pub(super) struct CellChecker<'a> {
    pub(super) text: &'a str,
    /// Whether any value read so far had whitespace around it.
    pub(super) padded: bool,
}

impl CellChecker<'_> {
    /// Reads a cell of any type.
    pub(super) fn read<'t>(
        &mut self,
        ty: &'t Type,
        range: Range<usize>,
        batch: &mut Batch,
    ) -> Result<Span, BadCell<'t>> {
        let range = self.unpadded(ty, range);
        match ty {
            _ if range.is_empty() => Ok(Span::NULL),
            Type::Array(element) => self.array(element.as_type(), range, batch),
            _ => self.scalar(ty, range, batch),
        }
    }

    fn unpadded(&mut self, ty: &Type, range: Range<usize>) -> Range<usize> {
        if !ignores_padding(ty) && *ty != Type::Json {
            return range;
        }
        let inner = trim(self.text, range.clone(), &PADDING);
        // JSON may have whitespace around it, but a cell of only whitespace is a padded null.
        if *ty == Type::Json && !inner.is_empty() {
            return range;
        }
        self.padded |= inner != range;
        inner
    }

    /// `array = "[" [elements] "]" / elements`, where `elements = value *("," value)`
    fn array<'t>(
        &mut self,
        ty: &'t Type,
        range: Range<usize>,
        batch: &mut Batch,
    ) -> Result<Span, BadCell<'t>> {
        let text = &self.text[range.clone()];
        let bracketed = usize::from(text.starts_with('[') && text.ends_with(']'));
        let list = self.unpadded(ty, range.start + bracketed..range.end - bracketed);
        self.elements(ty, list, batch)
    }

    /// Reads the elements in `list`, up to the first that does not fit.
    pub(super) fn elements<'t>(
        &mut self,
        ty: &'t Type,
        list: Range<usize>,
        batch: &mut Batch,
    ) -> Result<Span, BadCell<'t>> {
        batch.store_array(|batch| {
            let mut start = list.start;
            for element in self.text[list.clone()]
                .split(',')
                .filter(|_| !list.is_empty())
            {
                let range = self.unpadded(ty, start..start + element.len());
                start += element.len() + 1;
                let element = self.scalar(ty, range, batch).map_err(|bad_cell| BadCell {
                    later: (start < list.end).then_some(start..list.end),
                    ..bad_cell
                })?;
                batch.push_element(element);
            }
            Ok(())
        })
    }

    fn scalar<'t>(
        &self,
        ty: &'t Type,
        range: Range<usize>,
        batch: &mut Batch,
    ) -> Result<Span, BadCell<'t>> {
        let text = &self.text[range.clone()];
        let as_written = |valid: bool| valid.then(|| Span::source(range.clone()));
        let span = match ty {
            Type::Integer => integer(text).map(|number| batch.store_integer(number)),
            Type::Float => Decimal::parse(text)
                .filter(|number| number.to_f64().is_some())
                .map(|number| {
                    as_written(number.is_json())
                        .unwrap_or_else(|| batch.store_with(|own| number.write_json(own)))
                }),
            Type::Boolean => as_written(text == "0" || text == "1"),
            Type::Date => as_written(datetime::parse_date(text).is_ok()),
            Type::Timestamp => as_written(datetime::is_timestamp(text)),
            Type::Uuid => as_written(uuid::parse(text).is_some()),
            Type::Enum(values) => as_written(values.iter().any(|value| value == text)),
            Type::Json => {
                let value = trim(self.text, range.clone(), &[' ', '\t', '\r']);
                let valid =
                    self.text[value.clone()].starts_with(['{', '[']) && json::check(text).is_ok();
                valid.then(|| match text.contains('\r') {
                    true => batch.store_with(|own| json::write_compact(text, own)),
                    false => Span::source(value),
                })
            }
            _ => as_written(true),
        };
        span.ok_or(BadCell {
            range,
            ty,
            later: None,
        })
    }
}

/// `integer = ["-"] 1*DIGIT`
fn integer(text: &str) -> Option<i64> {
    text.parse().ok().filter(|_| !text.starts_with('+'))
}

fn trim(text: &str, range: Range<usize>, padding: &[char]) -> Range<usize> {
    let rest = text[range.clone()].trim_start_matches(padding);
    let start = range.end - rest.len();
    start..start + rest.trim_end_matches(padding).len()
}
