//! Telling names, headers and rows apart.
//!
//! ```text
//! model = *table
//! table = name-line [header-line *row-line]    ; with empty lines anywhere
//! ```

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Block, Grammar, Line, Origin, Part, Run, TextCodes, quote, simd};

use super::cells;
use super::header::{self, Header};
use super::name::{self, TableName};
use crate::codes;
use crate::syntax::WHITESPACE;

/// Where in a file the scanner is.
#[derive(Debug, Default)]
pub struct Outline {
    state: OutlineState,
    previous: Previous,
    /// The line of each table name so far.
    names: HashMap<String, u64>,
}

#[derive(Debug, Default)]
enum OutlineState {
    /// Before the first line that is not empty.
    #[default]
    Start,
    /// After a table's name, where a header may follow.
    Named(TableName),
    /// After a header and this many rows.
    Rows(Arc<Header>, u64),
    /// Among rows that cannot be checked, for a reason that has been reported.
    Lost,
}

/// What came before the current line, where that makes a new header likely.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
enum Previous {
    #[default]
    Other,
    Empty,
    /// A line that is either a bad name or a bad row, and has been reported.
    Doubtful,
}

type Parts = Vec<Part<Header>>;

impl Grammar for Outline {
    type Table = Header;

    const CODES: TextCodes = TextCodes {
        encoding: codes::INVALID_ENCODING,
        line_ending: codes::INVALID_LINE_ENDING,
        line_too_long: codes::LINE_TOO_LONG,
    };

    fn scan(&mut self, block: &Block, parts: &mut Parts, diagnostics: &mut Diagnostics) {
        let bytes = block.text().as_bytes();
        let (mut start, mut number) = (0, block.first_line());
        while start < bytes.len() {
            let among_rows =
                matches!(self.state, OutlineState::Rows(..)) && self.previous == Previous::Other;
            let (end, lines) = if among_rows && bytes[start] == b'|' {
                let (end, rows) = simd::skip_lines(bytes, start, u64::MAX, |window, _, starts| {
                    starts & !window.any_of([b'|'])
                });
                self.push_rows(start..end, number, rows, parts);
                (end, rows)
            } else {
                let (line, end) = block.line_at(start, number);
                if self.scan_line(&line, parts, diagnostics) {
                    self.push_rows(start..end, number, 1, parts);
                }
                (end, 1)
            };
            start = end;
            number += lines;
        }
    }

    fn finish(&mut self, parts: &mut Parts, _: &mut Diagnostics) {
        self.enter(OutlineState::Lost, parts);
    }

    fn origin(&self) -> Origin {
        Origin::Tdat
    }
}

impl Outline {
    /// Takes in one line, and tells whether it is a row.
    fn scan_line(&mut self, line: &Line<'_>, parts: &mut Parts, found: &mut Diagnostics) -> bool {
        let content = line.trim(line.all(), WHITESPACE);
        let text = &line[content.clone()];
        if text.is_empty() {
            if self.previous == Previous::Other {
                self.previous = Previous::Empty;
            }
            return false;
        }
        let previous = mem::take(&mut self.previous);
        if !text.contains('|') {
            let name = self.read_name(line, content, found);
            self.enter(OutlineState::Named(name), parts);
            return false;
        }
        let led = text.starts_with('|');
        match &self.state {
            OutlineState::Named(name) if led || header::has_a_column(line) => {
                let (header, at) = (Header::read(name, line, found), name.line);
                self.open(header, at, parts);
            }
            _ if led && previous != Previous::Other && header::is_header(line) => {
                self.open_nameless(line, previous, parts, found);
            }
            OutlineState::Start if led => self.open_nameless(line, previous, parts, found),
            OutlineState::Rows(header, _) if led || fits_as_row(line, header, previous) => {
                return true;
            }
            OutlineState::Lost if led || previous != Previous::Empty => {}
            OutlineState::Rows(..) => {
                name::check("table", line, content, found);
                self.previous = Previous::Doubtful;
            }
            OutlineState::Start | OutlineState::Named(_) | OutlineState::Lost => {
                name::check("table", line, content, found);
                self.previous = Previous::Doubtful;
                self.enter(OutlineState::Lost, parts);
            }
        }
        false
    }

    fn read_name(
        &mut self,
        line: &Line<'_>,
        at: Range<usize>,
        found: &mut Diagnostics,
    ) -> TableName {
        let text = line[at.clone()].to_owned();
        let valid = match self.names.entry(text.clone()) {
            Entry::Vacant(entry) => {
                entry.insert(line.number());
                name::check("table", line, at, found)
            }
            Entry::Occupied(first) => {
                let message = format!("duplicate table {}", quote(&text));
                let help = format!("the first is on line {}; rename one of them", first.get());
                let twin = line.diagnostic(codes::DUPLICATE_TABLE, at, message);
                found.push(twin.with_help(help));
                false
            }
        };
        TableName {
            text,
            line: line.number(),
            valid,
        }
    }

    /// Moves on, which shows a table that has only its name so far to have no columns.
    fn enter(&mut self, state: OutlineState, parts: &mut Parts) {
        if let OutlineState::Named(name) = mem::replace(&mut self.state, state) {
            parts.push(Part::Table(Arc::new(Header::empty(&name)), name.line));
        }
    }

    fn open(&mut self, header: Option<Header>, line: u64, parts: &mut Parts) {
        self.state = header.map(Arc::new).map_or(OutlineState::Lost, |header| {
            parts.push(Part::Table(Arc::clone(&header), line));
            OutlineState::Rows(header, 0)
        });
    }

    /// Starts a table that has no name, so that its rows are checked if its header is whole.
    fn open_nameless(
        &mut self,
        line: &Line<'_>,
        previous: Previous,
        parts: &mut Parts,
        found: &mut Diagnostics,
    ) {
        if previous != Previous::Doubtful {
            found.push(name::missing(line));
        }
        let name = TableName {
            text: String::new(),
            line: line.number(),
            valid: false,
        };
        let header = header::is_header(line).then(|| Header::read(&name, line, found));
        self.open(header.flatten(), name.line, parts);
    }

    fn push_rows(&mut self, bytes: Range<usize>, first_line: u64, rows: u64, parts: &mut Parts) {
        if let OutlineState::Rows(header, before) = &mut self.state {
            let run = Run {
                bytes,
                first_line,
                first_row: *before + 1,
                rows,
            };
            Part::push_rows(parts, header, run);
            *before += rows;
        }
    }
}

/// Whether a line that lacks its first pipe is a row, rather than a name with a pipe in it.
/// After an empty line, where names usually stand, its width alone does not settle that.
fn fits_as_row(line: &Line<'_>, header: &Header, previous: Previous) -> bool {
    cells::of(line).count() == header.types().len()
        && (previous != Previous::Empty || header::looks_like_a_row(line))
}
