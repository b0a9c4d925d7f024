//! Things that may happen to every row of a column, and are said once with their number.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use pipetab_core::plumbing::{Place, plural};
use pipetab_core::{Code, Diagnostic, Diagnostics, Row, RowError};

/// `diagnostic` at the line of a row or a table, if its source has lines.
pub(crate) fn at_line(diagnostic: Diagnostic, line: Option<u64>) -> Diagnostic {
    match line {
        Some(line) => diagnostic.at(Place::point(line, 1)),
        None => diagnostic,
    }
}

/// The diagnostic for one row that cannot be written as it is.
pub(crate) fn at_row(code: Code, row: Row<'_>, message: impl ToString) -> Diagnostic {
    let diagnostic = Diagnostic::new(code, message.to_string());
    at_line(diagnostic, row.line())
}

/// What is said, which also tells one remark on a column from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Remark {
    pub(crate) code: Code,
    pub(crate) reason: &'static str,
    pub(crate) outcome: &'static str,
}

/// The remarks on some rows of one table, in the order of their first occurrence.
#[derive(Debug, Default)]
pub(crate) struct Remarks {
    positions: HashMap<(usize, Remark), usize>,
    tallies: Vec<Tally>,
}

#[derive(Debug)]
struct Tally {
    key: (usize, Remark),
    first: RowError,
    line: Option<u64>,
    count: u64,
}

impl Remarks {
    pub(crate) fn add(&mut self, remark: Remark, row: Row<'_>, column: usize) {
        let key = (column, remark);
        let first = || Tally {
            key,
            first: row.error(Some(column), remark.reason),
            line: row.line(),
            count: 0,
        };
        self.tally(key, first).count += 1;
    }

    /// Adds the remarks on the rows that follow.
    pub(crate) fn append(&mut self, later: Self) {
        for tally in later.tallies {
            let count = tally.count;
            self.tally(tally.key, || Tally { count: 0, ..tally }).count += count;
        }
    }

    fn tally(&mut self, key: (usize, Remark), new: impl FnOnce() -> Tally) -> &mut Tally {
        let at = match self.positions.entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(free) => {
                self.tallies.push(new());
                *free.insert(self.tallies.len() - 1)
            }
        };
        &mut self.tallies[at]
    }

    /// Reports them, and starts afresh.
    pub(crate) fn report(&mut self, diagnostics: &mut Diagnostics) {
        for Tally {
            key: (_, remark),
            first,
            line,
            count,
        } in std::mem::take(self).tallies
        {
            let others = match count - 1 {
                0 => String::new(),
                others => format!(" (likewise in {})", plural(others, "later row")),
            };
            let diagnostic =
                Diagnostic::new(remark.code, format!("{first}; {}{others}", remark.outcome));
            diagnostics.push(at_line(diagnostic, line));
        }
    }
}

/// The lines of one batch.
#[derive(Debug, Default)]
pub struct Lines {
    pub(crate) text: String,
    pub(crate) count: u64,
    pub(crate) remarks: Remarks,
}
