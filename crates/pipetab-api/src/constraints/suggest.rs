//! Writing the `[[table]]` blocks that a file satisfies, as a start for its constraints.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Component, Path};

use pipetab_core::plumbing::{Batch, TableStart, option};
use pipetab_core::{Column, Diagnostics, Schema, Type, message};
use pipetab_feel::plumbing::{Item, Literal, Operator, Test, quoted};

use super::is_meant;
use super::keys::{BatchKeys, KeySet};
use super::text::{Tables, Text};
use crate::error::{Error, Result};
use crate::filter::{CellTest, parse_test};
use crate::format::Format;
use crate::input::{Input, is_placeholder};
use crate::options::{Options, parse_schema};
use crate::stats::{ColumnStats, TableStats, stats};

/// Writes a block of `pipetab.toml` for each table of a DTL or TDAT file, and returns the warnings.
///
/// # Errors
///
/// Fails as [`stats`] does, and for an input or options that `validate` could not repeat.
pub fn suggest_constraints(
    input: Input,
    mut out: impl Write,
    options: &Options,
) -> Result<Diagnostics> {
    if !(options.r#where.is_empty() && options.schema.is_empty() && options.null.is_empty()) {
        return Err(Error::usage(
            "constraints hold for a file as it is written",
            message![
                "leave out ",
                option("where"),
                ", ",
                option("schema"),
                " and ",
                option("null")
            ],
        ));
    }
    let (path, again) = (input.name.clone(), input.again());
    let (format, input) = input.detect_format(options)?;
    let is_ours = matches!(format, Format::Dtl | Format::Tdat) && !is_placeholder(&path);
    let Some(again) = again.filter(|_| is_ours) else {
        return Err(Error::usage(
            format!(
                "constraints are for DTL and TDAT files, and {} is not one",
                path.display()
            ),
            "write it to one with `pipetab convert`, and name that file",
        ));
    };
    let mut tables = Vec::new();
    let warnings = stats(input, options, |table| {
        tables.push(table);
        Ok(())
    })?;
    let mut keys = FirstColumns::default();
    let work = |batch: Batch| BatchKeys::new(&batch, &[0]);
    Text::open(again, options)?.read(options, &mut Diagnostics::new(), work, &mut keys)?;
    for table in &tables {
        let columns = table.columns.iter().map(|stats| stats.column.clone());
        if is_meant(None, &Schema::new(&*table.name, columns)) {
            let text = block(&path, table, &keys.unique);
            out.write_all(text.as_bytes()).map_err(Error::output)?;
        }
    }
    Ok(warnings)
}

/// Finds the tables whose first column has no value twice.
#[derive(Default)]
struct FirstColumns {
    /// The names of each such table and its column.
    unique: HashSet<(String, String)>,
    open: Option<((String, String), KeySet)>,
}

impl Tables<BatchKeys> for FirstColumns {
    fn start(&mut self, table: TableStart, _: Option<u64>) {
        self.open = table.schema.columns().first().map(|column| {
            let names = (table.schema.name().to_owned(), column.name().to_owned());
            self.unique.insert(names.clone());
            (names, KeySet::default())
        });
    }

    fn rows(&mut self, batch: BatchKeys) {
        if let Some((names, keys)) = &mut self.open
            && !batch
                .iter()
                .all(|(_, key)| matches!(keys.insert(key, 0), Ok(None)))
        {
            self.unique.remove(names);
            self.open = None;
        }
    }
}

fn block(path: &Path, table: &TableStats, unique: &HashSet<(String, String)>) -> String {
    let (files, name) = (string(&glob(path)), string(&table.name));
    let mut text = format!("\n[[table]]\nfiles = {files}\nname = {name}\n");
    let is_full = |stats: &ColumnStats| table.rows > 0 && stats.nulls == 0;
    let key = table.columns.iter().find(|stats| {
        is_full(stats) && unique.contains(&(table.name.clone(), stats.column.name().to_owned()))
    });
    if let Some(key) = key {
        text += &format!("key = [{}]\n", string(key.column.name()));
    }
    let fields = Vec::from_iter(
        table
            .columns
            .iter()
            .filter_map(|stats| field(&stats.column)),
    );
    if !fields.is_empty() {
        text += &format!("schema = {}\n", string(&fields.join(",")));
    }
    if table.rows > 0 {
        text += "min-rows = 1\n";
    }
    let mut heading = "\n[table.columns]\n";
    for stats in table.columns.iter().filter(|&stats| Some(stats) != key) {
        let required = is_full(stats).then(|| "required = true".to_owned());
        let values = values(stats).map(|test| format!("values = {}", string(&test)));
        let rules = Vec::from_iter(required.into_iter().chain(values)).join(", ");
        if !rules.is_empty() {
            let name = stats.column.name();
            let name = if is_word(name) {
                name.to_owned()
            } else {
                string(name)
            };
            text += &format!("{}{name} = {{ {rules} }}\n", std::mem::take(&mut heading));
        }
    }
    text
}

/// The column in the notation of `schema`, if that can spell it.
fn field(column: &Column) -> Option<String> {
    let (name, ty) = (column.name(), column.ty());
    let field = if is_word(name) {
        format!("{name}:{ty}")
    } else {
        format!("\"{}\":{ty}", name.replace('"', "\"\""))
    };
    (parse_schema(&field).ok()? == std::slice::from_ref(column)).then_some(field)
}

/// A test that all values of the column pass: their range, or their list if they could be an enum.
fn values(stats: &ColumnStats) -> Option<String> {
    let test = match (&stats.min, &stats.max, &stats.values) {
        (Some(min), Some(max), _) => format!("[{min}..{max}]"),
        (_, _, Some(values))
            if *stats.column.ty() == Type::String && stats.suggested_schema.is_some() =>
        {
            let item = |(value, _): &(String, u64)| {
                Item::Compare(Operator::Eq, Literal::text(value.clone()))
            };
            Test::any_of(values.iter().map(item).collect()).to_string()
        }
        _ => return None,
    };
    CellTest::new(&parse_test(&test).ok()?, &stats.column).ok()?;
    Some(test)
}

/// A glob for the file at `path`, in a configuration that is in the current folder.
fn glob(path: &Path) -> String {
    let mut parts = Vec::new();
    for part in path.components() {
        match part {
            Component::Normal(name) => parts.push(name.to_string_lossy()),
            Component::CurDir => {}
            // A name alone matches in any folder.
            _ => return glob(path.file_name().unwrap_or_default().as_ref()),
        }
    }
    let mut glob = String::new();
    for character in parts.join("/").chars() {
        if "\\*?[]{}!#".contains(character) {
            glob.push('\\');
        }
        glob.push(character);
    }
    glob
}

fn is_word(name: &str) -> bool {
    !name.is_empty()
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// `text` as a string of TOML, which has the escapes of JSON, but needs one more.
fn string(text: &str) -> String {
    quoted(text).replace('\u{7f}', "\\u007f")
}
