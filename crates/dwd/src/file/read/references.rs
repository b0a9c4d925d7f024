//! Ids: that each is used once, and that the rows which they name exist.

use std::collections::{HashMap, HashSet, VecDeque};
use std::ops::Range;

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::{Line, quote};

use super::frame::Frame;
use super::lines::KeptLine;
use crate::codes;
use crate::file::id::{RecordKind, identity, named};

/// A column that the rows named in an id should list, and the field that gives it.
pub(super) type Claim = (u32, Range<usize>);

#[derive(Debug, Default)]
pub(super) struct References {
    /// The line of each row and cell.
    lines: HashMap<Box<str>, u64>,
    /// The sorted columns of each `W` and `K` row whose columns could be read.
    listed: HashMap<Box<str>, Box<[u32]>>,
    /// Lines that name a row which had not come yet.
    waiting: VecDeque<(KeptLine, Range<usize>, Box<[Claim]>)>,
}

impl References {
    /// Notes the id of a row or a cell, and tells whether it is new.
    pub(super) fn declare(
        &mut self,
        line: &Line<'_>,
        frame: &Frame,
        found: &mut Vec<Diagnostic>,
    ) -> bool {
        let id = &line[frame.name.clone()];
        let earlier = *self
            .lines
            .entry(identity(id).into())
            .or_insert(line.number());
        if earlier == line.number() {
            return true;
        }
        let (code, what) = match frame.kind {
            RecordKind::Cell => (codes::DUPLICATE_CELL, "cell"),
            _ => (codes::DUPLICATE_ROW, "row"),
        };
        let message = format!("{what} {} is already on line {earlier}", quote(id));
        let duplicate = line.diagnostic(code, frame.name.clone(), message);
        found.push(duplicate.with_help("remove one, or correct its id"));
        false
    }

    pub(super) fn list(&mut self, id: &str, columns: &[u32]) {
        let mut sorted: Box<[u32]> = columns.into();
        sorted.sort_unstable();
        self.listed.insert(id.into(), sorted);
    }

    /// Checks the rows named in the id at `field`: now if they have all come, else at the end.
    pub(super) fn refer(
        &mut self,
        line: &Line<'_>,
        field: Range<usize>,
        claims: &[Claim],
        found: &mut Vec<Diagnostic>,
    ) {
        if named(&line[field.clone()]).all(|row| self.lines.contains_key(row)) {
            found.extend(self.unlisted(line, field, claims));
        } else {
            self.waiting
                .push_back((KeptLine::new(line), field, claims.into()));
        }
    }

    /// At the end of the file, checks one waiting line, and tells whether there was one.
    pub(super) fn settle_one(&mut self, found: &mut Vec<Diagnostic>) -> bool {
        let Some((kept, field, claims)) = self.waiting.pop_front() else {
            return false;
        };
        let line = kept.line();
        let undeclared = self.undeclared(&line, field.clone());
        found.extend(undeclared.or_else(|| self.unlisted(&line, field, &claims)));
        true
    }

    fn undeclared(&self, line: &Line<'_>, field: Range<usize>) -> Option<Diagnostic> {
        let mut start = field.start + "T_".len();
        let rows = named(&line[field]).map(|row| {
            let at = start..start + row.len();
            start = at.end + 1;
            (row, at)
        });
        let mut missing = rows.filter(|(row, _)| !self.lines.contains_key(*row));
        let (row, at) = missing.next()?;
        let others: Vec<_> = missing
            .take(3)
            .map(|(row, _)| format!(", nor {}", quote(row)))
            .collect();
        let message = format!("there is no row {}{}", quote(row), others.concat());
        let help = format!(
            "correct the id, or add a row such as {}",
            quote(&format!("|{row}|label|"))
        );
        Some(
            line.diagnostic(codes::UNDECLARED_ROW, at, message)
                .with_help(help),
        )
    }

    fn unlisted(
        &self,
        line: &Line<'_>,
        field: Range<usize>,
        claims: &[Claim],
    ) -> Option<Diagnostic> {
        // An id that repeats a row must not multiply the work for a long row.
        let mut seen = HashSet::new();
        let mut rows = named(&line[field]).filter(|row| claims.len() <= 1 || seen.insert(*row));
        rows.find_map(|row| {
            let listed = self.listed.get(row)?;
            let lacks = |(column, _): &&Claim| listed.binary_search(column).is_err();
            let (column, at) = claims.iter().find(lacks)?;
            let message = format!("row {} does not list column {column}", quote(row));
            let help = "the id was taken to be right; give a column that all of its rows list";
            Some(
                line.diagnostic(codes::UNLISTED_COLUMN, at.clone(), message)
                    .with_help(help),
            )
        })
    }
}
