//! Rows as JSON arrays of cells, which `JSON.parse` reads faster than objects.
//!
//! What a double cannot hold goes as a string, and `src/tables.ts` makes the right value of it.

use pipetab::plumbing::datetime::has_zone;
use pipetab::plumbing::{Batch, Language, Origin, ROUNDED, Reply, is_exact_double, json, quote};
use pipetab::{Diagnostic, Diagnostics, Error, ErrorKind, Input, Result, Row, Schema, Type};
use serde_json::{Value, json};

use crate::Receiver;

const CHECKED: &str = "a cell is checked before it enters a batch";

/// Every integer of at most this many characters is exact as a double.
const SAFE_DIGITS: usize = 15;

/// How floats and JSON cells are given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    Parsed,
    Raw,
}

/// Sends all tables of the input. The details of its reply are what the file says about itself.
pub(crate) fn parse(
    bytes: Vec<u8>,
    options: &str,
    numbers: Numbers,
    to: &Receiver,
) -> Result<Reply> {
    let given = Language::TypeScript.read_options(options, false)?;
    let name = given.name.as_deref().unwrap_or("<input>");
    let (format, input) = Input::bytes(bytes)
        .name(name)
        .detect_format(&given.options)?;
    let mut reader = pipetab::read(input, &given.options)?;
    let (mut text, mut warnings) = (String::new(), Vec::new());
    while let Some(schema) = reader.next_table()? {
        to.table(&describe(schema).to_string());
        let mut rounded = vec![None; schema.columns().len()];
        while let batches @ [_, ..] = &reader.next_batches()?[..] {
            for batch in batches {
                text.clear();
                write_cells(batch, numbers, &mut text, &mut rounded);
                to.rows(batch.len(), &text);
            }
        }
        warnings.extend(rounded.into_iter().flatten());
    }
    let mut details = json!({"format": format.to_string()});
    if let Origin::Dtl {
        version,
        domain,
        profile,
    } = reader.origin()
    {
        for (name, value) in [
            ("version", version),
            ("domain", domain),
            ("profile", profile),
        ] {
            details[name] = value.as_str().into();
        }
    }
    let mut found: Diagnostics = reader.warnings().clone();
    found.extend(warnings);
    if found.fail(given.options.strict) {
        let error = Error::new(ErrorKind::Invalid, "a number does not fit");
        return Err(error.with_diagnostics("<input>", found));
    }
    Ok(Reply::new(details)
        .with(name, found)
        .with("<options>", given.warnings))
}

fn describe(schema: &Schema) -> Value {
    let fields = schema.columns().iter().map(|column| {
        let spelled = column.ty().to_string();
        let mut field = json!({"name": column.name(), "type": &spelled[..1]});
        if let Some(values) = column.ty().enum_values() {
            field["enumValues"] = values.iter().map(|value| &**value).collect();
        } else if let Type::Array(element) = column.ty() {
            field["elementType"] = element.as_type().to_string().into();
        }
        field
    });
    json!({"name": schema.name(), "fields": Value::from_iter(fields)})
}

/// `rounded` gets a warning for the first number of each column that will be rounded.
fn write_cells(
    batch: &Batch,
    numbers: Numbers,
    out: &mut String,
    rounded: &mut [Option<Diagnostic>],
) {
    let columns = batch.schema().columns();
    out.push('[');
    for row in batch.rows() {
        let cells = row.cells();
        for (at, column) in columns.iter().enumerate() {
            let mut is_exact = true;
            match column.ty() {
                _ if cells.is_null(at) => out.push_str("null"),
                Type::Array(element) => {
                    out.push('[');
                    for text in cells.elements(at).expect(CHECKED) {
                        is_exact &= write_value(element.as_type(), text, numbers, out);
                        out.push(',');
                    }
                    close_array(out);
                }
                ty => is_exact = write_value(ty, cells.text(at).expect(CHECKED), numbers, out),
            }
            out.push(',');
            if !is_exact && rounded[at].is_none() {
                rounded[at] = Some(rounding(row, column.name()));
            }
        }
    }
    close_array(out);
}

fn close_array(out: &mut String) {
    out.truncate(out.trim_end_matches(',').len());
    out.push(']');
}

/// Whether JavaScript will have the value exactly.
#[inline(always)]
fn write_value(ty: &Type, text: &str, numbers: Numbers, out: &mut String) -> bool {
    match ty {
        Type::Integer if text.len() <= SAFE_DIGITS => out.push_str(text),
        Type::Boolean if text.starts_with(['1', 't']) => out.push_str("true"),
        Type::Boolean => out.push_str("false"),
        Type::Float if numbers == Numbers::Parsed => {
            out.push_str(text);
            return is_exact(text);
        }
        // TDAT's are in UTC, without saying so.
        Type::Timestamp if !has_zone(text) => out.extend(["\"", text, "Z\""]),
        Type::Date | Type::Timestamp | Type::Uuid => out.extend(["\"", text, "\""]),
        Type::Json => {
            write_string(text, out);
            return numbers == Numbers::Raw || has_exact_floats(text);
        }
        _ => write_string(text, out),
    }
    true
}

/// In ASCII, which JavaScript takes from this module several times faster than other text.
#[inline(always)]
fn write_string(text: &str, out: &mut String) {
    let start = out.len();
    json::write_string(text, out);
    if text.is_ascii() {
        return;
    }
    for unit in out.split_off(start).encode_utf16() {
        if unit < 0x80 {
            out.push(char::from(unit as u8));
        } else {
            let digit =
                |shift: u16| char::from(b"0123456789abcdef"[usize::from(unit >> shift & 15)]);
            out.extend(['\\', 'u', digit(12), digit(8), digit(4), digit(0)]);
        }
    }
}

fn is_exact(number: &str) -> bool {
    let is_short = number.len() <= SAFE_DIGITS && !number.contains(['e', 'E']);
    is_short
        || number
            .parse()
            .is_ok_and(|it: f64| it.is_finite() && is_exact_double(number, it))
}

/// Its integers do not count, since the large ones become `bigint`s.
fn has_exact_floats(value: &str) -> bool {
    match value.as_bytes()[0] {
        b'[' => json::elements(value).expect(CHECKED).all(has_exact_floats),
        b'{' => (json::members(value).expect(CHECKED).iter()).all(|(_, it)| has_exact_floats(it)),
        b'-' | b'0'..=b'9' => !value.contains(['.', 'e', 'E']) || is_exact(value),
        _ => true,
    }
}

/// It does not quote the cell, which may have been decrypted.
#[cold]
fn rounding(row: Row<'_>, column: &str) -> Diagnostic {
    let place = row.error(
        None,
        format!(
            "column {} has more digits than a number keeps",
            quote(column)
        ),
    );
    Diagnostic::new(ROUNDED, place.to_string()).with_help("`rawNumbers: true` gives the text")
}
