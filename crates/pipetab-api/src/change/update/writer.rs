//! Writing the lines of an updated table.

use std::sync::Arc;

use pipetab_core::plumbing::{Batch, option, quote};
use pipetab_core::{Diagnostic, Schema, Type, Value, message};

use super::Updated;
use crate::change::matching::Comparison;
use crate::change::splice::Shape;
use crate::change::table::{self, Lines, Table};
use crate::codes;
use crate::error::{Error, ErrorKind, Result};
use crate::input::Input;
use crate::options::Options;

/// Writes the file with its table's new rows.
pub(super) struct Writer<'a> {
    comparison: Comparison<'a>,
    lines: &'a Lines,
    shape: Shape,
    /// For each column of the result, its position in the old table and in the new rows.
    sources: Vec<(Option<usize>, Option<usize>)>,
    is_altered: bool,
    /// Whether a cell is too wide for its aligned column.
    overflows: bool,
    options: &'a Options,
    updated: &'a mut Updated,
    body: String,
    count: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        old: &'a Table,
        new: &'a Table,
        options: &'a Options,
        updated: &'a mut Updated,
    ) -> Result<Self> {
        let comparison = Comparison::new(old, new, &[])?;
        let lines = old.lines().expect("the table is from a text");
        let (mut columns, mut sources) = (Vec::new(), Vec::new());
        for (at, column) in old.schema.columns().iter().enumerate() {
            let given = comparison.columns.new_of(at);
            if given.is_some() || options.upsert || options.delete {
                columns.push(
                    given
                        .map_or(column, |given| &new.schema.columns()[given])
                        .clone(),
                );
                sources.push((Some(at), given));
            }
        }
        for at in comparison.columns.added() {
            columns.push(new.schema.columns()[at].clone());
            sources.push((None, Some(at)));
        }
        let is_altered = columns != old.schema.columns();
        let shape = if !is_altered {
            Shape::of(lines)
        } else if options.alter {
            let shape = Shape::altered(lines, &Schema::new(old.name(), columns));
            shape.map_err(|problem| Error::new(ErrorKind::Refused, problem))?
        } else {
            let help = message!["to change the table's columns, add ", option("alter")];
            return Err(Error::usage(
                "the new rows have other types than the table",
                help,
            ));
        };
        Ok(Self {
            comparison,
            lines,
            shape,
            sources,
            is_altered,
            overflows: false,
            options,
            updated,
            body: String::new(),
            count: 0,
        })
    }

    pub(super) fn write(mut self) -> Result<String> {
        let (old, options) = (self.comparison.old, self.options);
        // Each new row, with the old row that it is to follow. Those of an upsert that follow none
        // go to the end.
        let mut before = options.upsert.then(|| old.len().checked_sub(1)).flatten();
        let mut added = Vec::new();
        for row in 0..self.comparison.new.len() {
            match self.comparison.rows.old_of(row) {
                Some(matched) => before = Some(matched),
                None if options.delete => self.warn_of_unknown_key(row),
                None => added.push((before, row)),
            }
        }
        added.sort_by_key(|&(before, _)| before);
        let mut added = added.into_iter().peekable();
        for row in [None].into_iter().chain((0..old.len()).map(Some)) {
            if let Some(row) = row {
                self.write_old(row)?;
            }
            while let Some((_, new)) = added.next_if(|&(before, _)| before == row) {
                self.write_row(None, Some(new))?;
                self.updated.added += 1;
            }
        }
        if self.count == 0 && old.len() > 0 && !options.allow_empty {
            let verdict = format!("would lose every row of table {}", quote(old.name()));
            let help = message!["if you mean that, add ", option("allow_empty")];
            return Err(Error::judging(ErrorKind::Refused, &old.file, &verdict).advising(help));
        }
        self.finish()
    }

    fn warn_of_unknown_key(&mut self, row: usize) {
        let message = format!(
            "the table has no row with the key of {}",
            self.comparison.new.place(row)
        );
        self.updated
            .row_warnings
            .push(Diagnostic::new(codes::UNKNOWN_KEY, message));
    }

    fn write_old(&mut self, row: usize) -> Result<()> {
        // A comment stays even if the row below it goes.
        self.push(self.lines.lead(row));
        let given = self.comparison.rows.new_of(row);
        let stays = if self.options.delete {
            given.is_none()
        } else {
            given.is_some() || self.options.upsert
        };
        if !stays {
            self.updated.removed += 1;
            return Ok(());
        }
        self.write_row(Some(row), given)
    }

    /// Writes one row, from its old version, its new version, or both.
    fn write_row(&mut self, old: Option<usize>, new: Option<usize>) -> Result<()> {
        self.count += 1;
        let before = old.map(|row| self.comparison.old.row(row));
        let after = new.map(|row| self.comparison.new.row(row));
        let schema = Arc::clone(self.shape.grammar.schema());
        // The old cell that each column keeps, if it keeps one.
        let (mut kept, mut values, mut has_changed) = (Vec::new(), Vec::new(), false);
        for (&(old_at, new_at), column) in self.sources.iter().zip(schema.columns()) {
            let (before, after) = (before.as_ref().zip(old_at), after.as_ref().zip(new_at));
            let stays = match (before, after) {
                (Some((before, old_at)), Some((after, new_at))) => {
                    before.cell(old_at).equals(after.cell(new_at))
                }
                (before, _) => before.is_some(),
            };
            has_changed |= !stays && before.is_some();
            let has_type = before.is_some_and(|(row, at)| row.cell(at).ty() == column.ty());
            kept.push(old_at.filter(|_| stays && has_type));
            let source = if stays && has_type {
                before
            } else {
                after.or(before)
            };
            // A column that has become text can hold any cell that the new rows leave alone.
            let is_text = *column.ty() == Type::String;
            values.push(match source {
                Some((row, at)) if is_text && row.cell(at).ty() != column.ty() => row
                    .cell(at)
                    .spelling()
                    .map_or(Value::Null, |text| text.into_owned().into()),
                _ => source
                    .and_then(|(row, at)| row.get().get(at))
                    .unwrap_or(Value::Null),
            });
        }
        self.updated.changed += u64::from(has_changed);
        if let Some(row) = old.filter(|_| !has_changed && !self.is_altered) {
            self.push(self.lines.row(row));
            return Ok(());
        }

        let (table, place) = match (new, old) {
            (Some(row), _) => (self.comparison.new, row),
            (None, row) => (self.comparison.old, row.unwrap_or(0)),
        };
        let unfit = |reason: &str| {
            let verdict = format!(
                "has a row that the table cannot hold, at {}: {reason}",
                table.place(place)
            );
            Error::judging(ErrorKind::Refused, &table.file, &verdict)
        };
        let mut batch = Batch::new(schema, 1);
        batch.push_values(values).map_err(|_| {
            unfit("a cell is not of its column's new type")
                .with_help("give a new value for that column in every row")
        })?;
        let row = batch.row(0).expect("it has just been added");
        let (line, loss) = self.shape.spell(row).map_err(|reason| unfit(&reason))?;
        if let Some(reason) = loss {
            if !self.options.lossy {
                return Err(unfit(reason)
                    .advising(message!["to write a substitute, add ", option("lossy")]));
            }
            let message = format!("{} has a substitute: {reason}", table.place(place));
            self.updated
                .row_warnings
                .push(Diagnostic::new(codes::SUBSTITUTED, message));
        }
        let (mut cells, _) = table::split(&*self.shape.grammar, &line);
        let (old_cells, comment) = old.map_or((Vec::new(), ""), |row| {
            table::split(&*self.lines.grammar, self.lines.row(row))
        });
        let spelled = cells.clone();
        for (cell, kept) in cells.iter_mut().zip(kept) {
            *cell = kept.map_or(cell, |at| old_cells[at]);
        }
        self.overflows |= !self.shape.has_room_for(&cells);
        let joined = self
            .shape
            .join(&cells, comment)
            .or_else(|| self.shape.join(&spelled, comment));
        self.push(
            &joined
                .ok_or_else(|| unfit("it would not be read back as a row"))?
                .0,
        );
        Ok(())
    }

    fn push(&mut self, text: &str) {
        // Only the last line of the file can lack its ending.
        if !text.is_empty() && !self.body.is_empty() && !self.body.ends_with('\n') {
            self.body += self.shape.ending;
        }
        self.body += text;
    }

    fn finish(self) -> Result<String> {
        let (lines, mut table) = (self.lines, self.shape.header(self.count));
        if !self.is_altered && self.count == lines.rows.len() {
            table = lines.header().to_owned();
        }
        if !table.ends_with('\n') && !self.body.is_empty() {
            table += self.shape.ending;
        }
        table += &self.body;
        if self.overflows || (self.is_altered && Shape::of(lines).is_aligned()) {
            let options = Options {
                from: Some(lines.format.into()),
                ..Options::default()
            };
            let aligned = crate::format(Input::bytes(table), &options)?.text()?;
            table = String::from_utf8_lossy(&aligned).replace('\n', self.shape.ending);
        }
        Ok([
            &lines.text[..lines.header.start],
            &table,
            &lines.text[lines.end()..],
        ]
        .concat())
    }
}
