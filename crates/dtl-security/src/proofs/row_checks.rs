//! The work on a block that any thread can do: hashing rows, and checking signatures.

use std::sync::Arc;

use dtl::plumbing::{Checksum, TableHeader};
use dtl::{Diagnostics, Row, Security};
use pipetab_core::plumbing::{Batch, Block, Event, Part, Run, Scanned};

use crate::keys::Signature;
use crate::layout::is_row;
use crate::profile::{self, Hash, RowMessages};
use crate::slots::Slot;
use crate::{Anchor, Wallet, legacy};

/// What to do with a part of a block. An `index` is the position of a data table in the file's
/// state. In a file that is not `sealed`, a malformed proof is a placeholder, and is ignored.
#[derive(Debug, Clone)]
pub(super) enum RowCheck {
    Nothing,
    Table {
        tracked: bool,
    },
    Data {
        index: Option<usize>,
        seal: Checksum,
        token: bool,
    },
    Hashes {
        index: usize,
        sealed: bool,
    },
    Signatures {
        index: usize,
        sealed: bool,
        messages: Arc<RowMessages>,
    },
    Keys,
    Chain,
}

/// What came of a [`RowCheck`].
#[derive(Debug)]
pub(super) enum CheckResult {
    Table {
        header: Arc<TableHeader>,
        tracked: bool,
    },
    Data {
        index: usize,
        run: Run,
        hashes: Vec<Hash>,
        altered: Vec<u64>,
        needs_hash_cell: Option<u64>,
    },
    TokenRows(Batch),
    Hashes {
        index: usize,
        proof_rows: Vec<ProofRow<Hash>>,
    },
    Signatures {
        index: usize,
        proof_rows: Vec<ProofRow<(Wallet, Signature)>>,
    },
    Keys(Vec<Slot>),
    /// The anchors, each with its line as written.
    Chain(Vec<(Anchor, String)>),
}

/// A row of a `HASH_` or `SIG_` table.
#[derive(Debug)]
pub(super) struct ProofRow<T> {
    pub(super) line: u64,
    /// The data row that it is about; 0 if it names none.
    pub(super) row: u64,
    /// A hash, if it is well formed; a signature, if it is also valid.
    pub(super) proof: Option<T>,
}

/// Checks the rows of a block, and runs the [`RowCheck`] of each part.
pub(super) fn check_block(
    scanned: &Scanned<TableHeader>,
    checks: &[RowCheck],
    diagnostics: &mut Diagnostics,
) -> (Vec<Event>, Vec<CheckResult>) {
    let mut results = Vec::new();
    let events = scanned.decode_with(diagnostics, |at, batch| {
        if let Part::Rows(table, run) = &scanned.parts[at] {
            let mut add = |result| results.push((at, result));
            on_rows(&checks[at], &scanned.block, table, run, batch, &mut add);
        }
    });
    for (at, pair) in scanned.parts.iter().zip(checks).enumerate() {
        if let (Part::Table(header, _), &RowCheck::Table { tracked }) = pair {
            results.push((
                at,
                CheckResult::Table {
                    header: Arc::clone(header),
                    tracked,
                },
            ));
        }
    }
    // A table has to reach the state before its rows do. The sort must be stable, since a run of a
    // token gives two results.
    results.sort_by_key(|(at, _)| *at);
    (
        events,
        results.into_iter().map(|(_, result)| result).collect(),
    )
}

fn on_rows(
    check: &RowCheck,
    block: &Block,
    table: &TableHeader,
    run: &Run,
    batch: &Batch,
    add: &mut impl FnMut(CheckResult),
) {
    match *check {
        RowCheck::Nothing | RowCheck::Table { .. } => {}
        RowCheck::Data { index, seal, token } => {
            if let Some(index) = index {
                add(hash_rows(index, seal, block, table, run));
            }
            if token && table.sound && !batch.is_empty() {
                add(CheckResult::TokenRows(batch.clone()));
            }
        }
        RowCheck::Hashes { index, sealed } => {
            let hash = |row: Row<'_>| {
                profile::from_hex(row.cells().text(1)?.strip_prefix(profile::HASH_PREFIX)?)
            };
            add(CheckResult::Hashes {
                index,
                proof_rows: proof_rows(batch, sealed, hash, |_, _| true),
            });
        }
        RowCheck::Signatures {
            index,
            sealed,
            ref messages,
        } => {
            let signed = |row: Row<'_>| {
                let cells = row.cells();
                Wallet::from_field(cells.text(1)?).zip(Signature::from_field(cells.text(2)?))
            };
            let holds = |row, (wallet, signature): &(Wallet, Signature)| {
                messages
                    .get(row)
                    .is_some_and(|message| wallet.verifies(message.as_bytes(), signature))
            };
            add(CheckResult::Signatures {
                index,
                proof_rows: proof_rows(batch, sealed, signed, holds),
            });
        }
        RowCheck::Keys => add(CheckResult::Keys(batch.rows().map(Slot::read).collect())),
        RowCheck::Chain => {
            let lines = run.lines(block).map(|line| line.text().to_owned());
            add(CheckResult::Chain(
                batch.rows().map(Anchor::read).zip(lines).collect(),
            ));
        }
    }
}

fn hash_rows(
    index: usize,
    seal: Checksum,
    block: &Block,
    table: &TableHeader,
    run: &Run,
) -> CheckResult {
    let (mut hashes, mut altered) = (Vec::new(), Vec::new());
    let mut needs_hash_cell = None;
    if seal != Checksum::Legacy && table.modes.security() != Security::None {
        hashes.reserve_exact(run.rows as usize);
        hashes.extend(run.lines(block).map(|line| profile::row_hash(line.text())));
    } else if seal == Checksum::Legacy
        && !table.encrypted
        && legacy::id_without_hashes(table).is_some()
    {
        for (row, line) in (run.first_row..).zip(run.lines(block)) {
            if !legacy::row_matches(line.text()) {
                altered.push(row);
            } else if !is_row(legacy::split_hash(line.text()).0) {
                needs_hash_cell.get_or_insert(row);
            }
        }
    }
    CheckResult::Data {
        index,
        run: run.clone(),
        hashes,
        altered,
        needs_hash_cell,
    }
}

fn proof_rows<T>(
    batch: &Batch,
    sealed: bool,
    parse: impl Fn(Row<'_>) -> Option<T>,
    holds: impl Fn(u64, &T) -> bool,
) -> Vec<ProofRow<T>> {
    let proof_row = |record: Row<'_>| {
        let row = record
            .cells()
            .text(0)
            .and_then(|row| row.parse().ok())
            .unwrap_or(0);
        let proof = parse(record);
        (sealed || proof.is_some()).then(|| ProofRow {
            line: record.line().unwrap_or(0),
            row,
            proof: proof.filter(|proof| holds(row, proof)),
        })
    };
    let mut all = Vec::with_capacity(batch.len());
    all.extend(batch.rows().filter_map(proof_row));
    all
}
