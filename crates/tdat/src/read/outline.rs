//! Telling names, headers and rows apart.
//!
//! ```text
//! model = *table
//! table = name-line [header-line *row-line]    ; with empty lines anywhere
//! ```

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::conflict::{Conflicts, Finding};
use pipetab_core::plumbing::markdown::{self, Fences};
use pipetab_core::plumbing::simd::u8x16;
use pipetab_core::plumbing::{
    Block, Grammar, Line, Origin, Part, Run, TableNames, TextCodes, quote, simd,
};
use pipetab_core::{Applicability, Diagnostics, Edit, Fix};

use super::cells;
use super::header::{self, Header};
use super::name::{self, TableName};
use super::scalar;
use crate::codes;
use crate::syntax::{NameProblem, WHITESPACE};

/// The scanner's state: where in the structure of the file it is.
#[derive(Debug)]
pub struct Outline {
    state: OutlineState,
    previous: Previous,
    names: TableNames,
    /// The latest header that drew no diagnostic, with its line, for the next table to share.
    flawless: Option<(String, Header)>,
    fences: Fences,
    conflicts: Conflicts,
    /// Whether the last line so far has no line ending.
    lacks_ending: bool,
}

impl Default for Outline {
    fn default() -> Self {
        Self {
            state: OutlineState::default(),
            previous: Previous::default(),
            names: TableNames::default(),
            flawless: None,
            fences: Fences::new(codes::MARKDOWN_FENCE),
            conflicts: Conflicts::new(codes::CONFLICT_MARKER),
            lacks_ending: false,
        }
    }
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

/// The kind of the previous line. After `Empty` or `Doubtful`, a new header is likely.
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
        self.lacks_ending = block.lacks_ending();
        self.fences.cover(block.span());
        while start < bytes.len() && !self.has_given_up() {
            let among_rows = matches!(self.state, OutlineState::Rows(..))
                && self.previous == Previous::Other
                && !self.conflicts.is_open();
            let (end, lines) = if among_rows && bytes[start] == b'|' {
                let (end, rows) = simd::skip_lines(bytes, start, u64::MAX, |[before, bytes, _]| {
                    before.simd_eq(u8x16::splat(b'\n')) & bytes.simd_ne(u8x16::splat(b'|'))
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

    fn finish(&mut self, parts: &mut Parts, found: &mut Diagnostics) {
        self.enter(OutlineState::Lost, parts, found);
        found.extend(self.fences.finish(self.lacks_ending));
    }

    fn has_given_up(&self) -> bool {
        self.names.excess().is_some()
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
        // A marker with no label is a valid name or row, such as the writer writes.
        match self.conflicts.read(line, text, || !text.contains(' ')) {
            Some(Finding::Marker(error)) => {
                found.extend(error);
                return false;
            }
            Some(Finding::Conflict(error)) => found.push(error),
            Some(Finding::Suspect(_)) | None => {}
        }
        let previous = mem::take(&mut self.previous);
        if !text.contains('|') {
            self.read_name(line, content, parts, found);
            return false;
        }
        let is_outside = self.fences.is_closed() || self.fences.is_at_start();
        if is_outside && markdown::is_prose(text) {
            self.enter(OutlineState::Lost, parts, found);
            name::check("table", line, content, found);
            return false;
        }
        let is_new_table = previous == Previous::Empty || matches!(self.state, OutlineState::Start);
        if is_new_table
            && let Some(inner) = name_in_pipes(line, content.clone(), &self.state)
            && !matches!(&self.state, OutlineState::Named(name) if name.span.is_some())
        {
            let mistake = line.diagnostic(
                codes::INVALID_NAME,
                content,
                "a table's name has no pipes around it",
            );
            let bare = &line[inner.clone()];
            let mistake = mistake.with_help(format!("write {}", quote(bare)));
            found.push(mistake.with_replacement(Applicability::Unsafe, bare));
            self.read_name(line, inner, parts, found);
            return false;
        }
        if let OutlineState::Named(name) = &mut self.state {
            found.extend(name.warning.take());
        }
        let led = text.starts_with('|');
        if !self.fences.is_certain() && header::has_a_column(line) {
            self.fences
                .sign(header::is_header(line) && !text.ends_with('|'));
        }
        found.extend(self.fences.data());
        match &self.state {
            OutlineState::Named(name) if led || header::has_a_column(line) => {
                let (earlier, at) = (found.offered(), name.line);
                let header = match &self.flawless {
                    Some((same, twin)) if same == line.text() => Some(twin.renamed(name)),
                    _ => Header::read(name, line, found).inspect(|header| {
                        let is_flawless = found.offered() == earlier;
                        self.flawless = is_flawless.then(|| (line.text().into(), header.clone()));
                    }),
                };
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
                self.enter(OutlineState::Lost, parts, found);
            }
        }
        false
    }

    /// Starts a table whose name is the range `at` of the line.
    fn read_name(
        &mut self,
        line: &Line<'_>,
        at: Range<usize>,
        parts: &mut Parts,
        found: &mut Diagnostics,
    ) {
        self.enter(OutlineState::Lost, parts, found);
        let text = &line[at.clone()];
        let is_fence = markdown::is_fence(text);
        if is_fence {
            found.extend(self.fences.fence(line));
        }
        let earlier = self.names.add(text, line.number());
        if let Some(message) = self.names.excess() {
            let error = line.diagnostic(codes::TOO_MANY_TABLES, at, message);
            return found.push(error.with_help("the rest of the file was not read; split it"));
        }
        let mut warning = None;
        let valid = match earlier {
            Some(first) => {
                let message = format!("duplicate table {}", quote(text));
                let help = format!("the first is on line {first}; rename one of them");
                let twin = line.diagnostic(codes::DUPLICATE_TABLE, at, message);
                found.push(twin.with_help(help));
                false
            }
            None if NameProblem::of(text) == Some(NameProblem::Whitespace) => {
                warning = name::problem("table", line, at);
                true
            }
            None => name::check("table", line, at, found),
        };
        self.state = OutlineState::Named(TableName {
            text: text.to_owned(),
            line: line.number(),
            valid,
            span: (!is_fence).then(|| line.span()),
            warning,
        });
    }

    /// Switches to `state`. A table that has only had its name so far is emitted with no columns.
    fn enter(&mut self, state: OutlineState, parts: &mut Parts, found: &mut Diagnostics) {
        let OutlineState::Named(name) = mem::replace(&mut self.state, state) else {
            return;
        };
        parts.push(Part::Table(Arc::new(Header::empty(&name)), name.line));
        let Some(span) = name.span else {
            return found.extend(name.warning);
        };
        // Several words with no header under them are more likely a sentence than a name.
        let removal = Fix::new(Applicability::Unsafe, [Edit::new(span.clone(), "")]);
        let help = "TDAT has no comments, so this line starts a table; remove it if it is prose";
        found.extend(name.warning.map(|it| it.with_help(help).with_fix(removal)));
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
            span: None,
            warning: None,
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

/// Whether a line that lacks its first pipe is a row, rather than a name with a pipe in it. Names
/// usually follow an empty line, so there the right number of cells is not enough.
fn fits_as_row(line: &Line<'_>, header: &Header, previous: Previous) -> bool {
    let (cells, columns) = (cells::of(line).count(), header.types().len());
    let is_closed = line.text().trim_end_matches(WHITESPACE).ends_with('|');
    (cells == columns || is_closed && cells == columns + 1)
        && (previous != Previous::Empty || header::looks_like_a_row(line))
}

/// The name in a line such as `| bins |` or `|bins`, which is neither a header nor a valid row.
fn name_in_pipes(
    line: &Line<'_>,
    content: Range<usize>,
    state: &OutlineState,
) -> Option<Range<usize>> {
    let text = &line[content.clone()];
    let (opened, closed) = (text.starts_with('|'), text.len() > 1 && text.ends_with('|'));
    // With one pipe, it could as well be a row whose string lacks its quotes.
    if let OutlineState::Rows(header, _) = state
        && opened != closed
        && cells::of(line).count() == header.types().len()
    {
        return None;
    }
    let inner = content.start + usize::from(opened)..content.end - usize::from(closed);
    let inner = line.trim(inner, WHITESPACE);
    let name = &line[inner.clone()];
    let is_word = name.starts_with(char::is_alphabetic) && !name.contains(['|', ':', '"']);
    (is_word && !scalar::is_value(name) && !markdown::means_null(name)).then_some(inner)
}
