//! Telling the format from the start of the content.

use super::Format;

/// How much of the start is looked at.
pub(super) const BYTES: usize = 64 * 1024;

/// The format that a file starting with these bytes is plausibly meant to have.
pub(super) fn format(start: &[u8]) -> Option<Format> {
    // Without its zeros UTF-16 shows its format, whose reader will then name the encoding.
    let narrow: Vec<u8> = start.iter().copied().filter(|&byte| byte != 0).collect();
    let text = String::from_utf8_lossy(&narrow);
    let text = text.trim_start_matches(['\u{feff}', char::REPLACEMENT_CHARACTER]);
    let blank = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
    let blank = blank.trim_ascii().is_empty();
    let marked_wide = matches!(start, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    if is_dtl(text) {
        Some(Format::Dtl)
    } else if dwd::plumbing::sniff(text) {
        Some(Format::Dwd)
    } else {
        (is_tdat(text) || blank || marked_wide).then_some(Format::Tdat)
    }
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
