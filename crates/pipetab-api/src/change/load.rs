//! Reading a whole file of DTL or TDAT into [`Table`]s.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use pipetab_convert::plumbing::Seekable;
use pipetab_core::plumbing::{Grammar, Part, RowGrammar, Scanned, Scanner, ordered, quote};
use pipetab_core::{Diagnostics, Schema};

use super::table::{Hashes, Lines, Rows, Table};
use crate::constraints::{Contract, Text};
use crate::error::{Error, ErrorKind, Result};
use crate::format::NativeFormat;
use crate::input::Input;
use crate::options::Options;

/// The size limit for a file. The places of its rows then fit in 32 bits.
pub(super) const MOST_BYTES: u64 = 2 * 1024 * 1024 * 1024;

/// A valid file of plain DTL or TDAT. Every byte of it is in its preamble, a table or its tail.
pub(super) struct TextFile {
    pub(super) text: Arc<String>,
    /// Where the two header lines of DTL end.
    preamble_end: usize,
    pub(super) tables: Vec<Table>,
    pub(super) warnings: Diagnostics,
}

/// Reads all of an input, or refuses it if it is too large.
pub(super) fn read_bytes(input: Input) -> Result<Vec<u8>> {
    let (name, length) = (input.name.clone(), input.stored_length().unwrap_or(0));
    let mut bytes = Vec::new();
    if length <= MOST_BYTES {
        bytes.reserve_exact(length as usize);
        let read = input.open()?.take(MOST_BYTES + 1).read_to_end(&mut bytes);
        read.map_err(|error| Error::read(&name, error))?;
    }
    if length.max(bytes.len() as u64) > MOST_BYTES {
        return Err(too_large(&name));
    }
    Ok(bytes)
}

pub(super) fn too_large(name: &Path) -> Error {
    let verdict = "is larger than the limit of 2 GiB for comparing and merging";
    Error::judging(ErrorKind::Usage, name, verdict).with_help("split the table into several files")
}

/// Checks the pieces of `text` as the new content of the file at `path`, and returns its errors, or else the
/// constraints that it breaks.
pub(super) fn check_result(
    text: &[Cow<'_, str>],
    format: NativeFormat,
    keys: Keys<'_>,
) -> Result<Diagnostics> {
    let Keys { options, path } = keys;
    let mut found = options.empty_diagnostics();
    let checked = format.check(Joined(&[], text), options.thread_count(), &mut found);
    checked.map_err(|error| Error::read(path, error))?;
    found.keep_only_errors();
    let Some(contract) = Contract::for_changing(path, options)?.filter(|_| !found.has_errors())
    else {
        return Ok(found);
    };
    let copy = Seekable::spool(Joined(&[], text)).map_err(|error| Error::read(path, error))?;
    match contract.check_change(path, Text::stored(format, copy, path)) {
        Err(error) if error.kind() == ErrorKind::Refused && error.diagnostics().has_errors() => {
            Ok(error.into_diagnostics())
        }
        warnings => warnings,
    }
}

/// Reads what is left of one piece of a text, and then the others.
struct Joined<'a>(&'a [u8], &'a [Cow<'a, str>]);

impl Read for Joined<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = self.0.read(buffer)?;
        while let ([next, rest @ ..], true) = (self.1, count < buffer.len()) {
            *self = Self(next.as_bytes(), rest);
            count += self.0.read(&mut buffer[count..])?;
        }
        Ok(count)
    }
}

/// Lets an `Input` read a text that is still needed afterwards.
pub(super) fn input_of(text: &Arc<String>, name: &Path) -> Input {
    struct Shared(Arc<String>);
    impl AsRef<[u8]> for Shared {
        fn as_ref(&self) -> &[u8] {
            self.0.as_bytes()
        }
    }
    Input::reader(io::Cursor::new(Shared(Arc::clone(text)))).name(name)
}

/// Finds the key of each table of one file.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a> {
    pub(super) options: &'a Options,
    /// The path that the configuration knows the file by.
    pub(super) path: &'a Path,
}

impl Keys<'_> {
    /// The columns of the option `by` if the table has them all, or else its configured key.
    pub(super) fn of(self, schema: &Schema) -> Vec<usize> {
        if dtl::plumbing::Companion::of(schema).is_some() {
            return Vec::new();
        }
        let positions = |names: &[String]| -> Option<Vec<usize>> {
            let found = names.iter().map(|name| schema.position(name));
            found.collect::<Option<_>>().filter(|_| !names.is_empty())
        };
        let configured = || {
            positions(
                self.options
                    .config
                    .as_ref()?
                    .key(self.path, schema.name())?,
            )
        };
        positions(&self.options.by)
            .or_else(configured)
            .unwrap_or_default()
    }

    /// Fails if `by` names columns that no table has, since rows would then be matched in a way
    /// that nobody asked for.
    pub(super) fn check_are_used<'t>(
        self,
        tables: impl IntoIterator<Item = &'t Table>,
    ) -> Result<()> {
        let (by, mut tables) = (&self.options.by, tables.into_iter().peekable());
        let is_empty = tables.peek().is_none();
        if is_empty
            || tables.any(|table| by.iter().all(|name| table.schema.position(name).is_some()))
        {
            return Ok(());
        }
        let names = Vec::from_iter(by.iter().map(|name| quote(name))).join(" and ");
        let help = "name the columns that identify a row; letter case matters";
        Err(Error::usage(format!("no table has the key {names}"), help))
    }
}

impl TextFile {
    /// Checks `bytes`, and finds its tables. An empty file has none.
    pub(super) fn new(
        bytes: Vec<u8>,
        format: NativeFormat,
        name: &Path,
        keys: Keys<'_>,
    ) -> Result<Self> {
        let mut found = keys.options.empty_diagnostics();
        let invalid = |found| Error::invalid(name).with_diagnostics(name, found);
        let text = match String::from_utf8(bytes) {
            Ok(text) => Arc::new(text),
            Err(error) => {
                let checked =
                    format.check(error.as_bytes(), keys.options.thread_count(), &mut found);
                checked.map_err(|error| Error::read(name, error))?;
                return Err(invalid(found));
            }
        };
        let mut finder = Finder {
            name,
            format,
            text: &text,
            offset: 0,
            line: 1,
            preamble_end: 0,
            tables: Vec::new(),
        };
        let read = match format {
            _ if text.is_empty() => Ok(()),
            NativeFormat::Dtl => {
                finder.read(dtl::plumbing::scanner(text.as_bytes()), keys, &mut found)
            }
            _ => finder.read(tdat::plumbing::scanner(text.as_bytes()), keys, &mut found),
        };
        read.map_err(|error| Error::read(name, error))?;
        if found.fail(keys.options.strict) {
            return Err(invalid(found));
        }
        Ok(Self {
            preamble_end: finder.preamble_end,
            tables: finder.tables,
            warnings: found,
            text,
        })
    }

    /// The header lines of DTL, with any comments before and between them.
    pub(super) fn preamble(&self) -> &str {
        &self.text[..self.preamble_end]
    }

    /// The comments and blank lines after the last row.
    pub(super) fn tail(&self) -> &str {
        let last = self.tables.last().and_then(Table::lines);
        &self.text[last.map_or(self.preamble_end, Lines::end)..]
    }
}

/// A part of a block whose rows have been checked.
enum Found {
    Table(Arc<dyn RowGrammar>, Vec<usize>, u64),
    Rows {
        first_line: u64,
        count: u64,
        hashes: Hashes,
    },
}

/// Goes through the text line by line, as the reader says which lines are headers and rows.
struct Finder<'a> {
    name: &'a Path,
    format: NativeFormat,
    text: &'a Arc<String>,
    /// Where the line with the number `line` starts.
    offset: usize,
    line: u64,
    preamble_end: usize,
    tables: Vec<Table>,
}

impl Finder<'_> {
    fn read<G: Grammar + Send>(
        &mut self,
        mut scanner: Scanner<&[u8], G>,
        keys: Keys<'_>,
        found: &mut Diagnostics,
    ) -> io::Result<()> {
        let (blank, mut key, mut has_ended) = (found.fork(), Vec::new(), false);
        let next_block = || {
            if has_ended {
                return Ok(None);
            }
            // The call that finds the end may still report something.
            let mut found = blank.fork();
            let scanned = scanner.next_scanned(&mut found)?;
            has_ended = scanned.is_none();
            let mut of_parts = Vec::new();
            for part in scanned.iter().flat_map(|scanned| &scanned.parts) {
                if let Part::Table(table, _) = part {
                    key = keys.of(table.schema());
                }
                of_parts.push(key.clone());
            }
            let bytes = scanned
                .as_ref()
                .map_or(0, |scanned| scanned.block.text().len());
            Ok(Some(((scanned, of_parts, found), bytes)))
        };
        let check =
            |(scanned, keys, mut found): (Option<Scanned<G::Table>>, Vec<Vec<usize>>, _)| {
                let mut parts = Vec::new();
                let Some(scanned) = scanned else {
                    return (parts, found);
                };
                for (part, key) in scanned.parts.iter().zip(keys) {
                    parts.push(match part {
                        Part::Table(table, line) => Found::Table(table.clone(), key, *line),
                        Part::Rows(table, run) => Found::Rows {
                            first_line: run.first_line,
                            count: run.rows,
                            hashes: Hashes::of(&scanned.read_run(table, run, &mut found), &key),
                        },
                    });
                }
                (parts, found)
            };
        ordered(
            keys.options.thread_count(),
            next_block,
            check,
            |(parts, more)| {
                found.absorb(more);
                // After an error, the reader's lines need not be the file's.
                if !found.has_errors() {
                    parts.into_iter().for_each(|part| self.add(part));
                }
                Ok(())
            },
        )
    }

    fn add(&mut self, part: Found) {
        match part {
            Found::Table(grammar, key, line) => self.add_table(grammar, key, line),
            Found::Rows {
                first_line,
                count,
                hashes,
            } => {
                self.skip_to(first_line);
                let mut table = self.tables.pop().expect("rows follow their header");
                if let Rows::Lines(lines) = &mut table.rows {
                    for _ in 0..count {
                        let start = self.offset as u32;
                        self.next_line();
                        lines.rows.push(start..self.offset as u32);
                    }
                }
                table.add_hashes(hashes);
                self.tables.push(table);
            }
        }
    }

    fn add_table(&mut self, grammar: Arc<dyn RowGrammar>, key: Vec<usize>, line: u64) {
        if self.tables.is_empty() {
            self.pass_preamble();
        }
        let start = self.offset;
        let header_start = if self.format == NativeFormat::Dtl {
            self.skip_to(line);
            self.pass_next_text()
        } else {
            let name = self.pass_next_text();
            if !grammar.schema().columns().is_empty() {
                self.pass_next_text();
            }
            name
        };
        let schema = Arc::clone(grammar.schema());
        let lines = Lines {
            text: Arc::clone(self.text),
            format: self.format,
            grammar,
            start,
            header: header_start..self.offset,
            rows: Vec::new(),
        };
        self.tables.push(Table::new(
            self.name.to_owned(),
            schema,
            key,
            Rows::Lines(lines),
        ));
    }

    fn pass_preamble(&mut self) {
        if self.text.starts_with('\u{feff}') {
            self.offset = '\u{feff}'.len_utf8();
        }
        if self.format == NativeFormat::Dtl {
            self.pass_next_text();
            self.pass_next_text();
        }
        self.preamble_end = self.offset;
    }

    /// Moves past the next line that is neither blank nor a comment, and returns where it starts.
    fn pass_next_text(&mut self) -> usize {
        loop {
            let start = self.offset;
            self.next_line();
            let line = self.text[start..self.offset].trim_matches([' ', '\t', '\r', '\n']);
            let is_comment = self.format == NativeFormat::Dtl && line.starts_with('#');
            if (!line.is_empty() && !is_comment) || start == self.offset {
                return start;
            }
        }
    }

    fn skip_to(&mut self, line: u64) {
        while self.line < line {
            self.next_line();
        }
    }

    fn next_line(&mut self) {
        let rest = &self.text.as_bytes()[self.offset..];
        self.offset += memchr::memchr(b'\n', rest).map_or(rest.len(), |at| at + 1);
        self.line += 1;
    }
}
