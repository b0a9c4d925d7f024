//! The list of what was fixed, the closing summary, and the exit status.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pipetab::{Diagnostics, Error, Guess, Rewrite, RewriteStatus, Severity};

use super::Mode;
use crate::failure::{self, Status};
use crate::input::InputFile;
use crate::plumbing::{escape_controls, plural};
use crate::report::{self, Limit};
use crate::terminal;

/// The verbs with which a command reports its changes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wording {
    /// The verb for a change that was made, such as `Fixed`.
    pub(crate) done: &'static str,
    /// The verb for a change that was only shown, such as `Would fix`.
    pub(crate) due: &'static str,
}

#[derive(Debug, Default)]
pub(super) struct Totals {
    verb: &'static str,
    /// Whether changes are only shown, so that each of them fails the run.
    dry: bool,
    changed: u64,
    unchanged: u64,
    sealed: u64,
    invalid: u64,
    failed: u64,
    errors: u64,
    guesses: u64,
    /// The first file whose CRLF would change, and how many more there are.
    crlf: Option<(PathBuf, u64)>,
}

impl Totals {
    pub(super) fn new(wording: Wording, mode: Mode) -> Self {
        let dry = mode != Mode::Write;
        let verb = if dry { wording.due } else { wording.done };
        Self {
            verb,
            dry,
            ..Self::default()
        }
    }

    /// Lists the fixes of a file, and what is left.
    pub(super) fn list_fixes(&mut self, file: &InputFile, rewrite: &Rewrite) {
        self.guesses += rewrite.unsafe_fixes_left();
        if !rewrite.fixed().is_empty() {
            let fixed = rewrite.fixed().iter();
            let fixed = fixed.map(|(code, count)| format!("\n  {count} {code}"));
            let lines = String::from_iter(fixed.chain(rewrite.guesses().iter().map(guess)));
            let name = file.name().to_string_lossy();
            say(&format!("{} {}:{lines}", self.verb, escape_controls(&name)));
        }
        self.report(file.name(), rewrite.diagnostics());
    }

    pub(super) fn add(&mut self, file: &InputFile, status: RewriteStatus) {
        match status {
            RewriteStatus::Changed => self.changed += 1,
            RewriteStatus::Sealed => {
                self.sealed += 1;
                skipped(
                    file.name(),
                    "it is sealed, and a change could void its proofs",
                );
            }
            _ => self.unchanged += 1,
        }
    }

    pub(super) fn add_crlf(&mut self, file: &InputFile) {
        match &mut self.crlf {
            Some((_, more)) => *more += 1,
            None => self.crlf = Some((file.name().to_owned(), 0)),
        }
    }

    /// Counts a file that was skipped because it has errors.
    pub(super) fn add_invalid(&mut self, error: &Error) {
        self.invalid += 1;
        if let Some(name) = error.input_name() {
            self.report(name, error.diagnostics());
            skipped(name, "it has errors");
        }
    }

    pub(super) fn add_failure(&mut self, error: &Error) {
        failure::print(error);
        self.failed += 1;
    }

    fn report(&mut self, name: &Path, found: &Diagnostics) {
        self.errors += found.count(Severity::Error);
        if !found.is_empty() {
            report::diagnostics(name, found, Limit::Fixed);
        }
    }

    pub(super) fn close(self) -> Status {
        if self.changed + self.unchanged + self.sealed + self.invalid > 0 {
            say(&self.summary());
        }
        if let Some((first, more)) = &self.crlf {
            let others = match more {
                0 => String::new(),
                _ => format!(" and {}", plural(*more, "more file")),
            };
            let note = format!(
                "the line endings of {}{others} are CRLF, and `fmt` writes LF; if git converts them, \
                 give such files `eol=lf` in .gitattributes",
                first.display()
            );
            terminal::message("note", &note);
        }
        if self.guesses > 0 {
            let more = plural(self.guesses, "more change");
            let note =
                format!("`--unsafe` would make {more} by guessing; add `--diff` to see them");
            terminal::message("note", &note);
        }
        if self.failed > 0 {
            Status::CouldNotRun
        } else if self.errors + self.invalid > 0 || self.dry && self.changed > 0 {
            Status::InputAtFault
        } else {
            Status::Fine
        }
    }

    fn summary(&self) -> String {
        let mut text = format!("{} {}", self.verb, plural(self.changed, "file"));
        let others = [
            (self.unchanged, "unchanged"),
            (self.sealed, "sealed"),
            (self.invalid, "skipped"),
            (self.failed, "failed"),
        ];
        for (count, state) in others.into_iter().filter(|(count, _)| *count > 0) {
            text += &format!(", {count} {state}");
        }
        match self.errors {
            0 => text + ".",
            errors => format!("{text}; {} left.", plural(errors, "error")),
        }
    }
}

fn guess(Guess { line, old, new, .. }: &Guess) -> String {
    // When whole lines are added or removed, leave out the final line ending.
    let show = |text: &str| format!("`{}`", escape_controls(text.trim_end_matches(['\r', '\n'])));
    let change = match (old.as_str(), new.as_str()) {
        ("", new) => format!("added {}", show(new)),
        (old, "") => format!("removed {}", show(old)),
        (old, new) => format!("{} to {}", show(old), show(new)),
    };
    format!("\n  guessed on line {line}: {change}")
}

fn skipped(name: &Path, reason: &str) {
    terminal::message("note", &format!("skipped {}: {reason}", name.display()));
}

fn say(text: &str) {
    // If standard error fails, there is nowhere to report it.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}
