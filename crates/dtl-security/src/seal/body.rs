//! The lines of the sealed file, with their signatures.

use std::io::{self, BufRead, BufReader};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::Arc;

use dtl::plumbing::Companion;
use dtl::{Security, Web3};
use pipetab_core::limits;
use pipetab_core::plumbing::{BLOCK_SIZE, Spool, ordered};

use super::output::LineWriter;
use super::plan::{SealPlan, TablePlan};
use super::secrets::Keys;
use crate::SigningKey;
use crate::layout::Spacing;
use crate::profile::{self, Digest, Hash, LineHash, NO_SIGNATURE, NO_WALLET, RowMessages};

/// Rows as they are to be stored, each ending in LF.
pub(super) struct StoredRows {
    pub(super) text: RowText,
    pub(super) count: u64,
    /// The hash of each row. It is empty for an `S0` table.
    pub(super) hashes: Vec<Hash>,
}

pub(super) enum RowText {
    /// A range of the block that the rows were read from.
    Unchanged(Arc<str>, Range<usize>),
    Changed(String),
}

pub(super) struct Body<'a> {
    plan: &'a SealPlan<'a>,
    threads: NonZeroUsize,
    /// The row signatures of the old file that are still valid.
    signatures: Spool,
    text: BodyText<'a>,
    digest: LineHash,
    /// Where the two header lines go, after any leading comments.
    headers_at: Option<u64>,
    open: Option<OpenTable<'a>>,
}

struct OpenTable<'a> {
    plan: &'a TablePlan<'a>,
    due: u64,
    hashes: Vec<Hash>,
    messages: Option<RowMessages>,
}

/// The lines that the checksum covers, and the blank ones between them.
struct BodyText<'a> {
    writer: LineWriter<'a>,
    checksum: LineHash,
    spacing: Spacing,
}

/// What completes a sealed file.
pub(super) struct Headers {
    pub(super) digest: Digest,
    pub(super) text: String,
    pub(super) at: u64,
}

impl BodyText<'_> {
    fn lines(&mut self, lines: &str) -> io::Result<()> {
        self.writer.append(self.spacing.before_line().as_bytes())?;
        self.checksum.lines(lines);
        self.writer.append(lines.as_bytes())
    }

    fn line(&mut self, line: &str) -> io::Result<()> {
        if line.len() > limits::LINE_BYTES {
            return Err(io::Error::other(
                "sealing would make a line longer than the limit of 16 MiB",
            ));
        }
        self.lines(line)?;
        self.lines("\n")
    }

    fn companion(&mut self, kind: Companion, subject: &str, rows: u64) -> io::Result<()> {
        self.spacing.gap();
        self.line(&profile::companion_line(kind, subject, rows))
    }

    /// Writes a companion of the whole file, unless it has no rows.
    fn file_companion(&mut self, kind: Companion, rows: &[String]) -> io::Result<()> {
        if !rows.is_empty() {
            self.companion(kind, "", rows.len() as u64)?;
        }
        rows.iter().try_for_each(|row| self.line(row))
    }
}

impl<'a> Body<'a> {
    pub(super) fn new(
        plan: &'a SealPlan<'a>,
        signatures: Spool,
        writer: LineWriter<'a>,
        threads: NonZeroUsize,
    ) -> Self {
        let mut digest = LineHash::default();
        digest.line(&profile::file_id(&plan.findings.totals.first.header));
        Self {
            plan,
            threads,
            signatures,
            text: BodyText {
                writer,
                checksum: LineHash::default(),
                spacing: Spacing::default(),
            },
            digest,
            headers_at: None,
            open: None,
        }
    }

    pub(super) fn gap(&mut self) {
        self.text.spacing.gap();
    }

    pub(super) fn line(&mut self, line: &str) -> io::Result<()> {
        self.text.line(line)
    }

    /// Marks the place of the header lines, when the first of them comes by.
    pub(super) fn headers(&mut self) -> io::Result<()> {
        if self.headers_at.is_none() {
            self.text.lines("")?;
            // The length of the headers does not depend on the checksum, so a dummy one gives it.
            let length = header_lines(self.plan, Hash::default()).len();
            self.headers_at = Some(self.text.writer.leave_room(length)?);
        }
        Ok(())
    }

    pub(super) fn table(&mut self, plan: &'a TablePlan<'a>) -> io::Result<()> {
        let header = &plan.old.header;
        let (security, web3) = plan.marks;
        self.text
            .line(&profile::table_line(header, security, web3))?;
        self.digest.line(&profile::digest_line(
            header,
            plan.security == Security::Encrypted,
        ));
        let file = &self.plan.findings.totals.first.header;
        let messages = (plan.web3 == Web3::RowSigned).then(|| RowMessages::new(file, header));
        self.open = Some(OpenTable {
            plan,
            due: plan.old.rows,
            hashes: Vec::new(),
            messages,
        });
        self.close_if_complete()
    }

    pub(super) fn rows(&mut self, rows: StoredRows) -> io::Result<()> {
        let text = match &rows.text {
            RowText::Unchanged(block, range) => &block[range.clone()],
            RowText::Changed(text) => text,
        };
        self.text.lines(text)?;
        self.digest.lines(text);
        if let Some(open) = &mut self.open {
            open.due -= rows.count;
            open.hashes.extend(rows.hashes);
            if let Some(messages) = &mut open.messages {
                text.split_terminator('\n')
                    .for_each(|row| messages.push(row));
            }
        }
        self.close_if_complete()
    }

    /// Writes a table's companions straight after its last row, so that a comment which follows
    /// stays with the next table.
    fn close_if_complete(&mut self) -> io::Result<()> {
        let Some(OpenTable {
            plan,
            hashes,
            messages,
            ..
        }) = self.open.take_if(|open| open.due == 0)
        else {
            return Ok(());
        };
        if plan.security != Security::None {
            self.write_hashes(plan, &hashes)?;
            self.gap();
        }
        drop(hashes);
        if let Some(messages) = messages {
            let kept = if plan.encrypts() {
                0..0
            } else {
                plan.old.kept_signatures.clone()
            };
            let count = BufReader::new(self.signatures.read(kept.clone()))
                .lines()
                .try_fold(0, |count, line| line.map(|_| count + 1))?;
            let fresh = (1..=plan.old.rows).filter(|&row| plan.signs(row)).count() as u64;
            self.text
                .companion(Companion::Signatures, plan.old.name(), count + fresh)?;
            let kept = BufReader::new(self.signatures.read(kept));
            write_signatures(
                plan,
                self.plan.key,
                &messages,
                kept,
                self.threads,
                |lines| self.text.lines(lines),
            )?;
            self.gap();
        }
        Ok(())
    }

    fn write_hashes(&mut self, plan: &TablePlan<'_>, hashes: &[Hash]) -> io::Result<()> {
        self.text
            .companion(Companion::Hashes, plan.old.name(), plan.old.rows)?;
        /// About the length of a row of `HASH_`.
        const ROW_BYTES: usize = 80;
        const ROWS: usize = BLOCK_SIZE / ROW_BYTES;
        let mut parts = (1_u64..).step_by(ROWS).zip(hashes.chunks(ROWS));
        let next = || Ok(parts.next().map(|it| (it, it.1.len() * ROW_BYTES)));
        let spell = |(first, hashes): (u64, &[Hash])| {
            let mut lines = String::with_capacity(hashes.len() * ROW_BYTES);
            for (row, hash) in (first..).zip(hashes) {
                lines.extend([itoa::Buffer::new().format(row), "|", profile::HASH_PREFIX]);
                faster_hex::hex_append(hash, &mut lines);
                lines.push('\n');
            }
            lines
        };
        ordered(self.threads, next, spell, |lines| self.text.lines(&lines))
    }

    pub(super) fn finish(mut self, keys: Keys) -> io::Result<Headers> {
        let (plan, digest) = (self.plan, Digest(self.digest.value()));
        let slots: Vec<_> = keys
            .into_rows(digest)
            .iter()
            .map(|slot| slot.to_line())
            .collect();
        self.text.file_companion(Companion::Keys, &slots)?;
        let old_anchors = plan
            .findings
            .state
            .anchors
            .iter()
            .map(|(_, line)| line.clone());
        let anchors: Vec<_> = old_anchors
            .chain(plan.anchor.map(|anchor| anchor.to_line(digest)))
            .collect();
        self.text.file_companion(Companion::Chain, &anchors)?;

        self.text.writer.finish()?;
        Ok(Headers {
            digest,
            text: header_lines(plan, self.text.checksum.value()),
            at: self.headers_at.unwrap_or(0),
        })
    }
}

fn header_lines(plan: &SealPlan<'_>, checksum: Hash) -> String {
    let (header, checksum) = (
        &plan.findings.totals.first.header,
        faster_hex::hex_string(&checksum),
    );
    let first = profile::first_line(header, plan.security, plan.web3, &checksum);
    let second = second_line(&first, plan.key, plan.chain_id);
    format!("{first}\n{second}\n")
}

/// The second header, signed if there is a key.
pub(super) fn second_line(first_line: &str, key: Option<&SigningKey>, chain_id: &str) -> String {
    let Some(key) = key else {
        return profile::second_line(NO_WALLET, NO_SIGNATURE, chain_id);
    };
    let wallet = key.wallet().to_string();
    let signature = key.sign(profile::file_message(first_line, &wallet, chain_id).as_bytes());
    profile::second_line(&wallet, &signature.to_string(), chain_id)
}

/// A row of a `SIG_` table.
enum SignatureRow {
    Kept(String),
    Fresh(u64),
}

/// Gives `write` the rows of a table's `SIG_` companion: the `kept` lines, and each new signature
/// after those of its row.
fn write_signatures(
    table: &TablePlan<'_>,
    key: Option<&SigningKey>,
    messages: &RowMessages,
    kept: impl BufRead + Send,
    threads: NonZeroUsize,
    mut write: impl FnMut(&str) -> io::Result<()> + Send,
) -> io::Result<()> {
    /// The rows that one thread signs at a time. That is a few milliseconds of work, like a block
    /// of text.
    const GROUP: usize = 256;
    let mut kept = kept.lines().peekable();
    let mut fresh = (1..=table.old.rows)
        .filter(|&row| table.signs(row))
        .peekable();
    let mut entries = std::iter::from_fn(move || {
        let row_of =
            |line: &io::Result<String>| line.as_ref().ok()?.split('|').next()?.parse().ok();
        let next_kept = kept
            .peek()
            .map_or(u64::MAX, |line| row_of(line).unwrap_or(0));
        match fresh.next_if(|&row| row < next_kept) {
            Some(row) => Some(Ok(SignatureRow::Fresh(row))),
            None => kept.next().map(|line| line.map(SignatureRow::Kept)),
        }
    });
    let signer = key.map(|key| (key, key.wallet().to_string()));
    let line = |entry| match entry {
        SignatureRow::Kept(line) => line + "\n",
        SignatureRow::Fresh(row) => {
            let signed = signer.as_ref().zip(messages.get(row));
            let ((key, wallet), message) =
                signed.expect("the plan signs only with a key, and only rows that exist");
            format!("{row}|{wallet}|{}\n", key.sign(message.as_bytes()))
        }
    };
    ordered(
        threads,
        || {
            let group = entries
                .by_ref()
                .take(GROUP)
                .collect::<io::Result<Vec<_>>>()?;
            Ok((!group.is_empty()).then_some((group, BLOCK_SIZE)))
        },
        |group| group.into_iter().map(line).collect::<String>(),
        |lines| write(&lines),
    )
}
