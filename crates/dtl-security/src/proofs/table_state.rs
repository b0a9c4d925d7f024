//! What is known of each table and its proofs.

use std::fmt::Write as _;
use std::io;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use dtl::plumbing::{FirstLine, TableHeader};
use dtl::{Diagnostic, Diagnostics};
use fixedbitset::FixedBitSet;
use pipetab_core::plumbing::{Place, Run, Spool, plural, quote};

use super::row_checks::{CheckResult, ProofRow};
use crate::keys::Signature;
use crate::profile::Hash;
use crate::slots::KeyTable;
use crate::token_kind::Requirements;
use crate::{Anchor, Wallet, codes};

/// How many signers of a table are counted by name.
const LISTED_SIGNERS: usize = 64;

#[derive(Default)]
pub(crate) struct FileState {
    /// The data tables, in file order.
    pub(crate) tables: Vec<TableState>,
    pub(crate) companions: Vec<Arc<TableHeader>>,
    pub(crate) keys: KeyTable,
    /// The anchors, each with its line as written.
    pub(crate) anchors: Vec<(Anchor, String)>,
    /// The lines of the valid row signatures, if they are wanted.
    pub(crate) signatures: Option<Spool>,
    /// The hashes of the rows of all tables. One list keeps many small tables from scattering the
    /// heap.
    hashes: Vec<Hash>,
    watched: Vec<Wallet>,
    requirements: Option<Requirements>,
}

/// One data table. Its sets hold row numbers, which count from 1.
#[derive(Debug)]
pub(crate) struct TableState {
    pub(crate) header: Arc<TableHeader>,
    pub(crate) rows: u64,
    /// The first row and line of each range of rows without a gap.
    lines: Vec<(u64, u64)>,
    /// Where in [`FileState::hashes`] those of its rows are.
    hashes: Range<usize>,
    /// The rows that `HASH_` has an entry for, and those among them that do not match it.
    pub(crate) hashed: FixedBitSet,
    pub(crate) altered: FixedBitSet,
    /// The rows with a valid signature: by anyone, and by each watched wallet.
    pub(crate) signed: FixedBitSet,
    pub(crate) signed_by: Vec<FixedBitSet>,
    /// The rows with an invalid signature.
    pub(crate) forged: FixedBitSet,
    /// The first few signers, each with their rows.
    pub(crate) signers: Vec<(Wallet, FixedBitSet)>,
    /// How many rows of `SIG_` were checked, valid or not.
    pub(crate) checked_signatures: u64,
    /// How many signatures are invalid, and where in [`FileState::signatures`] the valid ones are.
    pub(crate) void_signatures: u64,
    pub(crate) kept_signatures: Range<u64>,
    /// The line of the first proof for a row that does not exist, or has its hash already.
    pub(crate) stray: Option<u64>,
    /// In a file of `dtl-parser` 1.2, the first row that would be read as a blank line or a header
    /// if its hash were removed.
    pub(crate) needs_hash_cell: Option<u64>,
}

impl FileState {
    pub(super) fn new(watched: Vec<Wallet>, keep_signatures: bool) -> Self {
        Self {
            watched,
            signatures: keep_signatures.then(Spool::default),
            ..Self::default()
        }
    }

    /// Takes the whole state, except the row hashes, which are no longer needed.
    pub(super) fn take(&mut self) -> Self {
        self.hashes = Vec::new();
        std::mem::take(self)
    }

    /// Sets what a token must hold, and tells whether the file is one.
    pub(super) fn require(&mut self, requirements: Option<Requirements>) -> bool {
        self.requirements = requirements;
        self.requirements.is_some()
    }

    pub(super) fn finish(&mut self, first: &FirstLine, diagnostics: &mut Diagnostics) {
        if let Some(requirements) = &mut self.requirements {
            requirements.finish(first, diagnostics);
        }
    }

    pub(super) fn add(
        &mut self,
        result: CheckResult,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<()> {
        match result {
            CheckResult::Table { header, tracked } => {
                if let Some(requirements) = &mut self.requirements {
                    requirements.table(&header, diagnostics);
                }
                if tracked {
                    self.tables
                        .push(TableState::new(header, self.watched.len()));
                } else if header.companion.is_some() {
                    self.companions.push(header);
                }
            }
            CheckResult::TokenRows(batch) => {
                if let Some(requirements) = &mut self.requirements {
                    requirements.rows(&batch, diagnostics);
                }
            }
            CheckResult::Data {
                index,
                run,
                hashes,
                altered,
                needs_hash_cell,
            } => {
                let table = &mut self.tables[index];
                // One range is enough, since a table's rows are never interleaved with another's.
                if table.hashes.is_empty() {
                    table.hashes.start = self.hashes.len();
                }
                self.hashes.extend(hashes);
                table.hashes.end = self.hashes.len();
                table.add_rows(&run, &altered);
                table.needs_hash_cell = table.needs_hash_cell.or(needs_hash_cell);
            }
            CheckResult::Hashes { index, proof_rows } => {
                let table = &mut self.tables[index];
                let hashes = &self.hashes[table.hashes.clone()];
                proof_rows
                    .iter()
                    .for_each(|proof_row| table.add_hash(proof_row, hashes));
            }
            CheckResult::Signatures { index, proof_rows } => {
                return self.add_signatures(index, &proof_rows);
            }
            CheckResult::Keys(slots) => slots.into_iter().for_each(|slot| self.keys.push(slot)),
            CheckResult::Chain(anchors) => self.anchors.extend(anchors),
        }
        Ok(())
    }

    fn add_signatures(
        &mut self,
        index: usize,
        proof_rows: &[ProofRow<(Wallet, Signature)>],
    ) -> io::Result<()> {
        let table = &mut self.tables[index];
        proof_rows
            .iter()
            .for_each(|proof_row| table.add_signature(proof_row, &self.watched));
        let Some(spool) = &mut self.signatures else {
            return Ok(());
        };
        let mut lines = String::new();
        for proof_row in proof_rows {
            if let Some((wallet, signature)) = proof_row.proof {
                let _ = writeln!(lines, "{}|{wallet}|{signature}", proof_row.row);
            }
        }
        if table.kept_signatures.is_empty() {
            table.kept_signatures.start = spool.len();
        }
        spool.append(lines.as_bytes())?;
        table.kept_signatures.end = spool.len();
        Ok(())
    }
}

impl TableState {
    fn new(header: Arc<TableHeader>, watched: usize) -> Self {
        Self {
            header,
            rows: 0,
            lines: Vec::new(),
            hashes: 0..0,
            hashed: FixedBitSet::new(),
            altered: FixedBitSet::new(),
            signed: FixedBitSet::new(),
            signed_by: vec![FixedBitSet::new(); watched],
            forged: FixedBitSet::new(),
            signers: Vec::new(),
            checked_signatures: 0,
            void_signatures: 0,
            kept_signatures: 0..0,
            stray: None,
            needs_hash_cell: None,
        }
    }

    pub(crate) fn name(&self) -> &str {
        self.header.schema.name()
    }

    /// Where a row stands. Its text is left out, since it may be confidential.
    pub(crate) fn place(&self, row: u64) -> Place {
        let after = self.lines.partition_point(|&(first, _)| first <= row);
        match self.lines[..after].last() {
            Some(&(first, line)) => Place::point(line + (row - first), 1),
            None => self.header.place.clone(),
        }
    }

    /// The rows that are not in `set`, in order.
    pub(crate) fn outside<'a>(&self, set: &'a FixedBitSet) -> impl Iterator<Item = u64> + use<'a> {
        (1..=self.rows).filter(|&row| !set.contains(row as usize))
    }

    fn add_rows(&mut self, run: &Run, altered: &[u64]) {
        let continues = |&(row, line): &(u64, u64)| run.first_line - line == run.first_row - row;
        if !self.lines.last().is_some_and(continues) {
            self.lines.push((run.first_row, run.first_line));
        }
        self.rows += run.rows;
        altered
            .iter()
            .for_each(|&row| self.altered.grow_and_insert(row as usize));
    }

    /// The row that a proof is about, unless there is no such row.
    fn row_of<T>(&mut self, proof_row: &ProofRow<T>) -> Option<usize> {
        if (1..=self.rows).contains(&proof_row.row) {
            return Some(proof_row.row as usize);
        }
        self.stray.get_or_insert(proof_row.line);
        None
    }

    fn add_hash(&mut self, proof_row: &ProofRow<Hash>, hashes: &[Hash]) {
        let Some(row) = self.row_of(proof_row) else {
            return;
        };
        self.hashed.grow(self.rows as usize + 1);
        if self.hashed.put(row) {
            self.stray.get_or_insert(proof_row.line);
        }
        if proof_row.proof.is_none() || proof_row.proof.as_ref() != hashes.get(row - 1) {
            self.altered.grow_and_insert(row);
        }
    }

    fn add_signature(&mut self, proof_row: &ProofRow<(Wallet, Signature)>, watched: &[Wallet]) {
        self.checked_signatures += 1;
        self.void_signatures += u64::from(proof_row.proof.is_none());
        let Some(row) = self.row_of(proof_row) else {
            return;
        };
        let Some((wallet, _)) = proof_row.proof else {
            return self.forged.grow_and_insert(row);
        };
        self.signed.grow_and_insert(row);
        for (rows, _) in self
            .signed_by
            .iter_mut()
            .zip(watched)
            .filter(|(_, watched)| **watched == wallet)
        {
            rows.grow_and_insert(row);
        }
        match self
            .signers
            .iter()
            .position(|(signer, _)| *signer == wallet)
        {
            Some(at) => self.signers[at].1.grow_and_insert(row),
            None if self.signers.len() < LISTED_SIGNERS => {
                self.signers.push((wallet, FixedBitSet::from_iter([row])))
            }
            None => {}
        }
    }
}

/// Rising row numbers, gathered into ranges without a gap.
fn ranges(rows: impl IntoIterator<Item = u64>) -> impl Iterator<Item = RangeInclusive<u64>> {
    let mut rows = rows.into_iter().peekable();
    std::iter::from_fn(move || {
        let first = rows.next()?;
        let mut last = first;
        while let Some(next) = rows.next_if_eq(&(last + 1)) {
            last = next;
        }
        Some(first..=last)
    })
}

/// "row 2 of table `T`", or "rows 2 to 5 of table `T`".
fn describe_rows(rows: &RangeInclusive<u64>, table: &str) -> String {
    match (rows.start(), rows.end()) {
        (first, last) if first == last => format!("row {first} of table {}", quote(table)),
        (first, last) => format!("rows {first} to {last} of table {}", quote(table)),
    }
}

impl TableState {
    /// Reports each range of `rows` once. `explain` gets a description of the range, such as "rows
    /// 2 to 5".
    pub(crate) fn report(
        &self,
        rows: impl IntoIterator<Item = u64>,
        diagnostics: &mut Diagnostics,
        explain: impl Fn(String) -> Diagnostic,
    ) {
        for range in ranges(rows) {
            diagnostics
                .push(explain(describe_rows(&range, self.name())).at(self.place(*range.start())));
        }
    }

    /// Warns once if there are any `unsigned` rows.
    pub(crate) fn warn_if_unsigned(
        &self,
        mut unsigned: impl Iterator<Item = u64>,
        diagnostics: &mut Diagnostics,
    ) {
        if let Some(first) = unsigned.next() {
            let (count, table) = (plural(1 + unsigned.count(), "row"), quote(self.name()));
            let message =
                format!("table {table} has {count} with no signature, starting at row {first}");
            let warning = Diagnostic::new(codes::PARTLY_SIGNED, message).at(self.place(first));
            diagnostics
                .push(warning.with_help("it fails `pipetab dtl verify` until every row is signed"));
        }
    }
}
