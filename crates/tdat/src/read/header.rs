//! The line that declares a table's columns.
//!
//! ```text
//! header = ws 1*( "|" ws name ":" type ws )
//! ```

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::lexer::{self, Token};
use pipetab_core::plumbing::{Batch, Block, Line, Role, RowGrammar, Run, SplitLine, quote};
use pipetab_core::{Applicability, Column, Diagnostic, Diagnostics, Schema, Type, limits};

use super::cells::{self, CellQuoting};
use super::name::{self, TableName};
use super::{row, scalar};
use crate::codes;
use crate::syntax::{TdatType, WHITESPACE};

const TYPES: &str = "the types are `i` integer, `f` float, `b` boolean, `s` string and `t` time";

/// A table's name and columns, which can check its rows.
#[derive(Debug, Clone)]
pub struct Header {
    schema: Arc<Schema>,
    /// The type of each column. `None` marks an invalid type, whose cells go unchecked.
    types: Arc<[Option<TdatType>]>,
    valid: bool,
}

/// One column as it is written.
struct ColumnDefinition {
    name: Range<usize>,
    /// What follows the last colon, if there is one.
    ty: Option<Range<usize>>,
}

impl ColumnDefinition {
    fn is_empty(&self) -> bool {
        self.name.is_empty() && self.ty.is_none()
    }

    fn column_type(&self, line: &Line<'_>) -> Option<TdatType> {
        TdatType::from_letter(&line[self.ty.clone()?])
    }
}

fn definitions<'a>(line: &'a Line<'_>) -> impl Iterator<Item = ColumnDefinition> + 'a {
    let all = cells::start(line)..line.text().len();
    lexer::split(line.text(), all, Token::Pipe).map(|cell| {
        let cell = line.trim(cell, WHITESPACE);
        let colon = line[cell.clone()].rfind(':').map(|at| cell.start + at);
        ColumnDefinition {
            name: cell.start..colon.unwrap_or(cell.end),
            ty: colon.map(|colon| colon + 1..cell.end),
        }
    })
}

/// Whether every cell of the line declares a column, which is true of no valid row.
pub(super) fn is_header(line: &Line<'_>) -> bool {
    definitions(line).all(|column| column.column_type(line).is_some())
}

/// Whether some cell of the line declares a column.
pub(super) fn has_a_column(line: &Line<'_>) -> bool {
    definitions(line).any(|column| column.column_type(line).is_some())
}

/// Whether the line holds a value, and declares no column.
pub(super) fn looks_like_a_row(line: &Line<'_>) -> bool {
    !has_a_column(line)
        && cells::of(line)
            .any(|cell| cell.quoting == CellQuoting::Quoted || scalar::is_value(&line[cell.at]))
}

impl Header {
    /// A table with no columns.
    pub(super) fn empty(name: &TableName) -> Self {
        Self {
            schema: Arc::new(Schema::new(&name.text, [])),
            types: Arc::default(),
            valid: name.valid,
        }
    }

    /// Reads the header of the table `name`. `None` means that no row can be checked against it.
    pub(super) fn read(name: &TableName, line: &Line<'_>, found: &mut Diagnostics) -> Option<Self> {
        let whole = line.trim(line.all(), WHITESPACE);
        if looks_like_a_row(line) {
            let message = format!(
                "table {} has a row where its header should be",
                quote(&name.text)
            );
            let help = format!(
                "line {} has no pipe, so it starts a table; declare the columns below it, as in `|id:i|name:s`",
                name.line
            );
            found.push(
                line.diagnostic(codes::MISSING_HEADER, whole, message)
                    .with_help(help),
            );
            return None;
        }
        let mut written: Vec<_> = definitions(line).take(limits::COLUMNS + 2).collect();
        let ends_in_pipe = written.len() > 1 && written.pop_if(|last| last.is_empty()).is_some();
        if let Some(extra) = written.get(limits::COLUMNS) {
            let message = "this table has more columns than the limit of 65,536";
            let mistake = line.diagnostic(codes::TOO_MANY_COLUMNS, extra.name.clone(), message);
            found.push(mistake.with_help("split it into narrower tables"));
            return None;
        }

        let mut errors = Vec::from_iter(cells::missing_leading_pipe(line, "header"));
        errors.extend(ends_in_pipe.then(|| cells::trailing_pipe(line, "header")));
        let untyped = written.len() > 1 && written.iter().all(|column| column.ty.is_none());
        if untyped {
            let mistake =
                line.diagnostic(codes::INVALID_COLUMN_TYPE, whole, "no column has a type");
            errors.push(mistake.with_help(format!("write each as `name:type`; {TYPES}")));
        }
        let mut valid = name.valid && errors.is_empty();
        found.extend(errors);

        let mut seen = HashSet::new();
        for column in &written {
            let text = &line[column.name.clone()];
            if text.is_empty() || seen.insert(text) {
                valid &= name::check("column", line, column.name.clone(), found);
            } else {
                let message = format!("duplicate column {}", quote(text));
                let twin = line.diagnostic(codes::DUPLICATE_COLUMN, column.name.clone(), message);
                found.push(twin.with_help("give each column of a table its own name"));
                valid = false;
            }
            if column.column_type(line).is_none() && !untyped && !column.is_empty() {
                found.push(invalid_type(line, column));
                valid = false;
            }
        }
        // An empty header cell may be a typing mistake or a column, so the number of columns is
        // unknown.
        if written.iter().any(ColumnDefinition::is_empty) {
            return None;
        }
        let types: Arc<[_]> = written
            .iter()
            .map(|column| column.column_type(line))
            .collect();
        let columns = written.into_iter().zip(&*types).map(|(column, ty)| {
            let ty = ty.map_or(&Type::String, TdatType::to_model);
            Column::new(&line[column.name], ty.clone())
        });
        Some(Self {
            schema: Arc::new(Schema::new(&name.text, columns)),
            types,
            valid,
        })
    }

    /// The header of the table `name`, whose line is the same as this one's, and has no mistake.
    pub(super) fn renamed(&self, name: &TableName) -> Self {
        Self {
            schema: Arc::new(self.schema.renamed(&name.text)),
            types: Arc::clone(&self.types),
            valid: name.valid,
        }
    }

    pub(super) fn types(&self) -> &[Option<TdatType>] {
        &self.types
    }
}

fn invalid_type(line: &Line<'_>, column: &ColumnDefinition) -> Diagnostic {
    let name = quote(&line[column.name.clone()]);
    let Some(at) = column.ty.clone().filter(|at| !at.is_empty()) else {
        let message = format!("column {name} has no type");
        return line
            .diagnostic(codes::INVALID_COLUMN_TYPE, column.name.clone(), message)
            .with_help(format!("write it as `name:type`; {TYPES}"));
    };
    let message = format!(
        "column {name} has the unknown type {}",
        quote(&line[at.clone()])
    );
    let mistake = line.diagnostic(codes::INVALID_COLUMN_TYPE, at.clone(), message);
    let word = line[at].trim_start_matches(WHITESPACE).to_ascii_lowercase();
    if TdatType::from_letter(&word).is_some() {
        return mistake.with_respelling(word);
    }
    let guess = match &*word {
        "int" | "integer" | "long" => TdatType::Integer,
        "float" | "double" | "decimal" | "number" => TdatType::Float,
        "bool" | "boolean" => TdatType::Boolean,
        "str" | "string" | "text" => TdatType::String,
        "time" | "timestamp" | "date" | "datetime" => TdatType::Time,
        _ => return mistake.with_help(TYPES),
    };
    mistake
        .with_help(format!("did you mean `{}`?", guess.letter()))
        .with_replacement(Applicability::Unsafe, guess.letter())
}

impl SplitLine for Header {
    fn cell_spans(&self, row: &Line<'_>) -> Vec<Range<usize>> {
        cells::spans(row)
    }

    fn column_spans(&self, header: &Line<'_>) -> Vec<Range<usize>> {
        let span = |ColumnDefinition { name, ty }| name.start..ty.unwrap_or(name).end;
        definitions(header).map(span).collect()
    }
}

impl RowGrammar for Header {
    fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }

    fn role(&self) -> Role {
        if self.valid {
            Role::Data
        } else {
            Role::Withheld
        }
    }

    fn declared_rows(&self) -> Option<u64> {
        None
    }

    fn read_rows(
        &self,
        block: &Block,
        run: &Run,
        batch: &mut Batch,
        diagnostics: &mut Diagnostics,
    ) {
        super::fast::read_rows(&self.types, block, run, batch, |line, batch| {
            row::read(self, line, block.position(line), batch, diagnostics);
        });
    }
}

/// Only for the test that compares the fast path with the lexer.
impl Header {
    /// Does what [`RowGrammar::read_rows`] does, without the fast path.
    pub fn read_rows_with_lexer(
        &self,
        block: &Block,
        run: &Run,
        batch: &mut Batch,
        diagnostics: &mut Diagnostics,
    ) {
        for line in run.lines(block) {
            row::read(self, &line, block.position(&line), batch, diagnostics);
        }
    }
}
