//! All errors and fixes of a text. There may be millions, so the fixes are sorted in a spool.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::io::{self, BufRead, BufReader, Read};
use std::iter;
use std::ops::Range;

use pipetab_core::plumbing::{Event, Spool, Stage, Staged, StreamError, check};
use pipetab_core::{Applicability, Code, Diagnostics, Edit, Fix, Severity};

use super::super::text::FileText;

/// How many fixes are sorted in memory at a time.
const RUN_FIXES: usize = if cfg!(test) { 3 } else { 32 * 1024 };

#[derive(Default)]
pub(super) struct FixLog {
    pub(super) errors: HashMap<Code, u64>,
    pub(super) has_findings: bool,
    /// The codes that have fixes. The spool names each by its position here.
    pub(super) codes: Vec<Code>,
    unsorted: Vec<(Code, Fix)>,
    spool: Spool,
    /// The parts of the spool, each of which is sorted.
    runs: Vec<Range<u64>>,
}

/// From the start of its first edit to the end of its last.
pub(super) fn extent(fix: &Fix) -> Range<u64> {
    let ends = fix.edits().first().zip(fix.edits().last());
    ends.map_or(0..0, |(first, last)| first.span().start..last.span().end)
}

/// Fixes go in file order. Of two that start together, the longer comes first.
fn rank((code, fix): &(Code, Fix)) -> (u64, Reverse<u64>, &'static str) {
    (extent(fix).start, Reverse(extent(fix).end), code.as_str())
}

impl FixLog {
    pub(super) fn of(file: &FileText) -> io::Result<Self> {
        let (mut log, mut found) = (Self::default(), Diagnostics::with_limit(0).logging());
        if let Some(source) = file.format.source(&mut file.bytes.reader()) {
            let mut source = Staged::new(source, Draining);
            check(&mut source, file.threads, &mut found)?;
            log = source.into_state();
        } else {
            found = file.check(found)?;
        }
        log.take_from(&mut found)?;
        log.end_run().map(|()| log)
    }

    fn take_from(&mut self, found: &mut Diagnostics) -> io::Result<()> {
        for (code, fix) in found.take_log() {
            self.has_findings = true;
            if code.severity() == Severity::Error {
                *self.errors.entry(code).or_default() += 1;
            }
            self.unsorted.extend(fix.map(|fix| (code, fix)));
            if self.unsorted.len() == RUN_FIXES {
                self.end_run()?;
            }
        }
        Ok(())
    }

    fn end_run(&mut self) -> io::Result<()> {
        let (mut fixes, mut bytes) = (std::mem::take(&mut self.unsorted), Vec::new());
        fixes.sort_by_key(rank);
        for (code, fix) in &fixes {
            let known = self.codes.iter().position(|it| it == code);
            let position = known.unwrap_or(self.codes.len());
            self.codes.extend(known.is_none().then_some(*code));
            let is_safe = fix.applicability() == Applicability::Safe;
            let numbers = |numbers: [u64; 3]| numbers.map(u64::to_le_bytes);
            bytes.extend(
                numbers([position as u64, is_safe.into(), fix.edits().len() as u64]).as_flattened(),
            );
            for edit in fix.edits() {
                let (span, text) = (edit.span(), edit.text());
                bytes.extend(numbers([span.start, span.end, text.len() as u64]).as_flattened());
                bytes.extend(text.as_bytes());
            }
        }
        let start = self.spool.len();
        self.spool.append(&bytes)?;
        self.runs.push(start..self.spool.len());
        Ok(())
    }

    fn read_fix(&self, run: &mut impl BufRead) -> io::Result<Option<(Code, Fix)>> {
        fn numbers(run: &mut impl Read) -> io::Result<[u64; 3]> {
            let mut bytes = [[0; 8]; 3];
            run.read_exact(bytes.as_flattened_mut())?;
            Ok(bytes.map(u64::from_le_bytes))
        }
        if run.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let ([code, is_safe, count], mut edits) = (numbers(run)?, Vec::new());
        for _ in 0..count {
            let ([start, end, length], mut text) = (numbers(run)?, String::new());
            run.take(length).read_to_string(&mut text)?;
            edits.push(Edit::new(start..end, text));
        }
        let applicability = match is_safe {
            0 => Applicability::Unsafe,
            _ => Applicability::Safe,
        };
        Ok(Some((
            self.codes[code as usize],
            Fix::new(applicability, edits),
        )))
    }

    /// All fixes in order, merged from the runs.
    pub(super) fn fixes(&self) -> impl Iterator<Item = io::Result<(Code, Fix)>> {
        let open = |run: &Range<u64>| {
            (
                BufReader::with_capacity(4096, self.spool.read(run.clone())),
                None,
            )
        };
        let mut runs = Vec::from_iter(self.runs.iter().map(open));
        let (mut heads, mut due) = (BinaryHeap::new(), Vec::from_iter(0..runs.len()));
        let mut next = move || {
            while let Some(at) = due.pop() {
                let (reader, head) = &mut runs[at];
                *head = self.read_fix(reader)?;
                heads.extend(head.as_ref().map(|it| Reverse((rank(it), at))));
            }
            Ok(heads.pop().and_then(|Reverse((_, at))| {
                due.push(at);
                runs[at].1.take()
            }))
        };
        iter::from_fn(move || next().transpose())
    }
}

/// Moves what has been logged into a [`FixLog`] after each chunk.
struct Draining;

impl Stage for Draining {
    type Pending = ();
    type State = FixLog;

    fn work(&self, _: Vec<Event>, _: &mut Diagnostics) -> (Vec<Event>, ()) {
        (Vec::new(), ())
    }

    fn in_order(
        &self,
        log: &mut FixLog,
        (): (),
        found: &mut Diagnostics,
    ) -> Result<(), StreamError> {
        Ok(log.take_from(found)?)
    }
}
