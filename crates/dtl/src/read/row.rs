//! `data-row = value *("|" value)`

use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::lexer::{self, Token};
use pipetab_core::plumbing::{
    Batch, Block, ColumnCells, FailedRows, Line, Role, RowGrammar, RowSteps, Run, Span, SplitLine,
    plural, quote, read_by_column,
};
use pipetab_core::{Applicability, Column, Diagnostic, Diagnostics, Fix, Schema, Type};

use super::bad_value::BadValue;
use super::cell::{self, BadCell, CellChecker};
use super::{PADDING, TableHeader, pasted, schema};
use crate::codes;

impl RowGrammar for TableHeader {
    fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }

    fn role(&self) -> Role {
        if !self.sound || self.companion.is_some_and(|kind| kind.is_proof()) {
            Role::Withheld
        } else if self.encrypted {
            Role::Encrypted
        } else {
            Role::Data
        }
    }

    fn declared_rows(&self) -> Option<u64> {
        self.rows
    }

    fn read_rows(
        &self,
        block: &Block,
        run: &Run,
        batch: &mut Batch,
        diagnostics: &mut Diagnostics,
    ) {
        if self.encrypted {
            run.lines(block)
                .for_each(|line| check_ciphertext(&line, diagnostics));
        } else {
            self.read_plaintext(block, run, batch, diagnostics);
        }
    }
}

impl SplitLine for TableHeader {
    fn cell_spans(&self, row: &Line<'_>) -> Vec<Range<usize>> {
        if self.encrypted {
            return Vec::new();
        }
        let unfinished = |_| lexer::split(row.text(), row.all(), Token::Pipe).collect();
        self.split(row).unwrap_or_else(unfinished)
    }

    fn column_spans(&self, header: &Line<'_>) -> Vec<Range<usize>> {
        schema::column_spans(header)
    }
}

impl TableHeader {
    /// Reads rows as plain text whatever the modes say. Rows that were just decrypted need this.
    pub fn read_plaintext(
        &self,
        block: &Block,
        run: &Run,
        batch: &mut Batch,
        diagnostics: &mut Diagnostics,
    ) {
        let Some(first_column) = self.schema.columns().first() else {
            return;
        };
        let steps = Steps {
            table: self,
            first_column,
            block,
            first_line: (run.first_row == 1).then_some(run.first_line),
            diagnostics,
        };
        read_by_column(steps, block, run, batch);
    }

    /// Reads any row with the lexer, and reports all that is wrong with it.
    fn read_row(
        &self,
        block: &Block,
        line: &Line<'_>,
        is_first: bool,
        batch: &mut Batch,
        diagnostics: &mut Diagnostics,
    ) {
        let columns = self.schema.columns();
        let (ranges, mut valid) = match self.split(line) {
            Ok(ranges) => (ranges, true),
            Err(error) => {
                let Some(ranges) = pasted::cells_within_pipes(line, columns.len()) else {
                    return diagnostics.push(error);
                };
                let error =
                    error.with_help("a row has no pipe before its first cell, or after its last");
                diagnostics.push(match pasted::keep_only(line, &ranges) {
                    Some(fix) => error.with_fix(fix),
                    None => error.without_fix(),
                });
                (ranges, false)
            }
        };
        // In a table of one field, only the first row or an invalid one is tested for being a
        // heading.
        let may_be_heading = is_first || columns.len() > 1 || !valid;
        let heading = may_be_heading.then(|| pasted::heading_row(line, &ranges, columns));
        let spaced = valid.then(|| pasted::spaced_pipes(line, &ranges, columns));
        let of_row = heading.flatten().or(spaced.flatten());
        // If the whole row is in doubt, fixing one cell could hide that, so the cells get no fixes.
        let is_doubtful = of_row.is_some() || !valid;
        diagnostics.extend(of_row);
        for (at, range) in ranges.into_iter().enumerate() {
            let (cell, found) = self.read_cell(block, line, at, range, batch);
            diagnostics.extend(found.map(|it| if is_doubtful { it.without_fix() } else { it }));
            valid &= cell.is_some();
            batch.push(cell.unwrap_or(Span::NULL));
        }
        if valid {
            batch.end_row(line.number());
        } else {
            batch.abandon_row();
        }
    }

    /// Reads the cell of column `at`. Returns the cell if it is valid, and any diagnostic about it.
    fn read_cell(
        &self,
        block: &Block,
        line: &Line<'_>,
        at: usize,
        range: Range<usize>,
        batch: &mut Batch,
    ) -> (Option<Span>, Option<Diagnostic>) {
        let (column, base) = (&self.schema.columns()[at], block.position(line));
        let mut cells = CellChecker {
            text: block.text(),
            padded: false,
        };
        match cells.read(column.ty(), base + range.start..base + range.end, batch) {
            Ok(cell) if cells.padded => (Some(cell), Some(padding_warning(line, range, column))),
            Ok(cell) => (Some(cell), pasted::unintended_value(line, range, column)),
            Err(bad_cell) => {
                let explain = |bad_cell: &BadCell<'_>| {
                    BadValue {
                        line,
                        range: bad_cell.range.start - base..bad_cell.range.end - base,
                        cell: range.clone(),
                        table: self,
                        at,
                        ty: bad_cell.ty,
                    }
                    .explain()
                };
                (
                    None,
                    Some(explain_cell(bad_cell, explain, &mut cells, batch)),
                )
            }
        }
    }

    /// The cells of a row, one for each field, without a trailing comment.
    pub fn split(&self, line: &Line<'_>) -> Result<Vec<Range<usize>>, Diagnostic> {
        let columns = self.schema.columns();
        let mut all = lexer::split(line.text(), line.all(), Token::Pipe);
        let mut ranges: Vec<_> = all.by_ref().take(columns.len()).collect();
        let miscount = |range, found: usize| {
            let (found, table) = (plural(found, "cell"), quote(self.schema.name()));
            let message = format!(
                "this row has {found}, but table {table} has {}",
                plural(columns.len(), "field")
            );
            line.diagnostic(codes::CELL_COUNT_MISMATCH, range, message)
        };
        if let Some(missing) = columns.get(ranges.len()) {
            let error = miscount(line.end(), ranges.len())
                .with_label(format!("no cell for {}", quote(missing.name())));
            return Err(
                error.with_help("write an empty cell for null; a value cannot run over two lines")
            );
        }
        if let (Some(last), Some(column)) = (ranges.last_mut(), columns.last())
            && cell::is_bare(column.ty())
            && let Some(comment) = lexer::trailing_comment(line.text(), last.clone())
        {
            last.end = comment;
            return Ok(ranges);
        }
        let Some(surplus) = all.next() else {
            return Ok(ranges);
        };
        let rest = surplus.start.saturating_sub(1)..line.text().len();
        let error = miscount(rest.clone(), ranges.len() + 1 + all.count())
            .with_label("past the last field");
        Err(if &line[rest] == "|" {
            error
                .with_help("a row does not end in a pipe")
                .with_replacement(Applicability::Unsafe, "")
        } else if columns.iter().any(|column| *column.ty() == Type::Json) {
            error.with_help(r"a cell cannot hold a pipe; inside JSON, write it as `\u007c`")
        } else {
            error.with_help("a cell cannot hold a pipe, and DTL has no escape for one")
        })
    }
}

/// The steps that read one run of a table's rows.
struct Steps<'a> {
    table: &'a TableHeader,
    first_column: &'a Column,
    block: &'a Block,
    /// The line of the table's first row, if it is in this run.
    first_line: Option<u64>,
    diagnostics: &'a mut Diagnostics,
}

impl RowSteps for Steps<'_> {
    const LEADING_PIPES: usize = 0;

    #[inline(always)]
    fn is_doubtful(&self, first: Range<usize>) -> bool {
        pasted::may_be_pasted(self.block.text().as_bytes(), first, self.first_column)
    }

    fn check(&self, at: usize, cells: ColumnCells<'_>) -> FailedRows {
        self.table.checks[at].run(self.block.text(), cells)
    }

    fn read_cell(&mut self, at: usize, cell: Range<usize>, batch: &mut Batch) -> Option<Span> {
        let (text, ty) = (self.block.text(), self.table.schema.columns()[at].ty());
        if pasted::is_unintended(&text[cell.clone()], ty) {
            return None;
        }
        let mut cells = CellChecker {
            text,
            padded: false,
        };
        cells.read(ty, cell, batch).ok().filter(|_| !cells.padded)
    }

    fn read_line(&mut self, line: &Line<'_>, batch: &mut Batch) {
        let is_first = self.first_line == Some(line.number());
        self.table
            .read_row(self.block, line, is_first, batch, self.diagnostics);
    }
}

/// An array has one error, at its first bad element, but the safe fix covers the later ones too.
fn explain_cell(
    mut bad_cell: BadCell<'_>,
    explain: impl Fn(&BadCell<'_>) -> Diagnostic,
    cells: &mut CellChecker<'_>,
    batch: &mut Batch,
) -> Diagnostic {
    let safe_edits = |error: &Diagnostic| {
        let fix = error.fix()?;
        (fix.applicability() == Applicability::Safe).then(|| fix.edits().to_vec())
    };
    let error = explain(&bad_cell);
    let Some(mut edits) = bad_cell.later.as_ref().and_then(|_| safe_edits(&error)) else {
        return error;
    };
    while let Some(later) = bad_cell.later.clone()
        && let Err(next) = cells.elements(bad_cell.ty, later, batch)
    {
        edits.extend(safe_edits(&explain(&next)).unwrap_or_default());
        bad_cell = next;
    }
    error.with_fix(Fix::new(Applicability::Safe, edits))
}

fn padding_warning(line: &Line<'_>, range: Range<usize>, column: &Column) -> Diagnostic {
    // No valid value of a type that can be padded has whitespace of its own.
    let bare = line[range.clone()].replace(PADDING, "");
    let message = format!(
        "whitespace around the value of {} is ignored",
        quote(column.name())
    );
    let warning = line
        .diagnostic(codes::PADDING, range, message)
        .with_help("remove it");
    warning.with_replacement(Applicability::Safe, bare)
}

/// A ciphertext row is padded base64 of a 12-byte nonce, the row, and a 16-byte tag.
fn check_ciphertext(line: &Line<'_>, diagnostics: &mut Diagnostics) {
    const SHORTEST: usize = (12_usize + 16).div_ceil(3) * 4;
    let text = line.text().as_bytes();
    let digits = text
        .strip_suffix(b"==")
        .or(text.strip_suffix(b"="))
        .unwrap_or(text);
    // No early exit, so that this compiles to vector instructions.
    let is_base64 = digits.iter().fold(true, |all, byte| {
        all & (byte.is_ascii_alphanumeric() | (*byte == b'+') | (*byte == b'/'))
    });
    if !is_base64 || text.len() < SHORTEST || !text.len().is_multiple_of(4) {
        let message = "this row of an encrypted table is not ciphertext";
        let error = line.diagnostic(codes::INVALID_CIPHERTEXT, line.all(), message);
        diagnostics.push(
            error.with_help(
                "to change an encrypted table, open the file, edit it, and seal it again",
            ),
        );
    }
}

#[cfg(test)]
mod tests {
    use pipetab_core::plumbing::Part;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const TYPES: [&str; 12] = [
        "s", "i", "f", "b", "D", "T", "u", "j", "a(s)", "a(i)", "a(T)", "e(on,1)",
    ];

    /// Values and near misses of every type.
    const CELL: &str = concat!(
        r"[ ]?(|on|[nN]ull|[cC][01](:s)?|:?---|\['a'\]|[01]|-?[0-9]{1,20}|[-+]?[0-9]{0,3}\.[0-9]{0,3}(e-?[0-9]{1,3})?|é{1,40}|\[1, ?2\]|\{\}|",
        r"202[34]-[01][0-3]-[0-3][0189](T[0-2][349]:[056]0(:[056]0(\.[0-9]{0,2})?)?(Z|Z|\+01:00)?)?)( # a| |\r|\|)?",
    );

    proptest! {
        #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_fast_path_agrees_with_the_lexer(
            types in prop::collection::vec(prop::sample::select(&TYPES[..]), 1..3),
            cells in prop::collection::vec(prop::string::string_regex(CELL).unwrap(), 30..90),
            endings in prop::collection::vec("\r?\n", 1..4),
            keeps_pipes: bool,
        ) {
            let fields: Vec<_> = types.iter().enumerate().map(|(n, ty)| format!("c{n}:{ty}")).collect();
            // Without extra pipes, a whole run can have the right number of cells.
            let cells = Vec::from_iter(cells.iter().map(|it| if keeps_pipes { it } else { it.trim_end_matches('|') }));
            let rows: String = cells.chunks(types.len()).zip(endings.iter().cycle()).map(|(row, end)| row.join("|") + end).collect();
            let text = format!("T|{}|0|S0|W0|C0\n{rows}", fields.join(","));
            let scanned = super::super::scanner(text.as_bytes()).next_scanned(&mut Diagnostics::new())?.unwrap();
            for part in &scanned.parts {
                let Part::Rows(table, run) = part else { continue };
                let (mut quick_found, mut full_found) = (Diagnostics::new(), Diagnostics::new());
                let quick = scanned.read_run(table, run, &mut quick_found);
                let mut full = Batch::over(Arc::clone(scanned.block.text()), Arc::clone(&table.schema), 1);
                for line in run.lines(&scanned.block) {
                    let is_first = run.first_row == 1 && line.number() == run.first_line;
                    table.read_row(&scanned.block, &line, is_first, &mut full, &mut full_found);
                }
                prop_assert_eq!(quick.rows().collect::<Vec<_>>(), full.rows().collect::<Vec<_>>());
                prop_assert!(quick.rows().map(|row| row.line()).eq(full.rows().map(|row| row.line())));
                prop_assert_eq!(quick_found, full_found);
            }
        }
    }
}
