//! The second pass over the rows, which turns them into batches.

use std::sync::Arc;
use std::{io, vec};

use pipetab_core::plumbing::{
    Batch, Chunk, Event, FollowUp, Origin, Source, Span, TableStart, json, quote,
};
use pipetab_core::{Diagnostic, Diagnostics, Schema, Type, message};

use super::block::{BlockCutter, RowBlock};
use super::cell::{CellReader, TypeSource};
use super::error::PassError;
use super::key_order::KeyOrder;
use super::scanner::JsonScanner;
use super::{codes, raw};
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
