//! Notices that may apply to every row of a column, and are reported once with a count.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use pipetab_core::plumbing::{plural, quote};
use pipetab_core::{Code, Diagnostic, Diagnostics, Row, RowError};

use super::codes;

/// The diagnostic for one row that cannot be written as it is.
pub(crate) fn at_row(code: Code, row: Row<'_>, message: impl ToString) -> Diagnostic {
    Diagnostic::new(code, message.to_string()).at_line(row.line())
}

/// The warning for a row or a header that is written longer than its reader allows.
pub(crate) fn too_long(what: &str, table: &str, line: Option<u64>) -> Diagnostic {
    let message = format!(
        "{what} of table {} is written longer than the limit of 16 MiB, so pipetab will not read it back",
        quote(table)
    );
    let warning = Diagnostic::new(codes::ROW_TOO_LONG, message).at_line(line);
    warning.with_help("shorten its values, or write Parquet")
}

/// [`too_long`] for a row.
#[cold]
pub(crate) fn long_row(row: Row<'_>) -> Diagnostic {
    too_long(
        &format!("row {}", row.number()),
        row.schema().name(),
        row.line(),
    )
}

/// The text of a notice. It is also the key that the notices on a column are counted by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CellNotice {
    pub(crate) code: Code,
    pub(crate) reason: &'static str,
    pub(crate) outcome: &'static str,
}

/// The notices on some rows of one table, in the order of their first occurrence.
#[derive(Debug, Default)]
pub(crate) struct CellNotices {
    positions: HashMap<(usize, CellNotice), usize>,
    counts: Vec<NoticeCount>,
}

#[derive(Debug)]
struct NoticeCount {
    key: (usize, CellNotice),
    first: RowError,
    line: Option<u64>,
    count: u64,
}

impl CellNotices {
    pub(crate) fn add(&mut self, notice: CellNotice, row: Row<'_>, column: usize) {
        let key = (column, notice);
        let first = || NoticeCount {
            key,
            first: row.error(Some(column), notice.reason),
            line: row.line(),
            count: 0,
        };
        self.count_of(key, first).count += 1;
    }

    /// Adds the notices on the rows that follow.
    pub(crate) fn append(&mut self, later: Self) {
        for counted in later.counts {
            let count = counted.count;
            self.count_of(counted.key, || NoticeCount {
                count: 0,
                ..counted
            })
            .count += count;
        }
    }

    fn count_of(
        &mut self,
        key: (usize, CellNotice),
        new: impl FnOnce() -> NoticeCount,
    ) -> &mut NoticeCount {
        let at = match self.positions.entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(free) => {
                self.counts.push(new());
                *free.insert(self.counts.len() - 1)
            }
        };
        &mut self.counts[at]
    }

    /// Reports the notices and clears them.
    pub(crate) fn report(&mut self, diagnostics: &mut Diagnostics) {
        for counted in std::mem::take(self).counts {
            let (_, notice) = counted.key;
            let others = match counted.count - 1 {
                0 => String::new(),
                others => format!(" (likewise in {})", plural(others, "later row")),
            };
            let message = format!("{}; {}{others}", counted.first, notice.outcome);
            diagnostics.push(Diagnostic::new(notice.code, message).at_line(counted.line));
        }
    }
}

/// The lines of one batch.
#[derive(Debug, Default)]
pub struct EncodedLines<T = String> {
    pub(crate) text: T,
    pub(crate) count: u64,
    pub(crate) notices: CellNotices,
}
