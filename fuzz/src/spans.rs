//! The places that diagnostics and their fixes name.

use std::ops::Range;

use pipetab_core::{Diagnostics, Location};

/// Every span lies within `input` and splits no character, and the edits of a fix are in order.
pub(crate) fn check(input: &[u8], found: &Diagnostics) {
    for one in found.iter() {
        if let Some(span) = one.location().and_then(Location::span) {
            assert!(is_whole(input, span), "a span is not whole: {one:?}");
        }
        let edits = one.fix().map_or(&[][..], |fix| fix.edits());
        let whole = edits.iter().all(|edit| is_whole(input, edit.span()));
        assert!(whole, "an edit is not whole: {one:?}");
        let ordered = edits.is_sorted_by(|a, b| a.span().end <= b.span().start);
        assert!(ordered, "edits overlap: {one:?}");
    }
}

fn is_whole(input: &[u8], span: Range<u64>) -> bool {
    let (start, end) = (span.start as usize, span.end as usize);
    start <= end && end <= input.len() && !splits(input, start) && !splits(input, end)
}

/// Whether a valid character starts before `at` and ends after it.
fn splits(input: &[u8], at: usize) -> bool {
    (at.saturating_sub(3)..at).any(|start| {
        let near = &input[start..input.len().min(start + 4)];
        let chunk = near.utf8_chunks().next();
        let first = chunk.and_then(|chunk| chunk.valid().chars().next());
        first.is_some_and(|first| start + first.len_utf8() > at)
    })
}
