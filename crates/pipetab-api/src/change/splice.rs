//! Making the lines of a table from the cells of other lines, so that each keeps its spelling.

use std::sync::Arc;

use pipetab_core::plumbing::{Grammar, Part, RowGrammar, Scanner};
use pipetab_core::{Row, Schema};
use unicode_width::UnicodeWidthStr;

use super::table::{self, Lines, OneRow, without_ending};
use crate::format::NativeFormat;

/// The header of a table that is being written, which decides how its rows are written.
pub(super) struct Shape {
    format: NativeFormat,
    /// In DTL, the header up to its row count. In TDAT, all of it.
    start: String,
    /// In DTL, what follows the row count: the modes, any comment, and the line ending.
    end: String,
    pub(super) grammar: Arc<dyn RowGrammar>,
    /// The width of each column but the last, if the table is aligned TDAT.
    widths: Vec<usize>,
    pub(super) ending: &'static str,
}

/// The line ending of a text, going by its first line.
pub(super) fn ending_of(text: &str) -> &'static str {
    match text.find('\n') {
        Some(at) if text[..at].ends_with('\r') => "\r\n",
        _ => "\n",
    }
}

/// Splits a DTL header around its row count.
pub(super) fn around_count(header: &str) -> (&str, &str) {
    let mut pipes = header.match_indices('|').map(|(at, _)| at + 1);
    let start = pipes.nth(1).unwrap_or(header.len());
    let rest = &header[start..];
    (
        &header[..start],
        rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' '),
    )
}

impl Shape {
    /// The shape that a table has.
    pub(super) fn of(lines: &Lines) -> Self {
        let (start, end) = match lines.format {
            NativeFormat::Dtl => around_count(lines.header()),
            _ => (lines.header(), ""),
        };
        Self {
            format: lines.format,
            start: start.to_owned(),
            end: end.to_owned(),
            grammar: Arc::clone(&lines.grammar),
            widths: widths_of(lines),
            ending: ending_of(&lines.text),
        }
    }

    /// The shape of a table like `lines`, but with other columns. Fails if the format cannot hold
    /// them.
    pub(super) fn altered(lines: &Lines, schema: &Schema) -> Result<Self, String> {
        let (old, mut header) = (Self::of(lines), String::new());
        let grammar = if lines.format == NativeFormat::Dtl {
            dtl::plumbing::write_table_header(schema, 0, &dtl::Modes::default(), &mut header)?;
            let file =
                format!("@dtlv1.0^dtWEB^pDefault^c0^s0^w0^none\n@sec^none^0x0^none^0\n{header}");
            header = around_count(&header).0.to_owned();
            first_table(dtl::plumbing::scanner(file.as_bytes()))
        } else {
            tdat::plumbing::write_header(schema, &mut header)?;
            let grammar = first_table(tdat::plumbing::scanner(header.as_bytes()));
            header = header.replace('\n', old.ending);
            grammar
        };
        Ok(Self {
            start: header,
            grammar: grammar.ok_or("the header cannot be read back")?,
            widths: Vec::new(),
            ..old
        })
    }

    /// Replaces what follows the row count of a DTL header.
    pub(super) fn set_end(&mut self, end: &str) {
        end.clone_into(&mut self.end);
    }

    pub(super) fn is_aligned(&self) -> bool {
        !self.widths.is_empty()
    }

    /// Whether these cells fit the aligned columns.
    pub(super) fn has_room_for(&self, cells: &[&str]) -> bool {
        let mut pairs = cells.iter().zip(&self.widths);
        pairs.all(|(cell, &width)| cell.trim().width() < width)
    }

    pub(super) fn header(&self, rows: usize) -> String {
        match self.format {
            NativeFormat::Dtl => format!("{}{rows}{}", self.start, self.end),
            _ => self.start.clone(),
        }
    }

    /// Joins cells into a row, and reads that back. Returns `None` if it is no valid row.
    ///
    /// If the last column cannot have a `comment` after it, the comment gets a line above the row.
    pub(super) fn join(&self, cells: &[&str], comment: &str) -> Option<(String, OneRow<'static>)> {
        if cells.is_empty() {
            return None;
        }
        let mut line = String::new();
        if self.format == NativeFormat::Dtl {
            line = cells.join("|");
            let start = line.trim_start_matches([' ', '\t']);
            if start.is_empty() || start.starts_with('#') || dtl::plumbing::is_table_header(&line) {
                return None;
            }
        } else {
            for (at, cell) in cells.iter().map(|cell| cell.trim()).enumerate() {
                let padding = self
                    .widths
                    .get(at)
                    .map_or(0, |width| width.saturating_sub(cell.width()).max(1));
                line.extend(["|", cell, &" ".repeat(padding)]);
            }
        }
        let ending = self.ending;
        let row = table::parse(&*self.grammar, &format!("{line}{ending}"))?;
        let commented = format!("{line}{comment}{ending}");
        if comment.is_empty() || table::split(&*self.grammar, &commented).1 == comment {
            return Some((commented, row));
        }
        Some((
            format!("{}{ending}{line}{ending}", comment.trim_start()),
            row,
        ))
    }

    /// Writes a row as the format spells it. If a cell needed a substitute, this also returns the
    /// reason. It fails if a cell has no substitute.
    pub(super) fn spell(&self, row: Row<'_>) -> Result<(String, Option<&'static str>), String> {
        let (mut line, mut losses) = (String::new(), Vec::new());
        let written = match self.format {
            NativeFormat::Dtl => dtl::plumbing::write_row(row, &mut line, &mut losses),
            _ => tdat::plumbing::write_row(row, &mut line),
        };
        written.map_err(|error| error.reason().to_owned())?;
        Ok((line, losses.first().map(|loss| loss.kind.reason())))
    }
}

fn first_table<G: Grammar>(mut scanner: Scanner<&[u8], G>) -> Option<Arc<dyn RowGrammar>> {
    loop {
        let (scanned, _) = scanner.next_unchecked().ok()??;
        if let Some(Part::Table(table, _)) = scanned.parts.first() {
            return Some(table.clone());
        }
    }
}

/// The width of each column but the last, with the space after it, if the header pads them.
fn widths_of(lines: &Lines) -> Vec<usize> {
    let columns = lines
        .header()
        .lines()
        .last()
        .filter(|_| lines.format == NativeFormat::Tdat);
    let mut cells = Vec::from_iter(without_ending(columns.unwrap_or("")).split('|').skip(1));
    cells.pop();
    if !cells.iter().all(|cell| cell.ends_with(' ')) {
        return Vec::new();
    }
    cells.iter().map(|cell| cell.width()).collect()
}
