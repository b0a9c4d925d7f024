//! A file as lines: taking a block apart, and spacing the lines that are written.

use std::borrow::Cow;
use std::io::{self, Read};
use std::sync::Arc;

use dtl::Diagnostics;
use dtl::plumbing::{Dtl, TableHeader};
use pipetab_core::plumbing::{Block, Line, Part, Run, Scanned, Scanner, lexer};

/// A line, or a run of rows.
pub(crate) enum Piece<'a> {
    Blank,
    Comment(Line<'a>),
    /// One of the two header lines; in a file with errors, also a line that belongs nowhere.
    FileHeader(Line<'a>),
    Table(&'a Arc<TableHeader>, Line<'a>),
    Rows(&'a Arc<TableHeader>, &'a Run),
}

/// All of a block, in order.
pub(crate) fn pieces(scanned: &Scanned<TableHeader>) -> impl Iterator<Item = Piece<'_>> {
    let block = &scanned.block;
    let mut parts = scanned.parts.iter().peekable();
    let (mut start, mut number) = (0, block.first_line());
    std::iter::from_fn(move || {
        if start >= block.text().len() {
            return None;
        }
        let part = parts.next_if(|part| match part {
            Part::Table(_, line) => *line == number,
            Part::Rows(_, run) => run.first_line == number,
        });
        if let Some(Part::Rows(table, run)) = part {
            (start, number) = (run.bytes.end, number + run.rows);
            return Some(Piece::Rows(table, run));
        }
        let (line, next) = block.line_at(start, number);
        (start, number) = (next, number + 1);
        Some(match part {
            Some(Part::Table(table, _)) => Piece::Table(table, line),
            _ if line.is_blank() => Piece::Blank,
            _ if line.text().trim_start_matches([' ', '\t']).starts_with('#') => {
                Piece::Comment(line)
            }
            _ => Piece::FileHeader(line),
        })
    })
}

/// The trailing comment of a file header, which has to move to a line of its own.
pub(crate) fn header_comment<'a>(line: &Line<'a>) -> Option<&'a str> {
    let start = lexer::trailing_comment(line.text(), line.all())?;
    Some(line.text()[start..].trim_start())
}

/// The rows of a run, each ending in LF alone.
pub(crate) fn stored<'a>(block: &'a Block, run: &Run) -> Cow<'a, str> {
    let text = &block.text()[run.bytes.clone()];
    match memchr::memchr(b'\r', text.as_bytes()) {
        None => Cow::Borrowed(text),
        Some(_) => Cow::Owned(
            run.lines(block)
                .flat_map(|line| [line.text(), "\n"])
                .collect(),
        ),
    }
}

/// The next block of a snapshot and its size. The first pass has reported all its mistakes.
pub(crate) fn rescan<R: Read>(
    scanner: &mut Scanner<R, Dtl>,
) -> io::Result<Option<(Scanned<TableHeader>, usize)>> {
    let scanned = scanner.next_scanned(&mut Diagnostics::with_limit(0))?;
    Ok(scanned.map(|scanned| {
        let bytes = scanned.block.text().len();
        (scanned, bytes)
    }))
}

/// Appends a line. One that ends in CR gets CRLF, so that its own CR is read back.
pub(crate) fn push_line(line: &str, out: &mut String) {
    out.push_str(line);
    out.push_str(if line.ends_with('\r') { "\r\n" } else { "\n" });
}

/// Keeps blank lines single, and away from both ends of the file, as tables come and go.
#[derive(Debug, Default)]
pub(crate) struct Spacing {
    started: bool,
    gap: bool,
}

impl Spacing {
    /// Asks for a blank line before whatever comes next.
    pub(crate) fn gap(&mut self) {
        self.gap = self.started;
    }

    /// What to write before a line.
    pub(crate) fn before_line(&mut self) -> &'static str {
        self.started = true;
        if std::mem::take(&mut self.gap) {
            "\n"
        } else {
            ""
        }
    }
}
