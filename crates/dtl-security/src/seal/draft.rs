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
use dtl::{Diagnostic, Diagnostics, Modes, Security, Web3};
use pipetab_core::message;
use pipetab_core::plumbing::{Block, Line, Place, Run, Spool, SpoolReader, option, plural, quote};

use super::secrets::Keys;
use super::{Revision, gate, guards};
use crate::cipher::{Cipher, FileKey, Nonce};
use crate::layout::{self, Piece};
use crate::profile::{self, NO_SIGNATURE, NO_WALLET};
use crate::proofs::{Findings, TableState};
use crate::{SealError, codes};

type Marks = (Security, Web3);

pub(super) struct Draft<'a> {
    revision: &'a Revision<'a>,
    new: &'a Findings,
    key: Option<&'a FileKey>,
    old: &'a OldText<'a>,
    row_counts: HashMap<&'a str, u64>,
    /// The modes of a table that is new.
    strongest: Marks,
    open: Option<OpenTable<'a>>,
    /// For each table, how many rows from its start are stored as before.
    unchanged: HashMap<String, u64>,
    has_ciphertext: bool,
    text: String,
}

struct OpenTable<'a> {
    name: String,
    cipher: Option<Cipher>,
    /// The rows as they were stored, if any of them can stay so.
    old_rows: Option<io::Split<BufReader<SpoolReader<&'a Spool>>>>,
    /// Whether the rows so far, and everything else that a row signature covers, are unchanged.
    is_unchanged: bool,
}

/// The parts of the verified file that the draft may reuse.
struct OldText<'a> {
    /// Each data table, with the place of its stored rows in `rows`.
    tables: HashMap<&'a str, (&'a TableState, Range<u64>)>,
    rows: Spool,
}

fn marks(modes: &Modes) -> Marks {
    (modes.security(), modes.web3())
}

fn stronger(one: Marks, other: Marks) -> Marks {
    (one.0.max(other.0), one.1.max(other.1))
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
        revision: &Revision<'_>,
        text: &Spool,
        new: &Findings,
        keys: Keys,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Spool, Keys), SealError> {
        let (old, before) = (OldText::read(revision)?, &revision.findings);
        let of_tables = before.state.tables.iter().map(|it| marks(&it.header.modes));
        let mut draft = Draft {
            revision,
            new,
            key: keys.file_key(),
            old: &old,
            row_counts: new
                .state
                .tables
                .iter()
                .map(|it| (it.name(), it.rows))
                .collect(),
            strongest: of_tables.fold(marks(before.totals.first.header.modes()), stronger),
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
        for table in &before.state.tables {
            draft.carry_signatures(table, &mut out, diagnostics)?;
        }
        draft.check_secrecy(diagnostics);
        guards::report(before, new, diagnostics);
        gate(diagnostics)?;
        let has_ciphertext = draft.has_ciphertext;
        Ok((out, if has_ciphertext { keys } else { Keys::Absent }))
    }

    /// The modes that apply to a table of the new text, and those that its header gets.
    fn modes_of(&self, name: &str) -> (Marks, Marks) {
        match self.old.tables.get(name) {
            Some((old, _)) => (marks(&old.header.modes), marks(&old.header.own_modes)),
            None => (self.strongest, self.strongest),
        }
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
            let (kept, _) = self.modes_of(table.name());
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
        let (old, first) = (&self.revision.findings, &self.new.totals.first);
        let mut text = if first.line.place.location().line() == line.number() {
            let (security, web3) = marks(old.totals.first.header.modes());
            let web3 = web3.max(old.signer().map_or(Web3::None, |_| Web3::FileSigned));
            // Any checksum will do, so long as the rows of an S2 table count as ciphertext.
            profile::first_line(
                &first.header,
                security,
                web3,
                &old.totals.first.checksum.text,
            )
        } else {
            profile::second_line(NO_WALLET, NO_SIGNATURE, &old.totals.second.chain_id.text)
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
        let ((security, _), own) = self.modes_of(name);
        layout::push_line(&profile::table_line(&table, own.0, own.1), &mut self.text);
        let key = self.key.filter(|_| security == Security::Encrypted);
        self.has_ciphertext |= key.is_some();
        let old = self
            .old
            .tables
            .get(name)
            .filter(|(old, _)| old.header.id == table.id);
        let file_id = |of: &Findings| profile::file_id(&of.totals.first.header);
        self.open = Some(OpenTable {
            name: name.to_owned(),
            cipher: key.map(|key| key.table_cipher(&table)),
            old_rows: old
                .map(|(_, at)| BufReader::new(self.old.rows.read(at.clone())).split(b'\n')),
            is_unchanged: file_id(self.new) == file_id(&self.revision.findings),
        });
    }

    fn add_rows(&mut self, block: &Block, run: &Run) -> io::Result<()> {
        let Some(open) = &mut self.open else {
            run.lines(block)
                .for_each(|line| layout::push_line(line.text(), &mut self.text));
            return Ok(());
        };
        let count = open.cipher.as_ref().map_or(0, |_| run.rows as usize);
        let (mut nonces, mut number, mut unchanged) =
            (Nonce::draw(count)?, itoa::Buffer::new(), None);
        for (row, line) in (run.first_row..).zip(run.lines(block)) {
            let old = open
                .old_rows
                .as_mut()
                .and_then(Iterator::next)
                .transpose()?;
            let old = old.as_deref().and_then(|old| str::from_utf8(old).ok());
            let (text, aad) = (line.text(), number.format(row).as_bytes());
            // Keep the old ciphertext only if it decrypts to exactly this text under the table's
            // current key.
            let kept = old.filter(|&old| match &mut open.cipher {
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
            open.is_unchanged &= kept.is_some();
            unchanged = open.is_unchanged.then_some(row).or(unchanged);
        }
        self.unchanged
            .extend(unchanged.map(|row| (open.name.clone(), row)));
        Ok(())
    }

    /// Copies the row signatures of an old table that are still valid. Reports any that are lost,
    /// unless they are the sealer's own.
    fn carry_signatures(
        &self,
        table: &TableState,
        out: &mut Spool,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<()> {
        let (sealer, name) = (&self.revision.sealer, table.name());
        let Some(signatures) = &self.revision.findings.state.signatures else {
            return Ok(());
        };
        let unchanged = self.unchanged.get(name).copied().unwrap_or(0);
        let own = sealer.wallet().map(|wallet| wallet.to_string());
        let (mut kept, mut kept_count, mut lost_count) = (Spool::default(), 0, 0_u64);
        for line in BufReader::new(signatures.read(table.kept_signatures.clone())).lines() {
            let line = line? + "\n";
            let mut cells = line.split('|');
            if cells
                .next()
                .and_then(|row| row.parse().ok())
                .is_some_and(|row: u64| row <= unchanged)
            {
                kept.append(line.as_bytes())?;
                kept_count += 1;
            } else if cells.next() != own.as_deref() {
                lost_count += 1;
            }
        }
        if kept_count > 0 {
            let header = profile::companion_line(Companion::Signatures, name, kept_count);
            out.append((header + "\n").as_bytes())?;
            io::copy(&mut kept.read_all(), out)?;
        }
        if lost_count > 0 {
            let (count, name, first) = (
                plural(lost_count, "row signature"),
                quote(name),
                unchanged + 1,
            );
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
            diagnostics.push(match self.revision.sealer.reseal {
                true => Diagnostic::new(codes::SLOTS_DROPPED, message),
                false => Diagnostic::new(codes::CANNOT_SEAL, message)
                    .with_help(message!["if you mean that, add ", option("reseal")]),
            });
        }
    }
}
