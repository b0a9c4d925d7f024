//! The second pass over a CSV file, which yields its rows with their types.

use std::sync::Arc;
use std::{io, vec};

use pipetab_core::plumbing::{
    Batch, Chunk, Event, FollowUp, Origin, Source, Span, TableStart, quote,
};
use pipetab_core::{Column, Diagnostics, Schema, Type};

use super::block::{RecordBlock, RecordBlocks};
use super::first_pass;
use super::formula::value_of;
use super::read::{CsvFile, CsvReadOptions};
use super::rows::RowSplitter;
use crate::infer::{ColumnType, Mismatches, ReportedOnce};
use crate::input::options::{ImportOptions, TypeSet};
use crate::input::seekable::{Seekable, changed};

/// Reads all of `input` to settle its types, and returns a source that reads it again for its rows.
/// Returns `None` after reporting an error.
pub fn csv_source(
    input: Seekable,
    csv: &CsvReadOptions,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    let Some(file) = CsvFile::open(input, csv, diagnostics)? else {
        return Ok(None);
    };
    let mut file = file.with_nulls(&options.nulls);
    if let Some(warning) = file.doubt.take() {
        diagnostics.push(warning);
    }
    let Some(first) = first_pass::run(&file, csv.raw_text, options, diagnostics)? else {
        return Ok(None);
    };
    let columns = file
        .names()
        .iter()
        .zip(&first.column_types)
        .map(|(name, column_type)| {
            // TDAT has no dates, so they become strings, but still in ISO spelling.
            let is_lacking = *column_type.parser.ty() == Type::Date
                && options.type_set == TypeSet::Tdat
                && !column_type.is_declared;
            let ty = if is_lacking {
                &Type::String
            } else {
                column_type.parser.ty()
            };
            Column::new(name, ty.clone())
        });
    let schema = Arc::new(Schema::new(&options.name, columns));
    Ok(Some(Box::new(CsvSource {
        start: Some(TableStart::new(
            Arc::clone(&schema),
            Some(file.header_line()),
            Some(first.rows.iter().sum()),
        )),
        blocks: file.blocks()?,
        rows: first.rows.into_iter(),
        next_row: 1,
        decoder: Arc::new(BlockDecoder {
            schema,
            splitter: file.splitter().clone(),
            column_types: first.column_types,
            raw_text: csv.raw_text,
            reported: ReportedOnce::default(),
        }),
    })))
}

struct CsvSource {
    /// The start of the table, or `None` once it has been passed on.
    start: Option<TableStart>,
    blocks: RecordBlocks,
    /// How many rows the first pass found in each block to come.
    rows: vec::IntoIter<u64>,
    next_row: u64,
    decoder: Arc<BlockDecoder>,
}

impl Source for CsvSource {
    fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        if let Some(start) = self.start.take() {
            let events = vec![Event::Origin(Origin::Other), Event::Table(start)];
            return Ok(Some(Chunk::new(0, |_| events)));
        }
        let (block, rows) = match (self.blocks.next_block()?, self.rows.next()) {
            (Some(block), Some(rows)) => (block, rows),
            (None, None) => return Ok(None),
            _ => return Err(changed()),
        };
        let (decoder, first_row) = (Arc::clone(&self.decoder), self.next_row);
        self.next_row += rows;
        Ok(Some(Chunk::with_follow_up(
            block.text().len(),
            move |found| {
                let mut batch = Batch::over(
                    Arc::clone(block.text()),
                    Arc::clone(&decoder.schema),
                    first_row,
                );
                batch.reserve(rows as usize);
                let mismatches = decoder.read(&block, &mut batch, found);
                let is_unchanged = batch.len() as u64 == rows;
                let is_usable = rows > 0 && !mismatches.is_refused();
                let follow_up: FollowUp = Box::new(move |found| {
                    mismatches.finish(&decoder.reported, found);
                    if !is_unchanged {
                        return Err(changed().into());
                    }
                    Ok(())
                });
                (
                    Vec::from_iter(is_usable.then_some(Event::Rows(batch))),
                    Some(follow_up),
                )
            },
        )))
    }
}

/// All that a thread needs in order to read a block.
struct BlockDecoder {
    schema: Arc<Schema>,
    splitter: RowSplitter,
    column_types: Vec<ColumnType>,
    raw_text: bool,
    reported: ReportedOnce,
}

impl BlockDecoder {
    fn read(
        &self,
        block: &RecordBlock,
        batch: &mut Batch,
        diagnostics: &mut Diagnostics,
    ) -> Mismatches {
        let (mut mismatches, mut locator) = (Mismatches::default(), block.locator());
        let (mut unquoted, mut scratch) = (String::new(), String::new());
        let source = &**block.text();
        // The first pass has reported all there is to say about the records.
        let _ = self
            .splitter
            .split(block, &mut Diagnostics::new(), |line, fields| {
                for (column, (column_type, &field)) in
                    self.column_types.iter().zip(fields).enumerate()
                {
                    let parser = &column_type.parser;
                    let cell = if field.is_empty() && (field.is_null() || column_type.empty_is_null)
                    {
                        Span::NULL
                    } else if matches!(parser.ty(), Type::String) {
                        field.store_value(block, batch, self.raw_text, &mut unquoted)
                    } else if parser.is_plain(&source[field.range()]) {
                        Span::source(field.range())
                    } else {
                        let text = field.text_in(block, &mut unquoted);
                        let text = if self.raw_text {
                            text
                        } else {
                            &text[value_of(text)]
                        };
                        let place = || Some(locator.place(field.outer()));
                        mismatches.check_zone(parser, text, (&self.schema, column), place);
                        parser
                            .read(text, batch, &mut scratch)
                            .unwrap_or_else(|mismatch| {
                                let locate = || {
                                    let name = quote(self.schema.columns()[column].name());
                                    (format!("column {name}"), Some(locator.place(field.outer())))
                                };
                                mismatches.add(
                                    mismatch,
                                    text,
                                    (&self.schema, column),
                                    locate,
                                    diagnostics,
                                );
                                Span::NULL
                            })
                    };
                    batch.push(cell);
                }
                batch.end_row(line);
            });
        mismatches
    }
}
