//! Tables as DTL.

use std::io::{self, Write};

use dtl::plumbing::{
    Companion, LossKind, check_column, plain_rows, write_file_header, write_row, write_table_header,
};
use dtl::{Header, Modes};
use pipetab_core::plumbing::{BLOCK_SIZE, Batch, Origin, Spool, TableStart, option, quote};
use pipetab_core::{Column, Diagnostic, Diagnostics, Schema, Type, message};

use crate::output::codes;
use crate::output::names::{NameRules, WrittenTables, sanitized};
use crate::output::notices::{CellNotice, CellNotices, EncodedLines, at_row};
use crate::pipeline::sink::{Capacity, Encoder, Sink};

const RULES: NameRules = NameRules {
    format: "DTL",
    table: |schema| {
        let name = sanitized(schema.name(), |c| if c == '^' { '_' } else { c });
        // Rename a table that looks like a companion, or the next conversion would leave it out.
        let is_proof = Companion::of(schema).is_some_and(Companion::is_proof);
        if is_proof || name.starts_with(['#', '@']) {
            format!("_{name}")
        } else {
            name
        }
    },
    column: |name| {
        sanitized(name, |c| match c {
            '(' => '[',
            ')' => ']',
            '^' | ',' | ':' => '_',
            _ => c,
        })
    },
};

/// Writes a DTL file that is not sealed.
#[derive(Debug)]
pub struct DtlSink<W> {
    out: W,
    lossy: bool,
    /// What is to be written before the first table.
    header: Option<Header>,
    tables: WrittenTables,
    open: Option<OpenTable>,
    notices: CellNotices,
}

#[derive(Debug)]
struct OpenTable {
    schema: Schema,
    rows: u64,
    /// The rows, held back if their number was not known when the header had to be written.
    held: Option<Spool>,
}

impl<W> DtlSink<W> {
    /// A sink that writes to `out`. If `lossy`, values that DTL cannot hold get a substitute.
    pub fn new(out: W, lossy: bool) -> Self {
        Self {
            out,
            lossy,
            header: Some(Header::default()),
            tables: WrittenTables::default(),
            open: None,
            notices: CellNotices::default(),
        }
    }

    /// The text that starts a table, and the file if this is its first.
    fn heading(&self, schema: &Schema, rows: u64) -> Result<String, String> {
        let mut text = String::new();
        self.header
            .iter()
            .try_for_each(|header| write_file_header(header, &mut text))?;
        text.push('\n');
        write_table_header(schema, rows, &Modes::default(), &mut text).map(|()| text)
    }
}

/// Spells rows as DTL.
#[derive(Debug)]
pub struct DtlEncoder {
    lossy: bool,
}

impl Encoder for DtlEncoder {
    type Rows = EncodedLines<Vec<u8>>;

    fn encode(&self, batch: Batch, diagnostics: &mut Diagnostics) -> Self::Rows {
        let mut lines = EncodedLines {
            count: batch.len() as u64,
            ..EncodedLines::default()
        };
        if let Some(text) = plain_rows(&batch) {
            return EncodedLines { text, ..lines };
        }
        let (mut text, mut losses) = (String::with_capacity(batch.text_bytes()), Vec::new());
        for row in batch.rows() {
            if batch.schema().columns().is_empty() {
                let error = row.error(None, "DTL cannot hold a row with no columns");
                diagnostics.push(at_row(codes::UNREPRESENTABLE, row, error));
            } else if let Err(error) = write_row(row, &mut text, &mut losses) {
                losses.clear();
                let help =
                    "no substitute would be valid; reorder or add columns, or pick another format";
                diagnostics.push(at_row(codes::UNREPRESENTABLE, row, error).with_help(help));
            }
            for loss in losses.drain(..) {
                let (reason, outcome) = (loss.kind.reason(), loss.kind.substitute());
                let code = match loss.kind {
                    LossKind::EmptyString => codes::EMPTY_STRING,
                    _ if self.lossy => codes::SUBSTITUTED,
                    _ => {
                        let error = at_row(
                            codes::UNREPRESENTABLE,
                            row,
                            row.error(Some(loss.column), reason),
                        );
                        diagnostics.push(error.with_help(message![
                            "with ",
                            option("lossy"),
                            format!(", {outcome}; TDAT and JSON hold any text")
                        ]));
                        continue;
                    }
                };
                lines.notices.add(
                    CellNotice {
                        code,
                        reason,
                        outcome,
                    },
                    row,
                    loss.column,
                );
            }
        }
        let text = text.into_bytes();
        EncodedLines { text, ..lines }
    }
}

impl<W: Write + Send> Sink for DtlSink<W> {
    type Encoder = DtlEncoder;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> DtlEncoder {
        DtlEncoder { lossy: self.lossy }
    }

    fn start(&mut self, origin: &Origin) -> io::Result<()> {
        if let Origin::Dtl {
            version,
            domain,
            profile,
        } = origin
        {
            self.header = Some(Header::new(domain, profile).with_version(version));
        }
        Ok(())
    }

    fn start_table(&mut self, table: &TableStart, diagnostics: &mut Diagnostics) -> io::Result<()> {
        let mut schema = RULES.adjust(table, &mut self.tables, diagnostics);
        if schema.columns().is_empty() {
            let message = format!(
                "table {} has no columns, and is given one named `_`",
                quote(schema.name())
            );
            diagnostics
                .push(Diagnostic::new(codes::PLACEHOLDER_COLUMN, message).at_line(table.line));
            schema = Schema::new(schema.name(), [Column::new("_", Type::String)]);
        }
        match self.heading(&schema, table.rows.unwrap_or(u64::MAX)) {
            Ok(heading) if table.rows.is_some() => self.out.write_all(heading.as_bytes())?,
            Ok(_) => {}
            Err(reason) => {
                let error = Diagnostic::new(codes::UNREPRESENTABLE, reason).at_line(table.line);
                let retypable = schema
                    .columns()
                    .iter()
                    .any(|column| check_column(column).is_err());
                diagnostics.push(if retypable {
                    error.with_help(message!["give it type `s` with ", option("schema")])
                } else {
                    error
                });
            }
        }
        let held = table.rows.is_none().then(Spool::default);
        self.open = Some(OpenTable {
            schema,
            rows: 0,
            held,
        });
        Ok(())
    }

    fn write_rows(&mut self, lines: EncodedLines<Vec<u8>>) -> io::Result<()> {
        self.notices.append(lines.notices);
        match &mut self.open {
            Some(OpenTable {
                rows,
                held: Some(held),
                ..
            }) => {
                *rows += lines.count;
                held.write_all(&lines.text)
            }
            _ => self.out.write_all(&lines.text),
        }
    }

    fn review_table(&mut self, diagnostics: &mut Diagnostics) {
        self.notices.report(diagnostics);
    }

    fn end_table(&mut self) -> io::Result<()> {
        if let Some(OpenTable {
            schema,
            rows,
            held: Some(held),
        }) = self.open.take()
        {
            let heading = self.heading(&schema, rows).map_err(io::Error::other)?;
            self.out.write_all(heading.as_bytes())?;
            let mut held = io::BufReader::with_capacity(BLOCK_SIZE, held.read_all());
            io::copy(&mut held, &mut self.out)?;
        }
        self.header = None;
        Ok(())
    }

    fn review_absence(&mut self, diagnostics: &mut Diagnostics) {
        diagnostics.push(Diagnostic::new(
            codes::UNREPRESENTABLE,
            "the input has no tables, and a DTL file needs one",
        ));
    }
}
