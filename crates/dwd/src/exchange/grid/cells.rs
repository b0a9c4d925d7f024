//! A table as a grid: its headings, and its cells as text.

use std::collections::HashSet;

use pipetab_core::plumbing::{Place, quote};
use pipetab_core::{Code, Diagnostic, Row, Table};

use crate::codes;
use crate::exchange::rule_text::{ImportInput, InputPosition, RuleText};

/// The position of the headings. Rows count from 1.
pub(super) const HEADER: InputPosition = InputPosition(0);

#[derive(Debug, Clone, Copy)]
pub(super) struct GridTable<'a>(pub(super) &'a Table);

/// Whether `text` is `word`, in any letter case and with any padding.
pub(super) fn is(text: &str, word: &str) -> bool {
    text.trim().eq_ignore_ascii_case(word)
}

/// A cell of any type as text. Null is empty.
pub(super) fn text(row: Row<'_>, column: usize) -> String {
    row.get(column).unwrap_or_default().to_string()
}

impl<'a> GridTable<'a> {
    pub(super) fn headings(self) -> impl DoubleEndedIterator<Item = (usize, &'a str)> {
        let columns = self.0.schema().columns().iter();
        columns.map(|column| column.name().trim()).enumerate()
    }

    /// The columns headed `word`.
    pub(super) fn find(self, word: &str) -> impl DoubleEndedIterator<Item = usize> {
        self.headings()
            .filter(move |(_, heading)| is(heading, word))
            .map(|(at, _)| at)
    }

    /// The rows that are not blank.
    pub(super) fn rows(self) -> impl Iterator<Item = (InputPosition, Row<'a>)> {
        let is_filled = |row: &Row<'_>| {
            row.values()
                .any(|value| !value.to_string().trim().is_empty())
        };
        (1..)
            .map(InputPosition)
            .zip(self.0.rows())
            .filter(move |(_, row)| is_filled(row))
    }

    /// The columns other than the `fixed` ones, leaving out any with no heading and no cells.
    /// `noun` says in messages what each stands for.
    pub(super) fn others(
        self,
        fixed: &[Option<usize>],
        noun: &str,
        rule: &mut RuleText<'_>,
    ) -> Vec<(usize, &'a str)> {
        let (mut others, mut seen) = (Vec::new(), HashSet::new());
        for (at, heading) in self.headings() {
            let message = match heading {
                _ if fixed.contains(&Some(at)) => continue,
                "" if self.0.rows().all(|row| text(row, at).trim().is_empty()) => continue,
                "" => format!("column {} has cells, but no heading", at + 1),
                _ if seen.insert(heading) => {
                    others.push((at, heading));
                    continue;
                }
                _ => format!("the {noun} {} heads two columns", quote(heading)),
            };
            let help = format!("give each {noun} a name of its own");
            rule.report(HEADER, codes::INVALID_GRID, message, &help);
        }
        let lack = match self.rows().next() {
            None => Some("the grid has no rows".to_owned()),
            Some(_) => others
                .is_empty()
                .then(|| format!("the grid has no column for a {noun}")),
        };
        if let Some(message) = lack.filter(|_| !rule.has_failed()) {
            let help = format!(
                "a grid has a row of headings, with one for each {noun}, and rows below it"
            );
            rule.report(HEADER, codes::INVALID_GRID, message, &help);
        }
        others
    }

    fn line(self, position: InputPosition) -> Option<u64> {
        match position.0.checked_sub(1) {
            Some(row) => self.0.row(row)?.line(),
            // The table does not record the line of its header. If the first row is on line 2, the
            // header must be on line 1.
            None => (self.0.row(0)?.line()? == 2).then_some(1),
        }
    }
}

impl ImportInput for GridTable<'_> {
    fn diagnostic(&self, position: InputPosition, code: Code, message: String) -> Diagnostic {
        match self.line(position) {
            Some(line) => Diagnostic::new(code, message).at(Place::point(line, 1)),
            None if position == HEADER => Diagnostic::new(code, message),
            None => Diagnostic::new(code, format!("{}: {message}", self.name(position))),
        }
    }

    fn name(&self, position: InputPosition) -> String {
        match self.line(position) {
            Some(line) => format!("line {line}"),
            None => format!("row {}", position.0),
        }
    }
}
