//! `table-header = name "|" schema "|" row-count "|" security "|" web3 "|" compression`

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::lexer::{self, Token};
use pipetab_core::plumbing::{Line, Place};
use pipetab_core::{Applicability, Diagnostic, Diagnostics, Fix, Schema};

use super::cell::QuickCheck;
use super::open_table::cell_count;
use super::pasted::between_outer_pipes;
use super::{Checksum, FirstLine, PADDING, bad_value, before_comment, schema, unpadded};
use crate::companion::Companion;
use crate::modes::{code_digits, is_digits};
use crate::{Modes, Security, Web3, codes};

const FIELDS: usize = 6;
const SHORT_FIELDS: usize = 3;
const LETTERS: [char; 3] = ['S', 'W', 'C'];

/// The header of a table, with all that is needed to check its rows.
#[derive(Debug, Clone)]
pub struct TableHeader {
    /// The name and columns. There are no columns if a mistake left their number in doubt.
    pub schema: Arc<Schema>,
    /// `name|schema`, as written.
    pub id: String,
    /// The row count, unless it is malformed.
    pub rows: Option<u64>,
    /// The modes as written.
    pub own_modes: Modes,
    /// The modes that apply, with those of the file filled in.
    pub modes: Modes,
    /// The trailing comment with the whitespace before it, or nothing.
    pub comment: String,
    /// What kind of companion it is, if it is not a data table.
    pub companion: Option<Companion>,
    /// Whether its rows are ciphertext.
    pub encrypted: bool,
    /// Whether the header is free of errors.
    pub sound: bool,
    /// The position in the file of the line's first byte.
    pub(super) offset: u64,
    /// Where the name stands.
    pub place: Place,
    /// A quick check for each field.
    pub(super) checks: Arc<[QuickCheck]>,
    /// Whether its schema drew no diagnostic, so that a later table can share it.
    is_flawless: bool,
}

impl TableHeader {
    /// The number of its line.
    pub fn line(&self) -> u64 {
        self.place.location().line()
    }
}

/// A line cut into the fields that it would have as a table header.
pub(super) struct Candidate<'a> {
    text: &'a str,
    /// The first few fields, up to a trailing comment.
    fields: Vec<Range<usize>>,
    /// Whether spaces or outer pipes had to be left out to find them.
    is_loose: bool,
    /// Whether they have the shape `NAME|…:…|digits|S‹n›|W‹n›|C‹n›`.
    is_full: bool,
}

/// Whether a line has the full shape of a table header, and so is read as one wherever it stands.
pub fn is_table_header(line: &str) -> bool {
    // Looking for the `W` code first avoids the lexer for nearly every row.
    let fourth_pipe = memchr::memchr_iter(b'|', line.as_bytes()).nth(3);
    let has_code = |at: usize| matches!(line.as_bytes()[at + 1..], [b'W' | b'w', b'0'..=b'9', ..]);
    fourth_pipe.is_some_and(has_code) && Candidate::exact(line).is_full
}

/// The first few fields of `text[range]`, up to a trailing comment.
fn fields_of(text: &str, range: Range<usize>) -> Vec<Range<usize>> {
    let has_hash = memchr::memchr(b'#', text.as_bytes()).is_some();
    let mut fields = Vec::with_capacity(FIELDS + 1);
    for field in lexer::split(text, range, Token::Pipe).take(FIELDS + 1) {
        // In the name and the schema, ` #` may be part of a name or an enum value.
        let end = match has_hash && fields.len() >= 2 {
            true => before_comment(text, field.clone()),
            false => field.end,
        };
        fields.push(field.start..end);
        if end < field.end {
            break;
        }
    }
    fields
}

impl<'a> Candidate<'a> {
    /// `line` as a header, if it is meant as one. `columns` is the width of the table before it.
    pub(super) fn of(line: &Line<'a>, row_is_due: bool, columns: Option<usize>) -> Option<Self> {
        let exact = Self::exact(line.text());
        if exact.is_full || exact.is_short() && !row_is_due && exact.is_meant_as_header(columns) {
            return Some(exact);
        }
        // Where a row is due, only a line that cannot be one is taken for a header.
        let may_be_row = row_is_due && columns == Some(cell_count(line));
        let loose = Self::loose(line).filter(|it| !may_be_row && it.has_schema());
        let loose = loose.filter(|it| it.is_full || it.is_short() && !row_is_due);
        loose.or_else(|| (!row_is_due && exact.is_meant_as_header(columns)).then_some(exact))
    }

    /// Whether it has all the fields of a header, or of an older one.
    pub(super) fn is_whole(&self) -> bool {
        self.is_full || self.is_short()
    }

    /// Whether it also has no spaces or outer pipes.
    pub(super) fn is_exact(&self) -> bool {
        self.is_whole() && !self.is_loose
    }

    fn loose(line: &Line<'a>) -> Option<Self> {
        memchr::memchr(b':', line.text().as_bytes())?;
        let inner = between_outer_pipes(line).unwrap_or(line.all());
        let mut fields = fields_of(line.text(), inner);
        for field in &mut fields {
            *field = line.trim(field.clone(), &PADDING);
        }
        Some(Self::with_fields(line.text(), fields, true))
    }

    fn exact(text: &'a str) -> Self {
        Self::with_fields(text, fields_of(text, 0..text.len()), false)
    }

    fn with_fields(text: &'a str, fields: Vec<Range<usize>>, is_loose: bool) -> Self {
        let mut header = Self {
            text,
            fields,
            is_loose,
            is_full: false,
        };
        let is_code = |(index, letter)| code_digits(header.field(index), letter).is_some();
        header.is_full = header.fields.len() == FIELDS
            && header.starts_like_header()
            && (SHORT_FIELDS..).zip(LETTERS).all(is_code);
        header
    }

    /// The text of a field. Whitespace after the last field is trimmed.
    fn field(&self, index: usize) -> &'a str {
        let text = self
            .fields
            .get(index)
            .map_or("", |range| &self.text[range.clone()]);
        if index + 1 == self.fields.len() {
            text.trim_end_matches(PADDING)
        } else {
            text
        }
    }

    fn starts_like_header(&self) -> bool {
        self.field(1).contains(':') && is_digits(self.field(2))
    }

    fn is_short(&self) -> bool {
        self.fields.len() == SHORT_FIELDS && self.starts_like_header()
    }

    /// Whether the line is an older or a malformed header, rather than an extra row of a table with
    /// `columns` fields. It is asked only where no row is due.
    fn is_meant_as_header(&self, columns: Option<usize>) -> bool {
        self.has_schema() || self.is_short() && columns != Some(SHORT_FIELDS)
    }

    fn has_schema(&self) -> bool {
        let schema = self.fields.get(1);
        schema.is_some_and(|at| schema::is_plausible(self.text, at.clone()))
    }

    /// Reads it as a header. Also gives the range of the row count in the line.
    pub(super) fn read(
        &self,
        line: &Line<'_>,
        file: Option<&FirstLine>,
        recent: &VecDeque<Arc<TableHeader>>,
        diagnostics: &mut Diagnostics,
    ) -> (TableHeader, Range<usize>) {
        let name = unpadded(line, self.fields[0].clone(), "a table name", diagnostics);
        let definitions = &line[self.fields[1].clone()];
        let is_twin = |it: &&Arc<TableHeader>| {
            it.is_flawless
                && it
                    .id
                    .strip_suffix(definitions)
                    .is_some_and(|it| it.ends_with('|'))
        };
        let (schema, checks, has_sound_columns, is_flawless) = match recent.iter().find(is_twin) {
            Some(twin) => (
                twin.schema.renamed(&line[name.clone()]),
                Arc::clone(&twin.checks),
                true,
                true,
            ),
            None => {
                let earlier = diagnostics.offered();
                let parsed = schema::read(line, self.fields[1].clone(), diagnostics);
                let checks = parsed
                    .columns
                    .iter()
                    .map(|it| QuickCheck::of(it.ty()))
                    .collect();
                let schema = Schema::new(&line[name.clone()], parsed.columns);
                (
                    schema,
                    checks,
                    parsed.sound,
                    diagnostics.offered() == earlier,
                )
            }
        };
        let own_modes = match name.is_empty() {
            true => Err(malformed(line, name.clone(), "this table has no name")),
            false => self.read_modes(line, diagnostics),
        };
        if self.is_loose {
            let fields = Vec::from_iter((0..self.fields.len()).map(|at| self.field(at)));
            let rest = line.text()[self.end()..].trim_start_matches(PADDING);
            let end = if rest.starts_with('#') {
                self.end()
            } else {
                line.text().len()
            };
            let message = "a table header has no spaces around its pipes, and no outer pipes";
            let error = |start| line.diagnostic(codes::INVALID_TABLE_HEADER, start..end, message);
            let tidy = fields.join("|");
            diagnostics.push(if line.text().starts_with(&tidy) {
                let surplus = error(tidy.len()).with_help("remove it");
                surplus.with_replacement(Applicability::Safe, "")
            } else {
                error(0).with_respelling(tidy)
            });
        }
        let sound = has_sound_columns && own_modes.is_ok() && !self.is_loose;
        let own_modes = own_modes.unwrap_or_else(|error| {
            diagnostics.push(error);
            Modes::default()
        });
        let companion = Companion::of(&schema).filter(|_| sound);
        let modes = match (file, companion) {
            (Some(file), None) => own_modes.inheriting(&file.header.modes),
            _ => own_modes.clone(),
        };
        let sealed = file.is_some_and(|file| file.seal != Checksum::Placeholder);
        let count = self
            .fields
            .get(2)
            .map_or(line.end(), |at| line.trim(at.clone(), &PADDING));
        let digits = Some(&line[count.clone()]).filter(|count| is_digits(count));
        let comment = &line.text()[self.end()..];
        let header = TableHeader {
            schema: Arc::new(schema),
            id: line[0..self.fields[1].end].to_owned(),
            rows: digits.map(|digits| digits.parse().unwrap_or(u64::MAX)),
            encrypted: sealed && companion.is_none() && modes.security == Security::Encrypted,
            own_modes,
            modes,
            comment: comment.to_owned(),
            companion,
            sound,
            offset: line.offset(),
            place: line.place(name),
            checks,
            is_flawless,
        };
        (header, count)
    }

    fn end(&self) -> usize {
        self.fields.last().map_or(0, |last| last.end)
    }

    fn read_modes(
        &self,
        line: &Line<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Modes, Diagnostic> {
        if !self.is_whole() {
            return Err(self.explain_shape(line));
        }
        let last = self.fields[self.fields.len() - 1].clone();
        let end = unpadded(line, last, "the last field", diagnostics).end;
        if self.is_short() {
            let message = "this table header has no mode codes; `S0|W0|C0` is assumed";
            let warning = line.diagnostic(codes::SHORT_TABLE_HEADER, end..end, message);
            let fix = Fix::new(Applicability::Safe, [line.edit(end..end, "|S0|W0|C0")]);
            diagnostics.push(warning.with_help("add `|S0|W0|C0`").with_fix(fix));
            return Ok(Modes::default());
        }
        let all = self.fields[SHORT_FIELDS].start..end;
        if line[all.clone()]
            .bytes()
            .any(|byte| byte.is_ascii_lowercase())
        {
            let capitals = line[all.clone()].to_ascii_uppercase();
            let warning = line.diagnostic(
                codes::LOWERCASE_MODE,
                all,
                "a table's mode codes are written in capitals",
            );
            diagnostics.push(warning.with_respelling(capitals));
        }
        let invalid = |index: usize| {
            bad_value::invalid_mode(
                line,
                self.fields[index].clone(),
                LETTERS[index - SHORT_FIELDS],
            )
        };
        Ok(Modes {
            security: Security::from_digits(&self.field(3)[1..]).ok_or_else(|| invalid(3))?,
            web3: Web3::from_digits(&self.field(4)[1..]).ok_or_else(|| invalid(4))?,
            compression: match self.field(5) {
                "C0" => "C0".into(),
                other => other.to_ascii_uppercase().into(),
            },
        })
    }

    /// The first thing that keeps the line from having the shape of a header.
    fn explain_shape(&self, line: &Line<'_>) -> Diagnostic {
        let end = self.end();
        let at = |index: usize| self.fields.get(index).cloned().unwrap_or(end..end);
        if !is_digits(self.field(2)) {
            return malformed(line, at(2), "expected the table's row count here");
        }
        let mut codes = (SHORT_FIELDS..).zip(LETTERS);
        match codes.find(|&(index, letter)| code_digits(self.field(index), letter).is_none()) {
            Some((index, letter)) => malformed(
                line,
                at(index),
                &format!("expected a code such as `{letter}0` here"),
            ),
            None => malformed(
                line,
                at(FIELDS).start - 1..end,
                "a table header ends after its `C` code",
            ),
        }
    }
}

pub(super) fn malformed(line: &Line<'_>, range: Range<usize>, message: &str) -> Diagnostic {
    let error = line.diagnostic(codes::INVALID_TABLE_HEADER, range, message);
    error.with_help("a table header looks like `NAME|id:i,name:s|2|S0|W0|C0`, with no spaces")
}
