//! Applies the options `columns` and `where` between a source and its sink.

use std::sync::Arc;

use pipetab_core::plumbing::{Event, Source, Stage, Staged, StreamError, option, quote};
use pipetab_core::{Diagnostic, Diagnostics, Row, Schema, message};

use crate::codes;
use crate::error::{Error, Result};
use crate::filter::{Filter, find_column};
use crate::options::Options;

/// Wraps `source` to keep only the selected rows and columns. A table that lacks one of the columns
/// is left out, and it is an error if every table is.
pub(crate) fn select(source: Box<dyn Source>, options: &Options) -> Result<Box<dyn Source>> {
    if !options.selects() {
        return Ok(source);
    }
    let names = &options.columns;
    for (at, name) in names.iter().enumerate() {
        if names[..at].contains(name) {
            let message = message![option("columns"), format!(" names {} twice", quote(name))];
            return Err(Error::usage(message, "name each column once"));
        }
    }
    let selector = Selector {
        table: options.table.clone(),
        columns: names.clone(),
        filters: options.r#where.clone(),
    };
    Ok(Box::new(Staged::new(source, selector)))
}

struct Selector {
    table: Option<String>,
    columns: Vec<String>,
    filters: Vec<Filter>,
}

#[derive(Default)]
struct Outcome {
    has_table: bool,
    /// The tables that were left out.
    lacking: Vec<String>,
    /// The error for the table that lacks the fewest columns, and how many it lacks.
    nearest: Option<(usize, Error)>,
}

impl Selector {
    fn is_for(&self, schema: &Schema) -> bool {
        self.table.as_ref().is_none_or(|name| name == schema.name())
    }

    /// Returns the schema of the selected columns, and their positions in `schema`.
    fn narrow(&self, schema: &Schema) -> Option<(Arc<Schema>, Vec<usize>)> {
        let positions: Vec<_> = match &self.columns[..] {
            [] => (0..schema.columns().len()).collect(),
            names => names
                .iter()
                .map(|name| schema.position(name))
                .collect::<Option<_>>()?,
        };
        let columns = positions.iter().map(|&at| schema.columns()[at].clone());
        Some((Arc::new(Schema::new(schema.name(), columns)), positions))
    }

    fn matcher(&self, schema: &Schema) -> Result<impl Fn(Row<'_>) -> bool + use<>> {
        let tests = self.filters.iter().map(|filter| filter.matcher(schema));
        let tests = tests.collect::<Result<Vec<_>>>()?;
        Ok(move |row: Row<'_>| tests.iter().all(|test| test(row)))
    }

    /// Returns what is left of an event, if anything is.
    fn apply(&self, event: Event) -> Option<Event> {
        match event {
            Event::Table(mut table) if self.is_for(&table.schema) => {
                let _fits = self.matcher(&table.schema).ok()?;
                table.schema = self.narrow(&table.schema)?.0;
                table.rows = table.rows.filter(|_| self.filters.is_empty());
                Some(Event::Table(table))
            }
            Event::Rows(batch) if self.is_for(batch.schema()) => {
                let (schema, positions) = self.narrow(batch.schema())?;
                let matches = self.matcher(batch.schema()).ok()?;
                let batch = batch.pick(schema, &positions, matches);
                (!batch.is_empty()).then_some(Event::Rows(batch))
            }
            other => Some(other),
        }
    }
}

impl Stage for Selector {
    /// The tables that start in a chunk, with all their columns.
    type Pending = Vec<Arc<Schema>>;
    type State = Outcome;

    fn work(&self, events: Vec<Event>, _: &mut Diagnostics) -> (Vec<Event>, Self::Pending) {
        let (mut kept, mut tables) = (Vec::new(), Vec::new());
        for event in events {
            if let Event::Table(table) = &event
                && self.is_for(&table.schema)
            {
                tables.push(Arc::clone(&table.schema));
            }
            kept.extend(self.apply(event));
        }
        (kept, tables)
    }

    /// Records whether each table has the columns.
    fn in_order(
        &self,
        outcome: &mut Outcome,
        tables: Self::Pending,
        _: &mut Diagnostics,
    ) -> Result<(), StreamError> {
        for schema in tables {
            let filtered = self.filters.iter().map(|filter| filter.column_in(&schema));
            let named = self.columns.iter().map(String::as_str).chain(filtered);
            let mut missing = named.filter_map(|name| find_column(&schema, name).err());
            let Some(error) = missing.next() else {
                outcome.has_table = true;
                let _fits = self.matcher(&schema).map_err(Error::into_usage)?;
                continue;
            };
            let count = 1 + missing.count();
            let fewest = outcome.nearest.as_ref().map(|(fewest, _)| *fewest);
            if fewest.is_none_or(|fewest| count < fewest) {
                outcome.nearest = Some((count, error));
            }
            outcome.lacking.push(schema.name().to_owned());
        }
        Ok(())
    }

    fn end(&self, outcome: &mut Outcome, diagnostics: &mut Diagnostics) -> Result<(), StreamError> {
        // A table whose header has errors never gets here, so it may have had the columns.
        if !outcome.has_table
            && !diagnostics.has_errors()
            && let Some((_, error)) = outcome.nearest.take()
        {
            return Err(error.into_usage());
        }
        for name in &outcome.lacking {
            let message = format!(
                "left out table {}, which lacks one of the columns",
                quote(name)
            );
            let help = message![
                "pick a table with ",
                option("table").with_placeholder("NAME")
            ];
            diagnostics.push(Diagnostic::new(codes::SKIPPED_TABLE, message).with_help(help));
        }
        Ok(())
    }
}
