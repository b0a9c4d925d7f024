//! The canonical layout: columns aligned by display width, and a blank line between tables.
//!
//! Both passes take a file that has been checked, and hold only a few blocks of it.

use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::ops::Range;

use pipetab_core::plumbing::{Appender, Part, RowGrammar, Scanned, ordered};
use pipetab_core::{Schema, limits};
use unicode_width::UnicodeWidthStr;

use crate::read::{Header, each_row, scanner};
use crate::syntax::TdatType;

/// The greatest width to which a column is padded. A wider cell overflows its column, so that the
/// other rows need not be padded to match it.
const WIDEST: u8 = 120;

/// The width of each column of each table, in file order. A table's last column is never padded,
/// and so has none. The default pads nothing.
#[derive(Debug, Clone, Default)]
pub struct ColumnWidths(Vec<u8>);

impl ColumnWidths {
    /// Finds the widest cell of each column.
    pub fn measure(input: impl Read + Send, threads: NonZeroUsize) -> io::Result<Self> {
        let (mut scanner, mut all) = (scanner(input), Vec::<u8>::new());
        let measure = |scanned: Scanned<Header>| {
            let parts = scanned.parts.iter();
            Vec::from_iter(
                parts.map(|part| (matches!(part, Part::Table(..)), widths_in(&scanned, part))),
            )
        };
        ordered(
            threads,
            || scanner.next_unchecked(),
            measure,
            |parts| {
                for (is_table, widths) in parts {
                    let start = all.len() - if is_table { 0 } else { widths.len() };
                    all.resize(start + widths.len(), 0);
                    all[start..]
                        .iter_mut()
                        .zip(widths)
                        .for_each(|(own, it)| *own = it.max(*own));
                }
                Ok(())
            },
        )?;
        Ok(Self(all))
    }
}

fn padded_columns(header: &Header) -> usize {
    header.schema().columns().len().saturating_sub(1)
}

fn widths_in(scanned: &Scanned<Header>, part: &Part<Header>) -> Vec<u8> {
    let (Part::Table(header, _) | Part::Rows(header, _)) = part;
    let mut widths = vec![0; padded_columns(header)];
    each_line(scanned, part, |text, cells| {
        for (width, cell) in widths.iter_mut().zip(cells) {
            // No text is wider than it has bytes.
            if cell.len() > usize::from(*width)
                && let Ok(own @ ..=WIDEST) = u8::try_from(width_of(&text[cell.clone()]))
            {
                *width = own.max(*width);
            }
        }
    });
    widths
}

#[inline(always)]
fn width_of(cell: &str) -> usize {
    if cell.is_ascii() {
        cell.len()
    } else {
        cell.width()
    }
}

/// Shows `visit` the header or the rows of a part, each as a text and the cells in it.
#[inline(always)]
fn each_line(
    scanned: &Scanned<Header>,
    part: &Part<Header>,
    mut visit: impl FnMut(&str, &[Range<usize>]),
) {
    match part {
        Part::Table(header, _) => {
            let (text, cells) = header_cells(header.schema());
            visit(&text, &cells);
        }
        Part::Rows(header, run) => {
            each_row(&scanned.block, run, header.schema().columns().len(), visit)
        }
    }
}

fn header_cells(schema: &Schema) -> (String, Vec<Range<usize>>) {
    let (mut text, mut cells) = (String::new(), Vec::new());
    for column in schema.columns() {
        let start = text.len();
        text.extend([column.name(), ":"]);
        text.extend(TdatType::from_model(column.ty()).map(TdatType::letter));
        cells.push(start..text.len());
    }
    (text, cells)
}

/// Writes the file in the canonical layout, with its columns padded to `widths`.
pub fn write_layout(
    input: impl Read + Send,
    widths: &ColumnWidths,
    threads: NonZeroUsize,
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    let (mut scanner, mut current, mut is_first) = (scanner(input), 0..0, true);
    let next_block = || {
        let block = scanner.next_unchecked()?;
        Ok(block.map(|(scanned, bytes)| {
            let of_parts = scanned.parts.iter().map(|part| {
                if let Part::Table(header, _) = part {
                    current = current.end..current.end + padded_columns(header);
                }
                widths.0.get(current.clone()).unwrap_or_default()
            });
            ((Vec::from_iter(of_parts), scanned), bytes)
        }))
    };
    let lay_out = |(widths, scanned): (Vec<&[u8]>, Scanned<Header>)| {
        let mut text = Appender::with_capacity(2 * scanned.block.text().len());
        for (part, widths) in scanned.parts.iter().zip(widths) {
            if let Part::Table(header, _) = part {
                text.bytes(format!("\n{}\n", header.schema().name()).as_bytes());
            }
            each_line(&scanned, part, |line, cells| {
                write_line(line, cells, widths, &mut text)
            });
        }
        text.into_bytes()
    };
    ordered(threads, next_block, lay_out, |text| {
        // The first table has no blank line before it.
        let skipped = usize::from(!text.is_empty() && std::mem::take(&mut is_first));
        out.write_all(&text[skipped..])
    })
}

/// Appends a line. The padding is left out if it would take the line past the length limit.
fn write_line(text: &str, cells: &[Range<usize>], widths: &[u8], out: &mut Appender) {
    const SPACES: [u8; 128] = [b' '; 128];
    let start = out.len();
    for (index, cell) in cells.iter().enumerate() {
        out.byte(b'|');
        out.at_most::<64>(&text.as_bytes()[cell.start..], cell.len());
        if let Some(&width) = widths.get(index) {
            let own = width_of(&text[cell.clone()]);
            out.start_of(&SPACES, usize::from(width).saturating_sub(own) + 1);
        }
    }
    if out.len() - start > limits::LINE_BYTES && !widths.is_empty() {
        out.truncate(start);
        return write_line(text, cells, &[], out);
    }
    if !cells.is_empty() {
        out.byte(b'\n');
    }
}
