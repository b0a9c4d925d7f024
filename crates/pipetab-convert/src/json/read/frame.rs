//! An object that holds a table by its columns, or split into names and rows, as pandas writes it.

use indexmap::IndexSet;
use pipetab_core::plumbing::{Position, datetime, json, number, option, plural, quote};
use pipetab_core::{Diagnostic, Diagnostics, limits, message};

use super::error::PassError;
use super::rewrite::{self, Rewritten};
use super::scanner::JsonScanner;
use super::{codes, member, raw};
use crate::input::layout::Footer;
use crate::input::options::ImportOptions;

/// The most bytes of a frame. Turning columns into rows needs all of them in memory.
const MOST_BYTES: usize = 256 * 1024 * 1024;

/// An object whose members are all arrays or all objects, held whole.
#[derive(Debug, Default)]
pub(super) struct Frame {
    members: Vec<FrameMember>,
    /// The keys of the members, if those are objects.
    labels: Option<IndexSet<String>>,
}

#[derive(Debug)]
struct FrameMember {
    name: String,
    at: Position,
    /// Its values, end to end.
    text: String,
    /// For each row, where its value is in `text`. One that is missing is empty.
    spans: Vec<(u32, u32)>,
}

impl FrameMember {
    fn get(&self, row: usize) -> &str {
        match self.spans.get(row) {
            Some(&(start, end)) if start < end => &self.text[start as usize..end as usize],
            _ => "null",
        }
    }

    fn values(&self) -> impl Iterator<Item = &str> {
        (0..self.spans.len()).map(|row| self.get(row))
    }
}

impl Frame {
    /// Consumes the next object, and fails if it is not a frame. With `only_labelled`, it also
    /// fails if the row labels are neither numbers nor dates.
    pub(super) fn read(scanner: &mut JsonScanner, only_labelled: bool) -> Result<Self, PassError> {
        let (mut frame, mut bytes, start) = (Self::default(), 0, scanner.position());
        scanner.expect(b'{')?;
        scanner.each_item(b'}', |scanner| {
            let name = member::key(scanner)?;
            let (first, at) = (scanner.peek()?, scanner.position());
            if frame.members.is_empty() && first == Some(b'{') {
                frame.labels = Some(IndexSet::new());
            }
            let (open, close) = if frame.labels.is_some() {
                (b'{', b'}')
            } else {
                (b'[', b']')
            };
            if !scanner.eat(open)? {
                return Err(not_columns(
                    format!("member {} is not a column", quote(&name)),
                    at,
                ));
            } else if frame.members.len() == limits::COLUMNS {
                return Err(PassError::too_many_columns(at));
            }
            let (mut text, mut spans) = (String::new(), Vec::new());
            scanner.each_item(close, |scanner| {
                let (mut row, here) = (spans.len(), scanner.position());
                if let Some(labels) = &mut frame.labels {
                    let label = member::key(scanner)?;
                    if only_labelled && !is_row_label(&label) {
                        return Err(not_columns(
                            "the keys are not labels of rows".to_owned(),
                            here,
                        ));
                    }
                    let (length, is_new) = (label.len(), !labels.contains(&label));
                    row = labels.insert_full(label).0;
                    bytes += if is_new { length + 64 } else { 0 };
                    if spans.get(row).is_some_and(|(start, end)| start < end) {
                        return Err(PassError::refused(raw::duplicate_key(&labels[row]), here));
                    }
                }
                let (value, from) = (scanner.value()?, text.len());
                bytes +=
                    value.len() + (row + 1).saturating_sub(spans.len()) * size_of::<(u32, u32)>();
                if bytes > MOST_BYTES {
                    return Err(too_large(start));
                }
                text.push_str(value);
                spans.resize(spans.len().max(row + 1), (0, 0));
                spans[row] = (from as u32, text.len() as u32);
                scanner.consume(text.len() - from);
                Ok(())
            })?;
            frame.members.push(FrameMember {
                name,
                at,
                text,
                spans,
            });
            Ok(())
        })?;
        Ok(frame)
    }

    fn member(&self, name: &str) -> Option<&FrameMember> {
        self.members.iter().find(|member| member.name == name)
    }

    fn rows(&self) -> usize {
        self.members
            .iter()
            .map(|member| member.spans.len())
            .max()
            .unwrap_or(0)
    }

    /// Whether it has rows, each member has a value for every row, and at least one value is not
    /// nested.
    pub(super) fn could_be_table(&self) -> bool {
        let rows = self.rows();
        let is_full = |it: &FrameMember| {
            it.spans.len() == rows && it.spans.iter().all(|(start, end)| start < end)
        };
        let mut values = self.members.iter().flat_map(FrameMember::values);
        self.members.iter().all(is_full) && values.any(|value| !value.starts_with(['[', '{']))
    }

    /// Whether it has the layout that pandas writes by default, and so is unlikely to be one row.
    pub(super) fn is_labelled(&self) -> bool {
        self.labels.is_some() && self.could_be_table()
    }

    /// Whether it has the names in `columns`, the rows in `data`, and perhaps an `index`.
    pub(super) fn is_split(&self) -> bool {
        let (Some(names), Some(rows), None) =
            (self.member("columns"), self.member("data"), &self.labels)
        else {
            return false;
        };
        let index = self.member("index");
        self.members.len() == 2 + usize::from(index.is_some())
            && index.is_none_or(|index| index.spans.len() == rows.spans.len())
            && names.values().all(|name| !name.starts_with('{'))
            && rows.values().all(|row| row.starts_with('['))
    }

    pub(super) fn split_rows(
        &self,
        options: &ImportOptions,
        diagnostics: &mut Diagnostics,
    ) -> Result<Rewritten, PassError> {
        let (Some(names), Some(rows)) = (self.member("columns"), self.member("data")) else {
            return Ok(Rewritten::default());
        };
        let index = self
            .member("index")
            .filter(|index| !is_counting(index.values()));
        let header = index
            .map(|_| index_name(names.values()))
            .into_iter()
            .chain(names.values());
        let mut out = Rewritten::named(rewrite::names(header, names.at, diagnostics)?);
        for row in kept(rows.spans.len(), options) {
            let count = rewrite::cells(rows.get(row)).count();
            if count != names.spans.len() {
                let (found, wanted) = (plural(count, "value"), plural(names.spans.len(), "name"));
                let message = format!(
                    "row {} of `data` has {found}, but `columns` has {wanted}",
                    row + 1
                );
                let error = Diagnostic::new(codes::RAGGED_ROW, message);
                return Err(PassError::refused(
                    error.with_help("give each row a value for each name"),
                    rows.at,
                ));
            }
            let label = index.map(|index| index.get(row));
            out.push_cells(
                label.into_iter().chain(rewrite::cells(rows.get(row))),
                rows.at,
            )?;
        }
        Ok(out)
    }

    /// The table of which each member is a column. The object starts `at`.
    pub(super) fn transpose(
        &self,
        at: Position,
        options: &ImportOptions,
        diagnostics: &mut Diagnostics,
    ) -> Result<Rewritten, PassError> {
        let rows = self.rows();
        if let Some(short) = self
            .members
            .iter()
            .find(|it| it.spans.len() < rows && self.labels.is_none())
        {
            let (name, values) = (quote(&short.name), plural(short.spans.len(), "value"));
            let message = format!("column {name} has {values}, but another has {rows}");
            if !options.lossy {
                let help = message![option("lossy"), " fills short columns with nulls"];
                return Err(PassError::refused(
                    Diagnostic::new(codes::RAGGED_ROW, message).with_help(help),
                    short.at,
                ));
            }
            let warning =
                Diagnostic::new(codes::SHORT_ROW, format!("{message}, so the rest are null"));
            diagnostics.push(warning.at(short.at.place()));
        }
        if rows.saturating_mul(self.members.len()) > MOST_BYTES / size_of::<(u32, u32)>() {
            return Err(too_large(at));
        }
        let labels = self
            .labels
            .as_ref()
            .filter(|it| !is_counting(it.iter().map(String::as_str)));
        let are_numbers =
            labels.is_some_and(|it| it.iter().all(|it| number::is_plain_integer(it.as_bytes())));
        let names = Vec::from_iter(self.members.iter().map(|member| json::quoted(&member.name)));
        let names = names.iter().map(String::as_str);
        let header = labels
            .map(|_| index_name(names.clone()))
            .into_iter()
            .chain(names);
        let mut out = Rewritten::named(rewrite::names(header, at, diagnostics)?);
        for row in kept(rows, options) {
            let label = labels.map(|it| {
                if are_numbers {
                    it[row].clone()
                } else {
                    json::quoted(&it[row])
                }
            });
            let cells = self.members.iter().map(|member| member.get(row));
            out.push_cells(label.as_deref().into_iter().chain(cells), at)?;
        }
        Ok(out)
    }
}

/// The rows that the options do not leave out.
fn kept(rows: usize, options: &ImportOptions) -> impl Iterator<Item = usize> {
    let (wanted, mut footer) = (options.layout.rows(), Footer::new(&options.layout));
    let rows = (0..rows).filter(move |&row| wanted.contains(&(row as u64)));
    rows.filter_map(move |row| footer.push(row))
}

fn is_row_label(key: &str) -> bool {
    let day = key.split('T').next().unwrap_or(key);
    number::is_plain_integer(key.as_bytes()) || datetime::parse_date(day).is_ok()
}

/// Whether labels only count the rows from 0, and so hold nothing of their own.
fn is_counting<'a>(labels: impl Iterator<Item = &'a str>) -> bool {
    labels
        .enumerate()
        .all(|(row, label)| label == row.to_string())
}

/// The name of the column of labels, as pandas picks it. Names are spelled as JSON.
fn index_name<'a>(mut names: impl Iterator<Item = &'a str>) -> &'a str {
    match names.any(|name| name == r#""index""#) {
        true => r#""level_0""#,
        false => r#""index""#,
    }
}

pub(super) fn not_columns(message: String, at: Position) -> PassError {
    let help = message![
        option("orient").with_value("columns"),
        " reads an object of arrays, or of objects; ",
        option("rows_at"),
        " finds one that is nested"
    ];
    PassError::refused(Diagnostic::new(codes::NO_ROWS, message).with_help(help), at)
}

fn too_large(at: Position) -> PassError {
    let message = "the columns of this object take more than the limit of 256 MiB";
    let error = Diagnostic::new(codes::ROW_TOO_LONG, message);
    PassError::refused(
        error.with_help("export the table as an array of rows, which has no limit"),
        at,
    )
}
