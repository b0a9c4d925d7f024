//! Unified diffs that `patch -p0` can apply.
//!
//! The text diff of `similar` also ends a line at a lone CR, which to `patch` is part of the line.

use std::time::{Duration, Instant};

use pipetab_core::plumbing::escape_controls;
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline, group_diff_ops};

const CONTEXT_LINES: usize = 3;

/// After this the diff is still right, but no longer the shortest.
const PATIENCE: Duration = Duration::from_secs(1);

pub(super) fn unified(name: &str, old: &[u8], new: &[u8]) -> Vec<u8> {
    let name = escape_controls(name);
    // Without the tab, `patch` ends the name at its first space.
    let end = if name.contains(' ') { "\t" } else { "" };
    let mut out = format!("--- {name}{end}\n+++ {name}{end}\n").into_bytes();
    let (old, new) = (lines(old), lines(new));
    // WebAssembly has no clock.
    let deadline = cfg!(not(target_family = "wasm")).then(|| Instant::now() + PATIENCE);
    let changes = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    for hunk in group_diff_ops(changes, CONTEXT_LINES) {
        out.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        let mut push = |sign, lines: &[&[u8]]| {
            for line in lines {
                push_line(sign, line, &mut out);
            }
        };
        for change in hunk {
            match change.as_tag_tuple() {
                (DiffTag::Equal, kept, _) => push(b' ', &old[kept]),
                (_, removed, added) => {
                    push(b'-', &old[removed]);
                    push(b'+', &new[added]);
                }
            }
        }
    }
    out
}

fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

fn push_line(sign: u8, line: &[u8], out: &mut Vec<u8>) {
    let (content, ending) = match line.strip_suffix(b"\n") {
        Some(content) => (content, "\n"),
        None => (line, "\n\\ No newline at end of file\n"),
    };
    out.push(sign);
    out.extend_from_slice(content);
    out.extend(ending.bytes());
}
