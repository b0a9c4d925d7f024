//! Merging one table that both sides have.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use pipetab_core::plumbing::quote;

use super::columns::Columns;
use super::order::{BASE, OURS, Slot, THEIRS, interleave, other, three_way};
use super::output::Output;
use super::rows::{Outcome, Versions};
use crate::change::each;
use crate::change::matching::{Comparison, Index, Matching, has_same_key};
use crate::change::splice::{Shape, around_count};
use crate::change::table::{Lines, Table, are_comparable, hash};
use crate::error::Result;
use crate::format::NativeFormat;
use crate::options::Options;

/// Writes the merge of three versions of a table. The base may be [absent](Table::absent).
pub(super) fn merge<'a>(
    tables: [&'a Table; 3],
    options: &Options,
    out: &mut Output<'a>,
) -> Result<()> {
    let base = tables[BASE];
    let is_indexed = !base.key.is_empty() && base.null_key.is_none();
    let index = is_indexed
        .then(|| Index::of_all(base, base.own_hashes()))
        .transpose()?;
    let compare = |side: usize| -> Result<_> {
        let mut comparison = Comparison::with_index(base, tables[side], &[], index.as_ref())?;
        comparison.find_renames();
        Ok(comparison)
    };
    // A file may have very many small tables, for which a thread is not worth starting.
    let [ours, theirs] = if tables[BASE].len() < 10_000 {
        [OURS, THEIRS].map(compare)
    } else {
        each(options, [OURS, THEIRS], compare)
    };
    let (ours, theirs) = (ours?, theirs?);
    drop(index);
    let name = quote(tables[OURS].name());
    let (columns, shape) = match check_keys([&ours, &theirs])
        .and_then(|()| Columns::merge(&ours, &theirs))
        .and_then(|columns| with_shape(columns, tables))
    {
        Ok(merged) => merged,
        Err(problem) => {
            out.conflict(
                format!("in table {name}, {problem}"),
                lines(tables[OURS]).whole(),
                lines(tables[THEIRS]).whole(),
            );
            return Ok(());
        }
    };
    let is_keyed = !tables[OURS].key.is_empty();
    let twins = if is_keyed {
        twins_by_key(&ours, &theirs)?
    } else {
        twins_by_place(&ours, &theirs)
    };
    let mut merger = Merger {
        tables,
        fits: [BASE, OURS, THEIRS].map(|side| columns.fit(side, &tables[side].schema)),
        doubts: if is_keyed {
            Doubts::default()
        } else {
            Doubts::of(&ours, &theirs, &twins)
        },
        ours: &ours,
        theirs: &theirs,
        columns: &columns,
        shape: &shape,
        is_secret: options.has_secrecy(),
        run: None,
        added_lead: None,
        count: 0,
        out,
    };
    let header = merger.out.reserve();
    interleave(&ours.rows, &theirs.rows, &twins, |slot| merger.add(slot));
    merger.end_run();
    merger.out.fill(header, shape.header(merger.count));
    Ok(())
}

pub(super) fn lines(table: &Table) -> &Lines {
    table.lines().expect("only the tables of a text are merged")
}

/// Fails if a new type has given some keys other values, as an integer does to the text `01`. Their
/// rows would look deleted and added, and so escape what the other side has done to them.
fn check_keys(sides: [&Comparison<'_>; 2]) -> Result<(), String> {
    for side in sides {
        let (old, new) = (side.old.schema.columns(), side.new.schema.columns());
        let mut pairs = side.old.key.iter().zip(&side.new.key);
        let retyped = pairs.find(|&(&a, &b)| !are_comparable(old[a].ty(), new[b].ty()));
        if let Some((&at, _)) = retyped
            && side.rows.removed().next().is_some()
            && side.rows.added().next().is_some()
        {
            let name = quote(old[at].name());
            return Err(format!(
                "one side has given the key {name} a new type, and not all its rows can be matched"
            ));
        }
    }
    Ok(())
}

/// Adds the header for the merged columns, which is one side's own wherever it can be.
fn with_shape(columns: Columns, tables: [&Table; 3]) -> Result<(Columns, Shape), String> {
    let (ours, theirs, base) = (
        lines(tables[OURS]),
        lines(tables[THEIRS]),
        tables[BASE].lines(),
    );
    let is_dtl = ours.format == NativeFormat::Dtl;
    let parts = |lines: &'_ Lines| -> (String, String) {
        let (start, end) = if is_dtl {
            around_count(lines.header())
        } else {
            (lines.header(), "")
        };
        (start.to_owned(), end.trim_end().to_owned())
    };
    let (our_parts, their_parts) = (parts(ours), parts(theirs));
    let base_parts = base.map_or_else(|| (String::new(), our_parts.1.clone()), parts);
    let has_schema = |side: usize| *tables[side].schema == columns.schema;
    let mut shape = if has_schema(THEIRS) && (!has_schema(OURS) || our_parts.0 == base_parts.0) {
        Shape::of(theirs)
    } else if has_schema(OURS) {
        Shape::of(ours)
    } else {
        Shape::altered(ours, &columns.schema)?
    };
    if is_dtl {
        let end = three_way(&base_parts.1, &our_parts.1, &their_parts.1)
            .filter(|_| base.is_some() || our_parts.1 == their_parts.1);
        let end = end.ok_or("both sides have changed the modes or the comment of its header")?;
        shape.set_end(&format!("{end}{}", shape.ending));
    }
    Ok((columns, shape))
}

/// Matches the rows that both sides have added with the same key.
fn twins_by_key(ours: &Comparison<'_>, theirs: &Comparison<'_>) -> Result<Matching> {
    let (our, their) = (ours.new, theirs.new);
    if ours.old.schema.columns().is_empty() {
        return Ok(Comparison::new(our, their, &[])?.rows);
    }
    let ty = |table: &'_ Table, at: usize| table.schema.columns()[at].ty().clone();
    let as_text = our
        .key
        .iter()
        .zip(&their.key)
        .any(|(&a, &b)| !are_comparable(&ty(our, a), &ty(their, b)));
    let (our_hashes, their_hashes) = (
        our.hashes(&our.key, as_text),
        their.hashes(&their.key, as_text),
    );
    let (mut added, mut twins) = (
        Index::new(our, &our_hashes, 0),
        Matching::new(our.len(), their.len()),
    );
    ours.rows.added().try_for_each(|row| added.insert(row))?;
    for row in theirs.rows.added() {
        if let Some(twin) = added.find(their_hashes[row], |twin| {
            has_same_key((our, twin), (their, row))
        }) {
            twins.link(twin, row);
        }
    }
    Ok(twins)
}

/// Each row that a side has added, with the row of the base that it follows and a hash of the
/// cells in `columns`.
fn additions(side: &Comparison<'_>, columns: &[usize]) -> Vec<(usize, Option<usize>, u64)> {
    let (mut added, mut before) = (Vec::new(), None);
    for row in 0..side.new.len() {
        match side.rows.old_of(row) {
            Some(base) => before = Some(base),
            None => added.push((row, before, hash(side.new.row(row).get(), columns, true))),
        }
    }
    added
}

/// The positions on each side of the columns that both have.
fn shared_columns(our: &Table, their: &Table) -> (Vec<usize>, Vec<usize>) {
    let columns = our.schema.columns().iter().enumerate();
    columns
        .filter_map(|(at, column)| Some((at, their.schema.position(column.name())?)))
        .unzip()
}

/// Matches the equal rows that both sides have added in the same place.
fn twins_by_place(ours: &Comparison<'_>, theirs: &Comparison<'_>) -> Matching {
    // A place is known by the last row before it that both sides have kept.
    let mut places = Vec::with_capacity(ours.old.len());
    for row in 0..ours.old.len() {
        let is_kept = ours.rows.new_of(row).is_some() && theirs.rows.new_of(row).is_some();
        places.push(if is_kept {
            Some(row as u32)
        } else {
            places.last().copied().flatten()
        });
    }
    let place = |before: Option<usize>| before.and_then(|row| places[row]);
    let columns = shared_columns(ours.new, theirs.new);
    let (mut waiting, mut twins) = (
        HashMap::<_, Vec<usize>>::new(),
        Matching::new(ours.new.len(), theirs.new.len()),
    );
    for (row, before, hash) in additions(ours, &columns.0).into_iter().rev() {
        waiting.entry((place(before), hash)).or_default().push(row);
    }
    for (row, before, hash) in additions(theirs, &columns.1) {
        if let Some(twin) = waiting.get_mut(&(place(before), hash)).and_then(Vec::pop) {
            twins.link(twin, row);
        }
    }
    twins
}

/// What cannot be told in a table that has no key. There, a row that was rewritten or moved looks
/// like one deletion and one addition. Merging those two apart would bring back a row that the other
/// side has deleted, or keep two versions of it.
#[derive(Default)]
struct Doubts {
    /// The rows of the base that a side has replaced by others, each as (side, row).
    replaced: HashSet<(usize, usize)>,
    /// The new rows that may be a version of a row which the other side has deleted or rewritten
    /// too, each as (side, row).
    contested: HashSet<(usize, usize)>,
}

impl Doubts {
    fn of(ours: &Comparison<'_>, theirs: &Comparison<'_>, twins: &Matching) -> Self {
        let mut doubts = Self::default();
        for (side, own, others) in [(OURS, ours, theirs), (THEIRS, theirs, ours)] {
            let is_own = |&row: &usize| {
                if side == OURS {
                    twins.new_of(row)
                } else {
                    twins.old_of(row)
                }
                .is_none()
            };
            let is_gone_there = |row: usize| others.rows.new_of(row).is_none();
            for (old, new) in own.rows.gaps().into_iter().filter(|gap| !gap.1.is_empty()) {
                doubts.replaced.extend(old.clone().map(|row| (side, row)));
                if old.clone().any(is_gone_there) {
                    doubts
                        .contested
                        .extend(new.filter(is_own).map(|row| (side, row)));
                }
            }
            let (old_columns, new_columns): (Vec<_>, Vec<_>) = own.columns.pairs().unzip();
            let hash_of = |row| hash(own.old.row(row).get(), &old_columns, true);
            let gone = HashSet::<_>::from_iter(
                own.rows
                    .removed()
                    .filter(|&row| is_gone_there(row))
                    .map(hash_of),
            );
            if !gone.is_empty() {
                let moved = additions(own, &new_columns)
                    .into_iter()
                    .filter(|added| gone.contains(&added.2));
                doubts.contested.extend(
                    moved
                        .map(|added| added.0)
                        .filter(is_own)
                        .map(|row| (side, row)),
                );
            }
        }
        doubts
    }
}

struct Merger<'a, 'm> {
    tables: [&'a Table; 3],
    ours: &'m Comparison<'a>,
    theirs: &'m Comparison<'a>,
    columns: &'m Columns,
    shape: &'m Shape,
    /// Whether the lines of each version can stand in the merged table as they are.
    fits: [bool; 3],
    doubts: Doubts,
    is_secret: bool,
    /// Lines of one side that are still to be written. Most rows extend it.
    run: Option<(usize, Range<usize>)>,
    /// The comments above the last row that a side has added here.
    added_lead: Option<(usize, &'a str)>,
    count: usize,
    out: &'m mut Output<'a>,
}

impl<'a> Merger<'a, '_> {
    fn add(&mut self, slot: Slot) {
        let side = if slot[OURS].is_some() { OURS } else { THEIRS };
        let is_contested = slot[side].is_some_and(|row| {
            !self.doubts.contested.is_empty() && self.doubts.contested.contains(&(side, row))
        });
        if !is_contested && let Some((side, row)) = self.whole_line(slot) {
            self.add_lead(slot);
            self.count += 1;
            let range = lines(self.tables[side]).range(row);
            match &mut self.run {
                Some((same, run)) if *same == side && run.end == range.start => run.end = range.end,
                _ => {
                    self.end_run();
                    self.run = Some((side, range));
                }
            }
            return;
        }
        self.end_run();
        let versions = Versions::new(slot, self.tables, self.columns, self.is_secret);
        let outcome = if is_contested {
            versions.conflict(
                self.shape,
                "this may be a row that the other side has deleted or changed too".into(),
            )
        } else {
            let was_replaced =
                slot[BASE].is_some_and(|row| self.doubts.replaced.contains(&(other(side), row)));
            versions.merge(self.shape, was_replaced)
        };
        match outcome {
            Outcome::Deleted => self.out.keep_new_comments(self.leads(slot)),
            Outcome::Line(line) => {
                self.add_lead(slot);
                self.count += 1;
                self.out.push(line);
            }
            Outcome::Conflict(problem, [ours, theirs]) => {
                self.add_lead(slot);
                self.count += usize::from(!ours.is_empty());
                let number = || {
                    format!(
                        "row {} of {} side",
                        slot[side].unwrap_or(0) + 1,
                        if side == OURS { "our" } else { "their" }
                    )
                };
                let row = versions
                    .key()
                    .map_or_else(number, |key| format!("the row {key}"));
                let table = quote(self.tables[OURS].name());
                self.out.conflict(
                    format!("in table {table}, at {row}, {problem}"),
                    ours,
                    theirs,
                );
            }
        }
    }

    /// The side and the row whose line is the merged row, if the other side has left it alone.
    fn whole_line(&self, slot: Slot) -> Option<(usize, usize)> {
        match slot {
            [Some(base), Some(ours), Some(theirs)] => {
                if self.fits[OURS] && self.theirs.is_same_line(base, theirs) {
                    return Some((OURS, ours));
                }
                (self.fits[THEIRS] && self.ours.is_same_line(base, ours))
                    .then_some((THEIRS, theirs))
            }
            [None, Some(row), None] if self.fits[OURS] => Some((OURS, row)),
            [None, None, Some(row)] if self.fits[THEIRS] => Some((THEIRS, row)),
            _ => None,
        }
    }

    fn leads(&self, slot: Slot) -> [&'a str; 3] {
        [BASE, OURS, THEIRS]
            .map(|side| slot[side].map_or("", |row| lines(self.tables[side]).lead(row)))
    }

    /// Writes the comments above a row that stays.
    fn add_lead(&mut self, slot: Slot) {
        let mut leads = self.leads(slot);
        if slot[BASE].is_some() {
            self.added_lead = None;
        }
        if leads.iter().all(|lead| lead.is_empty()) {
            return;
        }
        self.end_run();
        if slot[OURS].is_some() != slot[THEIRS].is_some() {
            let side = if slot[OURS].is_some() { OURS } else { THEIRS };
            // Both sides may have put a row between a comment and the row that was below it.
            if self.added_lead.replace((side, leads[side])) == Some((other(side), leads[side])) {
                return;
            }
            leads[other(side)] = leads[BASE];
        }
        self.out.merge_lines(leads, "a comment");
    }

    fn end_run(&mut self) {
        if let Some((side, range)) = self.run.take() {
            self.out.push(&lines(self.tables[side]).text[range]);
        }
    }
}
