//! The merged text, and its conflicts.

use std::borrow::Cow;
use std::collections::HashSet;

use super::order::{BASE, OURS, THEIRS, merge_lines};

/// The text in pieces, most of which are borrowed from the two sides.
pub(super) struct Output<'a> {
    pieces: Vec<Cow<'a, str>>,
    /// Each conflict's message, with the position of its first marker among the pieces.
    conflicts: Vec<(usize, String)>,
    ending: &'static str,
}

impl<'a> Output<'a> {
    pub(super) fn new(ending: &'static str) -> Self {
        Self {
            pieces: Vec::new(),
            conflicts: Vec::new(),
            ending,
        }
    }

    pub(super) fn push(&mut self, text: impl Into<Cow<'a, str>>) {
        let text = text.into();
        if !text.is_empty() {
            self.pieces.push(text);
        }
    }

    /// Leaves room for a header whose row count is not yet known, and returns its position.
    pub(super) fn reserve(&mut self) -> usize {
        self.pieces.push(Cow::Borrowed(""));
        self.pieces.len() - 1
    }

    pub(super) fn fill(&mut self, at: usize, text: String) {
        self.pieces[at] = text.into();
    }

    /// Writes git's markers around two versions.
    pub(super) fn conflict(
        &mut self,
        message: String,
        ours: impl Into<Cow<'a, str>>,
        theirs: impl Into<Cow<'a, str>>,
    ) {
        self.conflicts.push((self.pieces.len(), message));
        self.push(format!("<<<<<<< ours{}", self.ending));
        self.push(ours);
        self.push(format!("======={}", self.ending));
        self.push(theirs);
        self.push(format!(">>>>>>> theirs{}", self.ending));
    }

    /// Merges lines that hold no rows. `what` names them if they conflict.
    pub(super) fn merge_lines(&mut self, texts: [&'a str; 3], what: &str) {
        match merge_lines(texts) {
            Some(lines) => lines.into_iter().for_each(|line| self.push(line)),
            None => self.conflict(
                format!("both sides have changed {what}"),
                texts[OURS],
                texts[THEIRS],
            ),
        }
    }

    /// Keeps the comments that one side has written above something that the other has deleted.
    pub(super) fn keep_new_comments(&mut self, texts: [&'a str; 3]) {
        let old = HashSet::<_>::from_iter(texts[BASE].lines());
        for line in texts[OURS]
            .split_inclusive('\n')
            .chain(texts[THEIRS].split_inclusive('\n'))
        {
            if !line.trim().is_empty() && !line.lines().all(|line| old.contains(line)) {
                self.push(line);
            }
        }
    }

    /// Returns the text, and each conflict's message with the line of its first marker. The text
    /// stays in pieces, since joining them would take the memory of one more file.
    pub(super) fn finish(self) -> (Vec<Cow<'a, str>>, Vec<(u64, String)>) {
        let (mut pieces, mut conflicts) = (Vec::<Cow<'a, str>>::new(), Vec::new());
        let (mut waiting, mut line, mut counted) = (self.conflicts.into_iter().peekable(), 1, 0);
        for (at, piece) in self.pieces.into_iter().enumerate() {
            // The last line of a side may lack its ending.
            if pieces
                .last()
                .is_some_and(|last| !last.ends_with('\n') && last != "\u{feff}")
            {
                pieces.push(self.ending.into());
            }
            if let Some((_, message)) = waiting.next_if(|conflict| conflict.0 == at) {
                for piece in &pieces[counted..] {
                    line += memchr::memchr_iter(b'\n', piece.as_bytes()).count() as u64;
                }
                counted = pieces.len();
                conflicts.push((line, message));
            }
            pieces.extend(Some(piece).filter(|piece| !piece.is_empty()));
        }
        (pieces, conflicts)
    }
}
