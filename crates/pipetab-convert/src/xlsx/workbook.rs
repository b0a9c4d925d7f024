//! Opens an xlsx, xls, xlsb or ods workbook, and detects which from its content.

use std::collections::HashSet;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use calamine::{Ods, OdsError, Reader, Sheets, Xls, XlsError, XlsOptions, Xlsb, Xlsx, XlsxError};
use pipetab_core::Diagnostic;
use pipetab_core::plumbing::quote;

use super::package::{self, COMPOUND_FILE, damaged, encrypted, other_format};
use super::parts::{self, Extras};
use super::{MOST_SHEETS, codes};
use crate::input::seekable::{Seekable, SeekableReader};

/// calamine holds all sheets of xls and ods at once, with their empty cells.
const MOST_HELD_CELLS: usize = 20_000_000;

pub(super) struct Workbook {
    pub(super) sheets: Sheets<CountingReader>,
    pub(super) extras: Extras,
    pub(super) budget: ReadBudget,
}

impl Workbook {
    /// Opens `input`, whose first bytes are `signature`.
    pub(super) fn open(input: &Seekable, signature: &[u8]) -> Result<Self, Diagnostic> {
        let workbook = match signature {
            COMPOUND_FILE => Self::compound(input),
            _ => Self::zipped(input, signature),
        }?;
        let sheets = workbook.sheets.sheets_metadata();
        if sheets.len() > MOST_SHEETS {
            let message = format!(
                "the workbook has {} sheets, past the limit of 10,000",
                sheets.len()
            );
            return Err(
                Diagnostic::new(codes::TOO_LARGE, message).with_help("split it into several")
            );
        }
        // Sheets are found by name, so the first of two would be read in place of the second.
        let mut seen = HashSet::new();
        let mut names = sheets.iter().map(|sheet| parts::unescape_name(&sheet.name));
        match names.find(|name| !seen.insert(name.clone())) {
            Some(twin) => Err(damaged(format!("two sheets are called {}", quote(&twin)))),
            None => Ok(workbook),
        }
    }

    fn compound(input: &Seekable) -> Result<Self, Diagnostic> {
        if let Err(XlsxError::Password) = Xlsx::new(BufReader::new(input.reader())) {
            return Err(encrypted());
        }
        let ((budget, reader), mut options) = (ReadBudget::unlimited(input), XlsOptions::default());
        options.max_cells = MOST_HELD_CELLS;
        let xls = Xls::new_with_options(reader, options).map_err(|error| match error {
            XlsError::Password => encrypted(),
            // calamine does not export the type of this error.
            XlsError::Cfb(error) if error.to_string().starts_with("Stream") => {
                other_format("another kind of Office document")
            }
            XlsError::CellLimitExceeded { .. } => too_many_cells(),
            error => damaged(error),
        })?;
        let (sheets, extras) = (Sheets::Xls(xls), Extras::default());
        Ok(Self {
            sheets,
            extras,
            budget,
        })
    }

    fn zipped(input: &Seekable, signature: &[u8]) -> Result<Self, Diagnostic> {
        let mut archive = package::open(input, signature)?;
        let has_formulas = package::check(input, &mut archive)?;
        let input = package::with_agreeing_times(input, &mut archive).map_err(damaged)?;
        let (budget, reader) = ReadBudget::new(&input);
        let has = |part| archive.index_for_name(part).is_some();
        let (sheets, extras) = if has("xl/workbook.bin") {
            (
                Sheets::Xlsb(Xlsb::new(reader).map_err(damaged)?),
                Extras::default(),
            )
        } else if has("mimetype") && has("content.xml") {
            let extras = parts::of_ods(&mut archive);
            if extras.cells > MOST_HELD_CELLS as u64 {
                return Err(too_many_cells());
            }
            let ods = Ods::new(reader).map_err(|error| match error {
                OdsError::Password => encrypted(),
                OdsError::InvalidMime(_) | OdsError::Io(_) => {
                    other_format("an OpenDocument text, drawing or presentation")
                }
                error => damaged(error),
            })?;
            (Sheets::Ods(ods), extras)
        } else {
            let mut extras = parts::of_xlsx(&mut archive);
            extras.needs_calculation &= has_formulas;
            (Sheets::Xlsx(Xlsx::new(reader).map_err(damaged)?), extras)
        };
        Ok(Self {
            sheets,
            extras,
            budget,
        })
    }
}

fn too_many_cells() -> Diagnostic {
    let message = "the workbook has more cells than the limit of 20 million for xls and ods";
    Diagnostic::new(codes::TOO_LARGE, message).with_help("save it as xlsx, or its sheets as CSV")
}

/// A sheet's part is read three times at most: for values, for formulas and for merged ranges.
/// The rest is a margin.
const MOST_PASSES: u64 = 5;
/// An allowance for finding the archive's directory.
const SPARE_BYTES: u64 = 64 * 1024;

/// Counts how much of a workbook has been read, since calamine does not say which part holds a
/// sheet.
pub(super) struct ReadBudget {
    read: Arc<AtomicU64>,
    most: u64,
}

impl ReadBudget {
    pub(super) fn new(input: &Seekable) -> (Self, CountingReader) {
        let budget = Self {
            read: Arc::default(),
            most: input.len() * MOST_PASSES + SPARE_BYTES,
        };
        let reader = CountingReader {
            input: BufReader::new(input.reader()),
            read: Arc::clone(&budget.read),
        };
        (budget, reader)
    }

    /// A budget without a limit, for a workbook that is parsed whole, once.
    pub(super) fn unlimited(input: &Seekable) -> (Self, CountingReader) {
        let (budget, reader) = Self::new(input);
        (
            Self {
                most: u64::MAX,
                ..budget
            },
            reader,
        )
    }

    /// Whether more was read than would be needed if each sheet had its own part.
    pub(super) fn is_overdrawn(&self) -> bool {
        self.read.load(Relaxed) > self.most
    }
}

/// The reader that a [`ReadBudget`] watches.
pub(super) struct CountingReader {
    input: BufReader<SeekableReader>,
    read: Arc<AtomicU64>,
}

impl Read for CountingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.read.fetch_add(length as u64, Relaxed);
        Ok(length)
    }
}

impl Seek for CountingReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.input.stream_position()
    }
}
