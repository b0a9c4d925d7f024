//! Tables that change: [`diff`], [`update`] and [`merge`].
//!
//! All three hold whole files in memory. A DTL or TDAT file stays its text, with the place of each
//! row and a hash of its key. So most rows are compared as lines and copied as they are, and only a
//! row that differs is read again.

mod changes;
mod diff;
mod export;
mod load;
mod matching;
mod merge;
mod render;
mod review;
mod splice;
mod table;
mod update;

use std::convert::Infallible;

use pipetab_core::plumbing::{BLOCK_SIZE, ordered};

use crate::options::Options;
pub use changes::Diff;
pub use diff::diff;
pub use merge::{Merged, fit_keys, merge, merge_resolving, write_both_sides};
pub use review::review_text;
pub use update::{Updated, update};

/// Does `work` on each version of a file, side by side where there are threads for that.
fn each<T: Send, U: Send, const N: usize>(
    options: &Options,
    items: [T; N],
    work: impl Fn(T) -> U + Sync,
) -> [U; N] {
    let (mut items, mut done) = (items.into_iter(), Vec::with_capacity(N));
    let next = || Ok::<_, Infallible>(items.next().map(|item| (item, BLOCK_SIZE)));
    let Ok(()) = ordered(options.thread_count(), next, work, |result| {
        done.push(result);
        Ok(())
    });
    done.try_into()
        .unwrap_or_else(|_| unreachable!("each item has a result"))
}
