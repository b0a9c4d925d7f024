//! Column numbers, and the `INDEX` line that declares them.

use std::collections::HashSet;
use std::ops::Range;

use pipetab_core::plumbing::number::is_digits;
use pipetab_core::plumbing::{Line, plural, quote};
use pipetab_core::{Applicability, Diagnostic, Fix, limits};

use super::frame;
use super::frame::{Frame, PADDING};
use crate::codes;

/// `1*DIGIT`, and positive.
pub(super) fn parse(text: &str) -> Option<u32> {
    text.parse()
        .ok()
        .filter(|&column| column > 0 && is_digits(text))
}

/// Says why a field is not a column number.
pub(super) fn invalid(line: &Line<'_>, field: Range<usize>) -> Diagnostic {
    let text = &line[field.clone()];
    let bare = text.trim_matches(PADDING);
    let message = format!("{} is not a column number", quote(text));
    let invalid = line.diagnostic(codes::INVALID_COLUMN, field, message);
    if let Some(column) = parse(bare) {
        invalid.with_respelling(column.to_string())
    } else if bare.bytes().all(|byte| byte == b'0') {
        invalid.with_help("columns count from 1")
    } else if is_digits(bare) {
        invalid.with_help(format!("the largest column number is {}", u32::MAX))
    } else {
        invalid.with_help(
            "each column is a number in a field of its own; only JSON labels can hold a pipe",
        )
    }
}

/// Reads each field with `parse`, or gives `None` after reporting those that it refuses.
pub(super) fn read_all<T>(
    line: &Line<'_>,
    fields: &[Range<usize>],
    parse: fn(&str) -> Option<T>,
    invalid: fn(&Line<'_>, Range<usize>) -> Diagnostic,
    found: &mut Vec<Diagnostic>,
) -> Option<Box<[T]>> {
    let mut values = Vec::with_capacity(fields.len());
    let mut without_fix = false;
    for field in fields {
        if let Some(value) = parse(&line[field.clone()]) {
            values.push(value);
            continue;
        }
        // Of the fields that have no fix, report only the first. They tend to share a cause, such
        // as pipes in the label.
        let invalid = invalid(line, field.clone());
        if invalid.fix().is_some() || !std::mem::replace(&mut without_fix, true) {
            found.push(invalid);
        }
    }
    (values.len() == fields.len()).then(|| values.into())
}

/// The fields in `range`, unless there are too many. Blank ones count only if `keep_blank`.
pub(super) fn fields(
    line: &Line<'_>,
    range: Option<Range<usize>>,
    keep_blank: bool,
    found: &mut Vec<Diagnostic>,
) -> Option<Vec<Range<usize>>> {
    let counts = |field: &Range<usize>| keep_blank || !line.trim(field.clone(), PADDING).is_empty();
    let mut fields = frame::fields(line, range).filter(counts);
    let allowed = fields.by_ref().take(limits::DWD_COLUMNS).collect();
    let Some(excess) = fields.next() else {
        return Some(allowed);
    };
    let message = "the line has more than the limit of 1,048,576 columns";
    let wide = line.diagnostic(codes::TOO_MANY_COLUMNS, excess, message);
    found.push(wide.with_help("split the table"));
    None
}

/// The columns that `INDEX` declares.
#[derive(Debug)]
pub(super) struct IndexColumns {
    pub(super) written: Box<[u32]>,
    sorted: Box<[u32]>,
}

impl IndexColumns {
    /// `column-header = PIPE "INDEX" PIPE "DATA" *column-number PIPE line-ending`
    pub(super) fn read(
        line: &Line<'_>,
        frame: &Frame,
        found: &mut Vec<Diagnostic>,
    ) -> Option<Self> {
        let numbers = skip_data(line, frame, found);
        let fields = fields(line, numbers, false, found)?;
        let written = read_all(line, &fields, parse, invalid, found)?;
        let mut seen = HashSet::new();
        if let Some(at) = written.iter().position(|column| !seen.insert(column)) {
            let message = format!("`INDEX` lists column {} twice", written[at]);
            let twice = line.diagnostic(codes::INVALID_INDEX, fields[at].clone(), message);
            found.push(twice.with_help("number the columns 1, 2, 3 and so on"));
            return None;
        }
        if let Some(at) = (1..).zip(&written).position(|(due, &column)| column != due) {
            let message = format!("`INDEX` has column {} where {} is due", written[at], at + 1);
            let irregular = line.diagnostic(codes::IRREGULAR_INDEX, fields[at].clone(), message);
            found.push(irregular.with_help("the numbers were kept; usually they count from 1"));
        }
        let mut sorted = written.clone();
        sorted.sort_unstable();
        Some(Self { written, sorted })
    }

    pub(super) fn contains(&self, column: u32) -> bool {
        self.sorted.binary_search(&column).is_ok()
    }

    /// The number of the column at a position in an array row. Past the end, counting goes on.
    pub(super) fn at(&self, position: usize) -> u32 {
        self.written.get(position).copied().unwrap_or_else(|| {
            let past = (position + 1 - self.written.len()) as u32;
            past.saturating_add(self.sorted.last().copied().unwrap_or(0))
        })
    }

    pub(super) fn beyond(&self, line: &Line<'_>, field: Range<usize>, column: u32) -> Diagnostic {
        let width = plural(self.written.len(), "column");
        let message = format!("column {column} is not in `INDEX`, which has {width}");
        line.diagnostic(codes::COLUMN_BEYOND_INDEX, field, message)
            .with_help("it was kept; add the column to `INDEX`, or correct this line")
    }
}

/// The fields after `DATA`.
fn skip_data(line: &Line<'_>, frame: &Frame, found: &mut Vec<Diagnostic>) -> Option<Range<usize>> {
    let nothing = frame.first.end..frame.first.end;
    let (data, numbers) = frame::split_first(line, frame.rest.clone().unwrap_or(nothing.clone()));
    let text = &line[data.clone()];
    if text == "DATA" {
        return numbers;
    }
    let message = "`INDEX` must be followed by `DATA`";
    let invalid = line.diagnostic(codes::INVALID_INDEX, data, message);
    let invalid = invalid.with_help("write `|INDEX|DATA|`, and then the column numbers");
    if frame.rest.is_none() || is_digits(text) {
        found.push(invalid.with_fix(Fix::new(Applicability::Safe, [line.edit(nothing, "|DATA")])));
        return frame.rest.clone();
    }
    if text.trim().eq_ignore_ascii_case("DATA") {
        found.push(invalid.with_respelling("DATA"));
    } else {
        found.push(invalid.with_replacement(Applicability::Unsafe, "DATA"));
    }
    numbers
}
