//! Deciding which line is what: `dtl-file = header-1 header-2 1*table`.

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use pipetab_core::plumbing::conflict::{Conflicts, Finding};
use pipetab_core::plumbing::markdown::{self, Fences};
use pipetab_core::plumbing::simd::{self, Triples, u8x16};
use pipetab_core::plumbing::{
    Block, Grammar, Line, Origin, Part, Scanner, TableNames, TextCodes, quote,
};
use pipetab_core::{Diagnostic, Diagnostics};

use super::file_header::Preamble;
use super::open_table::{OpenTable, cell_count};
use super::table_header::Candidate;
use super::{FirstLine, PADDING, SecondLine, TableHeader};
use crate::companion::Companion;
use crate::{Header, codes};

/// The DTL reader at the start of `input`.
pub fn scanner<R: Read>(input: R) -> Scanner<R, Dtl> {
    Scanner::new(input, Dtl::default())
}

/// Like [`scanner`], for the plain text of a sealed file that has been verified.
pub fn opened_scanner<R: Read>(input: R) -> Scanner<R, Dtl> {
    let grammar = Dtl {
        was_sealed: true,
        ..Dtl::default()
    };
    Scanner::new(input, grammar)
}

/// What is known of a file from the lines so far.
#[derive(Debug)]
pub struct Dtl {
    preamble: Preamble,
    open: Option<OpenTable>,
    /// The last tables before it, latest first. A table often has the columns of one of them.
    recent: VecDeque<Arc<TableHeader>>,
    tables: TableNames,
    /// The `HASH_` and `SIG_` tables that came before their data table, or have none.
    waiting: Vec<Arc<TableHeader>>,
    fences: Fences,
    conflicts: Conflicts,
    /// Whether the text was opened from a sealed file.
    was_sealed: bool,
    /// Whether the last line was blank, a fence or prose, which makes it likely that the next is
    /// not a row.
    is_after_gap: bool,
    /// Whether the last line so far has no line ending.
    lacks_ending: bool,
}

impl Default for Dtl {
    fn default() -> Self {
        Self {
            preamble: Preamble::default(),
            open: None,
            recent: VecDeque::new(),
            tables: TableNames::default(),
            waiting: Vec::new(),
            fences: Fences::new(codes::MARKDOWN_FENCE),
            conflicts: Conflicts::new(codes::CONFLICT_MARKER),
            was_sealed: false,
            is_after_gap: false,
            lacks_ending: false,
        }
    }
}

/// Marks every line that might not be a row. That is a line that is empty, starts with `#`, a
/// backtick, a tilde, whitespace or a conflict marker, or has a cell that starts like a `C` code.
#[inline(always)]
fn flag_non_rows([before, bytes, after]: Triples) -> u8x16 {
    let is = |lane: u8x16, byte| lane.simd_eq(u8x16::splat(byte));
    let up_to = |lane: u8x16, byte| lane.min(u8x16::splat(byte)).simd_eq(lane);
    let odd_start = up_to(bytes, b' ') | is(bytes, b'#') | is(bytes, b'`') | is(bytes, b'~');
    // One test finds `<`, `=` and `>`, and also `?`, which does no harm.
    let marker = is(bytes | u8x16::splat(3), b'?') & bytes.simd_eq(after);
    let code = is(bytes | u8x16::splat(0x20), b'c') & up_to(after - u8x16::splat(b'0'), 9);
    is(before, b'\n') & (odd_start | marker) | is(before, b'|') & code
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
        self.lacks_ending = block.lacks_ending();
        self.fences.cover(block.span());
        while start < bytes.len() && !self.has_given_up() {
            let expects_rows = !self.is_after_gap && !self.conflicts.is_open();
            if let Some(open) = self.open.as_mut().filter(|_| expects_rows) {
                let (end, rows) = simd::skip_lines(bytes, start, open.due(), flag_non_rows);
                if rows > 0 {
                    open.add_rows(block, start..end, number, rows, parts);
                    (start, number) = (end, number + rows);
                    continue;
                }
            }
            let (line, end) = block.line_at(start, number);
            if let Some(open) = self.read_line(block, &line, parts, diagnostics) {
                open.add_rows(block, start..end, number, 1, parts);
            }
            (start, number) = (end, number + 1);
        }
    }

    fn finish(&mut self, _: &mut Vec<Part<TableHeader>>, diagnostics: &mut Diagnostics) {
        let is_unfinished = self.lacks_ending || self.fences.is_open();
        let is_unfinished = is_unfinished && !self.fences.is_closed();
        let may_be_cut = is_unfinished && self.open.as_ref().is_none_or(OpenTable::is_short);
        diagnostics.extend(self.fences.finish(may_be_cut));
        match self.open.take() {
            Some(open) => drop(open.close(may_be_cut, diagnostics)),
            None => self.preamble.end_without_table(diagnostics),
        }
        // In a sealed file an orphan is an error, which the code that checks proofs reports.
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

    fn has_given_up(&self) -> bool {
        self.tables.excess().is_some()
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
        block: &Block,
        line: &Line<'_>,
        parts: &mut Vec<Part<TableHeader>>,
        diagnostics: &mut Diagnostics,
    ) -> Option<&mut OpenTable> {
        let text = line.text().trim_start_matches(PADDING);
        if text.is_empty() {
            self.fences.blank(line);
            self.is_after_gap = true;
            self.open.as_mut()?.add_blank();
            return None;
        }
        if text.starts_with('#') {
            self.open.as_mut()?.add_comment(line);
            return None;
        }
        let is_past_block = self.fences.is_past_block();
        let row_is_due = !is_past_block && self.open.as_ref().is_some_and(|open| open.due() > 0);
        let columns = self.open.as_ref().map(OpenTable::columns);
        let mut header = Candidate::of(line, row_is_due, columns);
        if !header.as_ref().is_some_and(Candidate::is_exact) && self.read_marker(line, diagnostics)
        {
            return None;
        }
        let may_be_file_header = header.is_none() && !row_is_due && Preamble::is_header(line);
        if may_be_file_header {
            self.fences.sign(text.starts_with('@'));
        } else if let Some(header) = header.as_ref().filter(|header| header.is_whole()) {
            self.fences.sign(header.is_exact());
        }
        if self.fences.is_past_block() {
            header = None;
        }
        let is_header = header.is_some() || may_be_file_header && !self.fences.is_past_block();
        if !is_header && self.read_pasted(line, diagnostics) {
            self.is_after_gap = true;
            return None;
        }
        self.is_after_gap = false;
        diagnostics.extend(self.fences.data());
        match (header, self.open.is_some()) {
            (Some(header), _) => self.open_table(block, line, &header, parts, diagnostics),
            (None, after_table) if may_be_file_header => {
                self.preamble.read_header(line, after_table, diagnostics);
            }
            (None, true) => return self.open.as_mut(),
            (None, false) => diagnostics.extend(self.preamble.stray(line)),
        }
        None
    }

    /// Reports `line` if it is a conflict marker. Returns whether it is certainly no row.
    fn read_marker(&mut self, line: &Line<'_>, diagnostics: &mut Diagnostics) -> bool {
        // Around a pasted file, `=======` underlines a heading.
        let is_outside = self.fences.is_at_start() || self.fences.is_closed();
        let is_underline = is_outside && line.text().starts_with('=');
        let may_be_row = || self.open.as_ref().is_some_and(|open| open.may_hold(line));
        let finding = (self.conflicts).read(line, line.text(), || is_underline || may_be_row());
        match finding {
            Some(Finding::Marker(error)) => {
                diagnostics.extend(self.fences.data());
                diagnostics.extend(error);
                if let Some(open) = &mut self.open {
                    (open.marker_like_row, open.has_doubtful_line) = (None, true);
                }
                return true;
            }
            // Rows that were sealed stay rows. A merge of sealed files breaks their checksum.
            Some(Finding::Conflict(error)) if !self.preamble.is_sealed() && !self.was_sealed => {
                diagnostics.push(error);
                if let Some(open) = &mut self.open {
                    (open.marker_like_row, open.has_doubtful_line) = (None, true);
                }
            }
            Some(Finding::Conflict(error) | Finding::Suspect(error)) => {
                if let Some(open) = self.open.as_mut().filter(|_| !is_underline) {
                    open.marker_like_row.get_or_insert(error);
                }
            }
            None => {}
        }
        false
    }

    /// Handles `line`, which is not a header, if it is a code fence or prose. Returns whether it
    /// was.
    fn read_pasted(&mut self, line: &Line<'_>, diagnostics: &mut Diagnostics) -> bool {
        let (text, cells) = (line.text(), cell_count(line));
        let columns = self.open.as_ref().map(OpenTable::columns);
        if markdown::is_fence(text) {
            // In a table of one field, a fence is also a valid row, so it is read as one.
            let is_pasted = self.fences.is_open() || self.fences.is_closed();
            if let Some(open) = &mut self.open
                && open.header.sound
                && open.columns() == 1
                && open.due() > 0
                && !is_pasted
            {
                open.has_doubtful_line = true;
                return false;
            }
            diagnostics.extend(self.fences.fence(line));
            return true;
        }
        let is_sentence = cells == 1 && text.trim().contains(' ');
        let may_be_cut_row =
            line.lacks_ending() && self.open.as_ref().is_some_and(OpenTable::is_short);
        let otherwise = match columns {
            _ if self.fences.is_past_block() => None,
            _ if self.fences.is_closed() && markdown::is_prose(text) => None,
            None if self.fences.is_at_start() => self.preamble.stray(line),
            Some(2..) if self.is_after_gap && is_sentence && !may_be_cut_row => {
                let message = "this line is neither a row nor a table header";
                let error = line.diagnostic(codes::STRAY_TEXT, line.all(), message);
                Some(error.with_help("remove it, or start it with `#` to make it a comment"))
            }
            _ => return false,
        };
        // A line with carets may be a mistyped header of the file.
        let is_removable = markdown::is_prose(text) && text.matches('^').count() < 2;
        self.fences.prose(line, otherwise, is_removable);
        true
    }

    fn open_table(
        &mut self,
        block: &Block,
        line: &Line<'_>,
        candidate: &Candidate<'_>,
        parts: &mut Vec<Part<TableHeader>>,
        diagnostics: &mut Diagnostics,
    ) {
        /// A data table and its two companions.
        const RECENT: usize = 3;
        self.recent.truncate(RECENT - 1);
        match self.open.take() {
            Some(open) => self.recent.push_front(open.close(false, diagnostics)),
            None => self.preamble.end_at_table(line, diagnostics),
        }
        let first = self.preamble.first.as_deref();
        let (mut header, count) = candidate.read(line, first, &self.recent, diagnostics);
        let name = header.schema.name();
        let earlier = self.tables.add(name, line.number());
        if let Some(message) = self.tables.excess() {
            let error = Diagnostic::new(codes::TOO_MANY_TABLES, message).at(header.place.clone());
            return diagnostics
                .push(error.with_help("the rest of the file was not read; split it"));
        }
        if let Some(first_seen) = earlier.filter(|_| !name.is_empty()) {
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
        self.open = Some(OpenTable::new(header, block, count));
    }

    /// The name of a companion's data table, if that table has not been seen.
    fn missing_subject<'t>(&self, table: &'t TableHeader) -> Option<&'t str> {
        let kind = table
            .companion
            .filter(|kind| matches!(kind, Companion::Hashes | Companion::Signatures))?;
        kind.subject(table.schema.name())
            .filter(|subject| !self.tables.contains(subject))
    }
}
