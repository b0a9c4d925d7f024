//! The order of merged items, whether they are tables, columns, rows or lines of comments.

use std::collections::HashMap;

use crate::change::matching::Matching;

pub(super) const BASE: usize = 0;
pub(super) const OURS: usize = 1;
pub(super) const THEIRS: usize = 2;

/// The position of one item in the base, on our side and on theirs.
pub(super) type Slot = [Option<usize>; 3];

pub(super) fn other(side: usize) -> usize {
    OURS + THEIRS - side
}

/// Visits each item that either side has, once, in the merged order. `ours` and `theirs` match the
/// base with each side, and `twins` matches our new items with those that they added too.
///
/// The order is that of the side which has reordered its items, if one has. An item that only the
/// other side has follows the item that it follows there. Where both add items, ours come first.
pub(super) fn interleave(
    ours: &Matching,
    theirs: &Matching,
    twins: &Matching,
    mut visit: impl FnMut(Slot),
) {
    let slot = |side: usize, at: usize| {
        let base = if side == OURS {
            ours.old_of(at)
        } else {
            theirs.old_of(at)
        };
        match base {
            Some(base) => [Some(base), ours.new_of(base), theirs.new_of(base)],
            None if side == OURS => [None, Some(at), twins.new_of(at)],
            None => [None, twins.old_of(at), Some(at)],
        }
    };
    let order = |side: &'_ Matching| Vec::from_iter(side.pairs().map(|(base, _)| base as u32));
    let keeps_order = |side: &Matching| side.pairs().map(|(base, _)| base).is_sorted();
    // If both have reordered, the choice must not depend on which side is ours.
    let (lead, follower) = match (keeps_order(ours), keeps_order(theirs)) {
        (true, false) => (THEIRS, OURS),
        (false, false) if order(theirs) < order(ours) => (THEIRS, OURS),
        _ => (OURS, THEIRS),
    };
    let length = |side| {
        if side == OURS {
            ours.new_len()
        } else {
            theirs.new_len()
        }
    };

    // What only the follower has, under the item of the leading side that it follows.
    let (mut extra, mut before) = (HashMap::<_, Vec<usize>>::new(), None);
    for at in 0..length(follower) {
        match slot(follower, at)[lead] {
            Some(shared) => before = Some(shared),
            None => extra.entry(before).or_default().push(at),
        }
    }
    let mut waiting = extra.remove(&None).unwrap_or_default();
    for at in 0..length(lead) {
        let current = slot(lead, at);
        let is_our_addition = lead == OURS && current[BASE].is_none() && current[THEIRS].is_none();
        if !is_our_addition {
            waiting.drain(..).for_each(|at| visit(slot(follower, at)));
        }
        visit(current);
        if !extra.is_empty() {
            waiting.extend(extra.remove(&Some(at)).unwrap_or_default());
        }
    }
    waiting.into_iter().for_each(|at| visit(slot(follower, at)));
}

/// Like `interleave`, for items that are the same if their names are.
pub(super) fn interleave_named(
    ours: &Matching,
    theirs: &Matching,
    names: [&[&str]; 2],
) -> Vec<Slot> {
    let added = [Vec::from_iter(ours.added()), Vec::from_iter(theirs.added())];
    let [our_names, their_names] =
        [0, 1].map(|side| Vec::from_iter(added[side].iter().map(|&at| names[side][at])));
    let mut twins = Matching::new(ours.new_len(), theirs.new_len());
    for (our, their) in Matching::of_names(&our_names, &their_names).pairs() {
        twins.link(added[0][our], added[1][their]);
    }
    let mut slots = Vec::new();
    interleave(ours, theirs, &twins, |slot| slots.push(slot));
    slots
}

/// Returns the one of `ours` and `theirs` that differs from `base`, or `None` if both do and they
/// differ from each other.
pub(super) fn three_way<T: PartialEq>(base: T, ours: T, theirs: T) -> Option<T> {
    if theirs == base || theirs == ours {
        return Some(ours);
    }
    (ours == base).then_some(theirs)
}

/// Merges lines that hold no rows, such as comments. Returns `None` if both sides have changed the
/// same line.
pub(super) fn merge_lines(texts: [&str; 3]) -> Option<Vec<&str>> {
    if let Some(text) = three_way(texts[BASE], texts[OURS], texts[THEIRS]) {
        return Some(vec![text]);
    }
    let lines = texts.map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let [ours, theirs] = [OURS, THEIRS].map(|side| Matching::of_names(&lines[BASE], &lines[side]));
    let is_text = |line: &str| !line.trim().is_empty();
    let has_both_gone = ours
        .removed()
        .any(|at| theirs.new_of(at).is_none() && is_text(lines[BASE][at]));
    let (mut merged, mut has_own) = (Vec::new(), false);
    for slot in interleave_named(&ours, &theirs, [&lines[OURS], &lines[THEIRS]]) {
        let line = match slot {
            [_, Some(at), Some(_)] | [None, Some(at), None] => lines[OURS][at],
            [None, None, Some(at)] => lines[THEIRS][at],
            _ => continue,
        };
        has_own |= slot[OURS].is_none() != slot[THEIRS].is_none() && is_text(line);
        merged.push(line);
    }
    // A line that both have dropped, and one has put another in its place, is changed twice.
    (!has_both_gone || !has_own).then_some(merged)
}
