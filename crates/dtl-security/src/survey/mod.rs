//! The pass over a file that checks all that needs no key.
//!
//! It rides on the DTL reader's two halves. In file order, [`tally`] keeps the running hashes and
//! each run of rows is given its [`duty`]. Any thread carries that out, and the results are
//! entered in the [`ledger`], again in order. At the end [`check`] says what is wrong.

mod check;
mod duty;
mod early;
mod ledger;
mod stretch;
mod tally;

use std::collections::HashMap;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use dtl::plumbing::{Checksum, Companion, Dtl, TableHeader};
use dtl::{Diagnostics, Security, Web3};
use pipetab_core::plumbing::{self as core, Chunk, Part, Scanned, Scanner, Sequel, Source};

use crate::Wallet;
use crate::profile::RowMessages;
use crate::token::Requirements;
pub(crate) use check::Findings;
use duty::{Duty, Entry};
use early::Early;
use ledger::Ledger;
pub(crate) use ledger::TableLedger;
use tally::Tally;

/// What a survey is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Diagnostics alone, so a file that is not sealed costs no hashing.
    Validate,
    /// [`Findings`] about every table.
    Verify,
    /// The same, and a copy of the row signatures that hold.
    Seal,
}

/// The DTL reader together with every check that needs no key.
pub fn source(input: impl Read + Send) -> impl Source {
    Survey::new(input, Purpose::Validate, Vec::new())
}

/// Reads all of `input`, noting which rows each of the `watched` signed.
///
/// Only mistakes in the DTL itself go to `diagnostics`; the proofs are for [`Findings::check`].
/// `None` means that the file lacks its headers or was not read faithfully.
pub(crate) fn survey(
    input: impl Read + Send,
    purpose: Purpose,
    watched: Vec<Wallet>,
    threads: NonZeroUsize,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Findings>> {
    let mut survey = Survey::new(input, purpose, watched);
    core::check(&mut survey, threads, diagnostics)?;
    let ledger = lock(&survey.ledger).take();
    Ok(survey.totals().map(|totals| Findings::new(ledger, totals)))
}

struct Survey<R> {
    scanner: Scanner<R, Dtl>,
    purpose: Purpose,
    tally: Tally,
    /// The data tables whose proofs matter, by name.
    subjects: HashMap<String, Subject>,
    /// The `W2` table that is being read, and its messages so far.
    history: Option<(Arc<TableHeader>, RowMessages)>,
    /// The duty for the last rows, so that a long name is not looked up after each blank line.
    latest: Option<(Arc<TableHeader>, Option<Duty>)>,
    early: Early,
    ledger: Arc<Mutex<Ledger>>,
    is_token: Option<bool>,
    ended: bool,
}

struct Subject {
    /// Its position in the ledger.
    index: usize,
    header: Arc<TableHeader>,
    messages: Option<Arc<RowMessages>>,
}

/// A panic elsewhere resurfaces from its thread, so poison adds nothing.
fn lock(ledger: &Mutex<Ledger>) -> MutexGuard<'_, Ledger> {
    ledger.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<R: Read> Survey<R> {
    fn new(input: R, purpose: Purpose, watched: Vec<Wallet>) -> Self {
        Self {
            scanner: dtl::plumbing::scanner(input),
            purpose,
            tally: Tally::new(purpose != Purpose::Validate),
            subjects: HashMap::new(),
            history: None,
            latest: None,
            early: Early::default(),
            ledger: Arc::new(Mutex::new(Ledger::new(watched, purpose == Purpose::Seal))),
            is_token: None,
            ended: false,
        }
    }

    fn seal(&self) -> Checksum {
        let first = self.scanner.grammar().first_line();
        first.map_or(Checksum::Placeholder, |first| first.seal)
    }

    fn totals(&self) -> Option<tally::Totals> {
        self.tally
            .totals(self.scanner.grammar())
            .filter(|_| self.scanner.is_faithful())
    }

    /// Whether the file is a token, whose tables and rows the ledger then has to see.
    fn is_token(&mut self) -> bool {
        *self.is_token.get_or_insert_with(|| {
            let first = self.scanner.grammar().first_line();
            let requirements = first.and_then(|first| Requirements::for_header(&first.header));
            lock(&self.ledger).require(requirements)
        })
    }

    fn enter_table(&mut self, table: &Arc<TableHeader>) -> Duty {
        self.close_history();
        self.latest = None;
        let matters = self.purpose != Purpose::Validate || self.seal() != Checksum::Placeholder;
        let tracked = table.companion.is_none() && (matters || table.modes.need_proofs());
        let tracked = tracked && !self.subjects.contains_key(table.schema.name());
        if tracked {
            let (index, header) = (self.subjects.len(), Arc::clone(table));
            self.subjects.insert(
                table.schema.name().to_owned(),
                Subject {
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
            true => Duty::Table { tracked },
            false => Duty::Nothing,
        }
    }

    fn close_history(&mut self) {
        if let Some((table, messages)) = self.history.take()
            && let Some(subject) = self.subjects.get_mut(table.schema.name())
        {
            subject.messages = Some(Arc::new(messages.finish()));
        }
    }

    /// What to do with rows of `table`. `None` is for proofs whose data table has not come yet.
    fn duty(&mut self, table: &Arc<TableHeader>) -> Option<Duty> {
        match &self.latest {
            Some((latest, duty)) if Arc::ptr_eq(latest, table) => duty.clone(),
            _ => {
                let duty = self.find_duty(table);
                self.latest = Some((Arc::clone(table), duty.clone()));
                duty
            }
        }
    }

    fn find_duty(&mut self, table: &Arc<TableHeader>) -> Option<Duty> {
        let (name, seal) = (table.schema.name(), self.seal());
        let kind = match table.companion {
            Some(Companion::Keys) => return Some(Duty::Keys),
            Some(Companion::Chain) if self.purpose == Purpose::Validate => {
                return Some(Duty::Nothing);
            }
            Some(Companion::Chain) => return Some(Duty::Chain),
            Some(kind) => kind,
            None => {
                let subject = self
                    .subjects
                    .get(name)
                    .filter(|subject| Arc::ptr_eq(&subject.header, table));
                let index = subject.map(|subject| subject.index);
                return Some(Duty::Data {
                    index,
                    seal,
                    token: self.is_token(),
                });
            }
        };
        let Subject {
            index,
            header,
            messages,
        } = self.subjects.get(kind.subject(name)?)?;
        let (index, sealed) = (*index, seal == Checksum::Full);
        Some(match (kind, messages) {
            _ if seal == Checksum::Legacy => Duty::Nothing,
            (Companion::Hashes, _) if header.modes.security() != Security::None => {
                Duty::Hashes { index, sealed }
            }
            (Companion::Signatures, Some(messages)) => Duty::Signatures {
                index,
                sealed,
                messages: Arc::clone(messages),
            },
            _ => Duty::Nothing,
        })
    }

    fn assign(&mut self, scanned: &Scanned<TableHeader>) -> io::Result<Vec<Duty>> {
        let assign = |part: &Part<TableHeader>| match part {
            Part::Table(table, _) => Ok(self.enter_table(table)),
            Part::Rows(table, run) => {
                if let Some((_, messages)) = &mut self.history {
                    run.lines(&scanned.block)
                        .for_each(|line| messages.push(line.text()));
                }
                match self.duty(table) {
                    Some(duty) => Ok(duty),
                    None => self
                        .early
                        .keep(table, &scanned.block, run)
                        .map(|()| Duty::Nothing),
                }
            }
        };
        scanned.parts.iter().map(assign).collect()
    }

    fn chunk(&self, scanned: Scanned<TableHeader>, duties: Vec<Duty>, replayed: bool) -> Chunk {
        let ledger = Arc::clone(&self.ledger);
        Chunk::with_sequel(scanned.block.text().len(), move |found| {
            // Replayed rows have had their mistakes reported already.
            let mut unheard = Diagnostics::with_limit(0);
            let (events, entries) = duty::carry_out(
                &scanned,
                &duties,
                if replayed { &mut unheard } else { found },
            );
            let enter = move |found: &mut Diagnostics| {
                let mut ledger = lock(&ledger);
                entries
                    .into_iter()
                    .try_for_each(|entry: Entry| ledger.enter(entry, found))
            };
            (events, Some(Box::new(enter) as Sequel))
        })
    }

    fn last_chunk(&self) -> Chunk {
        let (ledger, totals, purpose) = (Arc::clone(&self.ledger), self.totals(), self.purpose);
        let conclude = move |found: &mut Diagnostics| {
            if let Some(totals) = totals {
                let mut ledger = lock(&ledger);
                ledger.finish(&totals.first, found);
                if purpose == Purpose::Validate {
                    let findings = Findings::new(ledger.take(), totals);
                    findings.check(found);
                    findings.warn(found);
                }
            }
            Ok(())
        };
        Chunk::with_sequel(0, |_| (Vec::new(), Some(Box::new(conclude) as Sequel)))
    }
}

impl<R: Read + Send> Source for Survey<R> {
    fn next_chunk(&mut self, diagnostics: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        if let Some(scanned) = self.scanner.next_scanned(diagnostics)? {
            self.tally.add(&scanned, self.scanner.grammar());
            let duties = self.assign(&scanned)?;
            return Ok(Some(self.chunk(scanned, duties, false)));
        }
        self.close_history();
        if let Some((table, scanned)) = self.early.replay()? {
            let duty = self.duty(&table).unwrap_or(Duty::Nothing);
            return Ok(Some(self.chunk(scanned, vec![duty], true)));
        }
        Ok((!std::mem::replace(&mut self.ended, true)).then(|| self.last_chunk()))
    }
}
