//! Applying the fixes that diagnostics carry, in rounds.

mod log;

use std::collections::HashMap;
use std::io::{self, BufRead, BufWriter, Read, Write};
use std::ops::Range;
use std::sync::Arc;

use dtl::plumbing::{HEADING_ROW, ROW_COUNT_MISMATCH};
use pipetab_convert::plumbing::{DecodeCodes, DecodedInput};
use pipetab_core::plumbing::{BLOCK_SIZE, Spool};
use pipetab_core::{Applicability, Code, Diagnostics, Fix, limits};

use self::log::{FixLog, extent};
use super::Rewrite;
use super::text::FileText;
use crate::options::Options;

/// A round mends every line at once, so this bounds only the fixes that wait for one another.
const ROUNDS: usize = 16;

/// Which fixes to apply.
#[derive(Debug, Clone, Copy)]
struct Fixer<'a> {
    /// Codes that are neither fixed nor reported.
    ignored: &'a [Code],
    /// Whether a new row count is no guess.
    recount: bool,
}

/// A text on the way, with all that is wrong with it.
struct Stage {
    file: FileText,
    log: FixLog,
    history: History,
}

/// The fixes that led to a stage.
#[derive(Clone, Default)]
struct History {
    counts: HashMap<Code, u64>,
    /// `None` if guesses are only counted.
    guesses: Option<Vec<Guess>>,
    lines: LineMap,
}

/// Fills in `rewrite` with what fixing makes of `old`.
pub(super) fn apply(old: &FileText, options: &Options, rewrite: &mut Rewrite) -> io::Result<()> {
    let fixer = Fixer {
        ignored: &options.ignore,
        recount: options.recount,
    };
    let history = History {
        guesses: options.unsafe_fixes.then(Vec::new),
        ..History::default()
    };
    let mut stage = Stage::new(old.clone(), history)?;
    // Line endings can be seen only once the encoding is right.
    for _ in 0..2 {
        stage = fixer.recoded(&stage)?.unwrap_or(stage);
    }
    if stage.total() > 0 && stage.file.is_sealed()? {
        rewrite.status = super::RewriteStatus::Sealed;
        return Ok(());
    }
    // The reader sees invalid bytes as `?`, and its fixes would write that into the file.
    // And in a file that is half merged, any fix would take one side for the other's mistake.
    let bars_fixes = |code: &Code| {
        let name = code.as_str();
        name.ends_with("/invalid-encoding") || name.ends_with("/conflict-marker")
    };
    if !stage.log.errors.keys().any(bars_fixes) {
        stage = fixer.fix(&stage, false)?.unwrap_or(stage);
        match fixer.fix(&stage, true)? {
            Some(guessed) if options.unsafe_fixes => stage = guessed,
            Some(guessed) => rewrite.unsafe_fixes_left = guessed.total() - stage.total(),
            None => {}
        }
    }
    if stage.log.has_findings {
        rewrite.diagnostics = stage.file.check(options.empty_diagnostics())?;
    }
    if stage.total() > 0 && !old.equals(stage.file.reader())? {
        rewrite.change_to(stage.file);
    }
    rewrite.fixed = Vec::from_iter(stage.history.counts);
    rewrite.fixed.sort_by_key(|(code, _)| code.as_str());
    rewrite.guesses = stage.history.guesses.unwrap_or_default();
    rewrite.guesses.sort_by_key(|guess| guess.line);
    Ok(())
}

impl Fixer<'_> {
    fn recoded(self, stage: &Stage) -> io::Result<Option<Stage>> {
        let mut codes = Vec::from_iter(
            stage
                .log
                .errors
                .keys()
                .filter(|it| !self.ignored.contains(it)),
        );
        codes.sort_by_key(|code| code.as_str());
        for &code in codes {
            if let Some(bytes) = recode(code, &stage.file)? {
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
            let is_asked_for = self.recount && code == ROW_COUNT_MISMATCH;
            (guessing || is_asked_for || fix.applicability() == Applicability::Safe)
                && !self.ignored.contains(&code)
        };
        let mut best = None;
        for _ in 0..ROUNDS {
            let stage = best.as_ref().unwrap_or(start);
            let mut next = stage.settle(&allowed)?;
            // The code whose fixes do harm should not hold back the others.
            let mut tried = Vec::new();
            let mut fixes = stage.fixes();
            while next.is_none()
                && let Some((only, fix)) = fixes.next().transpose()?
            {
                if allowed(only, &fix) && !tried.contains(&only) {
                    tried.push(only);
                    next = stage.settle(&|code, fix| code == only && allowed(code, fix))?;
                }
            }
            drop(fixes);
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
        let log = FixLog::of(&file)?;
        Ok(Self { file, log, history })
    }

    /// In file order.
    fn fixes(&self) -> impl Iterator<Item = io::Result<(Code, Fix)>> {
        // Any other error may be why rows are missing, and a heading why there are too many.
        let is_explained = self.log.errors.len() > 1 || self.log.codes.contains(&HEADING_ROW);
        let is_count =
            |it: &io::Result<(Code, Fix)>| it.as_ref().is_ok_and(|it| it.0 == ROW_COUNT_MISMATCH);
        self.log
            .fixes()
            .filter(move |it| !(is_explained && is_count(it)))
    }

    fn total(&self) -> u64 {
        self.history.counts.values().sum()
    }

    fn adds_error_to(&self, earlier: &Self) -> bool {
        let mut errors = self.log.errors.iter();
        errors.any(|(code, count)| count > earlier.log.errors.get(code).unwrap_or(&0))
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
        if self.log.codes.is_empty() {
            return Ok(None);
        }
        let (mut old, mut before) = (self.file.reader(), Vec::new());
        self.file
            .reader()
            .take(limits::LINE_BYTES as u64 + 2)
            .read_until(b'\n', &mut before)?;
        let crlf = before.ends_with(b"\r\n");
        let mut new = BufWriter::with_capacity(BLOCK_SIZE, Spool::default());
        let (mut history, mut copied, mut free, mut is_changed) =
            (self.history.clone(), 0, 0, false);
        // The lines that the old text and the new have come to, and where the two drift apart.
        let (mut old_line, mut new_line, mut moves) = (1, 1, Vec::new());
        for entry in self.fixes() {
            let (code, fix) = entry?;
            let Range { start, end } = extent(&fix);
            if start < free {
                continue;
            }
            if !allowed(code, &fix) {
                // Mending what stands outside the file's fence would make it look like data.
                if code.as_str().ends_with("/markdown-fence") {
                    free = end;
                }
                continue;
            }
            let kept_lines = copy_lines(old.by_ref().take(start - copied), &mut new)?;
            (old_line, new_line, copied) = (old_line + kept_lines, new_line + kept_lines, end);
            before.resize((end - start) as usize, 0);
            old.read_exact(&mut before)?;
            let after = edited(&before, &fix, crlf);
            new.write_all(&after)?;
            is_changed |= before != after;
            if let Some(guesses) = &mut history.guesses
                && fix.applicability() != Applicability::Safe
            {
                guesses.push(Guess {
                    code,
                    line: self.history.lines.original(old_line),
                    old: String::from_utf8_lossy(&before).into_owned(),
                    new: String::from_utf8_lossy(&after).into_owned(),
                });
            }
            let (removed, added) = (count_lines(&before), count_lines(&after));
            (old_line, new_line) = (old_line + removed, new_line + added);
            if removed != added && history.guesses.is_some() {
                moves.push((new_line, old_line));
            }
            // Two fixes that touch may each count on what the other changes, unless a line ends there.
            free = end + u64::from(!before.ends_with(b"\n"));
            *history.counts.entry(code).or_default() += 1;
        }
        if !is_changed {
            return Ok(None);
        }
        copy_lines(old, &mut new)?;
        history.lines = history.lines.after(moves);
        Self::new(self.file.with_text(new.into_inner()?), history).map(Some)
    }
}

/// What `fix` makes of `text`, which is its extent. With `crlf`, the lines that it adds end so.
fn edited(text: &[u8], fix: &Fix, crlf: bool) -> Vec<u8> {
    let (mut new, mut copied, start) = (Vec::new(), 0, extent(fix).start);
    for edit in fix.edits() {
        new.extend_from_slice(&text[copied..(edit.span().start - start) as usize]);
        match edit.text() {
            text if crlf && !text.contains('\r') => new.extend(text.replace('\n', "\r\n").bytes()),
            text => new.extend(text.bytes()),
        }
        copied = (edit.span().end - start) as usize;
    }
    new
}

/// Copies all of `from`, and gives the number of its line feeds.
fn copy_lines(mut from: impl BufRead, to: &mut impl Write) -> io::Result<u64> {
    let mut lines = 0;
    while let bytes @ [_, ..] = from.fill_buf()? {
        let length = bytes.len();
        lines += count_lines(bytes);
        to.write_all(bytes)?;
        from.consume(length);
    }
    Ok(lines)
}

fn count_lines(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}

#[cfg(test)]
mod properties;

/// One change that [`fix`](crate::fix) made by guessing.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Guess {
    /// The mistake that it mends.
    pub code: Code,
    /// The line of the original text on which it starts, counting from 1.
    pub line: u64,
    /// The text that it replaced.
    pub old: String,
    /// What it put there.
    pub new: String,
}

/// The way back from the lines of a text that has been edited to those of the original.
#[derive(Debug, Clone, Default)]
pub(super) struct LineMap {
    /// For each round of edits, where lines have moved: a line after it, and the same one before.
    rounds: Vec<Arc<[(u64, u64)]>>,
}

impl LineMap {
    /// The map after one more round, whose `moves` are in order.
    pub(super) fn after(&self, moves: Vec<(u64, u64)>) -> Self {
        let mut rounds = self.rounds.clone();
        rounds.push(moves.into());
        Self { rounds }
    }

    pub(super) fn original(&self, line: u64) -> u64 {
        self.rounds.iter().rev().fold(line, |line, moves| {
            let earlier = &moves[..moves.partition_point(|&(after, _)| after <= line)];
            earlier
                .last()
                .map_or(line, |(after, before)| before + (line - after))
        })
    }
}

/// The text without the mistake that `code` names, if that is of this kind and has one reading.
pub(super) fn recode(code: Code, file: &FileText) -> io::Result<Option<Spool>> {
    match code.as_str().split_once('/') {
        Some((_, "invalid-encoding")) => to_utf8(code, file),
        Some((_, "invalid-line-ending")) => with_line_feeds(file.reader()).map(Some),
        _ => Ok(None),
    }
}

fn to_utf8(code: Code, file: &FileText) -> io::Result<Option<Spool>> {
    // The format's own reader has said what is wrong, so the decoder's remarks are dropped.
    let codes = DecodeCodes {
        wide: code,
        assumed: code,
        invalid: code,
    };
    let Some(text) = DecodedInput::open(
        file.bytes.clone(),
        None,
        codes,
        file.threads,
        &mut Diagnostics::new(),
    )?
    else {
        return Ok(None);
    };
    let decoded = Spool::copy_of(text.reader()?)?;
    Ok((!file.equals(decoded.read_all())?).then_some(decoded))
}

fn with_line_feeds(mut text: impl BufRead) -> io::Result<Spool> {
    let mut mended = Spool::default();
    loop {
        let mut part = text.fill_buf()?.to_vec();
        if part.is_empty() {
            return Ok(mended);
        }
        text.consume(part.len());
        let following = text.fill_buf()?.first().copied();
        for at in 0..part.len() {
            if part[at] == b'\r' && part.get(at + 1).copied().or(following) != Some(b'\n') {
                part[at] = b'\n';
            }
        }
        mended.append(&part)?;
    }
}
