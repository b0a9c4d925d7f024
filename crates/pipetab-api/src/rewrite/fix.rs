//! Applying the fixes that diagnostics carry, in rounds.

use std::collections::HashMap;
use std::io;
use std::ops::Range;

use dtl::plumbing::ROW_COUNT_MISMATCH;
use pipetab_core::{Applicability, Code, Diagnostics, Fix, Severity};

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
    /// In file order.
    fixes: Vec<(Code, Fix)>,
    is_clean: bool,
    /// How many fixes of each code led here.
    fixed: HashMap<Code, u64>,
}

/// Fills in `rewrite` with what fixing makes of `old`.
pub(super) fn apply(old: &FileText, options: &Options, rewrite: &mut Rewrite) -> io::Result<()> {
    let fixer = Fixer {
        ignored: &options.ignore,
    };
    let mut stage = Stage::new(old.clone(), HashMap::new())?;
    // Line endings can be seen only once the encoding is right.
    for _ in 0..2 {
        stage = fixer.recoded(&stage)?.unwrap_or(stage);
    }
    if !stage.fixed.is_empty() && stage.file.is_sealed() {
        rewrite.is_sealed = true;
        return Ok(());
    }
    // The reader sees invalid bytes as `?`, and its fixes would write that into the file.
    if str::from_utf8(&stage.file.bytes).is_ok() {
        stage = fixer.fix(&stage, false)?.unwrap_or(stage);
        match fixer.fix(&stage, true)? {
            Some(guessed) if options.unsafe_fixes => stage = guessed,
            Some(guessed) => rewrite.guesses = guessed.total() - stage.total(),
            None => {}
        }
    }
    if !stage.is_clean {
        rewrite.diagnostics = stage.file.check(options.empty_diagnostics())?;
    }
    rewrite.fixed = Vec::from_iter(stage.fixed);
    rewrite.fixed.sort_by_key(|(code, _)| code.as_str());
    rewrite.text = stage.file.bytes;
    Ok(())
}

impl Fixer<'_> {
    fn recoded(self, stage: &Stage) -> io::Result<Option<Stage>> {
        let mut codes = Vec::from_iter(stage.errors.keys().filter(|it| !self.ignored.contains(it)));
        codes.sort_by_key(|code| code.as_str());
        for &code in codes {
            if let Some(bytes) = recode(code, &stage.file.bytes)? {
                let mut fixed = stage.fixed.clone();
                fixed.insert(code, 1);
                return Stage::new(stage.file.with_text(bytes), fixed).map(Some);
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
    fn new(file: FileText, fixed: HashMap<Code, u64>) -> io::Result<Self> {
        let log = file.check(Diagnostics::with_limit(0).logging())?.take_log();
        let (mut errors, mut fixes, is_clean) = (HashMap::new(), Vec::new(), log.is_empty());
        for (code, fix) in log {
            if code.severity() == Severity::Error {
                *errors.entry(code).or_default() += 1;
            }
            fixes.extend(fix.map(|fix| (code, fix)));
        }
        // Any other error may be why rows are missing, or belong to the wrong table.
        fixes.retain(|(code, _)| *code != ROW_COUNT_MISMATCH || errors.len() == 1);
        fixes.sort_by_key(|(code, fix)| (extent(fix).start, extent(fix).end, code.as_str()));
        Ok(Self {
            file,
            errors,
            fixes,
            is_clean,
            fixed,
        })
    }

    fn total(&self) -> u64 {
        self.fixed.values().sum()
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
        let (mut new, mut fixed) = (Vec::new(), self.fixed.clone());
        let (mut copied, mut free) = (0, 0);
        for (code, fix) in self.fixes.iter().filter(|(code, fix)| allowed(*code, fix)) {
            if extent(fix).start < free {
                continue;
            }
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
            free = extent(fix).end + 1;
            *fixed.entry(*code).or_default() += 1;
        }
        if free == 0 {
            return Ok(None);
        }
        new.extend_from_slice(&old[copied..]);
        let changed = (new != old).then(|| Self::new(self.file.with_text(new), fixed));
        changed.transpose()
    }
}

/// From the start of its first edit to the end of its last.
fn extent(fix: &Fix) -> Range<u64> {
    let ends = fix.edits().first().zip(fix.edits().last());
    ends.map_or(0..0, |(first, last)| first.span().start..last.span().end)
}

#[cfg(test)]
mod properties;
