//! `--schema` and `--null` for sources that have types of their own.

use std::collections::{BTreeSet, HashMap};
use std::convert::Infallible;
use std::sync::Arc;

use pipetab_core::plumbing::{
    Batch, Cells, Event, Place, Source, Span, Stage, Staged, StreamError, quote,
};
use pipetab_core::{Column, Diagnostics, Schema, Type};

use crate::infer::{CellParser, Mismatches, ReportedOnce, unknown_column};
use crate::input::options::{ImportOptions, is_null};
use crate::output::plain_text::plain_text;
use crate::pipeline;

/// Gives the columns named in [`ImportOptions::schema`] their types, by reading each cell's text.
///
/// This applies to every table, or only to [`ImportOptions::table`] if that is set. A name that
/// matches no column is an error at the end of the source. A cell whose text is one of
/// [`ImportOptions::nulls`] becomes null.
pub fn retype(source: Box<dyn Source>, options: &ImportOptions) -> Box<dyn Source> {
    if options.schema.is_empty() && options.nulls.is_empty() {
        return source;
    }
    let types = options.schema.iter();
    let types = types.map(|column| (column.name().to_owned(), column.ty().clone()));
    let retyper = Retyper {
        types: types.collect(),
        options: options.clone(),
        reported: ReportedOnce::default(),
    };
    Box::new(Staged::new(source, retyper))
}

struct Retyper {
    types: HashMap<String, Type>,
    options: ImportOptions,
    reported: ReportedOnce,
}

/// What one chunk held.
#[derive(Default)]
struct Found {
    tables: Vec<Arc<Schema>>,
    mismatches: Vec<Mismatches>,
}

impl Stage for Retyper {
    type Pending = Found;
    /// The names of the columns so far.
    type State = BTreeSet<String>;

    fn work(&self, events: Vec<Event>, diagnostics: &mut Diagnostics) -> (Vec<Event>, Found) {
        let is_wanted = |schema: &Schema| pipeline::includes(self.options.table.as_deref(), schema);
        let (mut kept, mut found) = (Vec::new(), Found::default());
        for event in events {
            match event {
                Event::Table(mut table) if is_wanted(&table.schema) => {
                    found.tables.push(Arc::clone(&table.schema));
                    table.schema = self.schema(&table.schema).unwrap_or(table.schema);
                    kept.push(Event::Table(table));
                }
                Event::Rows(batch) if is_wanted(batch.schema()) => {
                    let same = (!self.options.nulls.is_empty()).then(|| Arc::clone(batch.schema()));
                    let Some(schema) = self.schema(batch.schema()).or(same) else {
                        kept.push(Event::Rows(batch));
                        continue;
                    };
                    let (batch, mismatches) = self.rows(&batch, &schema, diagnostics);
                    if !mismatches.is_refused() {
                        kept.push(Event::Rows(batch));
                    }
                    found.mismatches.push(mismatches);
                }
                other => kept.push(other),
            }
        }
        (kept, found)
    }

    fn in_order(
        &self,
        names: &mut Self::State,
        found: Found,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), StreamError> {
        for table in found.tables {
            names.extend(
                table
                    .columns()
                    .iter()
                    .map(|column| column.name().to_owned()),
            );
        }
        for mismatches in found.mismatches {
            mismatches.finish(&self.reported, diagnostics);
        }
        Ok(())
    }

    fn end(
        &self,
        names: &mut Self::State,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), StreamError> {
        // A table that is missing, or could not be read, has its own error.
        if diagnostics.has_errors() || names.is_empty() && self.options.table.is_some() {
            return Ok(());
        }
        for column in &self.options.schema {
            if !names.contains(column.name()) {
                let known = names.iter().map(String::as_str);
                diagnostics.push(unknown_column(column.name(), known));
            }
        }
        Ok(())
    }
}

impl Retyper {
    fn new_type(&self, column: &Column) -> Option<&Type> {
        self.types
            .get(column.name())
            .filter(|ty| *ty != column.ty())
    }

    /// The new schema of a table, if it differs.
    fn schema(&self, old: &Schema) -> Option<Arc<Schema>> {
        old.columns()
            .iter()
            .find_map(|column| self.new_type(column))?;
        let columns = old.columns().iter().map(|column| {
            let ty = self.new_type(column).unwrap_or(column.ty());
            Column::new(column.name(), ty.clone())
        });
        Some(Arc::new(Schema::new(old.name(), columns)))
    }

    fn parser(&self, column: &Column) -> Option<CellParser> {
        let parser = CellParser::new(self.new_type(column)?.clone(), &self.options);
        Some(match column.ty() {
            Type::String | Type::Enum(_) => parser,
            _ => parser.of_typed_cells(),
        })
    }

    fn rows(
        &self,
        old: &Batch,
        schema: &Arc<Schema>,
        diagnostics: &mut Diagnostics,
    ) -> (Batch, Mismatches) {
        let columns = old.schema().columns();
        let readers: Vec<_> = columns.iter().map(|column| self.parser(column)).collect();
        let mut batch = Batch::new(Arc::clone(schema), old.first_row());
        batch.reserve(old.len());
        let (mut mismatches, mut spelled, mut scratch) =
            (Mismatches::default(), String::new(), String::new());
        for row in old.rows() {
            for (at, (column, parser)) in columns.iter().zip(&readers).enumerate() {
                let nulls = &self.options.nulls;
                if !nulls.is_empty()
                    && plain_text(row.cells(), at, column.ty(), &mut spelled)
                        .is_some_and(|text| is_null(nulls, text))
                {
                    batch.push(Span::NULL);
                    continue;
                }
                let Some(parser) = parser else {
                    let cell = copy(row.cells(), at, column.ty(), &mut batch);
                    batch.push(cell);
                    continue;
                };
                let text = plain_text(row.cells(), at, column.ty(), &mut spelled);
                let cell = text.map_or(Span::NULL, |text| {
                    let place = || row.line().map(|line| Place::point(line, 1));
                    mismatches.check_zone(parser, text, (schema, at), place);
                    parser
                        .read(text, &mut batch, &mut scratch)
                        .unwrap_or_else(|mismatch| {
                            let locate = || {
                                let (table, name) = (quote(schema.name()), quote(column.name()));
                                let cell =
                                    format!("table {table}, row {}, column {name}", row.number());
                                (cell, place())
                            };
                            mismatches.add(mismatch, text, (schema, at), locate, diagnostics);
                            Span::NULL
                        })
                });
                batch.push(cell);
            }
            batch.end_row(row.line().unwrap_or(0));
        }
        (batch, mismatches)
    }
}

fn copy(cells: Cells<'_>, column: usize, ty: &Type, batch: &mut Batch) -> Span {
    if !matches!(ty, Type::Array(_)) {
        return cells
            .text(column)
            .map_or(Span::NULL, |text| batch.store(text));
    }
    cells.elements(column).map_or(Span::NULL, |elements| {
        let Ok(array) = batch.store_array(|batch| {
            for text in elements {
                let element = batch.store(text);
                batch.push_element(element);
            }
            Ok::<_, Infallible>(())
        });
        array
    })
}
