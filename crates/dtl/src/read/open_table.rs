//! The table being scanned: its row count, and the checks that need more than one row.

use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::lexer::{self, Token};
use pipetab_core::plumbing::{Block, Line, Part, Place, Run, plural, quote};
use pipetab_core::{Applicability, Diagnostic, Diagnostics, ElementType, Type};

use super::{TableHeader, pasted};
use crate::codes;

/// How many rows are examined to decide that all strings of a field are in quotes.
const QUOTED_ROWS: u64 = 1000;

#[derive(Debug)]
pub(super) struct OpenTable {
    pub(super) header: Arc<TableHeader>,
    /// The block that has the header, and the range of the row count in the header's line.
    count: (Block, Range<usize>),
    rows: u64,
    /// The line of the first comment that has as many cells as a row.
    row_like_comment: Option<u64>,
    /// How many rows came before the first blank line.
    rows_before_blank: Option<u64>,
    /// The error for the first row that could also be a conflict marker.
    pub(super) marker_like_row: Option<Diagnostic>,
    /// Whether the table has a conflict marker, or a row that could also be a code fence.
    pub(super) has_doubtful_line: bool,
    /// The string fields in which every value so far is in quotes, each with the place of its first
    /// such value.
    quoted: Vec<(usize, Option<Place>)>,
}

impl OpenTable {
    pub(super) fn new(header: Arc<TableHeader>, block: &Block, count: Range<usize>) -> Self {
        let columns = header.schema.columns().iter().enumerate();
        let texts = columns.filter(|(_, column)| *column.ty() == Type::String && !header.encrypted);
        Self {
            quoted: texts.map(|(at, _)| (at, None)).collect(),
            header,
            count: (block.clone(), count),
            rows: 0,
            row_like_comment: None,
            rows_before_blank: None,
            marker_like_row: None,
            has_doubtful_line: false,
        }
    }

    pub(super) fn columns(&self) -> usize {
        self.header.schema.columns().len()
    }

    /// How many more rows the header promises.
    pub(super) fn due(&self) -> u64 {
        self.header
            .rows
            .map_or(u64::MAX, |rows| rows.saturating_sub(self.rows))
    }

    /// Whether it has fewer rows than its header says.
    pub(super) fn is_short(&self) -> bool {
        self.header.rows.is_some_and(|rows| rows > self.rows)
    }

    /// Whether `line`, which is shaped like a conflict marker, could be its next row.
    pub(super) fn may_hold(&self, line: &Line<'_>) -> bool {
        let starts_with_text = matches!(
            self.header.schema.columns().first().map(|first| first.ty()),
            Some(Type::String | Type::Enum(_) | Type::Array(ElementType::String))
        );
        let fits = cell_count(line) == self.columns() && !self.header.encrypted;
        fits && self.due() > 0 && (starts_with_text || line.text().starts_with('|'))
    }

    pub(super) fn add_rows(
        &mut self,
        block: &Block,
        bytes: Range<usize>,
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
        // Usually the first row shows that the strings are not in quotes.
        let mut lines = run.lines(block).zip(self.rows..QUOTED_ROWS);
        while !self.quoted.is_empty()
            && let Some((row, _)) = lines.next()
        {
            self.look_for_quotes(&row);
        }
        Part::push_rows(parts, &self.header, run);
        self.rows += rows;
    }

    pub(super) fn add_blank(&mut self) {
        self.rows_before_blank.get_or_insert(self.rows);
    }

    pub(super) fn add_comment(&mut self, line: &Line<'_>) {
        if self.row_like_comment.is_none() && cell_count(line) == self.columns() {
            self.row_like_comment = Some(line.number());
        }
    }

    fn look_for_quotes(&mut self, row: &Line<'_>) {
        let mut cells = lexer::split(row.text(), row.all(), Token::Pipe).enumerate();
        self.quoted.retain_mut(|(column, first)| {
            let Some((_, cell)) = cells.find(|(at, _)| at == column) else {
                return false;
            };
            let cell = row.trim(cell, &super::PADDING);
            let is_quoted = pasted::is_quoted(&row[cell.clone()]);
            if is_quoted && first.is_none() {
                *first = Some(row.place(cell.clone()));
            }
            is_quoted || cell.is_empty()
        });
    }

    /// Ends the table, and returns its header. With `may_be_cut`, rows may be missing, so no fix
    /// offers to lower the count.
    pub(super) fn close(self, may_be_cut: bool, diagnostics: &mut Diagnostics) -> Arc<TableHeader> {
        for (column, first) in &self.quoted {
            let Some(first) = first else { continue };
            let name = quote(self.header.schema.columns()[*column].name());
            let message = format!("the strings of {name} are in quotes, which are part of them");
            let info = Diagnostic::new(codes::QUOTED_STRINGS, message).at(first.clone());
            diagnostics.push(info.with_help("a string has no quotes in DTL"));
        }
        let Some(declared) = self.header.rows.filter(|&declared| declared != self.rows) else {
            return self.header;
        };
        let name = quote(self.header.schema.name());
        let promised = match declared {
            u64::MAX => "more rows than any file can hold".to_owned(),
            _ => plural(declared, "row"),
        };
        let (is_short, has_one_field) = (declared > self.rows, self.columns() == 1);
        let marker = self.marker_like_row.filter(|_| !is_short);
        let has_doubtful_line = self.has_doubtful_line || marker.is_some();
        diagnostics.extend(marker.map(|error| {
            error.with_help("remove it; or, if it is a value, correct the table's row count")
        }));
        let help = match self.row_like_comment {
            _ if !is_short => {
                "correct the count, or check that the next table's header is whole".to_owned()
            }
            Some(line) => {
                format!("line {line} is shaped like a row, but starts with `#` and so is a comment")
            }
            None if has_one_field => {
                "the file may be cut short; note that a blank line is not a row, not even a null one"
                    .to_owned()
            }
            None => {
                "the file may be cut short; if all rows are there, correct the count".to_owned()
            }
        };
        // Offer no fix where a new count would hide a lost row, or accept prose as data.
        let has_gap = has_one_field && self.rows_before_blank.is_some_and(|it| it < self.rows);
        let has_lost_rows = is_short && (may_be_cut || self.row_like_comment.is_some());
        let message = format!("table {name} declares {promised}, but has {}", self.rows);
        let (block, count) = self.count;
        let start = (self.header.offset - block.offset()) as usize;
        let (line, _) = block.line_at(start, self.header.line());
        let error = line.diagnostic(codes::ROW_COUNT_MISMATCH, count, message);
        let error = error.with_help(help);
        diagnostics.push(match has_gap || has_lost_rows || has_doubtful_line {
            true => error,
            false => error.with_replacement(Applicability::Unsafe, self.rows.to_string()),
        });
        self.header
    }
}

pub(super) fn cell_count(line: &Line<'_>) -> usize {
    memchr::memchr_iter(b'|', line.text().as_bytes()).count() + 1
}
