//! The second pass over the rows, which gives each value its model spelling and fills batches.

use std::borrow::Cow;
use std::sync::Arc;
use std::{io, vec};

use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::json::{self, Plain};
use pipetab_core::plumbing::number::{self, Decimal};
use pipetab_core::plumbing::{
    Batch, Chunk, Event, FollowUp, Message, Origin, Source, Span, TableStart, boolean, option,
    quote, uuid,
};
use pipetab_core::{Diagnostic, Diagnostics, Json, Schema, Type, Value, message};

use super::block::{BlockCutter, RowBlock};
use super::codes;
use super::error::PassError;
use super::infer::{is_float, is_utc_time};
use super::raw::{self, Family, KeyOrder};
use super::scanner::JsonScanner;
use crate::infer::{CellParser, Mismatches, ReportedOnce};
use crate::input::seekable::changed;
use crate::input::zone::Zone;

/// The most cells in a batch. A limit on bytes is not enough, because the two bytes `{}` stand for
/// a null in every column.
const BATCH_CELLS: usize = 32 * 1024;

/// How to read one table.
#[derive(Debug)]
pub(super) struct TableReader {
    pub(super) start: TableStart,
    /// The table's schema, with each column named by its key in the rows.
    pub(super) keys: Arc<Schema>,
    pub(super) type_sources: Arc<[TypeSource]>,
    /// `None` if no more rows are wanted.
    pub(super) cutter: Option<BlockCutter>,
}

pub(super) struct JsonSource {
    pub(super) scanner: JsonScanner,
    /// Taken when the origin event is emitted.
    pub(super) origin: Option<Origin>,
    pub(super) readers: vec::IntoIter<TableReader>,
    pub(super) current: Option<TableReader>,
    pub(super) zone: Option<Zone>,
    pub(super) foreign: bool,
    pub(super) nulls: Arc<[String]>,
    pub(super) times: Option<CellParser>,
    pub(super) reported: ReportedOnce,
}

impl Source for JsonSource {
    fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        let only = |event| Chunk::new(0, |_| vec![event]);
        if let Some(origin) = self.origin.take() {
            return Ok(Some(only(Event::Origin(origin))));
        }
        let rows = self.next_rows().map_err(|error| match error {
            PassError::Io(error) => error,
            _ => changed(),
        })?;
        Ok(rows.or_else(|| {
            self.current = self.readers.next();
            Some(only(Event::Table(self.current.as_ref()?.start.clone())))
        }))
    }
}

impl JsonSource {
    fn next_rows(&mut self) -> Result<Option<Chunk>, PassError> {
        let Some(TableReader {
            start,
            keys,
            type_sources,
            cutter: Some(cutter),
        }) = &mut self.current
        else {
            return Ok(None);
        };
        let width = type_sources.len().max(1);
        let Some(block) = cutter.next(&mut self.scanner, BATCH_CELLS / width)? else {
            let same = start.rows == Some(cutter.rows());
            return if same {
                Ok(None)
            } else {
                Err(PassError::Malformed)
            };
        };
        let bytes = block.text.len() + block.rows().len() * width * size_of::<Span>();
        let (schema, type_sources) = (Arc::clone(&start.schema), Arc::clone(type_sources));
        let (zone, foreign) = (self.zone.clone(), self.foreign);
        let (keys, nulls) = (Arc::clone(keys), Arc::clone(&self.nulls));
        let (times, reported) = (self.times.clone(), self.reported.clone());
        Ok(Some(Chunk::with_follow_up(bytes, move |found| {
            let reader = CellReader {
                source: &block.text,
                zone: zone.as_ref(),
                foreign,
                nulls: &nulls,
                times: times.as_ref(),
            };
            match decode(&block, &keys, &type_sources, &reader, found) {
                Ok((batch, notices)) => {
                    let follow_up: FollowUp = Box::new(move |found| {
                        notices.finish(&reported, found);
                        Ok(())
                    });
                    (vec![Event::Rows(batch.relabelled(schema))], Some(follow_up))
                }
                Err(_) => (Vec::new(), Some(Box::new(|_| Err(changed().into())))),
            }
        })))
    }
}

/// Decodes a block of rows. Fails only for rows that the first pass would have rejected.
fn decode(
    block: &RowBlock,
    schema: &Arc<Schema>,
    type_sources: &[TypeSource],
    reader: &CellReader<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<(Batch, Mismatches), PassError> {
    let mut batch = Batch::over(Arc::clone(&block.text), Arc::clone(schema), block.first_row);
    batch.reserve(block.rows().len());
    let (columns, mut locator) = (schema.columns(), block.locator());
    let mut cells = vec![Span::NULL; columns.len()];
    let mut notices = Mismatches::default();
    let mut order = KeyOrder::default();
    for ((text, rest), row) in block.rows_and_rests().zip(block.first_row..) {
        let line = locator.position(text).line;
        order.start_row();
        raw::each_member(
            rest,
            #[inline(always)]
            |key, value, plain| {
                let find = || json::string(key).and_then(|name| schema.position(&name));
                let index = order.column(key, || find().ok_or(PassError::Malformed))?;
                if raw::is_null_word(value, reader.nulls) {
                    return Ok(());
                } else if let Some(cell) = reader.plain_cell(columns[index].ty(), value, plain) {
                    cells[index] = cell;
                    return Ok(());
                }
                if let Some(parser) = reader.times
                    && type_sources[index] == TypeSource::Declared
                    && *columns[index].ty() == Type::Timestamp
                    && let Some(text) = json::string(value)
                {
                    notices.check_zone(parser, &text, (schema, index), || {
                        Some(locator.place(value))
                    });
                }
                match reader.store(&mut batch, columns[index].ty(), type_sources[index], value) {
                    Ok(cell) => cells[index] = cell,
                    // The error fails the file. The row stays, so that later ones keep their numbers.
                    Err(reason) => {
                        let (table, name) = (quote(schema.name()), quote(columns[index].name()));
                        let subject = format!("table {table}, row {row}, column {name}: ");
                        let error =
                            Diagnostic::new(codes::TYPE_MISMATCH, message![subject, reason]);
                        let help = "correct the value, or the column's type in `schema`";
                        diagnostics.push(error.at(locator.place(value)).with_help(help));
                    }
                }
                Ok(())
            },
        )?;
        for cell in &mut cells {
            batch.push(std::mem::replace(cell, Span::NULL));
        }
        batch.end_row(line);
    }
    Ok((batch, notices))
}

/// Where a column's type comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum TypeSource {
    /// From the column's values, so a text column accepts a value of any kind.
    Inferred,
    /// From the user, who asks for numbers with a decimal comma. The column stays text until that
    /// type is applied, so a JSON number gets a comma too. Its point would be read as grouping.
    CommaNumbers,
    /// From a schema in the file.
    Declared,
}

/// Stores the values of one block.
#[derive(Debug)]
struct CellReader<'a> {
    /// The batch's source, of which each value is a slice.
    source: &'a str,
    zone: Option<&'a Zone>,
    /// Whether arrays and JSON may be given as strings, as `dtl-parser` writes them.
    foreign: bool,
    /// The words that stand for null.
    nulls: &'a [String],
    /// The parser that detects declared timestamps which are taken as UTC, if any could be.
    times: Option<&'a CellParser>,
}

impl CellReader<'_> {
    /// The cell for a value that is known to have the type `ty`, and needs no respelling.
    #[inline(always)]
    fn plain_cell(&self, ty: &Type, value: &str, plain: Plain) -> Option<Span> {
        let at = json::range_in(self.source, value);
        let unquoted = Span::source(at.start + 1..at.end - 1);
        match (plain, ty) {
            (Plain::Integer, Type::Integer | Type::Float) | (Plain::Float, Type::Float) => {
                Some(Span::source(at))
            }
            (Plain::String, Type::String) => Some(unquoted),
            (Plain::String, Type::Timestamp) if is_utc_time(value) => Some(unquoted),
            (_, Type::Boolean) if Family::of_value(value) == Some(Family::Boolean) => {
                Some(Span::source(at))
            }
            _ => None,
        }
    }

    /// Stores `value` as a cell of type `ty`, or says why it does not fit that type.
    fn store(
        &self,
        batch: &mut Batch,
        ty: &Type,
        type_source: TypeSource,
        value: &str,
    ) -> Result<Span, Message> {
        let Some(family) = Family::of_value(value) else {
            return Ok(Span::NULL);
        };
        let inferred = type_source != TypeSource::Declared;
        let stored = match (ty, family) {
            (_, Family::String) => return self.store_string(batch, ty, value),
            (Type::Integer | Type::Float, Family::Number) => {
                return store_number(batch, ty, value, |_| self.span(value));
            }
            (Type::Boolean, Family::Boolean) => self.span(value),
            (Type::Array(element), Family::Array) => batch.store_array(|batch| {
                json::elements(value)
                    .into_iter()
                    .flatten()
                    .try_for_each(|value| {
                        let stored = self.store(batch, element.as_type(), type_source, value)?;
                        if stored == Span::NULL {
                            return Err(Message::from("an array cannot hold null"));
                        }
                        batch.push_element(stored);
                        Ok(())
                    })
            })?,
            // A cell that was written on one line is kept byte for byte.
            (Type::Json, Family::Array | Family::Object)
                if !inferred && !value.contains(['\n', '\r']) =>
            {
                self.span(value)
            }
            (Type::Json, Family::Array | Family::Object) => compact(batch, value),
            (Type::String, Family::Number) if type_source == TypeSource::CommaNumbers => {
                batch.store(&value.replace('.', ","))
            }
            (Type::String, _) if inferred => compact(batch, value),
            _ => return Err(mismatch(ty, family, value)),
        };
        Ok(stored)
    }

    fn span(&self, part: &str) -> Span {
        Span::source(json::range_in(self.source, part))
    }

    #[inline]
    fn store_string(&self, batch: &mut Batch, ty: &Type, value: &str) -> Result<Span, Message> {
        let text = json::string(value).ok_or("it holds a lone surrogate")?;
        let is_plain = match ty {
            Type::String => true,
            Type::Date => datetime::parse_date(&text).is_ok(),
            Type::Timestamp => datetime::is_timestamp(&text),
            Type::Uuid => uuid::parse(&text).is_some(),
            Type::Enum(allowed) => allowed.iter().any(|one| *one == text),
            Type::Json | Type::Array(_) if self.foreign => false,
            _ => return Err(mismatch(ty, Family::String, value)),
        };
        match text {
            Cow::Borrowed(text) if is_plain => Ok(self.span(text)),
            text => self.store_text(batch, ty, &text),
        }
    }

    /// Stores text that is not a slice of the source, or that has to be respelled or refused.
    fn store_text(&self, batch: &mut Batch, ty: &Type, text: &str) -> Result<Span, Message> {
        match ty {
            Type::Timestamp => self.store_time(batch, text),
            Type::Integer | Type::Float => {
                let number = Decimal::parse(text).map(|number| number.to_json());
                let number = number.ok_or_else(|| format!("{} is not a number", quote(text)))?;
                store_number(batch, ty, &number, |batch| batch.store(&number))
            }
            Type::Boolean if let Some(truth) = boolean::respell(text) => {
                Ok(batch.store_value(ty, &truth.into())?)
            }
            Type::Json => {
                let json = text
                    .parse::<Json<'_>>()
                    .map_err(|error| error.to_string())?;
                Ok(batch.store(json.as_str()))
            }
            Type::Array(element) => batch.store_array(|batch| {
                let bracketed = text
                    .strip_prefix('[')
                    .and_then(|rest| rest.strip_suffix(']'));
                let list = bracketed.unwrap_or(text);
                for text in list.split(',').filter(|_| !list.is_empty()) {
                    let ty = element.as_type();
                    let text = if *ty == Type::String {
                        text
                    } else {
                        text.trim()
                    };
                    let stored = self.store_text(batch, ty, text)?;
                    batch.push_element(stored);
                }
                Ok(())
            }),
            _ => Ok(batch.store_value(ty, &Value::from(text))?),
        }
    }

    fn store_time(&self, batch: &mut Batch, text: &str) -> Result<Span, Message> {
        // Python puts a space between the date and the time.
        let iso = text.replacen(' ', "T", 1);
        let refuse = |reason: Message| message![quote(text), " is not a timestamp: ", reason];
        let time = DateTime::parse(&iso).map_err(|error| refuse(error.to_string().into()))?;
        if time.offset.is_some() {
            return Ok(batch.store(&iso));
        }
        let missing = || {
            refuse(message![
                "it has no zone, and ",
                option("assume_tz"),
                " gives none"
            ])
        };
        let (zone, mut outcome) = (self.zone.ok_or_else(missing)?, Ok(()));
        let stored = batch.store_with(|own| outcome = zone.write(&time, own));
        outcome
            .map(|()| stored)
            .map_err(|reason| refuse(reason.into()))
    }
}

/// Stores a JSON number, through `verbatim` if it has the model spelling.
#[inline]
fn store_number(
    batch: &mut Batch,
    ty: &Type,
    text: &str,
    verbatim: impl FnOnce(&mut Batch) -> Span,
) -> Result<Span, Message> {
    let stored = match ty {
        Type::Float => is_float(text).then(|| verbatim(batch)),
        _ if number::is_plain_integer(text.as_bytes()) => Some(verbatim(batch)),
        _ => {
            Decimal::parse(text).and_then(|number| Some(batch.store_integer(number.to_i64().ok()?)))
        }
    };
    stored.ok_or_else(|| format!("{} is not {} of 64 bits", quote(text), ty.noun()).into())
}

fn compact(batch: &mut Batch, value: &str) -> Span {
    batch.store_with(|own| json::write_compact(value, own))
}

fn mismatch(ty: &Type, found: Family, value: &str) -> Message {
    format!(
        "expected {}, found {}: {}",
        ty.noun(),
        found.noun(),
        quote(value)
    )
    .into()
}
