//! A block as lines of each kind, for whatever writes a file anew.

use std::sync::Arc;

use pipetab_core::plumbing::{Line, Part, Run, Scanned};

use crate::read::TableHeader;

/// A line, or a run of rows.
#[derive(Debug)]
pub enum Piece<'a> {
    /// Spaces and tabs at most.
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

/// All of a block, in order.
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
