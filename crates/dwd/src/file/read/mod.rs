//! The DWD reader. Checking, converting and [`Document`](crate::Document) all go through it.

mod column;
pub(crate) mod constraint;
mod form;
pub(crate) mod frame;
mod lines;
mod metadata;
mod pasted;
mod references;
mod table;

use std::io::{self, Read};

use pipetab_core::plumbing::{BLOCK_SIZE, Line};
use pipetab_core::{Applicability, Diagnostic, Diagnostics, ReadError, Severity};

use self::form::FormClues;
use self::frame::Frame;
use self::lines::LineReader;
use self::metadata::MetadataSection;
use self::pasted::Pasted;
use self::table::TableSection;
use super::id::RecordKind;
use super::record::Record;
use super::table::Form;
use crate::codes;

/// Reads a file one [`Record`] at a time.
///
/// To check references, it keeps the metadata, the ids, and the columns of the `W` and `K` rows in
/// memory. A missing key, or a reference to a row that does not exist, is reported after the last
/// record. You therefore know that a file is valid only once you reach `Ok(None)` without an error.
///
/// ```
/// use dwd::{ReadError, Reader};
///
/// let text = "|ruledata_version|1.0|\n|title|Harbour dues|\n";
/// let mut reader = Reader::new(text.as_bytes());
/// let (mut records, mut errors) = (0, 0);
/// loop {
///     match reader.next_record() {
///         Ok(Some(_)) => records += 1,
///         Ok(None) => break,
///         Err(ReadError::Invalid(_)) => errors += 1,
///         Err(other) => return Err(other),
///     }
/// }
/// // The version lacks its third number, and there is no `rule_id`.
/// assert_eq!((records, errors), (1, 2));
/// # Ok::<(), ReadError>(())
/// ```
#[derive(Debug)]
pub struct Reader<R> {
    lines: LineReader<R>,
    sections: Sections,
    pasted: Pasted,
    /// What the current step has to report.
    found: Vec<Diagnostic>,
    warnings: Diagnostics,
    has_long_line: bool,
    at_end: bool,
}

#[derive(Debug, Default)]
struct Sections {
    metadata: MetadataSection,
    table: TableSection,
}

enum LineOutcome {
    Record(Record),
    Nothing,
    End,
}

/// A reader that takes in `bytes` at a time. No result depends on that, as the tests show.
pub fn reader_with_block_size<R: Read>(input: R, bytes: usize) -> Reader<R> {
    Reader {
        lines: LineReader::new(input, bytes),
        sections: Sections::default(),
        pasted: Pasted::default(),
        found: Vec::new(),
        warnings: Diagnostics::new(),
        has_long_line: false,
        at_end: false,
    }
}

impl<R: Read> Reader<R> {
    /// A reader over `input`, which needs no buffering.
    pub fn new(input: R) -> Self {
        reader_with_block_size(input, BLOCK_SIZE)
    }

    /// The next record, or `None` at the end.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read. A line with errors gives [`ReadError::Invalid`] in place
    /// of its record, and the next call continues after it.
    pub fn next_record(&mut self) -> Result<Option<Record>, ReadError> {
        loop {
            let step = self.step()?;
            let mut errors = None;
            for diagnostic in self.found.drain(..) {
                match diagnostic.severity() {
                    Severity::Error => errors.get_or_insert_with(Diagnostics::new),
                    _ => &mut self.warnings,
                }
                .push(diagnostic);
            }
            match (errors, step) {
                (Some(errors), _) => return Err(ReadError::Invalid(errors)),
                (None, LineOutcome::Record(record)) => return Ok(Some(record)),
                (None, LineOutcome::End) => return Ok(None),
                (None, LineOutcome::Nothing) => {}
            }
        }
    }

    /// The warnings and infos so far.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// Reads to the end, and returns whether the file is valid. Each record goes to `keep` until
    /// the first error.
    pub(crate) fn drain(
        mut self,
        diagnostics: &mut Diagnostics,
        mut keep: impl FnMut(Record),
    ) -> io::Result<bool> {
        let mut valid = true;
        loop {
            let step = self.step()?;
            for diagnostic in self.found.drain(..) {
                valid &= diagnostic.severity() != Severity::Error;
                diagnostics.push(diagnostic);
            }
            match step {
                LineOutcome::Record(record) if valid => keep(record),
                LineOutcome::End => return Ok(valid),
                _ => {}
            }
        }
    }

    fn step(&mut self) -> io::Result<LineOutcome> {
        if self.at_end || !self.lines.fill(&mut self.found)? {
            return Ok(self.finish());
        }
        self.settle_form()?;
        // Report an encoding error in a step of its own, so that the next line keeps its record.
        if !self.found.is_empty() {
            return Ok(LineOutcome::Nothing);
        }
        let (line, lacking) = self.lines.take();
        if self.pasted.takes(&line, &mut self.found) {
            return Ok(LineOutcome::Nothing);
        }
        let record = self.sections.read(&line, &mut self.found);
        if !self.has_long_line
            && let Some(long) = frame::check_length(&line)
        {
            self.has_long_line = true;
            self.found.push(long);
        }
        self.found.extend(lacking.map(|ending| {
            let message = "the last line has no line ending";
            line.diagnostic(codes::MISSING_FINAL_NEWLINE, line.end(), message)
                .with_help("add one, and check that the file is whole")
                .with_replacement(Applicability::Safe, ending)
        }));
        pasted::review(&line, record.as_ref(), &mut self.found);
        if self.sections.metadata.is_past_limit() {
            let message = "the rule has more metadata keys than the limit of 500,000";
            let mistake = line.diagnostic(codes::RULE_TOO_LARGE, line.all(), message);
            self.lines.give_up(mistake, &mut self.found);
        }
        Ok(record.map_or(LineOutcome::Nothing, LineOutcome::Record))
    }

    /// Before the first row, looks ahead for a row that shows the form. Usually the first row does.
    fn settle_form(&mut self) -> io::Result<()> {
        let form = &mut self.sections.table.forms.form;
        if form.is_none() && FormClues::of_row(&self.lines.peek()).is_some() {
            let shown = |line: &Line<'_>| FormClues::of_row(line)?.form();
            let shown = self.lines.look_ahead(&mut self.found, shown)?;
            *form = Some(shown.unwrap_or(Form::Coordinates));
        }
        Ok(())
    }

    fn finish(&mut self) -> LineOutcome {
        // What seems to be missing may be in the part that was not read.
        if self.lines.gave_up() {
            return LineOutcome::End;
        }
        if !std::mem::replace(&mut self.at_end, true) {
            self.pasted.finish(&mut self.found);
            self.sections.metadata.finish(&mut self.found);
        }
        if self.sections.table.references.settle_one(&mut self.found) {
            LineOutcome::Nothing
        } else {
            LineOutcome::End
        }
    }
}

impl Sections {
    fn read(&mut self, line: &Line<'_>, found: &mut Vec<Diagnostic>) -> Option<Record> {
        let Some(frame) = Frame::of(line) else {
            found.push(pasted::not_a_record(line));
            return None;
        };
        if frame.kind == RecordKind::Metadata
            && let Some(error) = frame::check_key(line, frame.name.clone())
        {
            found.push(error);
            return None;
        }
        frame.check_ends(line, found);
        if frame.name != frame.first {
            let message = "a key or an id cannot be padded with whitespace";
            let padded = line.diagnostic(codes::INVALID_KEY, frame.first.clone(), message);
            found.push(padded.with_respelling(&line[frame.name.clone()]));
        }
        self.metadata.interrupted |= frame.kind != RecordKind::Metadata;
        match frame.kind {
            RecordKind::Metadata => {
                Some(Record::Metadata(self.metadata.entry(line, &frame, found)))
            }
            RecordKind::Index => self.table.index(line, &frame, found).map(Record::Index),
            RecordKind::Row => self.table.row(line, &frame, found).map(Record::Row),
            RecordKind::Cell => self.table.cell(line, &frame, found).map(Record::Cell),
        }
    }
}
