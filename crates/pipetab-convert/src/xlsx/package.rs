//! What is checked of the zip archive before any of its XML is parsed.

use std::fmt::Display;
use std::io::{self, BufReader, Read};

use pipetab_core::plumbing::option;
use pipetab_core::{Diagnostic, message};
use zip::ZipArchive;

use super::codes;
use crate::input::seekable::Seekable;

const MOST_BYTES: u64 = 1 << 30;
const MOST_RATIO: u64 = 200;
/// Up to this size, any ratio is harmless.
const SMALL_BYTES: u64 = 32 << 20;

const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";

/// The first bytes of the file, by which [`check`] tells its kind.
pub(super) fn signature(input: &Seekable) -> io::Result<Vec<u8>> {
    let mut signature = Vec::new();
    let length = COMPOUND_FILE.len() as u64;
    input.reader().take(length).read_to_end(&mut signature)?;
    Ok(signature)
}

/// Unpacks every part to nowhere. That finds its true size, whatever it declares, and tests its
/// checksum, which a parser that stops at the last cell never would.
pub(super) fn check(input: &Seekable, signature: &[u8]) -> Result<(), Diagnostic> {
    if signature == COMPOUND_FILE {
        return Err(compound_file(input));
    }
    if !signature.starts_with(b"PK") {
        let message = match signature {
            [] => "the file is empty, so it is not an xlsx workbook",
            _ => "the file is not a zip archive, so it is not an xlsx workbook",
        };
        let mistake = Diagnostic::new(codes::NOT_A_WORKBOOK, message);
        return Err(mistake.with_help(message![
            "if it is text, name its format, as in ",
            option("from").with_value("csv")
        ]));
    }
    let mut archive = ZipArchive::new(BufReader::new(input.reader())).map_err(damaged)?;
    let has = |part| archive.index_for_name(part).is_some();
    if has("xl/workbook.bin") {
        return Err(other_format("a binary .xlsb workbook"));
    } else if has("mimetype") && has("content.xml") {
        return Err(other_format("an OpenDocument file"));
    } else if has("word/document.xml") || has("ppt/presentation.xml") {
        return Err(other_format("a Word or PowerPoint file"));
    }

    let limit = (input.len().saturating_mul(MOST_RATIO)).clamp(SMALL_BYTES, MOST_BYTES);
    let mut left = limit;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = match part.size() {
            declared if declared > left => declared,
            _ => io::copy(&mut part.take(left + 1), &mut io::sink()).map_err(damaged)?,
        };
        left = left.checked_sub(size).ok_or_else(|| too_large(limit))?;
    }
    Ok(())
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

/// Both the old format and encrypted workbooks are compound files.
fn compound_file(input: &Seekable) -> Diagnostic {
    use calamine::{Reader, Xlsx, XlsxError};
    match Xlsx::new(BufReader::new(input.reader())) {
        Err(XlsxError::Password) => Diagnostic::new(codes::ENCRYPTED, "the workbook is encrypted")
            .with_help("open it with its password, and save a copy that has none"),
        _ => other_format("in the old .xls format of Excel 97-2003"),
    }
}

fn other_format(what: &str) -> Diagnostic {
    let message = format!("the file is {what}, not an xlsx workbook");
    Diagnostic::new(codes::NOT_A_WORKBOOK, message)
        .with_help("save its tables as \"Excel Workbook (.xlsx)\" or as CSV")
}

pub(super) fn damaged(reason: impl Display) -> Diagnostic {
    // The parsers quote the file, at any length.
    let reason: String = reason.to_string().chars().take(200).collect();
    Diagnostic::new(codes::DAMAGED, format!("the workbook is damaged: {reason}"))
        .with_help("fetch it again, or let a spreadsheet repair it and save it anew")
}

/// Runs a step in which another crate parses the file, and takes a panic there for damage.
pub(super) fn catch_panic<T>(
    step: impl FnOnce() -> Result<T, Diagnostic>,
) -> Result<T, Diagnostic> {
    crate::input::catch_panic::catch_panic(step)
        .unwrap_or_else(|| Err(damaged("a part of it cannot be parsed")))
}
