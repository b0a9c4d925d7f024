//! The merged text, and its conflicts.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::order::{BASE, OURS, THEIRS, merge_lines};

/// The text in pieces, most of which are borrowed from the two sides.
pub(super) struct Output<'a> {
    pieces: Vec<Cow<'a, str>>,
    /// Each conflict's message, with the position of its first marker among the pieces.
    conflicts: Vec<(usize, String)>,
    /// How many more times each of some comments may be written.
    comments_left: HashMap<&'a str, usize>,
    ending: &'static str,
}

impl<'a> Output<'a> {
    pub(super) fn new(ending: &'static str) -> Self {
        Self {
            pieces: Vec::new(),
            conflicts: Vec::new(),
            comments_left: HashMap::new(),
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

    /// Takes note of the comments of the three files.
    ///
    /// A comment is merged with the row or table below it. But that changes when a side deletes the
    /// row or inserts another, and the comment then looks new there. So one that the base has once
    /// is written only as often as the two sides together leave it.
    pub(super) fn count_comments(&mut self, files: [&'a str; 3]) {
        if memchr::memchr(b'#', files[BASE].as_bytes()).is_none() {
            return;
        }
        let mut counts = HashMap::<_, [usize; 3]>::new();
        for (side, file) in files.into_iter().enumerate() {
            for line in file
                .lines()
                .filter(|line| line.trim_start().starts_with('#'))
            {
                counts.entry(line.trim()).or_default()[side] += 1;
            }
        }
        for (line, [_, ours, theirs]) in counts.into_iter().filter(|it| it.1[BASE] == 1) {
            self.comments_left
                .insert(line, (ours + theirs).saturating_sub(1));
        }
    }

    fn push_comments(&mut self, text: &'a str) {
        for line in text.split_inclusive('\n') {
            match self.comments_left.get_mut(line.trim()) {
                Some(0) => continue,
                Some(left) => *left -= 1,
                None => {}
            }
            self.push(line);
        }
    }

    /// Merges lines that hold no rows. `what` names them if they conflict.
    pub(super) fn merge_lines(&mut self, texts: [&'a str; 3], what: &str) {
        match merge_lines(texts) {
            Some(lines) => lines.into_iter().for_each(|text| self.push_comments(text)),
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
                self.push_comments(line);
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
