//! Turning headers and rows into lines, with no I/O, so that any thread can do it.

mod row;

use std::fmt::Write as _;

use pipetab_core::plumbing::quote;
use pipetab_core::{Column, Schema, limits};

use crate::header::{UNSEALED, UNSIGNED, first_line, is_supported_version};
use crate::{Header, Modes};
pub use row::{Loss, LossKind, plain_rows, write_row};

/// Appends the two header lines of a file that is not sealed.
pub fn write_file_header(header: &Header, out: &mut String) -> Result<(), String> {
    if !is_supported_version(&header.version) {
        return Err(format!(
            "{} is not version 1 of DTL",
            quote(&header.version)
        ));
    }
    for (what, text) in [("domain", &header.domain), ("profile", &header.profile)] {
        let reason = check_characters(text, &['^', '|']).err();
        if let Some(reason) = reason.or(text
            .contains(" #")
            .then(|| "it would start a comment".to_owned()))
        {
            return Err(format!(
                "DTL cannot hold the {what} {}: {reason}",
                quote(text)
            ));
        }
    }
    push_line(&first_line(header, UNSEALED), out)?;
    push_line(UNSIGNED, out)
}

/// Appends the header of a table that has `rows` rows.
pub fn write_table_header(
    schema: &Schema,
    rows: u64,
    modes: &Modes,
    out: &mut String,
) -> Result<(), String> {
    schema.check()?;
    let table = quote(schema.name());
    check_table_name(schema.name())
        .map_err(|reason| format!("DTL cannot hold the table name {table}: {reason}"))?;
    if schema.columns().is_empty() {
        return Err(format!("DTL cannot hold table {table}: it has no columns"));
    }
    let mut line = schema.name().to_owned();
    for (at, column) in schema.columns().iter().enumerate() {
        let (name, ty) = (column.name(), column.ty());
        check_column(column).map_err(|reason| {
            format!(
                "DTL cannot hold column {} of table {table}: {reason}",
                quote(name)
            )
        })?;
        let _ = write!(line, "{}{name}:{ty}", if at == 0 { '|' } else { ',' });
    }
    let _ = write!(
        line,
        "|{rows}|{}|{}|{}",
        modes.security, modes.web3, modes.compression
    );
    push_line(&line, out)
}

fn push_line(line: &str, out: &mut String) -> Result<(), String> {
    if line.len() > limits::LINE_BYTES {
        return Err("a header would be longer than the limit of 16 MiB for a line".to_owned());
    }
    out.push_str(line);
    out.push('\n');
    Ok(())
}

/// Says why a table cannot have this name, if it cannot.
fn check_table_name(name: &str) -> Result<(), String> {
    check_name(name, &['|', '^'])?;
    match name.chars().next() {
        Some(first @ ('#' | '@')) => Err(format!("it starts with `{first}`")),
        _ => Ok(()),
    }
}

/// Says why a field cannot have this name and type, if it cannot.
pub fn check_column(column: &Column) -> Result<(), String> {
    check_name(column.name(), &['|', '^', ',', ':', '(', ')'])?;
    let Some(values) = column.ty().enum_values() else {
        return Ok(());
    };
    if !(1..=10).contains(&values.len()) {
        return Err("an enum has 1 to 10 values".to_owned());
    }
    values.iter().enumerate().try_for_each(|(at, value)| {
        let checked = match value.as_str() {
            "" => Err("it is empty".to_owned()),
            _ if values[..at].contains(value) => Err("it is listed twice".to_owned()),
            _ => check_characters(value, &['|', ',', '(', ')']),
        };
        checked.map_err(|reason| format!("enum value {}: {reason}", quote(value)))
    })
}

fn check_name(name: &str, reserved: &[char]) -> Result<(), String> {
    if name.is_empty() {
        return Err("it is empty".to_owned());
    }
    if name.trim() != name {
        return Err("it starts or ends with whitespace".to_owned());
    }
    check_characters(name, reserved)
}

fn check_characters(text: &str, reserved: &[char]) -> Result<(), String> {
    match text
        .chars()
        .find(|c| c.is_control() || reserved.contains(c))
    {
        Some(c) => Err(format!("it holds {}", quote(&c.to_string()))),
        None => Ok(()),
    }
}
