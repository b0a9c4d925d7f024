//! A rule as a chat or a Markdown table writes it, or one that was cut short in pasting.

use std::mem;

use pipetab_core::plumbing::conflict::{Conflicts, Finding};
use pipetab_core::plumbing::markdown::Fences;
use pipetab_core::plumbing::{Line, markdown};
use pipetab_core::{Applicability, Diagnostic, Edit, Fix, Severity};

use super::frame;
use super::frame::{Frame, PADDING};
use crate::codes;
use crate::file::id::RecordKind;
use crate::file::metadata::{RULE_ID, VERSION};
use crate::file::record::Record;

/// Finds the lines that are not part of the rule.
#[derive(Debug)]
pub(super) struct Pasted {
    fences: Fences,
    conflicts: Conflicts,
    /// Whether the last line was blank or prose.
    is_after_gap: bool,
    lacks_ending: bool,
}

impl Default for Pasted {
    fn default() -> Self {
        Self {
            fences: Fences::new(codes::MARKDOWN_FENCE),
            conflicts: Conflicts::new(codes::CONFLICT_MARKER),
            is_after_gap: true,
            lacks_ending: false,
        }
    }
}

impl Pasted {
    /// Takes `line` if it is blank, a conflict marker, a code fence or prose, and tells whether it did.
    pub(super) fn takes(&mut self, line: &Line<'_>, found: &mut Vec<Diagnostic>) -> bool {
        let (text, was_after_gap) = (
            line.text().trim(),
            mem::replace(&mut self.is_after_gap, true),
        );
        self.lacks_ending = line.lacks_ending();
        self.fences.cover(line.span());
        // Around a pasted file, `=======` underlines a heading.
        let is_outside = self.fences.is_at_start() || self.fences.is_closed();
        let is_underline = || is_outside && text.starts_with('=');
        if let Some(Finding::Marker(error)) = self.conflicts.read(line, text, is_underline) {
            found.extend(self.fences.data());
            found.extend(error);
            return true;
        }
        if !self.fences.is_certain() && is_sign(line) {
            self.fences.sign(!text.starts_with("| "));
        }
        if text.is_empty() {
            self.fences.blank(line);
        } else if markdown::is_fence(text) {
            found.extend(self.fences.fence(line));
        } else if self.fences.is_past_block() {
            self.fences.prose(line, None, true);
        // A line straight after a record may be the rest of a value, so it is not prose.
        } else if was_after_gap && !text.starts_with('|') && markdown::is_prose(text) {
            let is_mistyped_entry = text.starts_with(RULE_ID) || text.starts_with(VERSION);
            (self.fences).prose(line, Some(not_a_record(line)), !is_mistyped_entry);
        } else {
            self.is_after_gap = false;
            found.extend(self.fences.data());
        }
        self.is_after_gap
    }

    pub(super) fn finish(&mut self, found: &mut Vec<Diagnostic>) {
        found.extend(self.fences.finish(self.lacks_ending));
    }
}

/// Whether `line` is a record that only a rule would have.
fn is_sign(line: &Line<'_>) -> bool {
    Frame::of(line).is_some_and(|frame| {
        frame.kind != RecordKind::Metadata || [RULE_ID, VERSION].contains(&&line[frame.name])
    })
}

pub(super) fn not_a_record(line: &Line<'_>) -> Diagnostic {
    let help = "write `|key|value|`; DWD has no comments, and a value stays on one line";
    let stray = line.diagnostic(
        codes::INVALID_RECORD,
        line.all(),
        "this line is not a DWD record",
    );
    stray.with_help(help)
}

/// Changes or removes the fixes for `line` in `found`, so that none turns pasted or truncated text
/// into data.
pub(super) fn review(line: &Line<'_>, record: Option<&Record>, found: &mut Vec<Diagnostic>) {
    let is_suspect = !found.is_empty() || line.text().contains("--");
    let Some(frame) = is_suspect.then(|| Frame::of(line)).flatten() else {
        return;
    };
    let fields = || frame::fields(line, Some(frame.body.clone()));
    let is_of_line = |finding: &Diagnostic| {
        finding
            .location()
            .is_some_and(|at| at.line() == line.number())
    };
    let strip_fixes = |found: &mut Vec<Diagnostic>, which: &dyn Fn(&Diagnostic) -> bool| {
        for finding in found {
            if is_of_line(finding) && which(finding) {
                *finding = finding.clone().without_fix();
            }
        }
    };
    // A row in array form that has a value for every column cannot have been cut short.
    let is_whole = matches!(record, Some(Record::Row(row)) if row.values.is_some())
        && !found
            .iter()
            .any(|finding| finding.code() == codes::SHORT_ROW);
    // A last line with its first pipe but not its last was probably cut short. An author who omits
    // pipes would omit both.
    if line.lacks_ending() && frame.opened && !frame.closed && !is_whole {
        // A word such as `true` cannot be the start of a longer value, so its fix is kept.
        let ends_in_word = line.text().ends_with(char::is_alphabetic);
        let waits =
            |finding: &Diagnostic| ends_in_word && finding.code() == codes::INVALID_TRUTH_VALUE;
        let may_be_whole = found.iter().any(waits);
        strip_fixes(found, &|finding| {
            !may_be_whole || finding.severity() != Severity::Error
        });
    } else if markdown::is_separator_row(fields().map(|at| &line[at])) {
        strip_fixes(found, &|_| true);
        let message = "this line is the one under the headings of a Markdown table";
        let info = line.diagnostic(codes::SEPARATOR_ROW, line.all(), message);
        found.push(
            info.with_help("remove it")
                .with_fix(guess(Edit::new(line.span(), ""))),
        );
    } else if let Some(tidy) = without_spaces(line, &frame) {
        // Fixing only the key would leave the spaces in the value, where nothing reports them.
        let is_padded_key =
            |finding: &Diagnostic| finding.code() == codes::INVALID_KEY && is_of_line(finding);
        let Some(at) = found.iter().position(is_padded_key) else {
            return;
        };
        strip_fixes(found, &|_| true);
        let help = "there are spaces around every pipe; remove them, or the value keeps its own";
        let fix = guess(line.edit(line.all(), tidy));
        found[at] = found[at].clone().with_help(help).with_fix(fix);
    }
}

fn guess(edit: Edit) -> Fix {
    Fix::new(Applicability::Unsafe, [edit])
}

/// The line without padding, if its key and the value or label after it both have some.
fn without_spaces(line: &Line<'_>, frame: &Frame) -> Option<String> {
    let rest = frame.rest.clone()?;
    let is_spaced = frame.name.end < frame.first.end && line[rest.clone()].starts_with(PADDING);
    let (text, others) = match frame.kind {
        _ if !is_spaced => return None,
        RecordKind::Metadata => (rest, None),
        RecordKind::Row => frame::split_label(line, rest),
        RecordKind::Index | RecordKind::Cell => return None,
    };
    let fields = [frame.name.clone(), text]
        .into_iter()
        .chain(frame::fields(line, others));
    let fields = Vec::from_iter(fields.map(|at| line[at].trim_matches(PADDING)));
    Some(format!("|{}|", fields.join("|")))
}
