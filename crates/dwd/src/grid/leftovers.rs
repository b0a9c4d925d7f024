//! What a grid has no place for.

use pipetab_core::Diagnostic;
use pipetab_core::plumbing::quote;

use super::summary::summarised;
use crate::{Document, Entry, codes};

/// The notice of what a grid leaves out of `document`. `with_summary` says that its
/// [`summary`](super::summary) goes along.
pub fn left_behind(document: &Document, with_summary: bool) -> Diagnostic {
    let is_summarised = summarised(document);
    let keys = document.metadata().iter().map(Entry::key);
    let keys = keys.filter(|key| !(with_summary && is_summarised(key)));
    let message = format!("the grid leaves this metadata behind: {}", list(keys));
    Diagnostic::new(codes::LEFT_BEHIND, message)
        .with_help("`--to json` keeps everything; a grid comes back as a new rule")
}

fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const MOST: usize = 20;
    let mut names = names.fuse();
    let shown: Vec<_> = names.by_ref().take(MOST).map(quote).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
