//! The draft of an edited file. It is the new text with the old file's modes, encrypted, and with
//! the row signatures that are still valid. Its hashes, new signatures and key table are added
//! later.
//!
//! Each line keeps its number, so that a mistake found in the draft points at the right line of the
//! new text.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader};
use std::ops::Range;

use dtl::plumbing::{Checksum, Companion, TableHeader};
use dtl::{Diagnostic, Diagnostics, Security, Web3};
use pipetab_core::message;
use pipetab_core::plumbing::{Block, Line, Place, Run, Spool, SpoolReader, option, plural, quote};

use super::secrets::Keys;
use super::sources::{Signatures, Sources, marks, stronger};
use super::{Revision, gate};
use crate::cipher::{Cipher, FileKey, Nonce};
use crate::layout::{self, Piece};
use crate::profile::{self, NO_SIGNATURE, NO_WALLET};
use crate::proofs::{Findings, TableState};
use crate::{SealError, codes};

pub(super) struct Draft<'a> {
    sources: &'a Sources<'a>,
    new: &'a Findings,
    key: Option<&'a FileKey>,
    /// One for each side of the sources.
    old: &'a [OldText<'a>],
    row_counts: HashMap<&'a str, u64>,
    open: Option<OpenTable<'a>>,
    /// For each table and side, how many rows from its start are stored as before.
    unchanged: HashMap<String, Vec<u64>>,
    has_ciphertext: bool,
    text: String,
}

struct OpenTable<'a> {
    name: String,
    cipher: Option<Cipher>,
    sides: Vec<OldRows<'a>>,
}

/// The rows of a table as one side has stored them.
struct OldRows<'a> {
    /// `None` if none of them can stay so.
    rest: Option<io::Split<BufReader<SpoolReader<&'a Spool>>>>,
    /// Whether the rows so far, and everything else that a row signature covers, are unchanged.
    is_unchanged: bool,
    unchanged: u64,
}

/// The parts of a verified file that the draft may reuse.
struct OldText<'a> {
    /// Each data table, with the place of its stored rows in `rows`.
    tables: HashMap<&'a str, (&'a TableState, Range<u64>)>,
    rows: Spool,
}

impl<'a> OldText<'a> {
    fn read(revision: &'a Revision<'_>) -> io::Result<Self> {
        let tables = revision.findings.state.tables.iter();
        let mut old = Self {
            tables: tables.map(|table| (table.name(), (table, 0..0))).collect(),
            rows: Spool::default(),
        };
        let mut scanner = dtl::plumbing::scanner(revision.snapshot.read_all());
        while let Some((scanned, _)) = scanner.next_unchecked()? {
            for piece in layout::pieces(&scanned) {
                if let Piece::Rows(table, run) = piece
                    && (table.encrypted || table.modes.web3() == Web3::RowSigned)
                    && let Some((_, range)) = old.tables.get_mut(table.schema.name())
                {
                    if run.first_row == 1 {
                        range.start = old.rows.len();
                    }
                    old.rows
                        .append(layout::stored(&scanned.block, run).as_bytes())?;
                    range.end = old.rows.len();
                }
            }
        }
        Ok(old)
    }
}

impl<'a> Draft<'a> {
    /// Writes the draft of `text`, whose findings are `new`. Returns it with the keys that it still
    /// needs.
    pub(super) fn write(
        sources: &Sources<'_>,
        text: &Spool,
        new: &Findings,
        keys: Keys,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Spool, Keys), SealError> {
        let old = sources.sides.iter().map(|side| OldText::read(side));
        let old = old.collect::<io::Result<Vec<_>>>()?;
        let mut draft = Draft {
            sources,
            new,
            key: keys.file_key(),
            old: &old,
            row_counts: new
                .state
                .tables
                .iter()
                .map(|it| (it.name(), it.rows))
                .collect(),
            open: None,
            unchanged: HashMap::new(),
            has_ciphertext: false,
            text: String::new(),
        };
        draft.check_is_plain(diagnostics);
        gate(diagnostics)?;
        let (mut out, mut scanner) = (Spool::default(), dtl::plumbing::scanner(text.read_all()));
        while let Some((scanned, _)) = scanner.next_unchecked()? {
            for piece in layout::pieces(&scanned) {
                draft.add(piece, &scanned.block)?;
            }
            out.append(std::mem::take(&mut draft.text).as_bytes())?;
        }
        for signatures in sources.signatures() {
            draft.carry_signatures(&signatures, &mut out, diagnostics)?;
        }
        draft.check_secrecy(diagnostics);
        gate(diagnostics)?;
        let has_ciphertext = draft.has_ciphertext;
        Ok((out, if has_ciphertext { keys } else { Keys::Absent }))
    }

    /// Refuses a new text that has proofs or stronger modes, since the result would not have them.
    fn check_is_plain(&self, diagnostics: &mut Diagnostics) {
        let mut refuse = |place: &Place, message: String, help: &str| {
            let error = Diagnostic::new(codes::CANNOT_SEAL, message).at(place.clone());
            diagnostics.push(error.with_help(help));
        };
        let plain = "give plain DTL, as `pipetab dtl open` writes it";
        if self.new.seal() != Checksum::Placeholder {
            let place = &self.new.totals.first.checksum.place;
            return refuse(place, "the new text is sealed itself".to_owned(), plain);
        }
        for table in &self.new.state.companions {
            if table.companion.is_some_and(Companion::is_proof) {
                let message = format!("the new text has the proof {}", quote(table.schema.name()));
                refuse(&table.place, message, plain);
            }
        }
        for table in &self.new.state.tables {
            let (kept, _) = self.sources.modes_of(table.name());
            if stronger(kept, marks(&table.header.modes)) != kept {
                let message = format!(
                    "table {} keeps the modes {},{}",
                    quote(table.name()),
                    kept.0,
                    kept.1
                );
                let help =
                    "leave its marks at 0, and raise them afterwards with `pipetab dtl seal`";
                refuse(&table.header.place, message, help);
            }
        }
    }

    fn add(&mut self, piece: Piece<'_>, block: &Block) -> io::Result<()> {
        match piece {
            Piece::Blank => self.text.push('\n'),
            Piece::Comment(line) => layout::push_line(line.text(), &mut self.text),
            Piece::FileHeader(line) => self.add_file_header(&line),
            Piece::Table(table, _) => self.add_table(table),
            Piece::Rows(_, run) => self.add_rows(block, run)?,
        }
        Ok(())
    }

    fn add_file_header(&mut self, line: &Line<'_>) {
        let (old, first) = (&self.sources.sides[0].findings, &self.new.totals.first);
        let mut text = if first.line.place.location().line() == line.number() {
            let (security, web3) = self.sources.file_marks;
            // Any checksum will do, so long as the rows of an S2 table count as ciphertext.
            profile::first_line(
                &first.header,
                security,
                web3,
                &old.totals.first.checksum.text,
            )
        } else {
            profile::second_line(NO_WALLET, NO_SIGNATURE, self.sources.chain_id())
        };
        text.extend(
            layout::header_comment(line)
                .into_iter()
                .flat_map(|it| [" ", it]),
        );
        layout::push_line(&text, &mut self.text);
    }

    fn add_table(&mut self, table: &TableHeader) {
        let (name, mut table) = (table.schema.name(), table.clone());
        let Some(&rows) = self.row_counts.get(name) else {
            // `CHAIN` is the one companion that a plain text has.
            table.rows = Some(self.new.state.anchors.len() as u64);
            self.open = None;
            let line = profile::table_line(&table, Security::None, Web3::None);
            return layout::push_line(&line, &mut self.text);
        };
        table.rows = Some(rows);
        let ((security, _), own) = self.sources.modes_of(name);
        layout::push_line(&profile::table_line(&table, own.0, own.1), &mut self.text);
        let key = self.key.filter(|_| security == Security::Encrypted);
        self.has_ciphertext |= key.is_some();
        let file_id = |of: &Findings| profile::file_id(&of.totals.first.header);
        let mut sides = Vec::new();
        for (side, old) in self.sources.sides.iter().zip(self.old) {
            let same = old.tables.get(name).filter(|it| it.0.header.id == table.id);
            sides.push(OldRows {
                rest: same.map(|(_, at)| BufReader::new(old.rows.read(at.clone())).split(b'\n')),
                is_unchanged: file_id(self.new) == file_id(&side.findings),
                unchanged: 0,
            });
        }
        self.open = Some(OpenTable {
            name: name.to_owned(),
            cipher: key.map(|key| key.table_cipher(&table)),
            sides,
        });
    }

    fn add_rows(&mut self, block: &Block, run: &Run) -> io::Result<()> {
        let Some(open) = &mut self.open else {
            run.lines(block)
                .for_each(|line| layout::push_line(line.text(), &mut self.text));
            return Ok(());
        };
        let count = open.cipher.as_ref().map_or(0, |_| run.rows as usize);
        let (mut nonces, mut number, mut stored) =
            (Nonce::draw(count)?, itoa::Buffer::new(), Vec::new());
        for (row, line) in (run.first_row..).zip(run.lines(block)) {
            stored.clear();
            for side in &mut open.sides {
                let old = side.rest.as_mut().and_then(Iterator::next).transpose()?;
                stored.push(old.and_then(|old| String::from_utf8(old).ok()));
            }
            let (text, aad) = (line.text(), number.format(row).as_bytes());
            // A side whose signatures still hold comes first. Its ciphertext is kept only if that
            // decrypts to exactly this text under the table's current key.
            let olds = |is_unchanged| {
                let sides = open.sides.iter().zip(&stored);
                sides.filter_map(move |(side, old)| {
                    old.as_deref().filter(|_| side.is_unchanged == is_unchanged)
                })
            };
            let kept = olds(true)
                .chain(olds(false))
                .find(|&old| match &mut open.cipher {
                    Some(cipher) => cipher.decrypt(old, aad) == Some(text.as_bytes()),
                    None => old == text,
                });
            match (kept, &mut open.cipher) {
                (None, Some(cipher)) => {
                    let nonce = nonces.next().expect("a nonce was drawn for each row");
                    cipher.encrypt(nonce, text.as_bytes(), aad, &mut self.text);
                    self.text.push('\n');
                }
                _ => layout::push_line(kept.unwrap_or(text), &mut self.text),
            }
            let same = [0, 1]
                .map(|side| kept.is_some() && stored.get(side).and_then(Option::as_deref) == kept);
            for (side, is_same) in open.sides.iter_mut().zip(same) {
                side.is_unchanged &= is_same;
                side.unchanged += u64::from(side.is_unchanged);
            }
        }
        let unchanged = open.sides.iter().map(|side| side.unchanged);
        self.unchanged
            .insert(open.name.clone(), unchanged.collect());
        Ok(())
    }

    /// Copies the row signatures of an old table that are still valid. Reports any that are lost,
    /// unless they are the sealer's own.
    fn carry_signatures(
        &self,
        signatures: &Signatures<'_>,
        out: &mut Spool,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<()> {
        let (sealer, name) = (self.sources.sealer(), signatures.table);
        let unchanged = self.unchanged.get(name).map_or(&[][..], Vec::as_slice);
        let own = sealer.wallet().map(|wallet| wallet.to_string());
        let carried = signatures.carry(unchanged, own.as_deref())?;
        if carried.kept_count > 0 {
            let header = profile::companion_line(Companion::Signatures, name, carried.kept_count);
            out.append((header + "\n").as_bytes())?;
            io::copy(&mut carried.kept.read_all(), out)?;
        }
        if let Some((count, first)) = carried.lost {
            let (count, name) = (plural(count, "row signature"), quote(name));
            let lost = format!("{count} by others in table {name}, from row {first} on");
            diagnostics.push(match sealer.reseal {
                true => Diagnostic::new(codes::SIGNATURES_DROPPED, format!("dropped {lost}"))
                    .with_help("they no longer hold; their signers have to sign again"),
                false => Diagnostic::new(codes::CANNOT_SEAL, format!("this would void {lost}"))
                    .with_help(message![
                        "a signature covers its row and all before it, as they are stored; drop them with ",
                        option("reseal")
                    ]),
            });
        }
        Ok(())
    }

    fn check_secrecy(&self, diagnostics: &mut Diagnostics) {
        if self.key.is_some() && !self.has_ciphertext {
            let message = "no encrypted table is left, so the file loses its key slots";
            diagnostics.push(match self.sources.sealer().reseal {
                true => Diagnostic::new(codes::SLOTS_DROPPED, message),
                false => Diagnostic::new(codes::CANNOT_SEAL, message)
                    .with_help(message!["if you mean that, add ", option("reseal")]),
            });
        }
    }
}
