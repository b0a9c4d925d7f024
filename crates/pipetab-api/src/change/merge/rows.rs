//! Merging one row, cell by cell.

use pipetab_core::plumbing::quote;

use super::columns::Columns;
use super::order::{BASE, OURS, Slot, THEIRS, other, three_way};
use crate::change::splice::Shape;
use crate::change::table::{self, Cell, OneRow, Table};

/// The versions of a row that has to be looked at closely.
pub(super) struct Versions<'a> {
    columns: &'a Columns,
    tables: [&'a Table; 3],
    rows: [Option<Version<'a>>; 3],
    /// Whether messages must not show a value.
    is_secret: bool,
}

struct Version<'a> {
    row: OneRow<'a>,
    line: &'a str,
    cells: Vec<&'a str>,
    comment: &'a str,
}

/// What becomes of a row.
pub(super) enum Outcome {
    Deleted,
    Line(String),
    /// What is wrong, and the line for each side. That is empty for a side that deleted the row.
    Conflict(String, [String; 2]),
}

impl<'a> Versions<'a> {
    pub(super) fn new(
        slot: Slot,
        tables: [&'a Table; 3],
        columns: &'a Columns,
        is_secret: bool,
    ) -> Self {
        let rows = [BASE, OURS, THEIRS].map(|side| {
            let (at, lines) = slot[side].zip(tables[side].lines())?;
            let (cells, comment) = table::split(&*lines.grammar, lines.row(at));
            Some(Version {
                row: tables[side].row(at),
                line: lines.row(at),
                cells,
                comment,
            })
        });
        Self {
            columns,
            tables,
            rows,
            is_secret,
        }
    }

    /// Merges the row. `was_replaced` says that the side which lacks it may have rewritten it
    /// rather than deleted it, which cannot be told without a key.
    pub(super) fn merge(&self, shape: &Shape, was_replaced: bool) -> Outcome {
        let has = |side: usize| self.rows[side].is_some();
        if has(BASE) && has(OURS) != has(THEIRS) {
            let side = if has(OURS) { OURS } else { THEIRS };
            // A column that is renamed and changed looks dropped and added.
            let dropped = self
                .columns
                .dropped
                .iter()
                .filter(|slot| slot[side].is_none());
            let old_cells = Vec::from_iter(dropped.filter_map(|slot| self.cell(BASE, slot)));
            let is_new = |cell: Cell<'_>| {
                let is_changed =
                    !old_cells.is_empty() && !old_cells.iter().any(|old| old.equals(cell));
                is_changed || (was_replaced && !cell.is_null())
            };
            let added = self
                .columns
                .slots
                .iter()
                .filter(|slot| slot[BASE].is_none());
            let loses_value = added.filter_map(|slot| self.cell(side, slot)).any(is_new);
            if !self.has_changed(side) && !loses_value {
                return Outcome::Deleted;
            }
            return self.conflict(
                shape,
                "one side has deleted this row, and the other has changed it".into(),
            );
        }
        if let Some(problem) = self.problem() {
            return self.conflict(shape, problem);
        }
        match self.line(shape, OURS, true) {
            Some(line) => Outcome::Line(line),
            None => self.conflict(shape, "this row does not fit the merged columns".into()),
        }
    }

    pub(super) fn conflict(&self, shape: &Shape, problem: String) -> Outcome {
        let line = |side: usize| match &self.rows[side] {
            None => String::new(),
            Some(version) => self
                .line(shape, side, self.is_keyed())
                .unwrap_or_else(|| version.line.to_owned()),
        };
        Outcome::Conflict(problem, [line(OURS), line(THEIRS)])
    }

    /// Its key, as `id=4`, unless it has none or that is secret.
    pub(super) fn key(&self) -> Option<String> {
        let side = if self.rows[OURS].is_some() {
            OURS
        } else {
            THEIRS
        };
        let (table, version) = (self.tables[side], self.rows[side].as_ref()?);
        let name = |at: usize| table.schema.columns()[at].name();
        let cells = table
            .key
            .iter()
            .map(|&at| format!("{}={}", name(at), version.row.cell(at).json()));
        (self.is_keyed() && !self.is_secret).then(|| quote(&Vec::from_iter(cells).join(", ")))
    }

    fn is_keyed(&self) -> bool {
        !self.tables[OURS].key.is_empty()
    }

    fn cell(&self, side: usize, column: &Slot) -> Option<Cell<'_>> {
        Some(self.rows[side].as_ref()?.row.cell(column[side]?))
    }

    fn comment(&self, side: usize) -> &'a str {
        self.rows[side]
            .as_ref()
            .map_or("", |version| version.comment)
    }

    /// Whether a side has changed this cell. What a new type makes of a value is no change.
    fn has_changed_cell(&self, side: usize, column: &Slot) -> bool {
        let Some((base, own)) = self.cell(BASE, column).zip(self.cell(side, column)) else {
            return false;
        };
        !own.is_spelled_as(base) && (own.ty() == base.ty() || !own.equals(base))
    }

    fn has_changed(&self, side: usize) -> bool {
        let mut columns = self.columns.slots.iter().chain(&self.columns.dropped);
        columns.any(|column| self.has_changed_cell(side, column))
            || self.comment(side).trim() != self.comment(BASE).trim()
    }

    /// Why the two sides cannot both have their way, if they cannot.
    fn problem(&self) -> Option<String> {
        for column in &self.columns.dropped {
            let side = if column[OURS].is_some() { OURS } else { THEIRS };
            let is_new_value = self.rows[BASE].is_none()
                && self.cell(side, column).is_some_and(|cell| !cell.is_null());
            if is_new_value || self.has_changed_cell(side, column) {
                let name = quote(self.tables[BASE].schema.columns()[column[BASE]?].name());
                let cell = self.cell(side, column).filter(|_| !self.is_secret);
                let value = cell.map_or("a new value".into(), |cell| quote(&cell.json()));
                return Some(format!(
                    "one side has dropped column {name}, and the other has put {value} in it"
                ));
            }
        }
        // Without a key, two rows that differ may not be the same row, so they are never mixed.
        let must_agree = !self.is_keyed() && self.has_changed(OURS) && self.has_changed(THEIRS);
        for (column, merged) in self.columns.slots.iter().zip(self.columns.schema.columns()) {
            let Some((ours, theirs)) = self.cell(OURS, column).zip(self.cell(THEIRS, column))
            else {
                continue;
            };
            let base = self.cell(BASE, column);
            if ours.equals(theirs)
                || (!must_agree
                    && base.is_some_and(|base| base.equals(ours) || base.equals(theirs)))
            {
                continue;
            }
            if self.is_secret {
                return Some("the two sides have different values".into());
            }
            let (name, ours, theirs) = (
                quote(merged.name()),
                quote(&ours.json()),
                quote(&theirs.json()),
            );
            let was = base.map_or("is new".into(), |base| {
                format!("was {}", quote(&base.json()))
            });
            return Some(format!(
                "{name} {was}, and is {ours} on our side and {theirs} on theirs"
            ));
        }
        let comments = [BASE, OURS, THEIRS].map(|side| self.comment(side).trim());
        let is_merged = three_way(comments[BASE], comments[OURS], comments[THEIRS]).is_some();
        (!is_merged).then(|| "both sides have changed the comment after this row".into())
    }

    /// The side whose cell the merged row gets. If the two conflict, it is `preferred`.
    fn source(&self, column: &Slot, preferred: usize, mixes: bool) -> Option<usize> {
        let second = other(preferred);
        let (own, others) = match (self.cell(preferred, column), self.cell(second, column)) {
            (Some(own), Some(others)) if mixes => (own, others),
            (Some(_), _) => return Some(preferred),
            (None, others) => return others.map(|_| second),
        };
        let text = |side: usize| Some(self.rows[side].as_ref()?.cells[column[side]?]);
        let base = self.cell(BASE, column);
        if !own.equals(others) {
            return Some(if base.is_some_and(|base| base.equals(own)) {
                second
            } else {
                preferred
            });
        }
        // They differ at most in spelling. Which side is ours must not decide between two new ones.
        let is_old = |cell: Cell<'_>| base.is_some_and(|base| base.is_spelled_as(cell));
        let takes_second = match (is_old(own), is_old(others)) {
            (true, true) => text(preferred) == text(BASE),
            (own, others) if own != others => own,
            _ => text(second) < text(preferred),
        };
        Some(if takes_second { second } else { preferred })
    }

    /// The merged line, or `None` if reading it back would not give the cells that it was made of.
    fn line(&self, shape: &Shape, preferred: usize, mixes: bool) -> Option<String> {
        let slots = &self.columns.slots;
        let sources = Vec::from_iter(
            slots
                .iter()
                .map(|column| self.source(column, preferred, mixes)),
        );
        let mut cells = Vec::new();
        for (column, source) in slots.iter().zip(&sources) {
            let text = source.and_then(|side| Some(self.rows[side].as_ref()?.cells[column[side]?]));
            cells.push(text.unwrap_or(""));
        }
        let own = self.comment(preferred);
        let comment = three_way(self.comment(BASE), own, self.comment(other(preferred)));
        let is_deleted = self.rows[BASE].is_some() && self.rows[other(preferred)].is_none();
        let (line, row) = shape.join(&cells, comment.filter(|_| !is_deleted).unwrap_or(own))?;
        for (at, (column, source)) in slots.iter().zip(sources).enumerate() {
            let (written, wanted) = (
                row.cell(at),
                source.and_then(|side| self.cell(side, column)),
            );
            if !wanted.map_or(written.is_null(), |wanted| written.is_spelled_as(wanted)) {
                return None;
            }
        }
        Some(line)
    }
}
