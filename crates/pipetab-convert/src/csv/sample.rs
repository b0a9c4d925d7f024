//! The first records of a file as one dialect reads them, and which of them is the header.

use std::io;

use pipetab_core::{Diagnostic, limits};

use super::block::{LineStart, RecordBlocks};
use super::region::Region;
use super::split::{Field, Record, RecordSplitter};
use super::syntax::Dialect;
use crate::infer::CellKind;
use crate::input::header::{self, MOST_TITLES, RowOutline, SAMPLED_ROWS};
use crate::input::layout::TableLayout;

const ENOUGH_BYTES: usize = 256 * 1024;

/// A record that is not blank.
#[derive(Debug)]
pub(super) struct Sampled {
    pub(super) start: LineStart,
    cells: Vec<String>,
    /// The text of its unquoted fields, run together.
    bare: String,
    sound: bool,
    /// Whether each of its delimiters has a space after it, as in a sentence.
    pub(super) spaced: bool,
    /// The same, but for those before a quote, where a space would end the quoting for most readers.
    padded: bool,
    after_blank: bool,
}

impl Sampled {
    fn new(record: &Record<'_>, after_blank: bool) -> Self {
        let bytes = record.block.text().as_bytes();
        let mut later = record.fields[1..].iter().filter(|field| !field.is_null());
        // The dialect decides whether the space is before the field or is its first character.
        let has_space = |field: &Field| bytes[field.outer().start - 1..][..2].contains(&b' ');
        let cells = record.fields.iter().map(|field| field.text(record.block));
        let bare = record.fields.iter().filter(|field| !field.is_quoted());
        Self {
            start: record.start(),
            cells: cells.map(|cell| cell.trim().to_owned()).collect(),
            bare: bare.map(|field| field.text(record.block)).collect(),
            sound: record.is_sound(),
            spaced: later.clone().all(has_space),
            padded: later.all(|field| field.is_quoted() || has_space(field)),
            after_blank,
        }
    }

    pub(super) fn width(&self) -> usize {
        self.cells.len()
    }

    /// Its width without the empty cells at its end.
    pub(super) fn used(&self) -> usize {
        let last = self.cells.iter().rposition(|cell| !cell.is_empty());
        last.map_or(0, |last| last + 1)
    }

    fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    fn is_prose(&self) -> bool {
        self.spaced && self.used() > 1
    }

    fn is_phrase(&self) -> bool {
        self.is_prose() || self.filled().any(|cell| cell.contains(' '))
    }

    fn is_comment(&self) -> bool {
        self.cells[0].starts_with("# ") || self.cells[0].starts_with('#') && self.used() == 1
    }

    /// Whether it has the shape of a title, a comment or a `Label:,value` line above `header`.
    fn could_title(&self, header: &Self) -> bool {
        let filled = self.filled().count();
        let narrower = filled < header.filled().count();
        let sentence = self.is_prose() && !header.is_prose();
        let labelled = self.is_comment() || self.cells[0].ends_with(':');
        filled <= 1 || narrower && (labelled || sentence) || labelled && sentence
    }

    fn fits(&self, header: &Self) -> bool {
        self.sound && self.width() >= header.used() && self.used() <= header.width()
    }
}

/// Whether a cell is a number, a date or the like, as values often are and names seldom.
fn is_figure(cell: &str) -> bool {
    let digits = cell.trim_start_matches(['-', '+', '.', '$', '€', '£']);
    digits.starts_with(|c: char| c.is_ascii_digit())
}

/// The first records, at least one.
#[derive(Debug)]
pub(super) struct Sample {
    pub(super) dialect: Dialect,
    records: Vec<Sampled>,
    /// Which record is the header. Those before it are titles.
    header: usize,
    /// The error for a line that is past the limit, as it would be in any other dialect.
    pub(super) long_line: Option<Diagnostic>,
}

impl Sample {
    /// `None` if all from `start` on is blank.
    pub(super) fn take(
        text: &Region,
        dialect: Dialect,
        start: LineStart,
        layout: &TableLayout,
    ) -> io::Result<Option<Self>> {
        let mut blocks = RecordBlocks::new(text, dialect, start)?;
        let (mut records, mut bytes, mut after_blank) = (Vec::new(), 0, false);
        let (mut long_line, mut is_whole) = (None, true);
        'sampling: while let Some(block) = blocks.next_block()? {
            let mut splitter = RecordSplitter::new(&block, dialect);
            while let Some(record) = splitter.next_record() {
                if !record.is_blank() {
                    records.push(Sampled::new(record, after_blank));
                    bytes += record.range.len();
                }
                after_blank = record.is_blank();
                if record.breaks == 0 && record.range.len() > limits::LINE_BYTES {
                    long_line = Some(record.mistake());
                    break 'sampling;
                }
                if records.len() == SAMPLED_ROWS || bytes > ENOUGH_BYTES && records.len() > 3 {
                    is_whole = false;
                    break 'sampling;
                }
            }
        }
        if is_whole {
            let above_footer = (records.len() as u64).saturating_sub(layout.skip_footer);
            records.truncate(above_footer.max(1) as usize);
        }
        let header = (!layout.has_start())
            .then(|| find_header(&records, dialect))
            .flatten();
        Ok((!records.is_empty()).then_some(Self {
            dialect,
            records,
            header: header.unwrap_or(0),
            long_line,
        }))
    }

    pub(super) fn titles(&self) -> &[Sampled] {
        &self.records[..self.header]
    }

    pub(super) fn header(&self) -> &Sampled {
        &self.records[self.header]
    }

    pub(super) fn rows(&self) -> &[Sampled] {
        &self.records[self.header + 1..]
    }

    /// The position of a cell that makes the header look like a row of data.
    pub(super) fn value_in_header(&self) -> Option<usize> {
        let is_quoted = |record: &Sampled| record.bare.is_empty();
        let only_names_are_quoted = is_quoted(self.header()) && !self.rows().iter().all(is_quoted);
        header::value_in_header(&outlines(&self.records[self.header..]))
            .filter(|_| !only_names_are_quoted)
    }

    /// How many in a thousand of the header and the rows have the header's shape.
    pub(super) fn consistency(&self) -> usize {
        let table = &self.records[self.header..];
        let fitting = table.iter().filter(|row| row.fits(self.header()));
        fitting.count() * 1000 / table.len()
    }

    /// Whether it fits as well as `rival`, whose delimiter it finds only within the header's quotes.
    pub(super) fn encloses(&self, rival: &Self) -> bool {
        let (header, delimiter) = (self.header(), rival.dialect.delimiter);
        delimiter != self.dialect.delimiter
            && header.sound
            && header.start.offset == rival.header().start.offset
            && !header.bare.as_bytes().contains(&delimiter)
            && self.consistency() >= rival.consistency()
    }

    /// Whether spaces follow the delimiters of the header and of every row.
    pub(super) fn is_spaced(&self) -> bool {
        self.header().is_prose() && self.rows().iter().all(|row| row.padded)
    }

    /// The number of fields that every row has, if they agree.
    pub(super) fn row_width(&self) -> Option<usize> {
        let width = self.rows().first()?.width();
        self.rows()
            .iter()
            .all(|row| row.width() == width)
            .then_some(width)
    }
}

fn outlines(records: &[Sampled]) -> Vec<RowOutline> {
    let outline = |record: &Sampled| RowOutline {
        cells: Vec::from_iter(
            record.cells[..record.used()]
                .iter()
                .map(|cell| CellKind::of(cell)),
        ),
        after_blank: record.after_blank,
    };
    records.iter().map(outline).collect()
}

/// Which record is the header, if it is not the first.
fn find_header(records: &[Sampled], dialect: Dialect) -> Option<usize> {
    // Only the first record that is more than a title can be the header.
    let mut candidates = 1..records.len().min(MOST_TITLES + 1);
    candidates
        .find(|&at| is_titled(records, at, dialect))
        .or_else(|| {
            records.iter().skip(1).find(|record| record.after_blank)?;
            let fits = |row: usize, header: usize| records[row].fits(&records[header]);
            let header = header::header_after_preamble(&outlines(records), fits);
            header.filter(|&at| {
                records[..at].iter().all(|record| record.sound) && !records[at].is_prose()
            })
        })
}

/// Whether record `at` is a header with nothing but titles above it.
///
/// Shape alone never decides, because the header of one column, or one with names missing, has
/// the shape of a title. Taking a title for the header ends in an error or a warning, but the
/// opposite mistake loses a row.
fn is_titled(records: &[Sampled], at: usize, dialect: Dialect) -> bool {
    let (titles, header, rows) = (&records[..at], &records[at], &records[at + 1..]);
    let fitting = || rows.iter().filter(|row| row.fits(header));
    // A title with a stray quote may have swallowed the real header.
    let shaped = header.filled().count() > 1
        && titles.iter().all(|title| title.could_title(header))
        && titles
            .iter()
            .all(|title| title.sound || !title.cells[0].contains(['\n', '\r']))
        && fitting().count() * 2 >= rows.len();
    if !shaped || header.filled().next().is_some_and(is_figure) {
        return false;
    }
    let phrase = titles.iter().any(Sampled::is_phrase);
    if titles.iter().all(Sampled::is_comment) && phrase && !rows.is_empty() {
        return true;
    }
    let set_apart = header.after_blank && !header.is_prose() && (phrase || !rows.is_empty());
    if header.filled().any(is_figure) {
        // Years and the like name columns, but a first row looks just the same.
        let years =
            |cell: &str| cell.len() == 4 && ["19", "20"].iter().any(|c| cell.starts_with(c));
        let mut figures = header.filled().filter(|cell| is_figure(cell));
        let mostly_names = figures.clone().count() * 2 < header.used() && header.used() > 3;
        return set_apart && phrase && (mostly_names || figures.all(years));
    }
    let names_figures = (0..header.used()).any(|column| {
        let cells = fitting().map(|row| &row.cells[column]);
        let mut cells = cells.filter(|cell| !cell.is_empty()).peekable();
        !header.cells[column].is_empty()
            && cells.peek().is_some()
            && cells.all(|cell| is_figure(cell))
    });
    // A file of one column has its commas and tabs in quotes, but not its semicolons and pipes.
    let wide = header.filled().count() > 2
        && matches!(dialect.delimiter, b',' | b'\t')
        && !header.is_prose()
        && titles.iter().all(|title| title.width() == 1)
        && !rows.is_empty();
    set_apart || names_figures && (phrase || at == 1) || wide && phrase
}
