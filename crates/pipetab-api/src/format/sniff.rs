//! Detects a file's format from the start of its content.

use pipetab_core::plumbing::markdown;

use super::{Format, NativeFormat};

/// How many bytes at the start of a file are examined.
pub(crate) const BYTES: usize = 64 * 1024;

/// Guesses the format of a file from its first bytes.
pub(crate) fn readable(start: &[u8]) -> Option<Format> {
    foreign(start).or_else(|| native(start).map(Format::from))
}

/// Like [`readable`], but considers only DWD, DTL and TDAT.
pub(crate) fn native(start: &[u8]) -> Option<NativeFormat> {
    let text = &text(start);
    let blank = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    let blank = blank.trim_ascii().is_empty();
    let marked_wide = matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    if is_dtl(text) {
        Some(NativeFormat::Dtl)
    } else if let Some(format) = fenced_format(text) {
        Some(format)
    } else if dwd::plumbing::sniff(text) {
        Some(NativeFormat::Dwd)
    } else {
        (is_tdat(text) || blank || marked_wide).then_some(NativeFormat::Tdat)
    }
}

/// Like [`readable`], but considers only the formats other than DWD, DTL and TDAT.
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

/// Whether the start of a JSON text has keys such as `if age` and `then fee`, which make it a sheet
/// rather than a rule.
pub(crate) fn names_sheet(start: &[u8]) -> bool {
    let text = text(start).to_ascii_lowercase();
    let has = |word: &str| {
        [' ', '_']
            .iter()
            .any(|it| text.contains(&format!("\"{word}{it}")))
    };
    has("if") && has("then")
}

/// Also accepts comments and code fences. JSON allows neither, but its reader explains that best.
fn is_json(text: &str) -> bool {
    let starts = ["{", "[", "//", "/*", "```json"];
    starts
        .iter()
        .any(|start| text.trim_start().starts_with(start))
}

/// Whether most of the first lines contain the same delimiter. Not all have to, since there may be
/// titles above the header.
fn is_delimited(text: &str) -> bool {
    let first: Vec<_> = lines(text).take(20).collect();
    let is_common =
        |delimiter| first.iter().filter(|line| line.contains(delimiter)).count() * 2 > first.len();
    [',', ';', '\t', '|'].into_iter().any(is_common)
}

fn text(start: &[u8]) -> String {
    // Dropping zero bytes makes UTF-16 recognisable. The format's reader then reports the encoding.
    let narrow: Vec<u8> = start.iter().copied().filter(|&byte| byte != 0).collect();
    let text = String::from_utf8_lossy(&narrow);
    let text = text.trim_start_matches(['\u{feff}', char::REPLACEMENT_CHARACTER]);
    pasted_file(text).unwrap_or(text).to_owned()
}

/// For text pasted from a chat, returns what follows the introduction and the code fence, if that
/// is DWD, DTL or TDAT.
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

/// The format of the first code block that plainly starts as DTL or DWD, whatever stands before it.
fn fenced_format(text: &str) -> Option<NativeFormat> {
    let pairs = lines(text).zip(lines(text).skip(1));
    let mut starts = pairs.filter(|(fence, _)| markdown::is_fence(fence));
    starts.find_map(|(_, first)| {
        if first.starts_with("@dtlv") {
            return Some(NativeFormat::Dtl);
        }
        first.starts_with("|rule_id|").then_some(NativeFormat::Dwd)
    })
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.split(['\n', '\r']).map(str::trim);
    lines.filter(|line| !line.is_empty())
}

/// Whether the first line that is no comment or conflict marker is a file header or
/// `NAME|field:type,…|count…`.
fn is_dtl(text: &str) -> bool {
    let is_skipped = |line: &str| line.starts_with('#') || line.starts_with("<<<<<<< ");
    let Some(first) = lines(text).find(|line| !is_skipped(line)) else {
        return false;
    };
    let first = first.trim_start_matches(['|', ' ']);
    let fields: Vec<_> = first.splitn(4, '|').map(str::trim).collect();
    match fields[..] {
        _ if first.starts_with("@dtlv") || first.starts_with("dtlv1.0^") => true,
        [name, schema, count, ..] => {
            !name.is_empty() && schema.contains(':') && count.parse::<u64>().is_ok()
        }
        _ => false,
    }
}

/// Whether the text has a TDAT header: a line that starts with a pipe, and either has a type or
/// directly follows the first line. A header is required because any text without pipes is valid
/// TDAT, as a list of empty tables.
fn is_tdat(text: &str) -> bool {
    let mut numbered = lines(text).enumerate();
    let header = numbered.find(|(_, line)| line.starts_with('|'));
    header.is_some_and(|(at, line)| at == 1 || line.contains(':'))
}
