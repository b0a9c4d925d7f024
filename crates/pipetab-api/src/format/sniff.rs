//! Telling the format from the start of the content.

use pipetab_core::plumbing::markdown;

use super::{Format, NativeFormat};

/// How much of the start is looked at.
pub(crate) const BYTES: usize = 64 * 1024;

/// The format that a file starting with these bytes is plausibly meant to have.
pub(crate) fn readable(start: &[u8]) -> Option<Format> {
    foreign(start).or_else(|| native(start).map(Format::from))
}

/// The same, of the native formats alone.
pub(crate) fn native(start: &[u8]) -> Option<NativeFormat> {
    let text = &text(start);
    let blank = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    let blank = blank.trim_ascii().is_empty();
    let marked_wide = matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    if is_dtl(text) {
        Some(NativeFormat::Dtl)
    } else if dwd::plumbing::sniff(text) {
        Some(NativeFormat::Dwd)
    } else {
        (is_tdat(text) || blank || marked_wide).then_some(NativeFormat::Tdat)
    }
}

/// The format of another program that a file starting with these bytes plausibly has.
fn foreign(start: &[u8]) -> Option<Format> {
    let text = &text(start);
    match start {
        [b'P', b'A', b'R', b'1', ..0x20, ..] => Some(Format::Parquet),
        // The reader tells xlsx, xls, xlsb, ods and encrypted workbooks apart.
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => Some(Format::Xlsx),
        _ if is_dmn(text) => Some(Format::Dmn),
        _ if is_dtl(text) && !is_json(text) || is_tdat(text) || dwd::plumbing::sniff(text) => None,
        _ if is_json(text) => Some(Format::Json),
        _ => is_delimited(text).then_some(Format::Csv),
    }
}

fn is_dmn(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains("definitions") && text.contains("/DMN/")
}

/// Whether JSON that is no rule has the headings of a sheet among its first names.
pub(crate) fn names_sheet(start: &[u8]) -> bool {
    let text = text(start).to_ascii_lowercase();
    let has = |word: &str| {
        [' ', '_']
            .iter()
            .any(|it| text.contains(&format!("\"{word}{it}")))
    };
    has("if") && has("then")
}

/// JSON has no comments or code fences, but its reader is the one to say so.
fn is_json(text: &str) -> bool {
    let starts = ["{", "[", "//", "/*", "```json"];
    starts
        .iter()
        .any(|start| text.trim_start().starts_with(start))
}

/// Most of the first lines have the same delimiter. Titles may stand above the header.
fn is_delimited(text: &str) -> bool {
    let first: Vec<_> = lines(text).take(20).collect();
    let is_common =
        |delimiter| first.iter().filter(|line| line.contains(delimiter)).count() * 2 > first.len();
    [',', ';', '\t', '|'].into_iter().any(is_common)
}

fn text(start: &[u8]) -> String {
    // Without its zeros UTF-16 shows its format, whose reader will then name the encoding.
    let narrow: Vec<u8> = start.iter().copied().filter(|&byte| byte != 0).collect();
    let text = String::from_utf8_lossy(&narrow);
    let text = text.trim_start_matches(['\u{feff}', char::REPLACEMENT_CHARACTER]);
    pasted_file(text).unwrap_or(text).to_owned()
}

/// What follows the prose and the code fence of an answer from a chat, if that is in a native format.
fn pasted_file(text: &str) -> Option<&str> {
    let is_before = |line: &&str| markdown::is_prose(line) && !line.starts_with(['@', '{', '[']);
    let mut before = text.split_inclusive('\n').take_while(is_before);
    let mut length = 0;
    let is_fenced = before.any(|line| {
        length += line.len();
        markdown::is_fence(line)
    });
    let file = &text[length..];
    let is_native = match is_fenced {
        true => is_dtl(file) || dwd::plumbing::sniff(file) || is_tdat(file),
        false => file.starts_with("@dtlv") || file.starts_with("|rule_id|"),
    };
    is_native.then_some(file)
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.split(['\n', '\r']).map(str::trim);
    lines.filter(|line| !line.is_empty())
}

/// The first line that is no comment is a file header, or `NAME|field:type,…|count…`.
fn is_dtl(text: &str) -> bool {
    let Some(first) = lines(text).find(|line| !line.starts_with('#')) else {
        return false;
    };
    let first = first.trim_start_matches(['|', ' ']);
    let fields: Vec<_> = first.splitn(4, '|').map(str::trim).collect();
    match fields[..] {
        _ if first.starts_with("@dtlv") => true,
        [name, schema, count, ..] => {
            !name.is_empty() && schema.contains(':') && count.parse::<u64>().is_ok()
        }
        _ => false,
    }
}

/// Any text without pipes would pass for the names of empty tables, so a header is the evidence:
/// a line that starts with a pipe, and has a type or comes straight after the first name.
fn is_tdat(text: &str) -> bool {
    let mut numbered = lines(text).enumerate();
    let header = numbered.find(|(_, line)| line.starts_with('|'));
    header.is_some_and(|(at, line)| at == 1 || line.contains(':'))
}
