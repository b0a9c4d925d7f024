//! The canonical layout: no padding, and a blank line before each table and its comments.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::sync::Arc;

use pipetab_core::plumbing::simd::{self, Window};
use pipetab_core::plumbing::{Block, Line, Part, Run, Scanned, ordered};

use crate::read::{
    PADDING, TableHeader, before_comment, ignores_padding, is_table_header, scanner,
};

/// Lines in the canonical layout.
enum Lines {
    Comment(String),
    TableHeader(String),
    Other(String),
}

/// Writes a file that has been checked in the canonical layout, a few blocks at a time.
pub fn write_layout(
    input: impl Read + Send,
    threads: NonZeroUsize,
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    // Comments stay with what follows them, so they are held back to let the blank line before a
    // table go above them.
    let (mut scanner, mut comments) = (scanner(input), String::new());
    ordered(
        threads,
        || scanner.next_unchecked(),
        |it| lay_out(&it),
        |all| {
            let mut text = Vec::new();
            for lines in &all {
                match lines {
                    Lines::Comment(line) => comments.push_str(line),
                    Lines::TableHeader(own) | Lines::Other(own) => {
                        text.extend(matches!(lines, Lines::TableHeader(_)).then_some(b'\n'));
                        text.extend_from_slice(std::mem::take(&mut comments).as_bytes());
                        text.extend_from_slice(own.as_bytes());
                    }
                }
            }
            out.write_all(&text)
        },
    )?;
    out.write_all(comments.as_bytes())
}

fn lay_out(scanned: &Scanned<TableHeader>) -> Vec<Lines> {
    let ended = |line: &str| {
        let mut text = String::new();
        push_line(line, &mut text);
        text
    };
    let all = pieces(scanned).filter_map(|piece| {
        Some(match piece {
            Piece::Blank => return None,
            Piece::Comment(line) => Lines::Comment(ended(line.text().trim_matches(PADDING))),
            Piece::FileHeader(line) => Lines::Other(ended(&file_header(&line))),
            Piece::Table(table, line) => Lines::TableHeader(ended(&table_header(table, &line))),
            Piece::Rows(table, run) => Lines::Other(rows(table, &scanned.block, run)),
        })
    });
    all.collect()
}

fn rows(table: &TableHeader, block: &Block, run: &Run) -> String {
    if is_unpadded(table, block.text().as_bytes(), run) {
        return block.text()[run.bytes.clone()].to_owned();
    }
    let mut text = String::with_capacity(run.bytes.len());
    for line in run.lines(block) {
        push_line(&row(table, &line).unwrap_or(line.text().into()), &mut text);
    }
    text
}

/// Whether the rows plainly have no CR, and no whitespace in a cell whose type ignores that.
fn is_unpadded(table: &TableHeader, bytes: &[u8], run: &Run) -> bool {
    let columns = table.schema.columns().iter();
    let ignoring = Vec::from_iter(columns.map(|column| ignores_padding(column.ty())));
    let is_bare = |(pair, &ignores): (&[u32], &bool)| {
        let blanks = || Window::at(bytes, pair[0] as usize).up_to(b' ');
        !ignores || pair[0] + blanks().trailing_zeros() + 1 >= pair[1]
    };
    let cells = (run.rows as usize).saturating_mul(ignoring.len());
    memchr::memchr(b'\r', &bytes[run.bytes.clone()]).is_none()
        && simd::cell_starts(bytes, run.bytes.clone(), cells)
            .is_some_and(|starts| starts.windows(2).zip(ignoring.iter().cycle()).all(is_bare))
}

fn with_comment(mut content: String, comment: &str) -> String {
    if !comment.is_empty() {
        content.extend([" ", comment.trim_matches(PADDING)]);
    }
    content
}

fn file_header(line: &Line<'_>) -> String {
    let (content, comment) = line
        .text()
        .split_at(before_comment(line.text(), line.all()));
    let content = content.trim_start_matches([' ', '\t', '\u{feff}']);
    with_comment(content.trim_end_matches(PADDING).to_owned(), comment)
}

fn table_header(table: &TableHeader, line: &Line<'_>) -> String {
    let columns = table.schema.columns().iter();
    let fields = Vec::from_iter(columns.map(|it| format!("{}:{}", it.name(), it.ty())));
    let rest = line[table.id.len()..line.text().len() - table.comment.len()].trim_end();
    let content = format!("{}|{}{rest}", table.schema.name(), fields.join(","));
    with_comment(content, &table.comment)
}

fn row<'a>(table: &TableHeader, line: &Line<'a>) -> Option<Cow<'a, str>> {
    if table.encrypted || memchr::memchr2(b' ', b'\t', line.text().as_bytes()).is_none() {
        return Some(line.text().into());
    }
    let (mut content, mut end) = (String::new(), 0);
    for (column, cell) in table.schema.columns().iter().zip(table.split(line).ok()?) {
        content.push_str(&line[end..cell.start]);
        end = cell.end;
        match ignores_padding(column.ty()) {
            true => content.extend(line[cell].split(PADDING)),
            false => content.push_str(&line[cell]),
        }
    }
    let unpadded = with_comment(content, &line.text()[end..]);
    // Keep the padding if the row would be read as a table header without it.
    Some(match is_table_header(&unpadded) {
        true => line.text().into(),
        false => unpadded.into(),
    })
}

/// A line, or a run of rows.
#[derive(Debug)]
pub enum Piece<'a> {
    /// A line that is empty or holds only spaces and tabs.
    Blank,
    /// A comment on a line of its own.
    Comment(Line<'a>),
    /// One of the two header lines; in a file with errors, also a line that belongs nowhere.
    FileHeader(Line<'a>),
    /// The header of a table.
    Table(&'a Arc<TableHeader>, Line<'a>),
    /// Consecutive rows.
    Rows(&'a Arc<TableHeader>, &'a Run),
}

/// Every piece of a block, in order.
pub fn pieces(scanned: &Scanned<TableHeader>) -> impl Iterator<Item = Piece<'_>> {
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

/// Appends a line. One that ends in CR gets CRLF, so that its own CR is read back.
pub fn push_line(line: &str, out: &mut String) {
    out.push_str(line);
    out.push_str(if line.ends_with('\r') { "\r\n" } else { "\n" });
}
