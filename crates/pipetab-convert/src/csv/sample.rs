//! The first records of a file as one dialect reads them, and which of them is the header.

use std::io;

use pipetab_core::{Diagnostic, limits};

use super::block::{LineStart, RecordBlocks};
use super::region::Region;
use super::split::{Field, Record, RecordSplitter};
use super::syntax::Dialect;
use crate::infer::CellKind;
use crate::infer::header::{self, RowOutline, SAMPLED_ROWS};
use crate::infer::titles::{self, CellShape, Division, RowShape};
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
    /// Like `spaced`, but a quoted field needs no space, since most readers would then not see its
    /// quotes.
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

    fn is_prose(&self) -> bool {
        self.spaced && self.used() > 1
    }

    fn shape(&self) -> RowShape {
        let first = &self.cells[0];
        let cells = self
            .cells
            .iter()
            .enumerate()
            .filter(|(_, it)| !it.is_empty());
        RowShape {
            cells: cells.map(|(at, cell)| (at, shape_of(cell))).collect(),
            is_undivided: self.width() == 1,
            after_blank: self.after_blank,
            is_phrase: self.is_prose() || self.cells.iter().any(|cell| cell.contains(' ')),
            is_sentence: self.is_prose(),
            is_label: first.ends_with(':'),
            is_comment: first.starts_with("# ") || first.starts_with('#') && self.used() == 1,
            is_merged: false,
            is_overrun: !self.sound && first.contains(['\n', '\r']),
        }
    }

    fn fits(&self, header: &Self) -> bool {
        self.sound && self.width() >= header.used() && self.used() <= header.width()
    }
}

fn shape_of(cell: &str) -> CellShape {
    let digits = cell.trim_start_matches(['-', '+', '.', '$', '€', '£']);
    match cell.as_bytes() {
        [b'1', b'9', _, _] | [b'2', b'0', _, _] => CellShape::Period,
        _ if digits.starts_with(|c: char| c.is_ascii_digit()) => CellShape::Figure,
        _ => CellShape::Name,
    }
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
    /// Samples the records from `start` on. Returns `None` if they are all blank.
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
            let mut splitter = RecordSplitter::new(&block);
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

    /// The share, per thousand, of the sampled records that have the header's shape.
    pub(super) fn consistency(&self) -> usize {
        let table = &self.records[self.header..];
        let fitting = table.iter().filter(|row| row.fits(self.header()));
        fitting.count() * 1000 / table.len()
    }

    /// Whether this dialect fits at least as well as `rival`, and finds the rival's delimiter in
    /// the header only inside quotes.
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
    let division = match dialect.delimiter {
        b',' | b'\t' => Division::Likely,
        _ => Division::Doubtful,
    };
    let fits = |row: usize, header: usize| records[row].fits(&records[header]);
    let shapes = Vec::from_iter(records.iter().map(Sampled::shape));
    titles::header_after_titles(&shapes, division, fits).or_else(|| {
        records.iter().skip(1).find(|record| record.after_blank)?;
        let header = titles::header_after_preamble(&outlines(records), fits);
        header.filter(|&at| {
            records[..at].iter().all(|record| record.sound) && !records[at].is_prose()
        })
    })
}
