//! Which row and which column of an old table became which of a new one.

use std::collections::HashMap;
use std::ops::Range;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use imara_diff::{Algorithm, Token};
use pipetab_core::message;
use pipetab_core::plumbing::{option, quote};

use super::table::{self, Table, are_comparable, without_ending};
use crate::error::{Error, ErrorKind, Result};

/// Pairs of an old and a new item, each by its position.
pub(super) struct Matching {
    new_of_old: Vec<u32>,
    old_of_new: Vec<u32>,
}

/// Stands for `None`, which halves the memory of a matching.
const UNMATCHED: u32 = u32::MAX;

impl Matching {
    pub(super) fn new(old: usize, new: usize) -> Self {
        Self {
            new_of_old: vec![UNMATCHED; old],
            old_of_new: vec![UNMATCHED; new],
        }
    }

    /// Matches equal names. If a name is repeated, its occurrences are matched in order.
    pub(super) fn of_names(old: &[&str], new: &[&str]) -> Self {
        let (mut matching, mut waiting) = (Self::new(old.len(), new.len()), HashMap::new());
        for (at, name) in old.iter().enumerate().rev() {
            waiting.entry(name).or_insert_with(Vec::new).push(at);
        }
        for (at, name) in new.iter().enumerate() {
            if let Some(old) = waiting.get_mut(name).and_then(Vec::pop) {
                matching.link(old, at);
            }
        }
        matching
    }

    pub(super) fn of_tables<'t>(
        old: impl IntoIterator<Item = &'t Table>,
        new: impl IntoIterator<Item = &'t Table>,
    ) -> Self {
        let old = Vec::from_iter(old.into_iter().map(Table::name));
        Self::of_names(&old, &Vec::from_iter(new.into_iter().map(Table::name)))
    }

    pub(super) fn link(&mut self, old: usize, new: usize) {
        self.new_of_old[old] = new as u32;
        self.old_of_new[new] = old as u32;
    }

    pub(super) fn new_of(&self, old: usize) -> Option<usize> {
        Some(self.new_of_old[old])
            .filter(|&at| at != UNMATCHED)
            .map(|at| at as usize)
    }

    pub(super) fn old_of(&self, new: usize) -> Option<usize> {
        Some(self.old_of_new[new])
            .filter(|&at| at != UNMATCHED)
            .map(|at| at as usize)
    }

    pub(super) fn old_len(&self) -> usize {
        self.new_of_old.len()
    }

    pub(super) fn new_len(&self) -> usize {
        self.old_of_new.len()
    }

    /// Each pair as (old, new), in the new order.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (0..self.new_len()).filter_map(|new| Some((self.old_of(new)?, new)))
    }

    pub(super) fn removed(&self) -> impl Iterator<Item = usize> {
        (0..self.old_len()).filter(|&old| self.new_of(old).is_none())
    }

    pub(super) fn added(&self) -> impl Iterator<Item = usize> {
        (0..self.new_len()).filter(|&new| self.old_of(new).is_none())
    }

    /// The old and the new items between each pair and the next, for a matching that keeps the
    /// order.
    pub(super) fn gaps(&self) -> Vec<(Range<usize>, Range<usize>)> {
        let (mut gaps, mut start) = (Vec::new(), (0, 0));
        for (old, new) in self.pairs().chain([(self.old_len(), self.new_len())]) {
            if (old, new) != start {
                gaps.push((start.0..old, start.1..new));
            }
            start = (old + 1, new + 1);
        }
        gaps
    }
}

/// Two versions of a table.
pub(super) struct Comparison<'a> {
    pub(super) old: &'a Table,
    pub(super) new: &'a Table,
    pub(super) columns: Matching,
    pub(super) rows: Matching,
    /// Whether equal lines mean equal rows.
    has_same_grammar: bool,
}

impl<'a> Comparison<'a> {
    /// Matches the rows by their keys, or else by their order. The `ignored` columns play no part.
    pub(super) fn new(old: &'a Table, new: &'a Table, ignored: &[String]) -> Result<Self> {
        Self::with_index(old, new, ignored, None)
    }

    /// Like `new`, with an index of `old` by its own hashes that another comparison uses too.
    pub(super) fn with_index(
        old: &'a Table,
        new: &'a Table,
        ignored: &[String],
        index: Option<&Index<'_>>,
    ) -> Result<Self> {
        let names = |table: &'a Table| {
            Vec::from_iter(table.schema.columns().iter().map(|column| column.name()))
        };
        let formats = old.lines().zip(new.lines());
        let mut comparison = Self {
            old,
            new,
            columns: Matching::of_names(&names(old), &names(new)),
            rows: Matching::new(old.len(), new.len()),
            has_same_grammar: formats.is_some_and(|(old, new)| old.format == new.format)
                && old.schema.columns() == new.schema.columns(),
        };
        let is_absent = |table: &Table| table.schema.columns().is_empty();
        if old.key.is_empty() && new.key.is_empty() {
            comparison.align(ignored);
        } else if is_absent(old) || is_absent(new) || comparison.has_same_key() {
            comparison.match_keys(index)?;
        } else {
            let lacking = if old.key.is_empty() { old } else { new };
            let verdict = format!(
                "lacks a column of the key of table {}",
                quote(lacking.name())
            );
            let help = message!["name columns that both versions have with ", option("by")];
            return Err(Error::judging(ErrorKind::Usage, &lacking.file, &verdict).advising(help));
        }
        Ok(comparison)
    }

    fn has_same_key(&self) -> bool {
        let in_new = self
            .old
            .key
            .iter()
            .map(|&column| self.columns.new_of(column));
        in_new.eq(self.new.key.iter().copied().map(Some))
    }

    /// Whether two rows are known to be the same without reading them.
    pub(super) fn is_same_line(&self, old: usize, new: usize) -> bool {
        let lines = self
            .old
            .lines()
            .zip(self.new.lines())
            .filter(|_| self.has_same_grammar);
        lines.is_some_and(|(a, b)| without_ending(a.row(old)) == without_ending(b.row(new)))
    }

    /// Whether these pairs of columns have to be compared by their spelling.
    fn needs_text(&self, old: &[usize], new: &[usize]) -> bool {
        let ty = |table: &'a Table, at: usize| table.schema.columns()[at].ty();
        let mut pairs = old.iter().zip(new);
        pairs.any(|(&old, &new)| !are_comparable(ty(self.old, old), ty(self.new, new)))
    }

    fn match_keys(&mut self, index: Option<&Index<'_>>) -> Result<()> {
        let (old, new) = (self.old, self.new);
        for table in [old, new] {
            if let Some(row) = table.null_key {
                return Err(bad_key(
                    table,
                    format!("a null in its key, at {}", table.place(row)),
                ));
            }
        }
        let as_text = self.needs_text(&old.key, &new.key);
        let (old_hashes, new_hashes) =
            (old.hashes(&old.key, as_text), new.hashes(&new.key, as_text));
        let old_rows = match index {
            Some(index) if !as_text => index,
            _ => &Index::of_all(old, &old_hashes)?,
        };
        let (mut added, mut expected) = (Index::new(new, &new_hashes, 0), 0);
        for (row, &hash) in new_hashes.iter().enumerate() {
            let is_same = |other: usize| {
                old_hashes[other] == hash
                    && (self.is_same_line(other, row) || has_same_key((old, other), (new, row)))
            };
            // Most rows follow the row that they followed before, which saves a look-up.
            let found = if expected < old.len() && is_same(expected) {
                Some(expected)
            } else {
                old_rows.find(hash, is_same)
            };
            let Some(other) = found else {
                added.insert(row)?;
                continue;
            };
            if let Some(earlier) = self.rows.new_of(other) {
                return Err(duplicate(new, earlier, row));
            }
            self.rows.link(other, row);
            expected = other + 1;
        }
        Ok(())
    }

    /// Matches equal rows as a line diff does, and then the rows between those that are alike.
    fn align(&mut self, ignored: &[String]) {
        let is_used = |&(old, _): &(usize, usize)| {
            !ignored
                .iter()
                .any(|name| name == self.old.schema.columns()[old].name())
        };
        let mut pairs = Vec::from_iter(self.columns.pairs().filter(is_used));
        pairs.sort_unstable();
        let (old, new): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        let as_text = self.needs_text(&old, &new);
        let hashes = (
            self.old.hashes(&old, as_text),
            self.new.hashes(&new, as_text),
        );
        link_equal(&hashes.0, &hashes.1, &mut self.rows);
        for (old_rows, new_rows) in self.rows.gaps() {
            if old_rows.is_empty() || new_rows.is_empty() || old.is_empty() {
                continue;
            }
            let cells = |table: &Table, rows: Range<usize>, columns: &[usize]| {
                let mut hashes = Vec::with_capacity(rows.len() * columns.len());
                for row in rows.map(|row| table.row(row)) {
                    hashes.extend(
                        columns
                            .iter()
                            .map(|&at| table::hash(row.get(), &[at], as_text)),
                    );
                }
                hashes
            };
            let old_cells = cells(self.old, old_rows.clone(), &old);
            let new_cells = cells(self.new, new_rows.clone(), &new);
            for (a, b) in similar_rows(&old_cells, &new_cells, old.len()) {
                self.rows.link(old_rows.start + a, new_rows.start + b);
            }
        }
    }

    /// Matches a removed and an added column that have the same values, unless they have none, or
    /// another column has those too.
    pub(super) fn find_renames(&mut self) {
        let (removed, added) = (
            Vec::from_iter(self.columns.removed()),
            Vec::from_iter(self.columns.added()),
        );
        if removed.is_empty() || added.is_empty() {
            return;
        }
        // For each column, a hash of all its cells in the rows that both versions have.
        let (mut old_sums, mut new_sums) = (vec![None; removed.len()], vec![None; added.len()]);
        for (at, (old, new)) in self.rows.pairs().enumerate() {
            let sides = [
                (self.old.row(old), &removed, &mut old_sums),
                (self.new.row(new), &added, &mut new_sums),
            ];
            for (row, columns, sums) in sides {
                for (&column, sum) in columns.iter().zip(sums.iter_mut()) {
                    if !row.cell(column).is_null() {
                        let odd = 2 * at as u64 + 1;
                        let term = table::hash(row.get(), &[column], true).wrapping_mul(odd);
                        *sum = Some(sum.unwrap_or(0_u64).wrapping_add(term));
                    }
                }
            }
        }
        let mut groups: HashMap<u64, [Vec<usize>; 2]> = HashMap::new();
        for (side, (columns, sums)) in [(removed, old_sums), (added, new_sums)]
            .into_iter()
            .enumerate()
        {
            for (column, sum) in columns.into_iter().zip(sums) {
                if let Some(sum) = sum {
                    groups.entry(sum).or_default()[side].push(column);
                }
            }
        }
        for [old, new] in groups.values() {
            if let ([old], [new]) = (&old[..], &new[..]) {
                self.columns.link(*old, *new);
            }
        }
    }
}

/// Rows of one table, by their keys.
pub(super) struct Index<'a> {
    table: &'a Table,
    hashes: &'a [u64],
    rows: HashTable<u32>,
}

impl<'a> Index<'a> {
    pub(super) fn new(table: &'a Table, hashes: &'a [u64], capacity: usize) -> Self {
        let rows = HashTable::with_capacity(capacity);
        Self {
            table,
            hashes,
            rows,
        }
    }

    pub(super) fn of_all(table: &'a Table, hashes: &'a [u64]) -> Result<Self> {
        let mut index = Self::new(table, hashes, table.len());
        (0..table.len()).try_for_each(|row| index.insert(row))?;
        Ok(index)
    }

    /// Fails if it has a row with that key already. Equal hashes alone are not enough for that.
    pub(super) fn insert(&mut self, row: usize) -> Result<()> {
        let (table, hashes) = (self.table, self.hashes);
        let is_same = |&other: &u32| {
            hashes[other as usize] == hashes[row]
                && has_same_key((table, other as usize), (table, row))
        };
        match self
            .rows
            .entry(hashes[row], is_same, |&other| hashes[other as usize])
        {
            Entry::Occupied(earlier) => Err(duplicate(table, *earlier.get() as usize, row)),
            Entry::Vacant(free) => {
                free.insert(row as u32);
                Ok(())
            }
        }
    }

    pub(super) fn find(&self, hash: u64, is_wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let found = self.rows.find(hash, |&row| is_wanted(row as usize));
        found.map(|&row| row as usize)
    }
}

pub(super) fn has_same_key((a, a_row): (&Table, usize), (b, b_row): (&Table, usize)) -> bool {
    let (a_row, b_row) = (a.row(a_row), b.row(b_row));
    let mut pairs = a.key.iter().zip(&b.key);
    pairs.all(|(&a, &b)| a_row.cell(a).equals(b_row.cell(b)))
}

/// The message has no value of a cell, since the table may be secret.
fn duplicate(table: &Table, earlier: usize, later: usize) -> Error {
    let (earlier, later) = (table.place(earlier), table.place(later));
    bad_key(table, format!("the same key at {earlier} and {later}"))
}

fn bad_key(table: &Table, problem: String) -> Error {
    let verdict = format!("has, in table {}, {problem}", quote(table.name()));
    let help = message![
        "correct the rows, or name columns that identify a row with ",
        option("by")
    ];
    Error::judging(ErrorKind::Refused, &table.file, &verdict).advising(help)
}

/// Links the longest run of equal hashes that keeps the order, or nearly the longest.
fn link_equal(old: &[u64], new: &[u64], rows: &mut Matching) {
    // A row that only one side has cannot be matched. Leaving those out first keeps the time linear
    // when every row has changed.
    let mut tokens: foldhash::HashMap<u64, (u32, bool)> = foldhash::HashMap::default();
    for &hash in old {
        let next = tokens.len() as u32;
        tokens.entry(hash).or_insert((next, false));
    }
    let (mut new_rows, mut after) = (Vec::new(), Vec::new());
    for (row, hash) in new.iter().enumerate() {
        if let Some((token, is_in_new)) = tokens.get_mut(hash) {
            *is_in_new = true;
            new_rows.push(row as u32);
            after.push(Token(*token));
        }
    }
    let (mut old_rows, mut before) = (Vec::new(), Vec::new());
    for (row, hash) in old.iter().enumerate() {
        if let (token, true) = tokens[hash] {
            old_rows.push(row as u32);
            before.push(Token(token));
        }
    }
    let mut diff = imara_diff::Diff::default();
    diff.compute_with(Algorithm::Myers, &before, &after, tokens.len() as u32);
    let kept_old = (0..).zip(old_rows).filter(|&(at, _)| !diff.is_removed(at));
    let kept_new = (0..).zip(new_rows).filter(|&(at, _)| !diff.is_added(at));
    for ((_, old), (_, new)) in kept_old.zip(kept_new) {
        rows.link(old as usize, new as usize);
    }
}

/// Pairs rows that share at least half of their `width` cells, given the hash of each cell.
fn similar_rows(old: &[u64], new: &[u64], width: usize) -> Vec<(usize, usize)> {
    /// How many rows may be passed over to find a pair. It keeps the time linear.
    const REACH: usize = 6;
    let (old, new) = (
        Vec::from_iter(old.chunks(width)),
        Vec::from_iter(new.chunks(width)),
    );
    let (mut pairs, mut a, mut b) = (Vec::new(), 0, 0);
    while a < old.len() && b < new.len() {
        let (mut best, mut most) = (None, width.div_ceil(2) - 1);
        for distance in 0..=REACH {
            for step in 0..=distance {
                let pair = (a + step, b + distance - step);
                if let (Some(old), Some(new)) = (old.get(pair.0), new.get(pair.1)) {
                    let shared = old.iter().zip(*new).filter(|(old, new)| old == new).count();
                    if shared > most {
                        (best, most) = (Some(pair), shared);
                    }
                }
            }
        }
        pairs.extend(best);
        let passed = best.unwrap_or((a, b));
        (a, b) = (passed.0 + 1, passed.1 + 1);
    }
    pairs
}
