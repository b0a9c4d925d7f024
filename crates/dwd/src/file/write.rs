//! Records as lines. Each function refuses what the grammar lacks or the reader would read
//! differently, and gives the reason.

use pipetab_core::plumbing::{Line, quote};
use pipetab_core::{Diagnostics, limits};

use super::id::RecordKind;
use super::read::Reader;
use super::read::frame::{Frame, is_forbidden, is_key};
use super::record::{Cell, Mark, Row};

type Result<T = ()> = std::result::Result<T, String>;

/// Escapes the pipes and DEL characters in JSON, so that even a program that splits at every pipe
/// reads the same JSON.
pub(crate) fn escape_label(json: &str) -> String {
    json.replace('|', r"\u007c").replace('\x7f', r"\u007f")
}

pub(crate) fn entry(key: &str, value: &str, out: &mut String) -> Result {
    line(key, out, |out| match RecordKind::of(key) {
        RecordKind::Metadata if is_key(key) => text(value, out),
        RecordKind::Metadata => {
            Err("a key is ASCII letters, digits, `_` and `-`, joined by dots".into())
        }
        _ => Err("the key is reserved for the truth table".into()),
    })
}

pub(crate) fn table(columns: &[u32], rows: &[Row], cells: &[Cell], out: &mut String) -> Result {
    line("INDEX", out, |out| {
        text("DATA", out).map(|()| numbers(columns, out))
    })?;
    for one in rows {
        row(one, out)?;
    }
    cells.iter().try_for_each(|one| cell(one, out))
}

pub(crate) fn cell(cell: &Cell, out: &mut String) -> Result {
    line(cell.id.as_str(), out, |out| {
        mark(cell.value, out).map(|()| numbers(&[cell.column], out))
    })
}

pub(crate) fn row(row: &Row, out: &mut String) -> Result {
    line(&row.id.spelled(row.values().is_some()), out, |out| {
        if row.label.contains('|') && row.expression().is_none() {
            return Err("only a label that is JSON can hold a pipe".into());
        }
        text(&row.label, out)?;
        match row.values() {
            Some(values) => values.iter().try_for_each(|value| mark(*value, out))?,
            None => numbers(&row.columns, out),
        }
        Ok(())
    })
}

/// Refuses the text of a whole rule if the reader would. Array form can be far longer than the
/// coordinates that it was made from.
pub(crate) fn check_size(text: &str) -> Result {
    if text.len() as u64 > limits::RULE_BYTES {
        return Err("the rule would be longer than the limit of 256 MiB".into());
    }
    if text.lines().nth(limits::RULE_LINES as usize).is_some() {
        return Err("the rule would have more lines than the limit of 2 million".into());
    }
    Ok(())
}

/// A line with the fields that `rest` appends, each with the pipe that ends it.
fn line(first: &str, out: &mut String, rest: impl FnOnce(&mut String) -> Result) -> Result {
    let start = out.len();
    out.extend(["|", first, "|"]);
    let refuse = |reason: String| format!("{} cannot be written: {reason}", quote(first));
    rest(out).map_err(refuse)?;
    if out.len() - start > limits::LINE_BYTES {
        return Err(refuse("its line would pass the limit of 16 MiB".into()));
    }
    out.push('\n');
    Ok(())
}

fn text(text: &str, out: &mut String) -> Result {
    if let Some(control) = text.matches(is_forbidden).next() {
        return Err(format!("DWD cannot hold the character {}", quote(control)));
    }
    out.extend([text, "|"]);
    Ok(())
}

fn mark(mark: Mark, out: &mut String) -> Result {
    let truth = mark
        .truth()
        .ok_or("`--` is deprecated; use one of the four truth values")?;
    text(truth.as_str(), out)
}

fn numbers(numbers: &[u32], out: &mut String) {
    let mut digits = itoa::Buffer::new();
    for &number in numbers {
        out.extend([digits.format(number), "|"]);
    }
}

/// `text` in the canonical layout, which is one record a line, each between two pipes. Gives `None`
/// if it has errors.
pub fn format(text: &str) -> Option<String> {
    let reader = Reader::new(text.as_bytes());
    if !reader.drain(&mut Diagnostics::with_limit(0), drop).ok()? {
        return None;
    }
    let mut out = String::with_capacity(text.len());
    let lines = text.strip_prefix('\u{feff}').unwrap_or(text).split('\n');
    for text in lines.filter(|line| !line.trim().is_empty()) {
        let line = Line::new(text.strip_suffix('\r').unwrap_or(text), 0, 0);
        let frame = Frame::of(&line)?;
        let close = if frame.lacks_value() { "||" } else { "|" };
        let record = ["|", &line[frame.body], close];
        // If adding the missing pipes would exceed the length limit, the line stays as it is.
        match record.iter().map(|part| part.len()).sum() {
            ..=limits::LINE_BYTES => out.extend(record),
            _ if line.text().ends_with('\r') => out.extend([line.text(), "\r"]),
            _ => out.push_str(line.text()),
        }
        out.push('\n');
    }
    // Nor are they added if that would make the whole rule too long.
    Some(check_size(&out).map_or_else(|_| text.to_owned(), |()| out))
}
