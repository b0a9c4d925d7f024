//! Telling array form from coordinates form.
//!
//! A row with `00` or `01` puts the table in array form. `10` and `11` decide nothing, since they
//! are column numbers too.

use std::ops::Range;

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::number::is_digits;
use pipetab_core::plumbing::{Line, Place};

use super::frame;
use super::frame::{Frame, PADDING};
use crate::codes;
use crate::file::id::RecordKind;
use crate::file::table::Form;

/// How many rows in coordinates form are remembered, in case the table turns out to be an array.
const REMEMBERED: usize = 100;

/// What the fields after a label say about the form.
#[derive(Debug, Default)]
pub(super) struct FormClues {
    /// The first `00` or `01`.
    truth: Option<Range<usize>>,
    /// The first number that is not a truth value.
    number: Option<Range<usize>>,
    /// Whether there is a number other than `0` and `1`. Those two could be truth values that lost
    /// their leading zero.
    past_one: bool,
    fields: usize,
}

impl FormClues {
    pub(super) fn new(line: &Line<'_>, range: Option<Range<usize>>) -> Self {
        let mut clues = Self::default();
        for field in frame::fields(line, range) {
            clues.fields += 1;
            match line[field.clone()].trim_matches(PADDING) {
                "00" | "01" => _ = clues.truth.get_or_insert(field),
                "10" | "11" => {}
                number if is_digits(number) => {
                    clues.past_one |= !matches!(number, "0" | "1");
                    clues.number.get_or_insert(field);
                }
                _ => {}
            }
        }
        clues
    }

    /// The clues of a whole line, if it is a row.
    pub(super) fn of_row(line: &Line<'_>) -> Option<Self> {
        let frame = Frame::of(line).filter(|frame| frame.kind == RecordKind::Row)?;
        Some(Self::new(line, frame::split_label(line, frame.rest?).1))
    }

    pub(super) fn form(&self) -> Option<Form> {
        let array = self.truth.as_ref().map(|_| Form::Array);
        array.or(self.number.as_ref().map(|_| Form::Coordinates))
    }
}

/// The form of the table, which is settled before its first row is read.
#[derive(Debug, Default)]
pub(super) struct Forms {
    pub(super) form: Option<Form>,
    coordinate_rows: Vec<Place>,
}

impl Forms {
    /// The form in which to read a row, or `None` if it contradicts the others.
    pub(super) fn admit(
        &mut self,
        line: &Line<'_>,
        row: FormClues,
        width: Option<usize>,
        found: &mut Vec<Diagnostic>,
    ) -> Option<Form> {
        let is_whole = width.is_none_or(|width| width == row.fields);
        match (
            self.form.unwrap_or(Form::Coordinates),
            row.truth,
            row.number,
        ) {
            (Form::Array, None, Some(number)) if row.past_one || !is_whole => {
                found.push(lists_columns(line.place(number)));
                return None;
            }
            (Form::Coordinates, Some(_), None) if is_whole => {
                found.extend(self.coordinate_rows.drain(..).map(lists_columns));
                self.form = Some(Form::Array);
            }
            // One column number with a leading zero is more likely than every earlier row being
            // wrong.
            (Form::Coordinates, Some(truth), _) => {
                let message = "this is a truth value, but the rows before it list column numbers";
                let help =
                    "write column numbers without a leading zero, or every row in array form";
                found.push(
                    line.diagnostic(codes::MIXED_FORMS, truth, message)
                        .with_help(help),
                );
                return None;
            }
            (Form::Coordinates, None, Some(number)) if self.coordinate_rows.len() < REMEMBERED => {
                self.coordinate_rows.push(line.place(number));
            }
            _ => {}
        }
        self.form
    }
}

fn lists_columns(place: Place) -> Diagnostic {
    let message = "this row lists column numbers, but the table is in array form";
    Diagnostic::new(codes::MIXED_FORMS, message)
        .at(place)
        .with_help("another row holds `00` or `01`, so give a truth value for every column")
}
