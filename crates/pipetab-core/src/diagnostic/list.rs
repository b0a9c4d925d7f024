//! The list into which readers report their diagnostics.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::{Code, Diagnostic, Fix, Message, OptionHint, Severity};

/// The diagnostics of one file, in file order.
///
/// It keeps the first few of each severity and only counts the rest. A file with a million mistakes
/// therefore takes no more memory than one with a hundred, and warnings never crowd out errors.
///
/// When an operation fails with a `Diagnostics`, at least one of them is an error. `Display` shows
/// the first error, and [`miette`] draws all that were kept.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use = "the input is invalid if this `has_errors`"]
pub struct Diagnostics {
    /// Indexed by severity.
    shelves: Box<[Shelf; 3]>,
    limit: usize,
    ignored: Option<Arc<[Code]>>,
    /// Set if the input is secret. It lists the codes whose texts quote no value.
    value_free: Option<Arc<[Code]>>,
    arrivals: u64,
    /// If logging is on, the code and fix of every diagnostic, kept or not.
    log: Option<Vec<(Code, Option<Fix>)>>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Shelf {
    kept: BTreeMap<Rank, Diagnostic>,
    count: u64,
}

/// Ranking by place makes the outcome the same for any block size and any number of threads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    line: u64,
    column: u64,
    arrival: u64,
}

impl Default for Diagnostics {
    fn default() -> Self {
        Self::with_limit(100)
    }
}

impl Diagnostics {
    /// An empty list that keeps 100 diagnostics of each severity.
    pub fn new() -> Self {
        Self::default()
    }

    /// The diagnostics that were kept, in file order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Diagnostic> {
        self.into_iter()
    }

    /// How many diagnostics of this severity there were, kept or not.
    pub fn count(&self, severity: Severity) -> u64 {
        self.shelves[severity as usize].count
    }

    /// How many diagnostics were counted but not kept.
    pub fn omitted(&self) -> u64 {
        let omitted = |shelf: &Shelf| shelf.count - shelf.kept.len() as u64;
        self.shelves.iter().map(omitted).sum()
    }

    /// Whether the file is invalid.
    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// Whether there was nothing to report.
    pub fn is_empty(&self) -> bool {
        self.shelves.iter().all(|shelf| shelf.count == 0)
    }

    /// Rewrites the options that the messages recommend, so that a program can use its own names
    /// for them. By default they are flags of the `pipetab` command, such as `--date-order dmy`.
    pub fn respell_options(&mut self, spell: impl Fn(&OptionHint) -> String) {
        for diagnostic in self.shelves.iter_mut().flat_map(|it| it.kept.values_mut()) {
            diagnostic.respell_options(&spell);
        }
    }
}

/// Reporting, for pipetab's own crates.
#[doc(hidden)]
impl Diagnostics {
    /// An empty list that keeps `limit` diagnostics of each severity.
    pub fn with_limit(limit: usize) -> Self {
        Self {
            shelves: Box::default(),
            limit,
            ignored: None,
            value_free: None,
            arrivals: 0,
            log: None,
        }
    }

    /// Drops diagnostics with these codes from now on, uncounted.
    pub fn ignoring(mut self, codes: &[Code]) -> Self {
        self.ignored = Some(codes.into());
        self
    }

    /// Removes anything that could show the input from the diagnostics in the list, and from those
    /// added later. Only those with a `value_free` code keep their message and help.
    pub fn concealing(mut self, value_free: &[Code]) -> Self {
        for shelf in self.shelves.iter_mut() {
            let kept = std::mem::take(&mut shelf.kept).into_iter();
            shelf.kept = kept.map(|(at, it)| (at, it.conceal(value_free))).collect();
        }
        self.value_free = Some(value_free.into());
        self
    }

    pub fn is_concealing(&self) -> bool {
        self.value_free.is_some()
    }

    /// Logs the code and fix of every diagnostic from now on. That takes far less memory than
    /// keeping the whole diagnostic.
    pub fn logging(mut self) -> Self {
        self.log = Some(Vec::new());
        self
    }

    /// Returns what was logged since the last call, in order of arrival.
    pub fn take_log(&mut self) -> Vec<(Code, Option<Fix>)> {
        self.log.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// Whether the file fails: it has an error, or it has a warning and `strict` is set.
    pub fn fail(&self, strict: bool) -> bool {
        self.has_errors() || (strict && self.count(Severity::Warning) > 0)
    }

    /// How many diagnostics it has been given, ignored ones included.
    pub fn offered(&self) -> u64 {
        self.arrivals
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.arrivals += 1;
        let ignored = self.ignored.as_deref().unwrap_or_default();
        if ignored.contains(&diagnostic.code()) {
            return;
        }
        let diagnostic = match &self.value_free {
            Some(value_free) => diagnostic.conceal(value_free),
            None => diagnostic,
        };
        if let Some(log) = &mut self.log {
            log.push((diagnostic.code(), diagnostic.fix().cloned()));
        }
        let (line, column) = diagnostic
            .location()
            .map_or((0, 0), |at| (at.line(), at.column()));
        let arrival = self.arrivals;
        let shelf = &mut self.shelves[diagnostic.severity() as usize];
        shelf.count += 1;
        shelf.kept.insert(
            Rank {
                line,
                column,
                arrival,
            },
            diagnostic,
        );
        if shelf.kept.len() > self.limit {
            shelf.kept.pop_last();
        }
    }

    pub fn extend(&mut self, more: impl IntoIterator<Item = Diagnostic>) {
        more.into_iter()
            .for_each(|diagnostic| self.push(diagnostic));
    }

    /// Forgets the warnings and infos.
    pub fn keep_only_errors(&mut self) {
        self.shelves[Severity::Warning as usize] = Shelf::default();
        self.shelves[Severity::Info as usize] = Shelf::default();
    }

    /// Replaces each diagnostic that was kept with one of the same severity.
    pub fn map(mut self, change: impl Fn(&Diagnostic) -> Diagnostic) -> Self {
        for shelf in self.shelves.iter_mut() {
            for diagnostic in shelf.kept.values_mut() {
                *diagnostic = change(diagnostic);
            }
        }
        self
    }

    /// An empty list with the same settings, for another thread to fill.
    pub fn fork(&self) -> Self {
        Self {
            ignored: self.ignored.clone(),
            value_free: self.value_free.clone(),
            log: self.log.as_ref().map(|_| Vec::new()),
            ..Self::with_limit(self.limit)
        }
    }

    /// Moves the diagnostics and counts of a forked list into this one.
    pub fn absorb(&mut self, mut other: Self) {
        // The fork's log already covers the diagnostics pushed below, so they are not logged again.
        let mut log = self.log.take();
        log.iter_mut().for_each(|log| log.extend(other.take_log()));
        for (own, theirs) in self.shelves.iter_mut().zip(other.shelves.iter()) {
            own.count += theirs.count - theirs.kept.len() as u64;
        }
        for diagnostic in other {
            self.push(diagnostic);
        }
        self.log = log;
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        let shelves: [Shelf; 3] = *self.shelves;
        in_file_order(shelves.into_iter().flat_map(|shelf| shelf.kept))
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::vec::IntoIter<&'a Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        let kept = self.shelves.iter().flat_map(|shelf| &shelf.kept);
        in_file_order(kept.map(|(rank, diagnostic)| (*rank, diagnostic)))
    }
}

fn in_file_order<T>(ranked: impl Iterator<Item = (Rank, T)>) -> std::vec::IntoIter<T> {
    let mut all = Vec::from_iter(ranked);
    all.sort_by_key(|(rank, _)| *rank);
    Vec::from_iter(all.into_iter().map(|(_, item)| item)).into_iter()
}

impl std::error::Error for Diagnostics {}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut list = Self::new();
        list.push(diagnostic);
        list
    }
}

impl fmt::Display for Diagnostics {
    /// The first of the most serious diagnostics, and how many more of them there are.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(worst) = self.shelves.iter().rfind(|shelf| shelf.count > 0) else {
            return f.write_str("no diagnostics");
        };
        let Some(first) = worst.kept.values().next() else {
            return write!(f, "{} diagnostics", worst.count);
        };
        if let Some(at) = first.location() {
            write!(f, "line {}, column {}: ", at.line(), at.column())?;
        }
        write!(f, "{first}")?;
        match worst.count - 1 {
            0 => Ok(()),
            more => write!(f, " (and {more} more)"),
        }
    }
}

impl Diagnostic {
    /// Keeps the code and the location, and drops the excerpt, the label and the fix. The message
    /// and the help may quote a cell, so the code's summary replaces them, unless the code is among
    /// `value_free`.
    pub(super) fn conceal(mut self, value_free: &[Code]) -> Self {
        let data = &mut *self.0;
        (data.label, data.fix) = (None, None);
        if let Some(place) = &mut data.place {
            place.excerpt = None;
        }
        if !value_free.contains(&data.code) {
            let texts = [&data.message].into_iter().chain(&data.help);
            let mut options = Vec::from_iter(texts.flat_map(Message::bare_options));
            options.dedup();
            let help = Message::from("the text is not shown, since it may be secret");
            data.help = Some(
                options
                    .into_iter()
                    .enumerate()
                    .fold(help, |help, (at, it)| {
                        help.and(if at == 0 { "; see " } else { " and " }).and(it)
                    }),
            );
            data.message = summary(data.code).into();
        }
        self
    }
}

/// The first paragraph of the code's explanation, in the style of a message: with a lower-case
/// start and no full stop.
fn summary(code: Code) -> String {
    let explanation = code.explanation();
    let first = explanation.split("\n\n").next().unwrap_or_default();
    let mut text = first.trim_end_matches('.').replace('\n', " ");
    // A name such as DTL keeps its capitals.
    if let [b'A'..=b'Z', b' ' | b'a'..=b'z', ..] = text.as_bytes() {
        text[..1].make_ascii_lowercase();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::super::{Applicability, CodeSpec, Diagnostics, Place, Severity, option};
    use super::*;

    const WRONG: Code = Code::new(&CodeSpec {
        name: "test/wrong",
        severity: Severity::Info,
        doc: &[" A cell is wrong."],
        example: None,
    });

    #[test]
    fn no_part_keeps_a_value_in_the_list_or_its_forks() {
        let telling = Diagnostic::new(WRONG, "`9999x` is wrong")
            .at(Place::new("7|9999x", 2..7, 4, 3, 0))
            .with_label("9999x")
            .with_help(crate::message![
                "try ",
                option("schema").with_value("9999x")
            ])
            .with_replacement(Applicability::Safe, "9999");
        let mut list = Diagnostics::from(telling.clone()).concealing(&[]).logging();
        let mut fork = list.fork();
        fork.push(telling.clone());
        list.push(telling);
        assert!(!format!("{list:?}{fork:?}").contains("9999"));
        list.absorb(fork);
        assert_eq!(list.iter().len(), 3);
        for shown in &list {
            assert_eq!((shown.code(), shown.message()), (WRONG, "a cell is wrong"));
            assert!(shown.help().unwrap().ends_with("; see `--schema`"));
            assert_eq!(shown.location().unwrap().to_string(), "4:3");
        }
    }
}
