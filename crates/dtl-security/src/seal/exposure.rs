//! What an edit leaves in the clear. One rule guards the rows that were encrypted: no new line in
//! the clear may hold the text of one.
//!
//! A row gets there by accident in many ways. It is commented out, the header above it is deleted,
//! or its table takes the name of one that is not encrypted. The rule looks only at the result, so
//! it needs to know none of them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read};

use dtl::{Diagnostic, Diagnostics};
use pipetab_core::message;
use pipetab_core::plumbing::{Place, Spool, option};

use super::Revision;
use crate::codes;
use crate::layout::{self, Piece};
use crate::proofs::Findings;

/// Reports what `text`, whose findings are `new`, would newly show of the file.
pub(super) fn check(
    revision: &Revision<'_>,
    text: &Spool,
    new: &Findings,
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    let old = &revision.findings;
    if !old.has_ciphertext() {
        return Ok(());
    }
    // A table keeps its modes by its name, and one that is new gets the strongest.
    let mut is_encrypted = HashMap::new();
    for table in &new.state.tables {
        is_encrypted.insert(table.name(), true);
    }
    for table in &old.state.tables {
        is_encrypted.insert(table.name(), table.header.encrypted);
    }
    let hasher = RandomState::new();
    let mut old_lines = HashSet::new();
    each_line(
        revision.snapshot.read_all(),
        &is_encrypted,
        |kind, line, _| {
            if kind != Kind::EncryptedRow {
                old_lines.insert(hasher.hash_one(line));
            }
            Ok(())
        },
    )?;

    let mut refuse = |number, problem: &str| {
        if !revision.sealer.allow_plaintext {
            let help = message![
                "delete it if it is secret; if it is not, add ",
                option("allow_plaintext")
            ];
            let error = Diagnostic::new(codes::CANNOT_SEAL, problem).with_help(help);
            diagnostics.push(error.at(Place::point(number, 1)));
        }
    };
    // `CHAIN` is the last table, so a row that is typed at the end of the text joins it.
    let anchors = new.state.anchors.iter();
    let strays = anchors.filter(|(anchor, _)| anchor.digest().is_none());
    let strays = HashSet::<_>::from_iter(strays.map(|(_, line)| line.as_str()));
    // Most edits add no line in the clear, and then the rows need not be decrypted again.
    let (mut secrets, mut first_comment) = (None, None);
    each_line(text.read_all(), &is_encrypted, |kind, line, number| {
        if kind == Kind::EncryptedRow || old_lines.contains(&hasher.hash_one(line)) {
            return Ok(());
        }
        let secrets = match &mut secrets {
            Some(secrets) => secrets,
            none => none.insert(Secrets::of(revision, &is_encrypted)?),
        };
        if secrets.has_one_in(line) {
            refuse(
                number,
                "this line would be in the clear, and holds the text of an encrypted row",
            );
        } else if strays.contains(line) {
            let problem = "this row is no anchor, but it would be in the clear as a row of `CHAIN`";
            refuse(number, problem);
        } else if kind == Kind::Comment {
            first_comment.get_or_insert(number);
        }
        Ok(())
    })?;
    if let Some(number) = first_comment {
        let warning = Diagnostic::new(
            codes::LEFT_IN_THE_CLEAR,
            "a new comment is left in the clear",
        );
        let help = "remove it if it should be secret; a row that starts with `#` is a comment too";
        diagnostics.push(warning.at(Place::point(number, 1)).with_help(help));
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Comment,
    ClearRow,
    EncryptedRow,
}

/// Calls `visit` with each comment and row of a file, and the number of its line.
fn each_line(
    file: impl Read,
    is_encrypted: &HashMap<&str, bool>,
    mut visit: impl FnMut(Kind, &str, u64) -> io::Result<()>,
) -> io::Result<()> {
    let mut scanner = dtl::plumbing::scanner(file);
    while let Some((scanned, _)) = scanner.next_unchecked()? {
        for piece in layout::pieces(&scanned) {
            let (comment, line) = match &piece {
                Piece::Blank => continue,
                Piece::Comment(line) => (line.text(), line),
                Piece::FileHeader(line) => (layout::header_comment(line).unwrap_or(""), line),
                Piece::Table(table, line) => (table.comment.as_str(), line),
                Piece::Rows(table, _) if table.companion.is_some_and(|kind| kind.is_proof()) => {
                    continue;
                }
                Piece::Rows(table, run) => {
                    let kind = match is_encrypted.get(table.schema.name()) {
                        Some(true) => Kind::EncryptedRow,
                        _ => Kind::ClearRow,
                    };
                    for row in run.lines(&scanned.block) {
                        visit(kind, row.text(), row.number())?;
                    }
                    continue;
                }
            };
            if !comment.is_empty() {
                visit(Kind::Comment, comment.trim(), line.number())?;
            }
        }
    }
    Ok(())
}

/// The encrypted rows, each as a hash of its words.
///
/// Comparing words, and not characters, finds a row whatever padding it is given, and does not find
/// the row `7` in every `2017`. The hash of a run of words is a polynomial in theirs, so that of any
/// part of a line follows from two running totals. A collision could only refuse a harmless line.
struct Secrets {
    hasher: RandomState,
    rows: HashSet<u64>,
    /// How many words the rows have. There are few such numbers.
    lengths: BTreeSet<usize>,
}

impl Secrets {
    const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

    fn of(revision: &Revision<'_>, is_encrypted: &HashMap<&str, bool>) -> io::Result<Self> {
        let mut secrets = Self {
            hasher: RandomState::new(),
            rows: HashSet::new(),
            lengths: BTreeSet::new(),
        };
        each_line(revision.plain(), is_encrypted, |kind, row, _| {
            if kind == Kind::EncryptedRow
                && let [_, words @ .., whole] = &secrets.running_totals(row)[..]
            {
                secrets.lengths.insert(words.len() + 1);
                secrets.rows.insert(*whole);
            }
            Ok(())
        })?;
        Ok(secrets)
    }

    /// The hash of the first 0, 1, 2… words of `line`.
    fn running_totals(&self, line: &str) -> Vec<u64> {
        let (mut totals, mut total) = (vec![0], 0_u64);
        for word in words(line) {
            total = total
                .wrapping_mul(Self::BASE)
                .wrapping_add(self.hasher.hash_one(word));
            totals.push(total);
        }
        totals
    }

    fn has_one_in(&self, line: &str) -> bool {
        let totals = self.running_totals(line);
        for &length in self.lengths.range(..totals.len()) {
            let shift = Self::BASE.wrapping_pow(length as u32);
            for (before, after) in totals.iter().zip(&totals[length..]) {
                if self
                    .rows
                    .contains(&after.wrapping_sub(before.wrapping_mul(shift)))
                {
                    return true;
                }
            }
        }
        false
    }
}

/// Each run of letters and digits, and each other character but pipes and spaces.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches(|c: char| c == '|' || c.is_whitespace());
        let first = text.chars().next()?;
        let run = text
            .find(|c: char| !c.is_alphanumeric())
            .unwrap_or(text.len());
        let word;
        (word, text) = text.split_at(run.max(first.len_utf8()));
        Some(word)
    })
}
