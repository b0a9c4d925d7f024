//! The hashes that run through a whole file.

use std::sync::Arc;

use dtl::plumbing::{Checksum, Dtl, FirstLine, SecondLine, TableHeader};
use pipetab_core::plumbing::{Place, Scanned};

use super::Purpose;
use crate::layout::{self, Piece};
use crate::legacy::LegacyChecksum;
use crate::profile::{self, Digest, LineHash};

#[derive(Debug)]
pub(super) struct RunningHashes {
    checksum: LineHash,
    legacy: LegacyChecksum,
    purpose: Purpose,
    /// The digest so far. It starts with the file-id, so it is `None` until the first header is
    /// read.
    digest: Option<LineHash>,
    first_comment: Option<Place>,
}

/// What is known of a file as a whole.
#[derive(Debug, Clone)]
pub(crate) struct Totals {
    pub(crate) first: Arc<FirstLine>,
    pub(crate) second: Arc<SecondLine>,
    /// Whether the checksum is not a placeholder, and matches the file.
    pub(crate) intact: bool,
    /// The digest. It is not computed to validate a file, or to seal one for the first time.
    pub(crate) digest: Digest,
    /// The first comment that is not part of a row.
    pub(crate) first_comment: Option<Place>,
}

impl RunningHashes {
    pub(super) fn new(purpose: Purpose) -> Self {
        Self {
            checksum: LineHash::default(),
            legacy: LegacyChecksum::default(),
            purpose,
            digest: None,
            first_comment: None,
        }
    }

    /// Adds the lines of a block. The two hashes differ on purpose. The checksum takes comments and
    /// companion tables too, so that neither can change unseen. The digest leaves them out, so that
    /// hashing, signing or anchoring a file keeps it. Neither takes blank lines. A change to what goes
    /// in fails every file that is already sealed.
    pub(super) fn add(&mut self, scanned: &Scanned<TableHeader>, file: &Dtl) {
        // Comments may come before the header that tells whether they need a checksum.
        let seal = file.first_line().map_or(Checksum::Full, |first| first.seal);
        if let (Checksum::Legacy, Some(second)) = (seal, file.second_line()) {
            let second = second.line.place.location().line();
            scanned
                .block
                .lines()
                .for_each(|line| self.legacy.line(&line, second));
        }
        if seal != Checksum::Full && self.purpose == Purpose::Validate {
            return;
        }
        let wants_digest = match self.purpose {
            Purpose::Validate => false,
            Purpose::Seal => seal != Checksum::Placeholder,
            Purpose::Verify | Purpose::Revise => true,
        };
        if let Some(first) = file
            .first_line()
            .filter(|_| wants_digest && self.digest.is_none())
        {
            self.digest
                .insert(LineHash::default())
                .line(&profile::file_id(&first.header));
        }
        let mut checksum = Some(&mut self.checksum).filter(|_| seal == Checksum::Full);
        for piece in layout::pieces(scanned) {
            match piece {
                Piece::Blank => {}
                Piece::FileHeader(line) => {
                    if let Some(comment) = layout::header_comment(&line) {
                        let end = line.text().len();
                        self.first_comment
                            .get_or_insert_with(|| line.place(end - comment.len()..end));
                    }
                }
                Piece::Comment(line) => {
                    checksum.iter_mut().for_each(|sum| sum.line(line.text()));
                    self.first_comment
                        .get_or_insert_with(|| line.place(line.all()));
                }
                Piece::Table(table, line) => {
                    checksum.iter_mut().for_each(|sum| sum.line(line.text()));
                    if let (None, Some(digest)) = (table.companion, &mut self.digest) {
                        digest.line(&profile::digest_line(table, table.encrypted));
                    }
                    if !table.comment.is_empty() {
                        let end = line.text().len();
                        self.first_comment
                            .get_or_insert_with(|| line.place(end - table.comment.len()..end));
                    }
                }
                Piece::Rows(..) if checksum.is_none() && self.digest.is_none() => {}
                Piece::Rows(table, run) => {
                    let rows = layout::stored(&scanned.block, run);
                    checksum.iter_mut().for_each(|sum| sum.lines(&rows));
                    if let (None, Some(digest)) = (table.companion, &mut self.digest) {
                        digest.lines(&rows);
                    }
                }
            }
        }
    }

    pub(super) fn totals(&self, file: &Dtl) -> Option<Totals> {
        let (first, second) = (file.first_line()?, file.second_line()?);
        let stated = &first.checksum.text;
        Some(Totals {
            first: Arc::clone(first),
            second: Arc::clone(second),
            intact: match first.seal {
                Checksum::Full => profile::from_hex(stated) == Some(self.checksum.value()),
                Checksum::Legacy => self.legacy.matches(stated),
                Checksum::Placeholder => false,
            },
            digest: Digest(
                self.digest
                    .as_ref()
                    .map(LineHash::value)
                    .unwrap_or_default(),
            ),
            first_comment: self.first_comment.clone(),
        })
    }
}
