//! Tables as TDAT.

use std::io::{self, Write};
use std::sync::Arc;

use pipetab_core::plumbing::conflict::may_end_conflict;
use pipetab_core::plumbing::{Batch, Span, TableStart, quote};
use pipetab_core::{Column, Diagnostic, Diagnostics, Schema, Type};
use tdat::plumbing::{write_header, write_row};

use crate::output::codes;
use crate::output::names::{NameRules, WrittenTables, sanitized};
use crate::output::notices::{CellNotice, CellNotices, EncodedLines, at_row};
use crate::output::plain_text::plain_text;
use crate::pipeline::sink::{Capacity, Encoder, Sink};

const RULES: NameRules = NameRules {
    format: "TDAT",
    table: |schema| {
        let name = without_spaces(schema.name());
        if may_end_conflict(name.as_bytes()) {
            format!("_{name}")
        } else {
            name
        }
    },
    column: without_spaces,
};

const MOVED: CellNotice = CellNotice {
    code: codes::MOVED_TO_UTC,
    reason: "TDAT times have no offset",
    outcome: "it is written in UTC",
};

fn without_spaces(name: &str) -> String {
    sanitized(name, |c| if c == ' ' { '_' } else { c })
}

fn is_native(ty: &Type) -> bool {
    matches!(
        ty,
        Type::String | Type::Integer | Type::Float | Type::Boolean | Type::Timestamp
    )
}

/// `schema` with text in place of each type that TDAT lacks.
fn narrowed(schema: &Schema) -> Schema {
    let narrow = |column: &Column| match is_native(column.ty()) {
        true => column.clone(),
        false => Column::new(column.name(), Type::String),
    };
    Schema::new(schema.name(), schema.columns().iter().map(narrow))
}

/// The rows of `batch` under its [`narrowed`] schema.
fn narrow(batch: Batch) -> Batch {
    let columns = batch.schema().columns();
    if columns.iter().all(|column| is_native(column.ty())) {
        return batch;
    }
    let schema = Arc::new(narrowed(batch.schema()));
    if !columns
        .iter()
        .any(|column| matches!(column.ty(), Type::Array(_)))
    {
        return batch.relabelled(schema);
    }
    let (mut copy, mut scratch) = (Batch::new(schema, batch.first_row()), String::new());
    for row in batch.rows() {
        for (at, column) in columns.iter().enumerate() {
            let cell = plain_text(row.cells(), at, column.ty(), &mut scratch)
                .map_or(Span::NULL, |text| copy.store(text));
            copy.push(cell);
        }
        copy.end_row(row.line().unwrap_or(0));
    }
    copy
}

/// Writes TDAT without padding.
#[derive(Debug)]
pub struct TdatSink<W> {
    out: W,
    tables: WrittenTables,
    /// What goes before the next table.
    gap: &'static str,
    notices: CellNotices,
}

impl<W> TdatSink<W> {
    /// A sink that writes to `out`.
    pub fn new(out: W) -> Self {
        Self {
            out,
            tables: WrittenTables::default(),
            gap: "",
            notices: CellNotices::default(),
        }
    }
}

/// Encodes rows as TDAT.
#[derive(Debug)]
pub struct TdatEncoder;

impl Encoder for TdatEncoder {
    type Rows = EncodedLines;

    fn encode(&self, batch: Batch, diagnostics: &mut Diagnostics) -> EncodedLines {
        let batch = narrow(batch);
        let columns = batch.schema().columns().iter().enumerate();
        let times: Vec<_> = columns
            .filter(|(_, column)| *column.ty() == Type::Timestamp)
            .map(|(at, _)| at)
            .collect();
        let has_offset = |text: &str| text[text.len() - "+00:00".len()..].contains(['+', '-']);
        let mut lines = Self::Rows::default();
        lines.text.reserve(batch.text_bytes() * 5 / 4);
        for row in batch.rows() {
            if let Err(error) = write_row(row, &mut lines.text) {
                diagnostics.push(at_row(codes::UNREPRESENTABLE, row, error));
            }
            for &column in times
                .iter()
                .filter(|&&column| row.cells().text(column).is_some_and(has_offset))
            {
                lines.notices.add(MOVED, row, column);
            }
        }
        lines
    }
}

impl<W: Write + Send> Sink for TdatSink<W> {
    type Encoder = TdatEncoder;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> TdatEncoder {
        TdatEncoder
    }

    fn start_table(&mut self, table: &TableStart, diagnostics: &mut Diagnostics) -> io::Result<()> {
        for column in table
            .schema
            .columns()
            .iter()
            .filter(|column| !is_native(column.ty()))
        {
            let (name, of, ty) = (
                quote(column.name()),
                quote(table.schema.name()),
                quote(&column.ty().to_string()),
            );
            let message = format!(
                "column {name} of table {of} is written as text, since TDAT has no type {ty}"
            );
            diagnostics.push(Diagnostic::new(codes::TYPE_AS_TEXT, message).at_line(table.line));
        }
        let schema = narrowed(&RULES.adjust(table, &mut self.tables, diagnostics));
        let mut text = std::mem::replace(&mut self.gap, "\n").to_owned();
        if let Err(reason) = write_header(&schema, &mut text) {
            diagnostics.push(Diagnostic::new(codes::UNREPRESENTABLE, reason).at_line(table.line));
        }
        self.out.write_all(text.as_bytes())
    }

    fn write_rows(&mut self, lines: EncodedLines) -> io::Result<()> {
        self.notices.append(lines.notices);
        self.out.write_all(lines.text.as_bytes())
    }

    fn review_table(&mut self, diagnostics: &mut Diagnostics) {
        self.notices.report(diagnostics);
    }
}
