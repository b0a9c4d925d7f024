//! The second pass over a CSV file, which yields its rows with their types.

use std::sync::Arc;
use std::{io, vec};

use pipetab_core::plumbing::{
    Batch, Chunk, Event, Origin, Sequel, Source, Span, TableStart, quote,
};
use pipetab_core::{Column, Diagnostics, Schema, Type};

use super::block::{RecordBlock, RecordBlocks};
use super::formula::value_of;
use super::read::{CsvFile, CsvReadOptions};
use super::rows::RowSplitter;
use super::survey::survey;
use crate::infer::{Misfits, Reported, Verdict};
use crate::input::options::{ImportOptions, TypeSet};
use crate::input::seekable::{Seekable, changed};

/// Reads all of `input` to settle its types, and gives a source that reads it again for its rows.
/// `None` comes with an error.
pub fn csv_source(
    input: Seekable,
    csv: &CsvReadOptions,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    let Some(file) = CsvFile::open(input, csv, diagnostics)? else {
        return Ok(None);
    };
    let Some(survey) = survey(&file, csv.raw_text, options, diagnostics)? else {
        return Ok(None);
    };
    let columns = file
        .names()
        .iter()
        .zip(&survey.verdicts)
        .map(|(name, verdict)| {
            // TDAT has no dates, but their text still gets its one spelling.
            let is_lacking = *verdict.reader.ty() == Type::Date
                && options.type_set == TypeSet::Tdat
                && !verdict.is_declared;
            let ty = if is_lacking {
                &Type::String
            } else {
                verdict.reader.ty()
            };
            Column::new(name, ty.clone())
        });
    let schema = Arc::new(Schema::new(&options.name, columns));
    Ok(Some(Box::new(CsvSource {
        start: Some(TableStart {
            schema: Arc::clone(&schema),
            line: Some(file.header_line()),
            rows: Some(survey.rows.iter().sum()),
            encrypted: false,
        }),
        blocks: file.blocks()?,
        rows: survey.rows.into_iter(),
        next_row: 1,
        plan: Arc::new(Plan {
            schema,
            splitter: file.splitter(),
            verdicts: survey.verdicts,
            raw_text: csv.raw_text,
            reported: Reported::default(),
        }),
    })))
}

struct CsvSource {
    /// `None` once it has been given.
    start: Option<TableStart>,
    blocks: RecordBlocks,
    /// How many rows the first pass found in each block to come.
    rows: vec::IntoIter<u64>,
    next_row: u64,
    plan: Arc<Plan>,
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
        let (plan, first_row) = (Arc::clone(&self.plan), self.next_row);
        self.next_row += rows;
        Ok(Some(Chunk::with_sequel(block.text().len(), move |found| {
            let mut batch = Batch::over(
                Arc::clone(block.text()),
                Arc::clone(&plan.schema),
                first_row,
            );
            batch.reserve(rows as usize);
            let misfits = plan.read(&block, &mut batch, found);
            let is_as_surveyed = batch.len() as u64 == rows;
            let is_usable = rows > 0 && !misfits.is_refused();
            let sequel: Sequel = Box::new(move |found| {
                misfits.finish(&plan.reported, found);
                is_as_surveyed.then_some(()).ok_or_else(changed)
            });
            (
                Vec::from_iter(is_usable.then_some(Event::Rows(batch))),
                Some(sequel),
            )
        })))
    }
}

/// All that a thread needs in order to read a block.
struct Plan {
    schema: Arc<Schema>,
    splitter: RowSplitter,
    verdicts: Vec<Verdict>,
    raw_text: bool,
    reported: Reported,
}

impl Plan {
    fn read(
        &self,
        block: &RecordBlock,
        batch: &mut Batch,
        diagnostics: &mut Diagnostics,
    ) -> Misfits {
        let (mut misfits, mut locator) = (Misfits::default(), block.locator());
        let (mut unquoted, mut scratch) = (String::new(), String::new());
        let source = &**block.text();
        // The first pass has reported all there is to say about the records.
        let _ = self
            .splitter
            .split(block, &mut Diagnostics::new(), |line, fields| {
                for (column, (verdict, &field)) in self.verdicts.iter().zip(fields).enumerate() {
                    let reader = &verdict.reader;
                    let cell = if field.is_empty() && (field.is_null() || verdict.empty_is_null) {
                        Span::NULL
                    } else if matches!(reader.ty(), Type::String) {
                        field.store_value(block, batch, self.raw_text, &mut unquoted)
                    } else if reader.is_plain(&source[field.range()]) {
                        Span::source(field.range())
                    } else {
                        let text = field.text_in(block, &mut unquoted);
                        let text = if self.raw_text {
                            text
                        } else {
                            &text[value_of(text)]
                        };
                        reader
                            .read(text, batch, &mut scratch)
                            .unwrap_or_else(|misfit| {
                                let locate = || {
                                    let name = quote(self.schema.columns()[column].name());
                                    (format!("column {name}"), Some(locator.place(field.outer())))
                                };
                                misfits.add(
                                    misfit,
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
        misfits
    }
}
