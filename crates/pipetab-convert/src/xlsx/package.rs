//! Checks the zip archive before any of its XML is parsed.

use std::fmt::Display;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};

use memchr::memmem;
use pipetab_core::plumbing::{Spool, option};
use pipetab_core::{Diagnostic, message};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

use super::codes;
use crate::input::seekable::{Seekable, SeekableReader};

pub(super) type Archive = ZipArchive<BufReader<SeekableReader>>;

const MOST_BYTES: u64 = 1 << 30;
const MOST_RATIO: u64 = 200;
/// Up to this size, any ratio is harmless.
const SMALL_BYTES: u64 = 32 << 20;

/// The signature of xls files and of encrypted workbooks.
pub(super) const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// The first bytes of the file, which tell a zip archive from a compound file.
pub(super) fn signature(input: &Seekable) -> io::Result<Vec<u8>> {
    let mut signature = Vec::new();
    let length = COMPOUND_FILE.len() as u64;
    input.reader().take(length).read_to_end(&mut signature)?;
    Ok(signature)
}

pub(super) fn open(input: &Seekable, signature: &[u8]) -> Result<Archive, Diagnostic> {
    if !signature.starts_with(b"PK") {
        let message = match signature {
            [] => "the file is empty, so it is not a workbook",
            _ => "the file is not a zip archive, so it is not a workbook",
        };
        let mistake = Diagnostic::new(codes::NOT_A_WORKBOOK, message);
        return Err(mistake.with_help(message![
            "if it is text, name its format, as in ",
            option("from").with_value("csv")
        ]));
    }
    let archive = ZipArchive::new(BufReader::new(input.reader())).map_err(damaged)?;
    let has = |part| archive.index_for_name(part).is_some();
    if has("word/document.xml") || has("ppt/presentation.xml") {
        return Err(other_format("a Word or PowerPoint file"));
    }
    Ok(archive)
}

/// Unpacks every part and discards the bytes. This finds the part's true size, whatever it
/// declares, and tests its checksum, which a parser that stops at the last cell would not. Returns
/// whether any part may have a formula.
pub(super) fn check(input: &Seekable, archive: &mut Archive) -> Result<bool, Diagnostic> {
    let mut formulas = FormulaSearch::default();
    let limit = most_unpacked(input.len());
    let mut left = limit;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = match part.size() {
            declared if declared > left => declared,
            _ => io::copy(&mut part.take(left + 1), &mut formulas).map_err(damaged)?,
        };
        left = left.checked_sub(size).ok_or_else(|| too_large(limit))?;
    }
    Ok(formulas.found)
}

/// How large the parts of a workbook of `bytes` may be together.
fn most_unpacked(bytes: u64) -> u64 {
    bytes
        .saturating_mul(MOST_RATIO)
        .clamp(SMALL_BYTES, MOST_BYTES)
}

/// A workbook that was just written, in a form that [`check`] accepts.
///
/// Text that repeats can pack better than the ratio that is allowed. The parts are then packed
/// less tightly, or not at all.
pub(super) fn within_limits(workbook: Vec<u8>) -> io::Result<Vec<u8>> {
    let mut archive = ZipArchive::new(io::Cursor::new(&workbook))?;
    let mut unpacked = 0;
    for index in 0..archive.len() {
        unpacked += archive.by_index_raw(index)?.size();
    }
    if unpacked > MOST_BYTES {
        return Err(io::Error::other(
            "the workbook would unpack to more than the limit of 1 GiB; write CSV or Parquet",
        ));
    }
    let is_readable = |bytes: &[u8]| unpacked <= most_unpacked(bytes.len() as u64);
    if is_readable(&workbook) {
        return Ok(workbook);
    }
    let options = SimpleFileOptions::default().last_modified_time(DateTime::default());
    let mut repacked = repack(&mut archive, options.compression_level(Some(1)))?;
    if !is_readable(&repacked) {
        repacked = repack(
            &mut archive,
            options.compression_method(CompressionMethod::Stored),
        )?;
    }
    Ok(repacked)
}

fn repack(
    archive: &mut ZipArchive<impl Read + Seek>,
    options: SimpleFileOptions,
) -> io::Result<Vec<u8>> {
    let mut out = ZipWriter::new(io::Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        out.start_file(part.name()?, options)?;
        io::copy(&mut part, &mut out)?;
    }
    Ok(out.finish()?.into_inner())
}

/// Looks for the XML tag `f`. A workbook without it needs no second pass for formulas.
#[derive(Default)]
struct FormulaSearch {
    window: Vec<u8>,
    found: bool,
}

impl Write for FormulaSearch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const ENDS: [&[u8]; 2] = [b"</f>", b":f>"];
        if !self.found {
            self.window.drain(..self.window.len().saturating_sub(3));
            self.window.extend(bytes);
            self.found = ENDS
                .iter()
                .any(|end| memmem::find(&self.window, end).is_some());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Returns `input`, or a copy in which each part's header has the time from the archive's
/// directory. Some writers read the clock twice, and calamine treats any difference as tampering.
pub(super) fn with_agreeing_times(input: &Seekable, archive: &mut Archive) -> io::Result<Seekable> {
    const IN_HEADER: u64 = 10;
    const IN_DIRECTORY: u64 = 12;
    let mut reader = input.reader();
    let mut time_at = |offset| {
        let mut time = [0; 4];
        reader.seek(SeekFrom::Start(offset))?;
        reader.read_exact(&mut time).map(|()| time)
    };
    let mut changes = Vec::new();
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index)?;
        let (at, time) = (
            part.header_start() + IN_HEADER,
            time_at(part.central_header_start() + IN_DIRECTORY)?,
        );
        if time_at(at)? != time {
            changes.push((at, time));
        }
    }
    if changes.is_empty() {
        return Ok(input.clone());
    }
    changes.sort_unstable();
    let (mut copy, mut reader) = (Spool::default(), input.reader());
    for (at, time) in changes {
        io::copy(
            &mut reader.by_ref().take(at.saturating_sub(copy.len())),
            &mut copy,
        )?;
        reader.seek_relative(time.len() as i64)?;
        copy.append(&time)?;
    }
    io::copy(&mut reader, &mut copy)?;
    Ok(copy.into())
}

fn too_large(limit: u64) -> Diagnostic {
    let limit = match limit {
        MOST_BYTES => "1 GiB",
        _ => "200 times its size",
    };
    let message = format!("the workbook unpacks to more than the limit of {limit}");
    Diagnostic::new(codes::TOO_LARGE, message)
        .with_help("save its sheets as CSV, which has no limit")
}

pub(super) fn encrypted() -> Diagnostic {
    Diagnostic::new(codes::ENCRYPTED, "the workbook is encrypted")
        .with_help("open it with its password, and save a copy that has none")
}

pub(super) fn other_format(what: &str) -> Diagnostic {
    let message = format!("the file is {what}, not a workbook");
    Diagnostic::new(codes::NOT_A_WORKBOOK, message)
        .with_help("save its tables as \"Excel Workbook (.xlsx)\" or as CSV")
}

pub(super) fn damaged(reason: impl Display) -> Diagnostic {
    // The parsers quote the file, at any length.
    let reason: String = reason.to_string().chars().take(200).collect();
    Diagnostic::new(codes::DAMAGED, format!("the workbook is damaged: {reason}"))
        .with_help("fetch it again, or let a spreadsheet repair it and save it anew")
}

/// Runs a step in which another crate parses the file, and reports a panic there as a damaged file.
pub(super) fn catch_panic<T>(
    step: impl FnOnce() -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    crate::input::catch_panic::catch_panic(step)
        .unwrap_or_else(|| Err(damaged("a part of it cannot be parsed")))
}
