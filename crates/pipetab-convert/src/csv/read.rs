//! Opening a CSV file for any number of passes over its rows, and naming its columns.

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::sync::Arc;

use pipetab_core::plumbing::{Batch, Place, option, plural};
use pipetab_core::{Column, Diagnostic, Diagnostics, Schema, Table, Type, limits, message};

use super::block::{LineStart, RecordBlocks};
use super::formula::unguard;
use super::region::Region;
use super::rows::{RowCounts, RowSplitter};
use super::sample::Sample;
use super::split::{Record, RecordSplitter};
use super::syntax::Dialect;
use super::{codes, dialect};
use crate::infer::Traits;
use crate::infer::header::{HeaderCodes, column_names, numbered_names, value_as_name};
use crate::input::decode::{DecodeCodes, DecodedInput, Encoding};
use crate::input::layout::{TableLayout, title_help};
use crate::input::seekable::{Seekable, changed};

const DECODE_CODES: DecodeCodes = DecodeCodes {
    wide: codes::WIDE_ENCODING,
    assumed: codes::ASSUMED_ENCODING,
    invalid: codes::INVALID_ENCODING,
};

/// What the user says about a CSV file. The rest is found from the file itself.
#[derive(Debug, Clone, Copy)]
pub struct CsvReadOptions {
    /// The delimiter, which may be any ASCII character but a quote or a line break.
    pub delimiter: Option<u8>,
    /// The encoding, unless a byte order mark says otherwise.
    pub encoding: Option<Encoding>,
    /// Whether to keep the apostrophe that guards a formula.
    pub raw_text: bool,
    /// The ASCII character around a field, if there is one.
    pub quote: Option<u8>,
    /// The ASCII character that makes a quote, a delimiter or a line break part of a value.
    pub escape: Option<u8>,
    /// Where the table is.
    pub layout: TableLayout,
    /// Whether the fields that a short row lacks are null, with a warning.
    pub lossy: bool,
}

impl Default for CsvReadOptions {
    fn default() -> Self {
        Self {
            delimiter: None,
            encoding: None,
            raw_text: false,
            quote: Some(b'"'),
            escape: None,
            layout: TableLayout::default(),
            lossy: false,
        }
    }
}

/// A CSV file whose encoding, dialect and header are settled.
///
/// A pass takes [blocks](Self::blocks) in order, and [splits](Self::splitter) them on any thread.
#[derive(Debug, Clone)]
pub(super) struct CsvFile {
    text: Region,
    has_header: bool,
    names: Vec<String>,
    /// The warning that the header looks like data. It is reported only when types are inferred.
    pub(super) doubt: Option<Diagnostic>,
    header_line: u64,
    header_quoting: Traits,
    body: LineStart,
    splitter: RowSplitter,
}

impl CsvFile {
    /// Reads up to the first row, with a notice for each assumption. Returns `None` after reporting
    /// an error.
    pub(super) fn open(
        input: Seekable,
        options: &CsvReadOptions,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<Option<Self>> {
        if !options.delimiter.is_none_or(dialect::can_delimit) {
            let message = "a delimiter is an ASCII character other than a quote or a line break";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
        }
        let Some(text) = DecodedInput::open(
            input,
            options.encoding,
            DECODE_CODES,
            NonZeroUsize::MIN,
            diagnostics,
        )?
        else {
            return Ok(None);
        };
        let layout = &options.layout;
        let (mut text, start) = Region::new(text, layout)?;
        let Some(sample) = dialect::settle(&mut text, start, options, diagnostics)? else {
            diagnostics.push(missing_header(layout));
            return Ok(None);
        };
        if let Some(mistake) = sample.long_line {
            diagnostics.push(mistake);
            return Ok(None);
        }
        report_titles(&text, &sample, diagnostics)?;
        with_record(&text, sample.dialect, sample.header().start, |header| {
            if !check(header, diagnostics) {
                return Ok(None);
            }
            if layout.no_header {
                return Ok(Some(Self::without_header(&text, &sample, header, options)));
            }
            let (width, saved_width) = measure(&text, &sample, header, diagnostics)?;
            let mut counts = RowCounts::default();
            counts.note_joined(header);
            counts.report(diagnostics);
            Ok(Some(Self {
                text: text.clone(),
                has_header: true,
                names: names(header, width, options.raw_text, diagnostics),
                doubt: sample
                    .value_in_header()
                    .map(|at| looks_like_data(header, at)),
                header_line: header.line,
                header_quoting: (header.fields.iter().filter(|field| !field.is_empty()))
                    .map(|field| field.quoting(header.block, false))
                    .collect(),
                body: header.end(),
                splitter: RowSplitter::new(sample.dialect, width, saved_width, options),
            }))
        })?
    }

    fn without_header(
        text: &Region,
        sample: &Sample,
        first: &Record<'_>,
        options: &CsvReadOptions,
    ) -> Self {
        // The first row may itself be one of the short ones.
        let widths = sample
            .rows()
            .iter()
            .filter(|_| options.lossy)
            .map(|row| row.width());
        let width = widths.fold(first.count, usize::max);
        Self {
            text: text.clone(),
            has_header: false,
            names: numbered_names(width),
            doubt: None,
            header_line: first.line,
            header_quoting: Traits::empty(),
            body: first.start(),
            splitter: RowSplitter::new(sample.dialect, width, width, options),
        }
    }

    /// Makes each field that is one of `words` read as null.
    pub(super) fn with_nulls(mut self, words: &[String]) -> Self {
        self.splitter.nulls = words.to_vec();
        self
    }

    /// Whether the names are from the file.
    pub(super) fn has_header(&self) -> bool {
        self.has_header
    }

    /// The names of the columns: at least one, none empty, and no two the same.
    pub(super) fn names(&self) -> &[String] {
        &self.names
    }

    /// The line on which the header starts.
    pub(super) fn header_line(&self) -> u64 {
        self.header_line
    }

    /// How the names are quoted, which tells what quotes in the rows mean.
    pub(super) fn header_quoting(&self) -> Traits {
        self.header_quoting
    }

    /// The delimiter, which hints at the decimal mark.
    pub(super) fn delimiter(&self) -> u8 {
        self.splitter.dialect.delimiter
    }

    /// Starts a pass over all that follows the header.
    pub(super) fn blocks(&self) -> io::Result<RecordBlocks> {
        RecordBlocks::new(&self.text, self.splitter.dialect, self.body)
    }

    /// What finds the rows in those blocks.
    pub(super) fn splitter(&self) -> &RowSplitter {
        &self.splitter
    }
}

fn missing_header(layout: &TableLayout) -> Diagnostic {
    if *layout == TableLayout::default() {
        let mistake = Diagnostic::new(codes::MISSING_HEADER, "the file has no header");
        return mistake.with_help("start it with a line that names the columns");
    }
    let message = "no row of the file is left to read";
    Diagnostic::new(codes::MISSING_HEADER, message).with_help(message![
        "check ",
        option("skip_rows"),
        ", ",
        option("skip_footer"),
        ", ",
        option("comment"),
        " and ",
        option("range")
    ])
}

fn with_record<T>(
    text: &Region,
    dialect: Dialect,
    start: LineStart,
    visit: impl FnOnce(&Record<'_>) -> T,
) -> io::Result<T> {
    let block = RecordBlocks::new(text, dialect, start)?.next_block()?;
    let block = block.ok_or_else(changed)?;
    let mut splitter = RecordSplitter::new(&block);
    splitter.next_record().map(visit).ok_or_else(changed)
}

fn report_titles(text: &Region, sample: &Sample, diagnostics: &mut Diagnostics) -> io::Result<()> {
    let Some(first) = sample.titles().first() else {
        return Ok(());
    };
    let place = |title: &Record<'_>| title.place(title.range.clone());
    let place = with_record(text, sample.dialect, first.start, place)?;
    let titles = plural(sample.titles().len(), "title line");
    let line = sample.header().start.line;
    let message = format!("skipped {titles} above the header on line {line}");
    let notice = Diagnostic::new(codes::TITLE, message).at(place);
    diagnostics.push(notice.with_help(title_help(line - 1)));
    Ok(())
}

/// Counts the columns, without and with those at the end that have neither a name nor any value.
fn measure(
    text: &Region,
    sample: &Sample,
    header: &Record<'_>,
    diagnostics: &mut Diagnostics,
) -> io::Result<(usize, usize)> {
    let mut width = sample.header().used().max(1);
    let mut blocks = RecordBlocks::new(text, sample.dialect, header.end())?;
    while width < header.count
        && let Some(block) = blocks.next_block()?
    {
        let mut splitter = RecordSplitter::new(&block);
        while let Some(record) = splitter.next_record() {
            let mut fields = record.fields.iter().take(header.count);
            let last = fields.rposition(|field| !field.is_empty());
            width = width.max(last.map_or(0, |last| last + 1));
        }
    }
    // If only some rows have an extra delimiter, it probably belongs to a value that lacks its
    // quotes.
    let all_padded = sample.rows().iter().all(|row| row.used() <= width);
    let row_width = sample.row_width().filter(|_| all_padded);
    let saved_width = header.count.max(row_width.unwrap_or(0));
    if saved_width > width {
        let columns = plural(saved_width - width, "empty column");
        let message = format!("skipped {columns} after the last name in the header");
        let notice = Diagnostic::new(codes::EMPTY_COLUMN, message);
        diagnostics.push(notice.at(Place::point(header.line, 1)));
    }
    Ok((width, saved_width))
}

/// Reads a whole file as the table `name`, in which each cell is a string or null. Returns `None`
/// after reporting an error.
pub fn read_text_table(
    input: impl Read,
    name: &str,
    options: &CsvReadOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Table>> {
    let Some(file) = CsvFile::open(Seekable::spool(input)?, options, diagnostics)? else {
        return Ok(None);
    };
    let columns = file
        .names
        .iter()
        .map(|name| Column::new(name, Type::String));
    let schema = Arc::new(Schema::new(name, columns));
    let mut all = Batch::new(Arc::clone(&schema), 1);
    let (mut blocks, mut counts) = (file.blocks()?, RowCounts::default());
    while let Some(block) = blocks.next_block()? {
        let mut batch = Batch::over(Arc::clone(block.text()), Arc::clone(&schema), 1);
        counts.append(file.splitter.split(&block, diagnostics, |line, fields| {
            for field in fields {
                let cell = field.store(&block, &mut batch, options.raw_text);
                batch.push(cell);
            }
            batch.end_row(line);
        }));
        batch.rows().for_each(|row| all.push_copy(row));
    }
    let complete = counts.is_complete();
    counts.report(diagnostics);
    Ok(complete.then(|| Table::from_batch(all)))
}

/// The names of a file's columns, if it has a header. Mistakes in the file are not reported.
pub fn csv_names(input: Seekable, options: &CsvReadOptions) -> io::Result<Vec<String>> {
    let file = CsvFile::open(input, options, &mut Diagnostics::new())?;
    Ok(file.map(|file| file.names).unwrap_or_default())
}

const CODES: HeaderCodes = HeaderCodes {
    duplicate: codes::DUPLICATE_COLUMN,
    padded: codes::PADDED_HEADER,
    unnamed: codes::UNNAMED_COLUMN,
};

/// Whether the header can be split into fields at all. If not, an error says why.
fn check(header: &Record<'_>, diagnostics: &mut Diagnostics) -> bool {
    if !header.is_sound() {
        diagnostics.push(header.mistake());
        return false;
    }
    if header.count > limits::COLUMNS {
        let message = format!(
            "the header has {} columns, past the limit of 65,536",
            header.count
        );
        let mistake = Diagnostic::new(codes::TOO_MANY_COLUMNS, message);
        let mistake = mistake.at(header.place(header.range.clone()));
        diagnostics.push(mistake.with_help("split the table, or turn its columns into rows"));
        return false;
    }
    true
}

/// The names of the first `width` columns.
pub(super) fn names(
    header: &Record<'_>,
    width: usize,
    raw_text: bool,
    diagnostics: &mut Diagnostics,
) -> Vec<String> {
    let cells = header.fields[..width].iter().map(|field| {
        let text = field.text(header.block);
        if raw_text { &text } else { unguard(&text) }.to_owned()
    });
    let mut locator = header.locator();
    let locate = |at: usize, code, message| {
        Diagnostic::new(code, message).at(locator.place(header.fields[at].outer()))
    };
    column_names(&Vec::from_iter(cells), CODES, locate, diagnostics)
}

/// The warning for a header whose field `at` looks like data.
fn looks_like_data(header: &Record<'_>, at: usize) -> Diagnostic {
    let field = header.fields[at];
    let (message, help) = value_as_name(&field.text(header.block));
    let warning = Diagnostic::new(codes::VALUE_IN_HEADER, message);
    warning.at(header.place(field.outer())).with_help(help)
}
