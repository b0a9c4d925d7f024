//! The list of what was fixed, the closing summary, and the exit status.

use std::io::{self, Write};

use pipetab_core::Severity;
use pipetab_core::plumbing::{escape_controls, plural};

use super::{Fate, Mode, Remarks};
use crate::failure::{Failure, Status};
use crate::terminal;

/// How a command speaks of its changes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wording {
    /// Such as `Fixed`.
    pub(crate) done: &'static str,
    /// Such as `Would fix`.
    pub(crate) due: &'static str,
}

#[derive(Debug, Default)]
pub(super) struct Tally {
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
}

impl Tally {
    pub(super) fn new(wording: Wording, mode: Mode) -> Self {
        let dry = mode != Mode::Write;
        let verb = if dry { wording.due } else { wording.done };
        Self {
            verb,
            dry,
            ..Self::default()
        }
    }

    /// Counts a file, and lists its fixes.
    pub(super) fn add(&mut self, name: &str, fate: Fate, remarks: &Remarks) {
        *match fate {
            Fate::Changed => &mut self.changed,
            Fate::Unchanged => &mut self.unchanged,
            Fate::Sealed => &mut self.sealed,
            Fate::Invalid => &mut self.invalid,
        } += 1;
        self.errors += remarks.found.count(Severity::Error);
        self.guesses += remarks.guesses;
        if !remarks.fixed.is_empty() {
            let fixed = remarks.fixed.iter();
            let lines = String::from_iter(fixed.map(|(code, count)| format!("\n  {count} {code}")));
            say(&format!("{} {}:{lines}", self.verb, escape_controls(name)));
        }
    }

    pub(super) fn fail(&mut self, failure: &Failure) {
        failure.print();
        self.failed += 1;
    }

    pub(super) fn close(self) -> Status {
        if self.changed + self.unchanged + self.sealed + self.invalid > 0 {
            say(&self.summary());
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

fn say(text: &str) {
    // If this fails there is nowhere left to say so.
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}
