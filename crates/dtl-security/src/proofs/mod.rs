//! The pass over a file that checks every proof that needs no key.
//!
//! It follows the DTL reader's two halves. In file order, the [`running_hashes`] are updated and
//! each run of rows is given one of the [`row_checks`]. Any thread runs that check, and the results
//! are added to the [`table_state`], again in order. At the end the [`findings`] say what is wrong.
//!
//! The results have to reach the state in the order of the file. A check names its table by an
//! index that is handed out while scanning, before the state has that table, and a proof is compared
//! with hashes that earlier chunks added. Out of order, a proof would be held against the wrong rows.
//! For the same reason, proofs that stand before their table are [deferred](DeferredProofs).

mod findings;
mod row_checks;
mod running_hashes;
mod table_state;

use std::collections::{HashMap, VecDeque};
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use dtl::plumbing::{Checksum, Companion, Dtl, TableHeader};
use dtl::{Diagnostic, Diagnostics, Security, Web3};
use pipetab_core::message;
use pipetab_core::plumbing as core;
use pipetab_core::plumbing::option;
use pipetab_core::plumbing::{
    Block, Chunk, FollowUp, Part, Run, Scanned, Scanner, Source, Spool, lock,
};

use crate::profile::RowMessages;
use crate::token_kind::Requirements;
use crate::{Wallet, codes};
pub(crate) use findings::Findings;
use row_checks::RowCheck;
use running_hashes::RunningHashes;
use table_state::FileState;
pub(crate) use table_state::TableState;

/// What the pass is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Only diagnostics are wanted, so a file that is not sealed needs no hashing.
    Validate,
    /// [`Findings`] about every table.
    Verify,
    /// The findings, and a copy of the valid row signatures.
    Revise,
    /// The same, except that a file which is not sealed gets no digest, since sealing makes one.
    Seal,
}

/// The DTL reader together with every check that needs no key.
pub fn source(input: impl Read + Send) -> impl Source {
    ProofSource::new(input, Purpose::Validate, Vec::new())
}

/// Like [`source`], for a caller that uses the rows. A signature gets an info, since nothing here
/// checks whose it is.
pub fn source_naming_signer(input: impl Read + Send) -> impl Source {
    ProofSource {
        names_signer: true,
        ..ProofSource::new(input, Purpose::Validate, Vec::new())
    }
}

/// Reads all of `input`, noting which rows each wallet in `watched` has signed.
///
/// Only mistakes in the DTL itself go to `diagnostics`; the proofs are for [`Findings::check`].
/// `None` means that the file lacks its headers or was not read faithfully.
pub(crate) fn read(
    input: impl Read + Send,
    purpose: Purpose,
    watched: Vec<Wallet>,
    threads: NonZeroUsize,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Findings>> {
    let mut source = ProofSource::new(input, purpose, watched);
    core::check(&mut source, threads, diagnostics)?;
    if source.scanner.grammar().first_line().is_none() {
        // The input is not DTL, and may be a key or a passphrase that was given in the wrong place.
        crate::conceal(diagnostics);
    }
    let state = lock(&source.state).take();
    Ok(source.totals().map(|totals| Findings { state, totals }))
}

struct ProofSource<R> {
    scanner: Scanner<R, Dtl>,
    purpose: Purpose,
    hashes: RunningHashes,
    /// The data tables whose proofs matter, by name.
    tracked_tables: HashMap<String, TrackedTable>,
    /// The `W2` table that is being read, and its messages so far.
    history: Option<(Arc<TableHeader>, RowMessages)>,
    /// The check for the most recent rows, cached so that a long table name is not looked up after
    /// each blank line.
    latest: Option<(Arc<TableHeader>, Option<RowCheck>)>,
    deferred: DeferredProofs,
    state: Arc<Mutex<FileState>>,
    is_token: Option<bool>,
    /// Whether a signature is still to get its info.
    names_signer: bool,
    ended: bool,
}

struct TrackedTable {
    /// Its position in [`FileState::tables`].
    index: usize,
    header: Arc<TableHeader>,
    messages: Option<Arc<RowMessages>>,
}

impl<R: Read> ProofSource<R> {
    fn new(input: R, purpose: Purpose, watched: Vec<Wallet>) -> Self {
        Self {
            scanner: dtl::plumbing::scanner(input),
            purpose,
            hashes: RunningHashes::new(purpose),
            tracked_tables: HashMap::new(),
            history: None,
            latest: None,
            deferred: DeferredProofs::default(),
            state: Arc::new(Mutex::new(FileState::new(
                watched,
                matches!(purpose, Purpose::Revise | Purpose::Seal),
            ))),
            is_token: None,
            names_signer: false,
            ended: false,
        }
    }

    fn seal(&self) -> Checksum {
        let first = self.scanner.grammar().first_line();
        first.map_or(Checksum::Placeholder, |first| first.seal)
    }

    fn name_signer(&mut self, diagnostics: &mut Diagnostics) {
        if self.names_signer
            && self.seal() == Checksum::Full
            && let Some(wallet) = self
                .scanner
                .grammar()
                .second_line()
                .map(|line| &line.wallet)
            && let Ok(signer) = wallet.text.parse::<Wallet>()
        {
            let message = format!("the file is signed by {signer}, whom no key has checked");
            let help = message!["give the public key that you trust with ", option("key")];
            let info = Diagnostic::new(codes::UNCHECKED_SIGNATURE, message).with_help(help);
            diagnostics.push(info.at(wallet.place.clone()));
            self.names_signer = false;
        }
    }

    fn totals(&self) -> Option<running_hashes::Totals> {
        self.hashes
            .totals(self.scanner.grammar())
            .filter(|_| self.scanner.is_faithful())
    }

    /// Whether the file is a token, whose tables and rows the [`FileState`] then has to see.
    fn is_token(&mut self) -> bool {
        *self.is_token.get_or_insert_with(|| {
            let first = self.scanner.grammar().first_line();
            let requirements = first.and_then(|first| Requirements::for_header(&first.header));
            lock(&self.state).require(requirements)
        })
    }

    fn start_table(&mut self, table: &Arc<TableHeader>) -> RowCheck {
        self.close_history();
        self.latest = None;
        let matters = self.purpose != Purpose::Validate || self.seal() != Checksum::Placeholder;
        let tracked = table.companion.is_none() && (matters || table.modes.need_proofs());
        let tracked = tracked && !self.tracked_tables.contains_key(table.schema.name());
        if tracked {
            let (index, header) = (self.tracked_tables.len(), Arc::clone(table));
            self.tracked_tables.insert(
                table.schema.name().to_owned(),
                TrackedTable {
                    index,
                    header,
                    messages: None,
                },
            );
            let first = self
                .scanner
                .grammar()
                .first_line()
                .filter(|_| table.modes.web3() == Web3::RowSigned);
            self.history =
                first.map(|first| (Arc::clone(table), RowMessages::new(&first.header, table)));
        }
        match self.is_token() || tracked || table.companion.is_some() {
            true => RowCheck::Table { tracked },
            false => RowCheck::Nothing,
        }
    }

    fn close_history(&mut self) {
        if let Some((table, messages)) = self.history.take()
            && let Some(subject) = self.tracked_tables.get_mut(table.schema.name())
        {
            subject.messages = Some(Arc::new(messages.finish()));
        }
    }

    /// What to do with rows of `table`. Returns `None` for proofs whose data table has not come
    /// yet.
    fn check_for(&mut self, table: &Arc<TableHeader>) -> Option<RowCheck> {
        match &self.latest {
            Some((latest, check)) if Arc::ptr_eq(latest, table) => check.clone(),
            _ => {
                let check = self.find_check(table);
                self.latest = Some((Arc::clone(table), check.clone()));
                check
            }
        }
    }

    fn find_check(&mut self, table: &Arc<TableHeader>) -> Option<RowCheck> {
        let (name, seal) = (table.schema.name(), self.seal());
        let kind = match table.companion {
            Some(Companion::Keys) => return Some(RowCheck::Keys),
            Some(Companion::Chain) if self.purpose == Purpose::Validate => {
                return Some(RowCheck::Nothing);
            }
            Some(Companion::Chain) => return Some(RowCheck::Chain),
            Some(kind) => kind,
            None => {
                let subject = self
                    .tracked_tables
                    .get(name)
                    .filter(|subject| Arc::ptr_eq(&subject.header, table));
                let index = subject.map(|subject| subject.index);
                return Some(RowCheck::Data {
                    index,
                    seal,
                    token: self.is_token(),
                });
            }
        };
        let TrackedTable {
            index,
            header,
            messages,
        } = self.tracked_tables.get(kind.subject(name)?)?;
        let (index, sealed) = (*index, seal == Checksum::Full);
        Some(match (kind, messages) {
            _ if seal == Checksum::Legacy => RowCheck::Nothing,
            (Companion::Hashes, _) if header.modes.security() != Security::None => {
                RowCheck::Hashes { index, sealed }
            }
            (Companion::Signatures, Some(messages)) => RowCheck::Signatures {
                index,
                sealed,
                messages: Arc::clone(messages),
            },
            _ => RowCheck::Nothing,
        })
    }

    fn assign(&mut self, scanned: &Scanned<TableHeader>) -> io::Result<Vec<RowCheck>> {
        let assign = |part: &Part<TableHeader>| match part {
            Part::Table(table, _) => Ok(self.start_table(table)),
            Part::Rows(table, run) => {
                if let Some((_, messages)) = &mut self.history {
                    run.lines(&scanned.block)
                        .for_each(|line| messages.push(line.text()));
                }
                match self.check_for(table) {
                    Some(check) => Ok(check),
                    None => self
                        .deferred
                        .keep(table, &scanned.block, run)
                        .map(|()| RowCheck::Nothing),
                }
            }
        };
        scanned.parts.iter().map(assign).collect()
    }

    fn chunk(
        &self,
        scanned: Scanned<TableHeader>,
        checks: Vec<RowCheck>,
        was_deferred: bool,
    ) -> Chunk {
        let state = Arc::clone(&self.state);
        Chunk::with_follow_up(scanned.block.text().len(), move |found| {
            // Deferred rows have had their mistakes reported already.
            let mut unheard = Diagnostics::with_limit(0);
            let (events, results) = row_checks::check_block(
                &scanned,
                &checks,
                if was_deferred { &mut unheard } else { found },
            );
            let add: FollowUp = Box::new(move |found| {
                let mut state = lock(&state);
                for result in results {
                    state.add(result, found)?;
                }
                Ok(())
            });
            (events, Some(add))
        })
    }

    fn last_chunk(&self) -> Chunk {
        let (state, totals, purpose) = (Arc::clone(&self.state), self.totals(), self.purpose);
        Chunk::in_order(move |found| {
            if let Some(totals) = totals {
                let mut state = lock(&state);
                state.finish(&totals.first, found);
                if purpose == Purpose::Validate {
                    let findings = Findings {
                        state: state.take(),
                        totals,
                    };
                    findings.check(found);
                    findings.warn(found);
                }
            }
            Ok(())
        })
    }
}

impl<R: Read + Send> Source for ProofSource<R> {
    fn next_chunk(&mut self, diagnostics: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        if let Some(scanned) = self.scanner.next_scanned(diagnostics)? {
            self.hashes.add(&scanned, self.scanner.grammar());
            self.name_signer(diagnostics);
            let checks = self.assign(&scanned)?;
            return Ok(Some(self.chunk(scanned, checks, false)));
        }
        self.close_history();
        if let Some((table, scanned)) = self.deferred.next_run()? {
            let check = self.check_for(&table).unwrap_or(RowCheck::Nothing);
            return Ok(Some(self.chunk(scanned, vec![check], true)));
        }
        Ok((!std::mem::replace(&mut self.ended, true)).then(|| self.last_chunk()))
    }
}

/// Proofs that come before their data table, put aside until the end of the file.
#[derive(Debug, Default)]
struct DeferredProofs {
    text: Spool,
    runs: VecDeque<(Arc<TableHeader>, Run, Range<u64>)>,
}

impl DeferredProofs {
    fn keep(&mut self, table: &Arc<TableHeader>, block: &Block, run: &Run) -> io::Result<()> {
        let start = self.text.len();
        self.text
            .append(block.text()[run.bytes.clone()].as_bytes())?;
        let run = Run {
            bytes: 0..run.bytes.len(),
            ..*run
        };
        self.runs
            .push_back((Arc::clone(table), run, start..self.text.len()));
        Ok(())
    }

    /// The next run, as a block of its own.
    fn next_run(&mut self) -> io::Result<Option<(Arc<TableHeader>, Scanned<TableHeader>)>> {
        let Some((table, run, range)) = self.runs.pop_front() else {
            return Ok(None);
        };
        let text = io::read_to_string(self.text.read(range))?;
        let scanned = Scanned {
            block: Block::new(text.into(), 0, run.first_line),
            parts: vec![Part::Rows(Arc::clone(&table), run)],
            origin: None,
        };
        Ok(Some((table, scanned)))
    }
}
