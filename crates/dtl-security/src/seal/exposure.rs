//! What an edit leaves in the clear. One rule guards the rows that were encrypted: no new line in
//! the clear may hold the text of one.
//!
//! A row gets there by accident in many ways. It is commented out, the header above it is deleted,
//! or its table takes the name of one that is not encrypted. The rule looks only at the result, so
//! it needs to know none of them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read};

use dtl::{Diagnostic, Diagnostics, Security};
use pipetab_core::message;
use pipetab_core::plumbing::{Place, Spool, option};

use super::Revision;
use super::sources::Sources;
use crate::codes;
use crate::layout::{self, Piece};
use crate::proofs::Findings;

/// A source of the new text.
struct Side<'a> {
    revision: &'a Revision<'a>,
    is_encrypted: HashMap<&'a str, bool>,
    /// The hashes of the lines that it has in the clear.
    clear_lines: HashSet<u64>,
    /// Most edits add no line in the clear, and then the rows need not be decrypted again.
    secrets: Option<Secrets>,
}

impl<'a> Side<'a> {
    fn new(revision: &'a Revision<'_>, hasher: &RandomState) -> io::Result<Self> {
        let tables = revision.findings.state.tables.iter();
        let is_encrypted = tables.map(|it| (it.name(), it.header.encrypted)).collect();
        let mut clear_lines = HashSet::new();
        each_line(
            revision.snapshot.read_all(),
            &is_encrypted,
            |kind, line, _| {
                if kind != Kind::EncryptedRow {
                    clear_lines.insert(hasher.hash_one(line));
                }
                Ok(())
            },
        )?;
        Ok(Self {
            revision,
            is_encrypted,
            clear_lines,
            secrets: None,
        })
    }

    fn has_secret_in(&mut self, line: &str) -> io::Result<bool> {
        let secrets = match &mut self.secrets {
            Some(secrets) => secrets,
            none => none.insert(Secrets::of(self.revision, &self.is_encrypted)?),
        };
        Ok(secrets.has_one_in(line))
    }
}

/// Reports what `text`, whose findings are `new`, would newly show of its sources. A merge has
/// `shown` rows that are mixed from two, and which neither source has.
pub(super) fn check(
    sources: &Sources<'_>,
    shown: &str,
    text: &Spool,
    new: &Findings,
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    if !sources
        .sides
        .iter()
        .any(|side| side.findings.has_ciphertext())
    {
        return Ok(());
    }
    let (hasher, mut sides, mut is_encrypted) = (RandomState::new(), Vec::new(), HashMap::new());
    for side in &sources.sides {
        sides.push(Side::new(side, &hasher)?);
    }
    for table in &new.state.tables {
        let ((security, _), _) = sources.modes_of(table.name());
        is_encrypted.insert(table.name(), security == Security::Encrypted);
    }
    let mut refuse = |number, problem: &str| {
        if !sources.sealer().allow_plaintext {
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
    let (mut first_comment, mixed) = (None, Secrets::of_conflicted(shown, sources));
    each_line(text.read_all(), &is_encrypted, |kind, line, number| {
        if kind == Kind::EncryptedRow {
            return Ok(());
        }
        let (hash, mut is_new, mut is_secret) = (hasher.hash_one(line), true, false);
        for side in &mut sides {
            if side.clear_lines.contains(&hash) {
                is_new = false;
            } else {
                is_secret |= side.has_secret_in(line)?;
            }
        }
        if is_secret || (is_new && mixed.has_one_in(line)) {
            refuse(
                number,
                "this line would be in the clear, and holds the text of an encrypted row",
            );
        } else if is_new && strays.contains(line) {
            let problem = "this row is no anchor, but it would be in the clear as a row of `CHAIN`";
            refuse(number, problem);
        } else if is_new && kind == Kind::Comment {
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
#[derive(Default)]
struct Secrets {
    hasher: RandomState,
    rows: HashSet<u64>,
    /// How many words the rows have. There are few such numbers.
    lengths: BTreeSet<usize>,
}

impl Secrets {
    const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

    fn of(revision: &Revision<'_>, is_encrypted: &HashMap<&str, bool>) -> io::Result<Self> {
        let mut secrets = Self::default();
        each_line(revision.plain(), is_encrypted, |kind, row, _| {
            if kind == Kind::EncryptedRow {
                secrets.add(row);
            }
            Ok(())
        })?;
        Ok(secrets)
    }

    /// The reader refuses a text with conflict markers, so this goes by its lines alone.
    fn of_conflicted(text: &str, sources: &Sources<'_>) -> Self {
        let (mut secrets, mut is_encrypted) = (Self::default(), false);
        for line in text
            .lines()
            .filter(|line| !line.trim_start().starts_with('#'))
        {
            if dtl::plumbing::is_table_header(line) {
                let name = line.split('|').next().unwrap_or(line);
                is_encrypted = name != "CHAIN" && sources.modes_of(name).0.0 == Security::Encrypted;
            } else if is_encrypted && line != "=======" {
                secrets.add(line);
            }
        }
        secrets
    }

    fn add(&mut self, row: &str) {
        if let [_, words @ .., whole] = &self.running_totals(row)[..] {
            self.lengths.insert(words.len() + 1);
            self.rows.insert(*whole);
        }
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
