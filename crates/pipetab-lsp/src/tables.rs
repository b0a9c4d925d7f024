//! The tables of a DTL or TDAT text, and the cell under the cursor, even if the text has errors.

use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::{Grammar, Line, Part, RowGrammar, Scanner};
use pipetab_core::{Column, Diagnostics, Schema, Type};

use crate::text::{Text, part_at};

pub(crate) struct Table {
    header: Arc<dyn RowGrammar>,
    /// Whether a blank line may be a row that is about to be typed.
    has_bare_rows: bool,
    /// The number of the line with the table's name.
    pub(crate) line: u64,
    /// The ranges of line numbers that hold the table's rows.
    runs: Vec<Range<u64>>,
}

/// A column's declaration, or one of its cells.
pub(crate) struct CellAtCursor<'a> {
    pub(crate) table: &'a Table,
    pub(crate) column: &'a Column,
    pub(crate) index: usize,
    /// The byte range within the line.
    pub(crate) span: Range<usize>,
    pub(crate) is_cell: bool,
}

pub(crate) fn of_dtl(text: &Text) -> Vec<Table> {
    // A DTL row has no leading pipe.
    scan(dtl::plumbing::scanner(text.as_str().as_bytes()), true)
}

pub(crate) fn of_tdat(text: &Text) -> Vec<Table> {
    scan(tdat::plumbing::scanner(text.as_str().as_bytes()), false)
}

fn scan<G: Grammar>(mut scanner: Scanner<&[u8], G>, has_bare_rows: bool) -> Vec<Table> {
    let mut tables = Vec::new();
    while let Ok(Some(scanned)) = scanner.next_scanned(&mut Diagnostics::with_limit(0)) {
        for part in scanned.parts {
            match (part, tables.last_mut()) {
                (Part::Table(header, line), _) => tables.push(Table {
                    header,
                    has_bare_rows,
                    line,
                    runs: Vec::new(),
                }),
                (Part::Rows(_, run), Some(table)) => {
                    table.runs.push(run.first_line..run.first_line + run.rows);
                }
                (Part::Rows(..), None) => {}
            }
        }
    }
    tables
}

/// Finds the cell or column declaration under the cursor, which is at `column` of `line`.
pub(crate) fn cell_at<'a>(
    tables: &'a [Table],
    text: &Text,
    line: &Line<'_>,
    column: usize,
) -> Option<CellAtCursor<'a>> {
    let table = tables.iter().rfind(|table| table.line <= line.number())?;
    let (header, declarations) = table.declarations(text);
    let is_cell = header.number() != line.number();
    let spans = if is_cell {
        table.cells(line)?
    } else if column < declarations.first()?.start {
        // In DTL, the cursor may be on the table's name, before the first declaration.
        return None;
    } else {
        declarations
    };
    let index = part_at(line, &spans, column)?;
    Some(CellAtCursor {
        table,
        column: table.schema().columns().get(index)?,
        index,
        span: spans[index].clone(),
        is_cell,
    })
}

impl Table {
    pub(crate) fn schema(&self) -> &Schema {
        self.header.schema()
    }

    pub(crate) fn rows(&self) -> u64 {
        self.runs.iter().map(|run| run.end - run.start).sum()
    }

    pub(crate) fn last_row_line(&self) -> Option<u64> {
        self.runs.last().map(|run| run.end - 1)
    }

    /// The line that declares the columns, and each `name:type` in it.
    pub(crate) fn declarations<'t>(&self, text: &'t Text) -> (Line<'t>, Vec<Range<usize>>) {
        if !self.schema().columns().is_empty()
            && let Some(header) = text
                .lines_from(self.line)
                .find(|line| line.text().contains('|'))
        {
            let spans = self.header.column_spans(&header);
            return (header, spans);
        }
        (text.line(self.line), Vec::new())
    }

    /// Returns the cells typed so far on `line`, if it is a row.
    fn cells(&self, line: &Line<'_>) -> Option<Vec<Range<usize>>> {
        let is_row = self.runs.iter().any(|run| run.contains(&line.number()));
        let is_begun = self.has_bare_rows && line.is_blank();
        (is_row || is_begun).then(|| self.header.cell_spans(line))
    }
}

/// Returns a column's type as `declaration` spells it, or `None` if the declaration has an error.
pub(crate) fn spelled_type<'a>(column: &Column, declaration: &'a str) -> Option<&'a str> {
    let rest = declaration.trim_start().strip_prefix(column.name())?;
    let spelled = rest.trim_start().strip_prefix(':')?.trim();
    // The readers treat a column with an invalid type as a string.
    (*column.ty() != Type::String || spelled == "s").then_some(spelled)
}
