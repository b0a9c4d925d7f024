//! A table in memory, and how its cells are compared.

use std::borrow::Cow;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use foldhash::quality::RandomState;
use pipetab_core::plumbing::{Batch, Block, Line, RowGrammar, Run, ValueKey, json};
use pipetab_core::{Diagnostics, Row, Schema, Type};

use crate::format::NativeFormat;

/// A hash only finds the rows to compare, so no result depends on its seed.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// The base of a table that both sides of a merge have added.
pub(super) static ABSENT: LazyLock<Table> = LazyLock::new(|| Table::absent(""));

pub(super) struct Table {
    /// The name of its file, for messages.
    pub(super) file: PathBuf,
    pub(super) schema: Arc<Schema>,
    /// The positions of the columns that identify a row. There are none if it has no key.
    pub(super) key: Vec<usize>,
    /// A hash of each row's key, or of all its cells if there is no key.
    hashes: Vec<u64>,
    /// The first row that has a null in its key.
    pub(super) null_key: Option<usize>,
    pub(super) rows: Rows,
}

pub(super) enum Rows {
    Lines(Lines),
    /// The rows of another format. Each batch comes with the number of rows before it.
    Batches(Vec<(usize, Batch)>),
}

/// Where a table stands in the text of a DTL or TDAT file.
pub(super) struct Lines {
    pub(super) text: Arc<String>,
    pub(super) format: NativeFormat,
    pub(super) grammar: Arc<dyn RowGrammar>,
    /// Where the comments and blank lines before its header start.
    pub(super) start: usize,
    /// In TDAT this is two lines: the name and the columns.
    pub(super) header: Range<usize>,
    /// Each row with its line ending.
    pub(super) rows: Vec<Range<u32>>,
}

/// The hashes of some rows, and the first of them with a null in its key.
pub(super) struct Hashes(Vec<u64>, Option<usize>);

impl Hashes {
    pub(super) fn of(batch: &Batch, key: &[usize]) -> Self {
        let columns = hashed_columns(batch.schema(), key);
        let has_null = |row: Row<'_>| key.iter().any(|&column| row.cells().is_null(column));
        let hashes = batch.rows().map(|row| hash(row, &columns, false));
        Self(hashes.collect(), batch.rows().position(has_null))
    }
}

fn hashed_columns(schema: &Schema, key: &[usize]) -> Vec<usize> {
    if key.is_empty() {
        return (0..schema.columns().len()).collect();
    }
    key.to_vec()
}

impl Table {
    /// A table with no rows yet.
    pub(super) fn new(file: PathBuf, schema: Arc<Schema>, key: Vec<usize>, rows: Rows) -> Self {
        Self {
            file,
            schema,
            key,
            hashes: Vec::new(),
            null_key: None,
            rows,
        }
    }

    /// What a table is before it exists: it has no columns and no rows.
    pub(super) fn absent(name: &str) -> Self {
        let schema = Arc::new(Schema::new(name, []));
        Self::new(
            PathBuf::new(),
            schema,
            Vec::new(),
            Rows::Batches(Vec::new()),
        )
    }

    /// Counts the rows that have just been added to `rows`.
    pub(super) fn add_hashes(&mut self, Hashes(hashes, null_key): Hashes) {
        self.null_key = self.null_key.or(null_key.map(|row| self.len() + row));
        self.hashes.extend(hashes);
    }

    pub(super) fn name(&self) -> &str {
        self.schema.name()
    }

    pub(super) fn len(&self) -> usize {
        self.hashes.len()
    }

    /// Its text, if it has been read from DTL or TDAT.
    pub(super) fn lines(&self) -> Option<&Lines> {
        match &self.rows {
            Rows::Lines(lines) => Some(lines),
            Rows::Batches(_) => None,
        }
    }

    pub(super) fn row(&self, index: usize) -> OneRow<'_> {
        match &self.rows {
            Rows::Lines(lines) => {
                let row = parse(&*lines.grammar, lines.row(index));
                row.expect("the row was checked when the file was loaded")
            }
            Rows::Batches(batches) => {
                let (start, batch) = &batches[batches.partition_point(|at| at.0 <= index) - 1];
                OneRow(Cow::Borrowed(batch), index - start)
            }
        }
    }

    /// A hash of each row's key, or of all its cells if there is no key.
    pub(super) fn own_hashes(&self) -> &[u64] {
        &self.hashes
    }

    /// A hash of these cells of each row: of their values, or of their spellings if `as_text`.
    pub(super) fn hashes(&self, columns: &[usize], as_text: bool) -> Cow<'_, [u64]> {
        if !as_text && columns == hashed_columns(&self.schema, &self.key) {
            return Cow::Borrowed(&self.hashes);
        }
        let rows = 0..self.len();
        Cow::Owned(
            rows.map(|row| hash(self.row(row).get(), columns, as_text))
                .collect(),
        )
    }

    /// Says where a row is, for a message.
    pub(super) fn place(&self, index: usize) -> String {
        match self.lines() {
            Some(lines) => {
                let before = &lines.text.as_bytes()[..lines.rows[index].start as usize];
                format!("line {}", 1 + memchr::memchr_iter(b'\n', before).count())
            }
            None => format!("row {}", index + 1),
        }
    }
}

impl Lines {
    pub(super) fn range(&self, row: usize) -> Range<usize> {
        self.rows[row].start as usize..self.rows[row].end as usize
    }

    /// A row with its line ending.
    pub(super) fn row(&self, row: usize) -> &str {
        &self.text[self.range(row)]
    }

    /// The comments and blank lines between a row and the row or header before it.
    pub(super) fn lead(&self, row: usize) -> &str {
        let start = match row {
            0 => self.header.end,
            _ => self.range(row - 1).end,
        };
        &self.text[start..self.range(row).start]
    }

    pub(super) fn header_lead(&self) -> &str {
        &self.text[self.start..self.header.start]
    }

    pub(super) fn header(&self) -> &str {
        &self.text[self.header.clone()]
    }

    pub(super) fn end(&self) -> usize {
        self.rows
            .last()
            .map_or(self.header.end, |row| row.end as usize)
    }

    /// The header and the rows.
    pub(super) fn whole(&self) -> &str {
        &self.text[self.header.start..self.end()]
    }
}

/// The cells of a row as they are written, and any comment after the last.
pub(super) fn split<'a>(grammar: &dyn RowGrammar, row: &'a str) -> (Vec<&'a str>, &'a str) {
    let row = without_ending(row);
    let spans = grammar.cell_spans(&Line::new(row, 1, 0));
    let rest = &row[spans.last().map_or(0, |last| last.end)..];
    let comment = if rest.contains('#') { rest } else { "" };
    (spans.into_iter().map(|span| &row[span]).collect(), comment)
}

pub(super) fn without_ending(line: &str) -> &str {
    let line = line.strip_suffix('\n').unwrap_or(line);
    line.strip_suffix('\r').unwrap_or(line)
}

/// Reads one line as a row. Returns `None` if it has a mistake.
pub(super) fn parse(grammar: &dyn RowGrammar, line: &str) -> Option<OneRow<'static>> {
    // The readers expect every line of a block to have its ending.
    let text: Arc<str> = if line.ends_with('\n') {
        line.into()
    } else {
        format!("{line}\n").into()
    };
    let run = Run {
        bytes: 0..text.len(),
        first_line: 1,
        first_row: 1,
        rows: 1,
    };
    let mut batch = Batch::over(Arc::clone(&text), Arc::clone(grammar.schema()), 1);
    let mut found = Diagnostics::with_limit(0);
    grammar.read_rows(&Block::new(text, 0, 1), &run, &mut batch, &mut found);
    (batch.len() == 1 && !found.has_errors()).then_some(OneRow(Cow::Owned(batch), 0))
}

/// A row, with the batch that holds it.
pub(super) struct OneRow<'a>(Cow<'a, Batch>, usize);

impl OneRow<'_> {
    pub(super) fn get(&self) -> Row<'_> {
        self.0.row(self.1).expect("the batch has this row")
    }

    pub(super) fn cell(&self, column: usize) -> Cell<'_> {
        Cell(self.get(), column)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a>(Row<'a>, usize);

impl<'a> Cell<'a> {
    pub(super) fn ty(self) -> &'a Type {
        self.0.schema().columns()[self.1].ty()
    }

    pub(super) fn is_null(self) -> bool {
        self.0.cells().is_null(self.1)
    }

    /// Its text, without what only the format decides: quotes, padding, and how booleans and UTC
    /// are written. So `1.10` and `1.1` differ, but DTL's `1` and TDAT's `true` do not.
    pub(super) fn spelling(self) -> Option<Cow<'a, str>> {
        let plain = |ty: &Type, text: &'a str| match ty {
            Type::Boolean if text.starts_with(['1', 't']) => "true",
            Type::Boolean => "false",
            Type::Timestamp => text.strip_suffix('Z').unwrap_or(text),
            _ => text,
        };
        let cells = self.0.cells();
        match self.ty() {
            Type::Array(element) => {
                let texts = cells
                    .elements(self.1)?
                    .map(|text| plain(element.as_type(), text));
                Some(serde_json::Value::from_iter(texts).to_string().into())
            }
            Type::Json => cells.text(self.1).map(|_| self.json().into()),
            ty => Some(plain(ty, cells.text(self.1)?).into()),
        }
    }

    pub(super) fn is_spelled_as(self, other: Cell<'_>) -> bool {
        self.spelling() == other.spelling()
    }

    /// Whether the two mean the same, as `1.10` and `1.1` do.
    pub(super) fn equals(self, other: Cell<'_>) -> bool {
        if !are_comparable(self.ty(), other.ty()) {
            return self.is_spelled_as(other);
        }
        ValueKey::of_cell(self.0, self.1) == ValueKey::of_cell(other.0, other.1)
    }

    /// Its value as JSON, with every digit.
    pub(super) fn json(self) -> String {
        let write = |ty: &Type, text: &str, out: &mut String| match ty {
            Type::Integer | Type::Float => out.push_str(text),
            Type::Json => json::write_compact(text, out),
            Type::Boolean if text.starts_with(['1', 't']) => out.push_str("true"),
            Type::Boolean => out.push_str("false"),
            _ => json::write_string(text, out),
        };
        let (cells, mut out) = (self.0.cells(), String::new());
        match self.ty() {
            _ if self.is_null() => out.push_str("null"),
            Type::Array(element) => {
                out.push('[');
                for (at, text) in cells.elements(self.1).into_iter().flatten().enumerate() {
                    out.push_str(if at > 0 { "," } else { "" });
                    write(element.as_type(), text, &mut out);
                }
                out.push(']');
            }
            ty => write(ty, cells.text(self.1).unwrap_or_default(), &mut out),
        }
        out
    }
}

/// Whether cells of these types can be equal by value. Others are compared by their spelling.
pub(super) fn are_comparable(one: &Type, other: &Type) -> bool {
    match (one, other) {
        (Type::Integer | Type::Float, Type::Integer | Type::Float) => true,
        (Type::String | Type::Enum(_), Type::String | Type::Enum(_)) => true,
        _ => one == other,
    }
}

pub(super) fn hash(row: Row<'_>, columns: &[usize], as_text: bool) -> u64 {
    let mut hasher = HASHER.build_hasher();
    for &column in columns {
        if as_text {
            Cell(row, column).spelling().hash(&mut hasher);
        } else {
            ValueKey::of_cell(row, column).hash(&mut hasher);
        }
    }
    hasher.finish()
}
