//! The verified files that a new text takes the place of, and what it inherits from them.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Lines};
use std::iter::Peekable;

use dtl::{Modes, Security, Web3};
use pipetab_core::plumbing::{Spool, SpoolReader};

use super::{Revision, Sealer};
use crate::proofs::{Findings, TableState};

pub(super) type Marks = (Security, Web3);

pub(super) fn marks(modes: &Modes) -> Marks {
    (modes.security(), modes.web3())
}

pub(super) fn stronger(one: Marks, other: Marks) -> Marks {
    (one.0.max(other.0), one.1.max(other.1))
}

pub(super) fn file_marks(file: &Findings) -> Marks {
    marks(file.totals.first.header.modes())
}

pub(super) struct Sources<'a> {
    /// The file that is edited, or the two sides of a merge.
    pub(super) sides: Vec<&'a Revision<'a>>,
    /// What the sides of a merge have started from.
    base: Option<&'a Revision<'a>>,
    /// The modes of the first header.
    pub(super) file_marks: Marks,
    /// For each table, the modes that apply to it, and those that its header has.
    tables: HashMap<&'a str, (Marks, Marks)>,
    /// The modes of a table that is new.
    strongest: Marks,
}

impl<'a> Sources<'a> {
    pub(super) fn new(sides: Vec<&'a Revision<'a>>, base: Option<&'a Revision<'a>>) -> Self {
        let of_files = sides.iter().map(|side| file_marks(&side.findings));
        let of_file = of_files.fold(Marks::default(), stronger);
        let (mut tables, mut strongest) = (HashMap::new(), of_file);
        for side in &sides {
            for table in &side.findings.state.tables {
                let own = (marks(&table.header.modes), marks(&table.header.own_modes));
                let merged = tables.entry(table.name()).or_insert(own);
                // Where the sides differ, the header states the modes, so that none is inherited.
                if *merged != own || file_marks(&side.findings) != of_file {
                    let modes = stronger(stronger(merged.0, own.0), of_file);
                    *merged = (modes, modes);
                }
                strongest = stronger(strongest, own.0);
            }
        }
        let is_signed = sides.iter().any(|side| side.findings.signer().is_some());
        let least = if is_signed {
            Web3::FileSigned
        } else {
            Web3::None
        };
        Self {
            sides,
            base,
            file_marks: (of_file.0, of_file.1.max(least)),
            tables,
            strongest,
        }
    }

    pub(super) fn sealer(&self) -> &'a Sealer<'a> {
        &self.sides[0].sealer
    }

    /// The modes that apply to a table of the new text, and those that its header gets.
    pub(super) fn modes_of(&self, name: &str) -> (Marks, Marks) {
        let modes = self.tables.get(name).copied();
        modes.unwrap_or((self.strongest, self.strongest))
    }

    /// The chain id of the side that has changed it, if one has.
    pub(super) fn chain_id(&self) -> &'a str {
        let id = |file: &'a Revision<'_>| file.findings.totals.second.chain_id.text.as_str();
        let mut ids = self.sides.iter().map(|side| id(side));
        let changed = ids.find(|&own| Some(own) != self.base.map(id));
        changed.unwrap_or(id(self.sides[0]))
    }

    /// The row signatures of each table that has some, in file order.
    pub(super) fn signatures(&self) -> Vec<Signatures<'a>> {
        let (mut all, mut positions) = (Vec::new(), HashMap::new());
        for (at, file) in self.sides.iter().chain(&self.base).enumerate() {
            let state = &file.findings.state;
            let signed = state
                .tables
                .iter()
                .filter(|it| !it.kept_signatures.is_empty());
            for (table, spool) in signed.zip(state.signatures.iter().cycle()) {
                let position = *positions.entry(table.name()).or_insert(all.len());
                if position == all.len() {
                    all.push(Signatures {
                        table: table.name(),
                        sides: self.sides.len(),
                        lists: Vec::new(),
                    });
                }
                all[position].lists.push((at, table, spool));
            }
        }
        all
    }
}

/// The row signatures that the sources have for one table.
pub(super) struct Signatures<'a> {
    pub(super) table: &'a str,
    sides: usize,
    /// Each list with the position of its side. That of the base is `sides`.
    lists: Vec<(usize, &'a TableState, &'a Spool)>,
}

/// What a change does to the row signatures of a table.
#[derive(Default)]
pub(super) struct Carried {
    pub(super) kept: Spool,
    pub(super) kept_count: u64,
    /// How many signatures of others no longer hold, and the first row that has one.
    pub(super) lost: Option<(u64, u64)>,
}

type List<'a> = Peekable<Lines<BufReader<SpoolReader<&'a Spool>>>>;

impl Signatures<'_> {
    /// `unchanged` says for each side how many rows from the start are stored as they were there.
    /// The signatures of the wallet `own` do not count as lost, since it can sign again.
    pub(super) fn carry(&self, unchanged: &[u64], own: Option<&str>) -> io::Result<Carried> {
        let mut lists: Vec<(usize, List<'_>)> = Vec::new();
        for &(side, table, spool) in &self.lists {
            let lines = BufReader::new(spool.read(table.kept_signatures.clone())).lines();
            lists.push((side, lines.peekable()));
        }
        let mut carried = Carried::default();
        while let Some(row) = lists
            .iter_mut()
            .filter_map(|list| list.1.peek().map(row_of))
            .min()
        {
            let mut of_row = Vec::new();
            for (side, list) in &mut lists {
                while let Some(line) = list.next_if(|line| row_of(line) == row) {
                    of_row.push((*side, line?));
                }
            }
            let holds = |side: usize| unchanged.get(side).is_some_and(|&rows| row <= rows);
            let mut wallets = Vec::new();
            for (at, (_, line)) in of_row.iter().enumerate() {
                if of_row[..at].iter().any(|earlier| earlier.1 == *line) {
                    continue;
                }
                let has = |side: usize| of_row.iter().any(|it| it.0 == side && it.1 == *line);
                let was_dropped = has(self.sides) && !(0..self.sides).all(has);
                if !(0..self.sides).any(|side| has(side) && holds(side)) {
                    if !was_dropped && wallet_of(line) != own {
                        carried.lost.get_or_insert((0, row)).0 += 1;
                    }
                } else if !wallets.contains(&wallet_of(line)) {
                    wallets.push(wallet_of(line));
                    carried.kept.append(format!("{line}\n").as_bytes())?;
                    carried.kept_count += 1;
                }
            }
        }
        Ok(carried)
    }
}

/// An error counts as row 0, so that it is met at once.
fn row_of(line: &io::Result<String>) -> u64 {
    let row = line
        .as_ref()
        .ok()
        .and_then(|line| line.split('|').next()?.parse().ok());
    row.unwrap_or(0)
}

fn wallet_of(line: &str) -> Option<&str> {
    line.split('|').nth(1)
}
