//! The truth table section: `INDEX`, rows and cells.

use std::ops::Range;

use pipetab_core::plumbing::{Line, json, plural, quote};
use pipetab_core::{Applicability, Diagnostic, Fix};

use super::column::IndexColumns;
use super::form::{FormClues, Forms};
use super::frame::{Frame, PADDING};
use super::references::{Claim, References};
use super::{column, constraint, frame};
use crate::codes;
use crate::file::id::{CellId, RowId, RowKind};
use crate::file::record::{Cell, Index, LineNumber, Mark, Row, Truth};
use crate::file::table::Form;

#[derive(Debug, Default)]
pub(super) struct TableSection {
    pub(super) forms: Forms,
    pub(super) references: References,
    mark_warnings: MarkWarnings,
    started: bool,
    index_line: Option<u64>,
    /// The columns of `INDEX`. `None` if that line is missing or invalid, so that its mistake is
    /// not reported again for every row.
    columns: Option<IndexColumns>,
}

/// What follows the label of a row.
struct RowFields {
    claims: Vec<Claim>,
    values: Option<Box<[Mark]>>,
}

impl TableSection {
    pub(super) fn index(
        &mut self,
        line: &Line<'_>,
        frame: &Frame,
        found: &mut Vec<Diagnostic>,
    ) -> Option<Index> {
        self.started = true;
        if let Some(earlier) = self.index_line {
            let message = format!("there is already an `INDEX` on line {earlier}");
            let second = line.diagnostic(codes::DUPLICATE_INDEX, frame.name.clone(), message);
            found.push(second.with_help("a file holds one truth table"));
            self.columns = None;
            return None;
        }
        self.index_line = Some(line.number());
        self.columns = IndexColumns::read(line, frame, found);
        Some(Index {
            columns: self.columns.as_ref()?.written.clone(),
            line: LineNumber(line.number()),
        })
    }

    /// Notes the id of a row or a cell, and tells whether it is new.
    fn declare(&mut self, line: &Line<'_>, frame: &Frame, found: &mut Vec<Diagnostic>) -> bool {
        if !std::mem::replace(&mut self.started, true) {
            let message = "the truth table does not begin with an `INDEX` line";
            let help = "put `|INDEX|DATA|1|2|…|` above this line, with a number for each column";
            let missing = line.diagnostic(codes::MISSING_INDEX, frame.name.clone(), message);
            found.push(missing.with_help(help));
        }
        self.references.declare(line, frame, found)
    }

    /// `row-header = PIPE row-id PIPE row-label *column-reference PIPE line-ending`
    pub(super) fn row(
        &mut self,
        line: &Line<'_>,
        frame: &Frame,
        found: &mut Vec<Diagnostic>,
    ) -> Option<Row> {
        let is_new = self.declare(line, frame, found);
        let id = RowId(line[frame.name.clone()].into());
        let Some(rest) = frame.rest.clone() else {
            let message = format!("row {} has no label", quote(id.as_str()));
            let bare = line.diagnostic(codes::INVALID_RECORD, frame.name.clone(), message);
            found.push(bare.with_help("a row is `|id|label|`, and then its columns"));
            return None;
        };
        let (label, after) = frame::split_label(line, rest);
        found.extend(check_label(line, label.clone()));
        let content = self.content(line, after, found);
        let claims = content.as_ref().map_or(&[][..], |content| &content.claims);
        let columns: Box<[u32]> = claims.iter().map(|(column, _)| *column).collect();
        if id.kind() == RowKind::Value {
            let is_array = id.as_str().starts_with('T');
            self.refer(line, frame, if is_array { claims } else { &[] }, found);
        } else if is_new && content.is_some() {
            self.references.list(id.as_str(), &columns);
        }
        Some(Row {
            id,
            label: line[label].into(),
            columns,
            values: content?.values,
            line: LineNumber(line.number()),
        })
    }

    fn content(
        &mut self,
        line: &Line<'_>,
        range: Option<Range<usize>>,
        found: &mut Vec<Diagnostic>,
    ) -> Option<RowFields> {
        let width = self.columns.as_ref().map(|columns| columns.written.len());
        let form = self
            .forms
            .admit(line, FormClues::new(line, range.clone()), width, found)?;
        let fields = column::fields(line, range, form == Form::Array, found)?;
        if form == Form::Array {
            return self.array(line, fields, found);
        }
        let columns = column::read_all(line, &fields, column::parse, column::invalid, found)?;
        let claims: Vec<_> = columns.into_iter().zip(fields).collect();
        found.extend(self.beyond(line, &claims));
        Some(RowFields {
            claims,
            values: None,
        })
    }

    fn array(
        &mut self,
        line: &Line<'_>,
        mut fields: Vec<Range<usize>>,
        found: &mut Vec<Diagnostic>,
    ) -> Option<RowFields> {
        // Empty fields at the end put no value in the wrong column.
        while fields.pop_if(|field| Range::is_empty(field)).is_some() {}
        let values = column::read_all(line, &fields, Mark::parse, invalid_mark, found)?;
        self.mark_warnings.check(line, &values, &fields, found);
        let index = self.columns.as_ref();
        if let (Some(index), Some(last)) = (index, fields.last()) {
            let width = index.written.len();
            if let Some(excess) = fields.get(width) {
                found.push(index.beyond(line, excess.start..last.end, index.at(width)));
            } else if fields.len() < width {
                let count = plural(fields.len(), "value");
                let message = format!("the row has {count} for {width} columns");
                let short = line.diagnostic(codes::SHORT_ROW, last.end..last.end, message);
                found.push(
                    short.with_help("the rest were taken as `00`; give every column a value"),
                );
            }
        }
        let number = |at: usize| index.map_or(at as u32 + 1, |index| index.at(at));
        let held = fields
            .into_iter()
            .enumerate()
            .filter(|(at, _)| values[*at] == Truth::True);
        Some(RowFields {
            claims: held.map(|(at, field)| (number(at), field)).collect(),
            values: Some(values),
        })
    }

    /// `truth-value-row = PIPE truth-id PIPE truth-value PIPE column-index PIPE line-ending`
    pub(super) fn cell(
        &mut self,
        line: &Line<'_>,
        frame: &Frame,
        found: &mut Vec<Diagnostic>,
    ) -> Option<Cell> {
        self.declare(line, frame, found);
        let fields = cell_fields(line, frame).map_err(|error| found.push(error));
        let Ok([value_field, column_field]) = fields else {
            self.refer(line, frame, &[], found);
            return None;
        };
        let value = Mark::parse(&line[value_field.clone()]);
        match value {
            Some(value) => self
                .mark_warnings
                .check(line, &[value], &[value_field], found),
            None => found.push(invalid_mark(line, value_field)),
        }
        let column = column::parse(&line[column_field.clone()]);
        if column.is_none() {
            found.push(column::invalid(line, column_field.clone()));
        }
        let claim = column.map(|column| (column, column_field));
        found.extend(self.beyond(line, claim.as_slice()));
        self.refer(line, frame, claim.as_slice(), found);
        Some(Cell {
            id: CellId(line[frame.name.clone()].into()),
            value: value?,
            column: column?,
            line: LineNumber(line.number()),
        })
    }

    fn is_indexed(&self, (column, _): &Claim) -> bool {
        self.columns
            .as_ref()
            .is_none_or(|index| index.contains(*column))
    }

    fn beyond(&self, line: &Line<'_>, claims: &[Claim]) -> Option<Diagnostic> {
        let (column, field) = claims.iter().find(|claim| !self.is_indexed(claim))?;
        Some(self.columns.as_ref()?.beyond(line, field.clone(), *column))
    }

    fn refer(
        &mut self,
        line: &Line<'_>,
        frame: &Frame,
        claims: &[Claim],
        found: &mut Vec<Diagnostic>,
    ) {
        // A column beyond `INDEX` has been reported already.
        let indexed = claims.iter().all(|claim| self.is_indexed(claim));
        let claims = if indexed { claims } else { &[] };
        self.references
            .refer(line, frame.name.clone(), claims, found);
    }
}

fn check_label(line: &Line<'_>, label: Range<usize>) -> Option<Diagnostic> {
    let text = &line[label.clone()];
    match text.contains(['[', '{']).then(|| json::check(text)) {
        Some(Err(error)) if error.too_deep => Some(constraint::too_deep(line, &label, error)),
        _ => frame::check_text(line, label),
    }
}

/// The value and the column.
fn cell_fields(line: &Line<'_>, frame: &Frame) -> Result<[Range<usize>; 2], Diagnostic> {
    let end = frame.rest.as_ref().unwrap_or(&frame.first).end;
    let mut fields = frame::fields(line, frame.rest.clone());
    let (at, message) = match (fields.next(), fields.next(), fields.next()) {
        (_, _, Some(excess)) => (excess.start..end, "the cell goes on after its column"),
        (Some(value), Some(column), None) if !column.is_empty() => return Ok([value, column]),
        (Some(_), ..) => (end..end, "the cell has no column"),
        (None, ..) => (end..end, "the cell has no value"),
    };
    let error = line.diagnostic(codes::INVALID_RECORD, at, message);
    Err(error.with_help("a cell is `|id|value|column|`, in either form of table"))
}

/// Says why a field is not a truth value.
fn invalid_mark(line: &Line<'_>, field: Range<usize>) -> Diagnostic {
    let text = &line[field.clone()];
    let message = match text {
        "" => "the truth value is empty".to_owned(),
        _ => format!("{} is not a truth value", quote(text)),
    };
    let invalid = line.diagnostic(codes::INVALID_TRUTH_VALUE, field, message);
    let meant = match text.trim_matches(PADDING).to_ascii_lowercase().as_str() {
        "0" | "false" => Some(Truth::False.into()),
        "1" | "true" => Some(Truth::True.into()),
        "unknown" | "maybe" => Some(Truth::Unknown.into()),
        "both" => Some(Truth::Both.into()),
        bare => Mark::parse(bare),
    };
    match meant {
        Some(mark) => invalid.with_respelling(mark.as_str()),
        None => invalid.with_help("write `00` (false), `01` (true), `10` (unknown) or `11` (both)"),
    }
}

/// Reports the values that are valid but worth a look: `--` and `11`.
#[derive(Debug, Default)]
struct MarkWarnings {
    contradiction_seen: bool,
}

impl MarkWarnings {
    /// Looks at the values of one line, which stand in `fields`.
    fn check(
        &mut self,
        line: &Line<'_>,
        marks: &[Mark],
        fields: &[Range<usize>],
        found: &mut Vec<Diagnostic>,
    ) {
        let holding = |wanted: Mark| {
            let matching = (0..marks.len()).filter(move |&at| marks[at] == wanted);
            matching.map(|at| fields[at].clone())
        };
        if let Some(first) = holding(Mark::DontCare).next() {
            let edits = holding(Mark::DontCare).map(|field| line.edit(field, "10"));
            found.push(
                line.diagnostic(codes::DEPRECATED_DONT_CARE, first, "`--` is deprecated")
                    .with_help("it was read as \"don't care\"; the nearest value is `10`, unknown")
                    .with_fix(Fix::new(Applicability::Unsafe, edits)),
            );
        }
        if !self.contradiction_seen
            && let Some(first) = holding(Truth::Both.into()).next()
        {
            self.contradiction_seen = true;
            found.push(
                line.diagnostic(codes::CONTRADICTION, first, "`11` is both true and false")
                    .with_help("check that it is meant; later ones in this file are not listed"),
            );
        }
    }
}
