//! Applying the fixes that diagnostics carry, in rounds.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io;
use std::ops::Range;

use dtl::plumbing::{HEADING_ROW, ROW_COUNT_MISMATCH};
use pipetab_core::{Applicability, Code, Diagnostics, Fix, Severity};

use super::guess::{Guess, LineMap};
use super::recode::recode;
use super::{FileText, Rewrite};
use crate::options::Options;

/// A round mends every line at once, so this bounds only the fixes that wait for one another.
const ROUNDS: usize = 16;

/// Which fixes to apply.
#[derive(Debug, Clone, Copy)]
struct Fixer<'a> {
    /// Codes that are neither fixed nor reported.
    ignored: &'a [Code],
}

/// A text on the way, with all that is wrong with it.
struct Stage {
    file: FileText,
    errors: HashMap<Code, u64>,
    /// In file order. Of two that start together, the longer comes first.
    fixes: Vec<(Code, Fix)>,
    is_clean: bool,
    history: History,
}

/// The fixes that led to a stage.
#[derive(Clone, Default)]
struct History {
    counts: HashMap<Code, u64>,
    guesses: Vec<Guess>,
    lines: LineMap,
}

/// Fills in `rewrite` with what fixing makes of `old`.
pub(super) fn apply(old: &FileText, options: &Options, rewrite: &mut Rewrite) -> io::Result<()> {
    let fixer = Fixer {
        ignored: &options.ignore,
    };
    let mut stage = Stage::new(old.clone(), History::default())?;
    // Line endings can be seen only once the encoding is right.
    for _ in 0..2 {
        stage = fixer.recoded(&stage)?.unwrap_or(stage);
    }
    if stage.total() > 0 && stage.file.is_sealed() {
        rewrite.is_sealed = true;
        return Ok(());
    }
    // The reader sees invalid bytes as `?`, and its fixes would write that into the file.
    if str::from_utf8(&stage.file.bytes).is_ok() {
        stage = fixer.fix(&stage, false)?.unwrap_or(stage);
        match fixer.fix(&stage, true)? {
            Some(guessed) if options.unsafe_fixes => stage = guessed,
            Some(guessed) => rewrite.unsafe_fixes_left = guessed.total() - stage.total(),
            None => {}
        }
    }
    if !stage.is_clean {
        rewrite.diagnostics = stage.file.check(options.empty_diagnostics())?;
    }
    rewrite.fixed = Vec::from_iter(stage.history.counts);
    rewrite.fixed.sort_by_key(|(code, _)| code.as_str());
    rewrite.guesses = stage.history.guesses;
    rewrite.guesses.sort_by_key(|guess| guess.line);
    rewrite.text = stage.file.bytes;
    Ok(())
}

impl Fixer<'_> {
    fn recoded(self, stage: &Stage) -> io::Result<Option<Stage>> {
        let mut codes = Vec::from_iter(stage.errors.keys().filter(|it| !self.ignored.contains(it)));
        codes.sort_by_key(|code| code.as_str());
        for &code in codes {
            if let Some(bytes) = recode(code, &stage.file.bytes)? {
                let mut history = stage.history.clone();
                history.counts.insert(code, 1);
                return Stage::new(stage.file.with_text(bytes), history).map(Some);
            }
        }
        Ok(None)
    }

    /// As far as fixes lead without adding an error. `None` if that is nowhere.
    fn fix(self, start: &Stage, guessing: bool) -> io::Result<Option<Stage>> {
        let allowed = |code: Code, fix: &Fix| {
            (guessing || fix.applicability() == Applicability::Safe)
                && !self.ignored.contains(&code)
        };
        let mut best = None;
        for _ in 0..ROUNDS {
            let stage = best.as_ref().unwrap_or(start);
            let mut next = stage.settle(&allowed)?;
            // The code whose fixes do harm should not hold back the others.
            let mut tried = Vec::new();
            for (only, fix) in &stage.fixes {
                if next.is_none() && allowed(*only, fix) && !tried.contains(only) {
                    tried.push(*only);
                    next = stage.settle(&|code, fix| code == *only && allowed(code, fix))?;
                }
            }
            match next {
                Some(next) => best = Some(next),
                None => break,
            }
        }
        Ok(best)
    }
}

impl Stage {
    fn new(file: FileText, history: History) -> io::Result<Self> {
        let log = file.check(Diagnostics::with_limit(0).logging())?.take_log();
        let (mut errors, mut fixes, is_clean) = (HashMap::new(), Vec::new(), log.is_empty());
        for (code, fix) in log {
            if code.severity() == Severity::Error {
                *errors.entry(code).or_default() += 1;
            }
            fixes.extend(fix.map(|fix| (code, fix)));
        }
        // Any other error may be why rows are missing, and a heading why there are too many.
        let is_explained = errors.len() > 1 || fixes.iter().any(|(code, _)| *code == HEADING_ROW);
        fixes.retain(|(code, _)| *code != ROW_COUNT_MISMATCH || !is_explained);
        fixes.sort_by_key(|(code, fix)| {
            (extent(fix).start, Reverse(extent(fix).end), code.as_str())
        });
        Ok(Self {
            file,
            errors,
            fixes,
            is_clean,
            history,
        })
    }

    fn total(&self) -> u64 {
        self.history.counts.values().sum()
    }

    fn adds_error_to(&self, earlier: &Self) -> bool {
        let mut errors = self.errors.iter();
        errors.any(|(code, count)| count > earlier.errors.get(code).unwrap_or(&0))
    }

    /// The first later stage that adds no error. A fix may bring an error to light that the next
    /// round mends, as when a column's type becomes readable.
    fn settle(&self, allowed: &dyn Fn(Code, &Fix) -> bool) -> io::Result<Option<Self>> {
        let mut latest = None;
        for _ in 0..ROUNDS {
            match latest.as_ref().unwrap_or(self).round(allowed)? {
                Some(next) if next.adds_error_to(self) => latest = Some(next),
                settled => return Ok(settled),
            }
        }
        Ok(None)
    }

    /// Applies each fix that does not touch an earlier one. `None` if nothing changes.
    fn round(&self, allowed: &dyn Fn(Code, &Fix) -> bool) -> io::Result<Option<Self>> {
        let old = &*self.file.bytes;
        let crlf = memchr::memchr(b'\n', old).is_some_and(|at| old[..at].ends_with(b"\r"));
        let (mut new, mut history) = (Vec::new(), self.history.clone());
        let (mut copied, mut free) = (0, 0);
        // The lines that the old text and the new have come to, and where the two drift apart.
        let (mut old_line, mut new_line, mut moves) = (1, 1, Vec::new());
        for (code, fix) in self.fixes.iter().filter(|(code, fix)| allowed(*code, fix)) {
            let Range { start, end } = extent(fix);
            let (start, end) = (start as usize, end as usize);
            if start < free {
                continue;
            }
            new.extend_from_slice(&old[copied..start]);
            let kept_lines = count_lines(&old[copied..start]);
            (old_line, new_line, copied) = (old_line + kept_lines, new_line + kept_lines, start);
            let written = new.len();
            for edit in fix.edits() {
                new.extend_from_slice(&old[copied..edit.span().start as usize]);
                match edit.text() {
                    text if crlf && !text.contains('\r') => {
                        new.extend(text.replace('\n', "\r\n").bytes());
                    }
                    text => new.extend(text.bytes()),
                }
                copied = edit.span().end as usize;
            }
            let (before, after) = (&old[start..end], &new[written..]);
            if fix.applicability() != Applicability::Safe {
                history.guesses.push(Guess {
                    code: *code,
                    line: self.history.lines.original(old_line),
                    old: String::from_utf8_lossy(before).into_owned(),
                    new: String::from_utf8_lossy(after).into_owned(),
                });
            }
            let (removed, added) = (count_lines(before), count_lines(after));
            (old_line, new_line) = (old_line + removed, new_line + added);
            if removed != added {
                moves.push((new_line, old_line));
            }
            // Two fixes that touch may each count on what the other changes, unless a line ends there.
            free = end + usize::from(!before.ends_with(b"\n"));
            *history.counts.entry(*code).or_default() += 1;
        }
        if free == 0 {
            return Ok(None);
        }
        new.extend_from_slice(&old[copied..]);
        history.lines = history.lines.after(moves);
        let changed = (new != old).then(|| Self::new(self.file.with_text(new), history));
        changed.transpose()
    }
}

fn count_lines(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}

/// From the start of its first edit to the end of its last.
fn extent(fix: &Fix) -> Range<u64> {
    let ends = fix.edits().first().zip(fix.edits().last());
    ends.map_or(0..0, |(first, last)| first.span().start..last.span().end)
}

#[cfg(test)]
mod properties;
