//! Conversion between array form and coordinates form.

use std::collections::HashMap;

use pipetab_core::plumbing::{Place, option, plural, quote};
use pipetab_core::{Diagnostic, Diagnostics, limits, message};

use super::document::Document;
use super::id::RowId;
use super::record::{Cell, Mark, Row, Truth};
use super::table::{Form, TruthTable};
use crate::codes;

impl Document {
    /// The same document with its table in `form`. Converting back gives an equal document, unless
    /// the [`warnings`](Self::warnings) of the result say that columns were put in order.
    ///
    /// # Errors
    ///
    /// Fails if `form` cannot hold something: `10` or `11` in a row in coordinates form, a column
    /// that `INDEX` skips in array form, or `--` in either. It also fails if the result would
    /// exceed [`limits::EXPANDED_CELLS`] or [`limits::LINE_BYTES`].
    pub fn to_form(&self, form: Form) -> Result<Self, Diagnostics> {
        self.convert(form, false)
    }

    /// Like [`to_form`](Self::to_form), but accepts losses, and reports each in the
    /// [`warnings`](Self::warnings) of the result.
    ///
    /// # Errors
    ///
    /// Fails only if the result would exceed a limit.
    pub fn to_form_lossy(&self, form: Form) -> Result<Self, Diagnostics> {
        self.convert(form, true)
    }

    fn convert(&self, form: Form, lossy: bool) -> Result<Self, Diagnostics> {
        let mut conversion = Conversion {
            lossy,
            found: Diagnostics::new(),
        };
        let table = self
            .truth_table()
            .map(|table| conversion.table(table, form));
        match table.transpose()? {
            _ if conversion.found.has_errors() => Err(conversion.found),
            table => Ok(self.with_table(table, conversion.found)),
        }
    }
}

struct Conversion {
    lossy: bool,
    found: Diagnostics,
}

/// What stands in for `--` when losses are allowed.
const NEAREST: Mark = Mark::Truth(Truth::Unknown);

impl Conversion {
    fn table(&mut self, table: &TruthTable, form: Form) -> Result<TruthTable, Diagnostic> {
        let layout = ColumnPositions::new(table.columns());
        let rows = table.rows().iter();
        let rows: Vec<_> = match (table.form(), form) {
            (Form::Coordinates, Form::Array) => self.expand(table, &layout)?,
            (Form::Array, Form::Coordinates) => {
                rows.map(|row| self.compact(row, &layout)).collect()
            }
            _ => rows.map(|row| self.keep(row)).collect(),
        };
        rows.iter().try_for_each(check_length)?;
        let cells = table.cells().iter().map(|cell| self.cell(cell)).collect();
        Ok(TruthTable::new(table.index().clone(), rows, cells))
    }

    fn expand(
        &mut self,
        table: &TruthTable,
        layout: &ColumnPositions<'_>,
    ) -> Result<Vec<Row>, Diagnostic> {
        let widths: Vec<_> = table.rows().iter().map(|row| layout.width(row)).collect();
        let cells: u64 = widths.iter().map(|&width| width as u64).sum();
        if cells > limits::EXPANDED_CELLS {
            let message =
                format!("the array would have {cells} cells, past the limit of 100 million");
            return Err(Diagnostic::new(codes::TOO_MANY_CELLS, message)
                .at(Place::point(table.index().line(), 1))
                .with_help("keep it in coordinates form, which every command reads, or split it"));
        }
        let rows = table.rows().iter().zip(widths).map(|(row, width)| {
            let positions = self.positions(row, layout);
            let mut values = vec![Mark::from(Truth::False); width];
            for &at in &positions {
                values[at] = Truth::True.into();
            }
            let columns = positions.into_iter().map(|at| layout.column(at)).collect();
            // A table with no values at all would not be recognised as being in array form.
            reshaped(row, columns, (cells > 0).then(|| values.into()))
        });
        Ok(rows.collect())
    }

    /// The array positions of the columns that a row in coordinates form lists, in ascending order.
    fn positions(&mut self, row: &Row, layout: &ColumnPositions<'_>) -> Vec<usize> {
        let (id, place) = (row.id.as_str(), || field(row, 0));
        let mut homeless = row
            .columns
            .iter()
            .filter(|&&column| layout.position(column).is_none());
        if let Some(column) = homeless.next() {
            let message = format!(
                "row {} lists column {column}, for which an array under this `INDEX` has no place{}",
                quote(id),
                more(homeless.count())
            );
            let remedy = "add the column to `INDEX`";
            self.lose(message, place(), remedy, "leaves it out");
        }
        let mut positions: Vec<_> = row
            .columns
            .iter()
            .filter_map(|&column| layout.position(column))
            .collect();
        if !positions.is_sorted_by(|one, next| one < next) {
            let message = format!(
                "row {} lists columns twice, or not in the order of `INDEX`",
                quote(id)
            );
            let help =
                "the array holds the same columns, but compacting it lists each once, in order";
            let warning = Diagnostic::new(codes::REORDERED_COLUMNS, message);
            self.found.push(warning.at(place()).with_help(help));
            positions.sort_unstable();
            positions.dedup();
        }
        positions
    }

    fn compact(&mut self, row: &Row, layout: &ColumnPositions<'_>) -> Row {
        let values = row.values().unwrap_or_default().iter().enumerate();
        let mut lost = values.filter(|(_, mark)| **mark != Truth::False && **mark != Truth::True);
        if let Some((at, value)) = lost.next() {
            let message = format!(
                "row {} has `{value}` in column {}, which coordinates cannot hold{}",
                quote(row.id.as_str()),
                layout.column(at),
                more(lost.count())
            );
            let remedy = "keep the array form";
            self.lose(message, field(row, at), remedy, "takes it for `00`");
        }
        reshaped(row, row.columns.clone(), None)
    }

    fn keep(&mut self, row: &Row) -> Row {
        let mut values = row.values.clone();
        let marks = values.as_deref_mut().unwrap_or_default();
        if let Some(at) = marks.iter().position(|mark| *mark == Mark::DontCare) {
            self.deprecated(row.id.as_str(), field(row, at));
            for mark in marks.iter_mut().filter(|mark| **mark == Mark::DontCare) {
                *mark = NEAREST;
            }
        }
        reshaped(row, row.columns.clone(), values)
    }

    fn cell(&mut self, cell: &Cell) -> Cell {
        if cell.value != Mark::DontCare {
            return cell.clone();
        }
        let id = cell.id.as_str();
        self.deprecated(id, Place::point(cell.line(), id.len() as u64 + 3));
        Cell {
            value: NEAREST,
            ..cell.clone()
        }
    }

    fn deprecated(&mut self, id: &str, place: Place) {
        let id = quote(id);
        let message = format!("{id} holds the deprecated `--`, which is never written");
        let remedy = "use one of the four truth values";
        self.lose(message, place, remedy, "writes `10` instead");
    }

    fn lose(&mut self, message: String, place: Place, remedy: &str, effect: &str) {
        let loss = if self.lossy {
            Diagnostic::new(codes::LOST_IN_FORM, message).with_help(message![
                option("lossy"),
                " ",
                effect
            ])
        } else {
            let help = message![remedy, ", or add ", option("lossy"), ", which ", effect];
            Diagnostic::new(codes::LOSSY_FORM, message).with_help(help)
        };
        self.found.push(loss.at(place));
    }
}

/// The position of each column in an array row. Past the end of `INDEX`, counting goes on from its
/// highest number, as it does when such a row is read.
struct ColumnPositions<'a> {
    index: &'a [u32],
    positions: HashMap<u32, usize>,
    highest: u32,
}

impl<'a> ColumnPositions<'a> {
    fn new(index: &'a [u32]) -> Self {
        let positions = index.iter().copied().zip(0..).collect();
        Self {
            index,
            positions,
            highest: index.iter().copied().max().unwrap_or(0),
        }
    }

    fn position(&self, column: u32) -> Option<usize> {
        if column <= self.highest {
            return self.positions.get(&column).copied();
        }
        let past = (column - self.highest - 1) as usize;
        Some(self.index.len().saturating_add(past)).filter(|&at| at < limits::COLUMNS)
    }

    fn column(&self, position: usize) -> u32 {
        let past = || {
            self.highest
                .saturating_add((position + 1 - self.index.len()) as u32)
        };
        self.index.get(position).copied().unwrap_or_else(past)
    }

    /// How many values a row in coordinates form takes as an array.
    fn width(&self, row: &Row) -> usize {
        let beyond = row.columns.iter().filter(|&&column| column > self.highest);
        let ends = beyond
            .filter_map(|&column| self.position(column))
            .map(|at| at + 1);
        ends.fold(self.index.len(), usize::max)
    }
}

fn reshaped(row: &Row, columns: Box<[u32]>, values: Option<Box<[Mark]>>) -> Row {
    let id = RowId(row.id.spelled(values.is_some()).into());
    Row {
        id,
        label: row.label.clone(),
        columns,
        values,
        line: row.line,
    }
}

/// The place of the field at `position` after a row's label. In coordinates form, only position 0
/// is accurate.
fn field(row: &Row, position: usize) -> Place {
    let before = row.id.as_str().len() + row.label.chars().count() + "|||".len();
    Place::point(row.line(), (before + position * "00|".len() + 1) as u64)
}

fn more(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!(" (and {} like it)", plural(count, "other")),
    }
}

fn check_length(row: &Row) -> Result<(), Diagnostic> {
    let fields = match row.values() {
        Some(values) => values.len() * "00|".len(),
        None => row
            .columns
            .iter()
            .map(|column| column.ilog10() as usize + "0|".len())
            .sum(),
    };
    if row.id.as_str().len() + row.label.len() + "|||".len() + fields <= limits::LINE_BYTES {
        return Ok(());
    }
    let message = format!(
        "the line of row {} would pass the limit of 16 MiB",
        quote(row.id.as_str())
    );
    Err(Diagnostic::new(codes::LINE_TOO_LONG, message)
        .at(Place::point(row.line(), 1))
        .with_help("keep the present form, or shorten the label"))
}
