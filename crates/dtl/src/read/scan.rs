//! `dtl-file = header-1 header-2 1*table`: which line is what.

use std::collections::HashMap;
use std::io::Read;
use std::sync::Arc;

use pipetab_core::plumbing::simd::{self, Window};
use pipetab_core::plumbing::{
    Block, Grammar, Line, Origin, Part, Place, Run, Scanner, TextCodes, plural, quote,
};
use pipetab_core::{Applicability, Diagnostic, Diagnostics};

use super::preamble::Preamble;
use super::table_header::Candidate;
use super::{FirstLine, PADDING, SecondLine, TableHeader};
use crate::companion::Companion;
use crate::{Header, codes};

/// The DTL reader at the start of `input`.
pub fn scanner<R: Read>(input: R) -> Scanner<R, Dtl> {
    Scanner::new(input, Dtl::default())
}

/// What is known of a file from the lines so far.
#[derive(Debug, Default)]
pub struct Dtl {
    preamble: Preamble,
    open: Option<OpenTable>,
    /// The line of each table's header.
    tables: HashMap<String, u64>,
    /// `HASH_` and `SIG_` tables whose data table had not come when they did.
    waiting: Vec<Arc<TableHeader>>,
}

#[derive(Debug)]
struct OpenTable {
    header: Arc<TableHeader>,
    count_place: Place,
    rows: u64,
    /// The first comment that has as many cells as a row.
    row_like_comment: Option<u64>,
    /// How many rows came before the first blank line.
    rows_before_blank: Option<u64>,
}

impl OpenTable {
    /// How many more rows the header promises.
    fn due(&self) -> u64 {
        self.header
            .rows
            .map_or(u64::MAX, |rows| rows.saturating_sub(self.rows))
    }

    fn add_rows(
        &mut self,
        bytes: std::ops::Range<usize>,
        first_line: u64,
        rows: u64,
        parts: &mut Vec<Part<TableHeader>>,
    ) {
        let run = Run {
            bytes,
            first_line,
            first_row: self.rows + 1,
            rows,
        };
        Part::push_rows(parts, &self.header, run);
        self.rows += rows;
    }

    fn close(self, diagnostics: &mut Diagnostics) {
        let Some(declared) = self.header.rows.filter(|&declared| declared != self.rows) else {
            return;
        };
        let name = quote(self.header.schema.name());
        let promised = match declared {
            u64::MAX => "more rows than any file can hold".to_owned(),
            _ => plural(declared, "row"),
        };
        let help = match self.row_like_comment {
            _ if declared < self.rows => {
                "correct the count, or check that the next table's header is whole".to_owned()
            }
            Some(line) => {
                format!("line {line} is shaped like a row, but starts with `#` and so is a comment")
            }
            None if self.header.schema.columns().len() == 1 => {
                "the file may be cut short; note that a blank line is no row, not even a null one"
                    .to_owned()
            }
            None => {
                "the file may be cut short; if all rows are there, correct the count".to_owned()
            }
        };
        let message = format!("table {name} declares {promised}, but has {}", self.rows);
        let error = Diagnostic::new(codes::ROW_COUNT_MISMATCH, message).at(self.count_place);
        let error = error.with_help(help);
        // A new count would turn the lines that were meant as rows into a comment or a gap for good.
        let blank_rows = self.header.schema.columns().len() == 1
            && self.rows_before_blank.is_some_and(|rows| rows < self.rows);
        let explained = declared > self.rows && (blank_rows || self.row_like_comment.is_some());
        diagnostics.push(match explained {
            true => error,
            false => error.with_replacement(Applicability::Unsafe, self.rows.to_string()),
        });
    }
}

/// Marks every line that might be something other than a row: one that starts with `#`,
/// whitespace or its own end, and one with a cell that starts like a `C` code.
#[inline(always)]
fn flag_non_rows(bytes: &[u8], window: &Window, at: usize, line_starts: u64) -> u64 {
    let mut before_c = window.before_letter(b'|', &Window::at(bytes, at + 1), b'c');
    if before_c != 0 {
        let next = Window::at(bytes, at + 2);
        before_c &= next.up_to(b'9') & !next.up_to(b'0' - 1);
    }
    line_starts & window.up_to_or(b' ', b'#') | before_c
}

impl Grammar for Dtl {
    type Table = TableHeader;

    const CODES: TextCodes = TextCodes {
        encoding: codes::INVALID_ENCODING,
        line_ending: codes::INVALID_LINE_ENDING,
        line_too_long: codes::LINE_TOO_LONG,
    };

    fn scan(
        &mut self,
        block: &Block,
        parts: &mut Vec<Part<TableHeader>>,
        diagnostics: &mut Diagnostics,
    ) {
        let bytes = block.text().as_bytes();
        let (mut start, mut number) = (0, block.first_line());
        while start < bytes.len() {
            if let Some(open) = &mut self.open {
                let flag = |window: &Window, at, line_starts| {
                    flag_non_rows(bytes, window, at, line_starts)
                };
                let (end, rows) = simd::skip_lines(bytes, start, open.due(), flag);
                if rows > 0 {
                    open.add_rows(start..end, number, rows, parts);
                    (start, number) = (end, number + rows);
                    continue;
                }
            }
            let (line, end) = block.line_at(start, number);
            if let Some(open) = self.read_line(&line, parts, diagnostics) {
                open.add_rows(start..end, number, 1, parts);
            }
            (start, number) = (end, number + 1);
        }
    }

    fn finish(&mut self, _: &mut Vec<Part<TableHeader>>, diagnostics: &mut Diagnostics) {
        match self.open.take() {
            Some(open) => open.close(diagnostics),
            None => self.preamble.end_without_table(diagnostics),
        }
        // In a sealed file this is an error, and for those who check its proofs to report.
        let unsealed = !self.preamble.is_sealed();
        for companion in self.waiting.iter().filter(|_| unsealed) {
            if let Some(subject) = self.missing_subject(companion) {
                let message = format!("there is no table {} for this companion", quote(subject));
                let warning =
                    Diagnostic::new(codes::ORPHAN_COMPANION, message).at(companion.place.clone());
                diagnostics.push(
                    warning.with_help(
                        "companions are left out of conversions; rename it if it is data",
                    ),
                );
            }
        }
    }

    fn origin(&self) -> Origin {
        let Header {
            version,
            domain,
            profile,
            ..
        } = self
            .first_line()
            .map(|first| first.header.clone())
            .unwrap_or_default();
        Origin::Dtl {
            version,
            domain,
            profile,
        }
    }
}

impl Dtl {
    /// The first header line, once it is read.
    pub fn first_line(&self) -> Option<&Arc<FirstLine>> {
        self.preamble.first.as_ref()
    }

    /// The second header line, once it is read.
    pub fn second_line(&self) -> Option<&Arc<SecondLine>> {
        self.preamble.second.as_ref()
    }

    /// Deals with any line. If it is a row, gives the table to add it to.
    fn read_line(
        &mut self,
        line: &Line<'_>,
        parts: &mut Vec<Part<TableHeader>>,
        diagnostics: &mut Diagnostics,
    ) -> Option<&mut OpenTable> {
        let text = line.text().trim_start_matches(PADDING);
        if text.is_empty() {
            let open = self.open.as_mut()?;
            open.rows_before_blank.get_or_insert(open.rows);
            return None;
        }
        if text.starts_with('#') {
            let open = self
                .open
                .as_mut()
                .filter(|open| open.row_like_comment.is_none())?;
            let cells = memchr::memchr_iter(b'|', text.as_bytes()).count() + 1;
            open.row_like_comment =
                (cells == open.header.schema.columns().len()).then_some(line.number());
            return None;
        }
        let candidate = Candidate::new(line.text());
        let row_is_due = self.open.as_ref().is_some_and(|open| open.due() > 0);
        let columns = self
            .open
            .as_ref()
            .map(|open| open.header.schema.columns().len());
        if candidate.is_full() || !row_is_due && candidate.is_meant_as_header(columns) {
            self.open_table(line, &candidate, parts, diagnostics);
            return None;
        }
        if !row_is_due
            && self
                .preamble
                .read_header(line, self.open.is_some(), diagnostics)
        {
            return None;
        }
        if self.open.is_none() {
            self.preamble.reject_stray(line, diagnostics);
        }
        self.open.as_mut()
    }

    fn open_table(
        &mut self,
        line: &Line<'_>,
        candidate: &Candidate<'_>,
        parts: &mut Vec<Part<TableHeader>>,
        diagnostics: &mut Diagnostics,
    ) {
        match self.open.take() {
            Some(open) => open.close(diagnostics),
            None => self.preamble.end_at_table(line, diagnostics),
        }
        let (mut header, count_place) =
            candidate.read(line, self.preamble.first.as_deref(), diagnostics);
        let name = header.schema.name();
        let first_seen = *self.tables.entry(name.to_owned()).or_insert(line.number());
        if first_seen != line.number() && !name.is_empty() {
            let error = Diagnostic::new(
                codes::DUPLICATE_TABLE,
                format!("duplicate table {}", quote(name)),
            );
            let help =
                format!("the first is on line {first_seen}; rename one, or merge their rows");
            diagnostics.push(error.at(header.place.clone()).with_help(help));
            header.sound = false;
        }
        self.preamble
            .check_declared(&header.own_modes, &header.place, diagnostics);
        let header = Arc::new(header);
        if self.missing_subject(&header).is_some() {
            self.waiting.push(Arc::clone(&header));
        }
        parts.push(Part::Table(Arc::clone(&header), line.number()));
        self.open = Some(OpenTable {
            header,
            count_place,
            rows: 0,
            row_like_comment: None,
            rows_before_blank: None,
        });
    }

    /// The name of a companion's data table, if none such has been seen.
    fn missing_subject<'t>(&self, table: &'t TableHeader) -> Option<&'t str> {
        let kind = table
            .companion
            .filter(|kind| matches!(kind, Companion::Hashes | Companion::Signatures))?;
        kind.subject(table.schema.name())
            .filter(|subject| !self.tables.contains_key(*subject))
    }
}
