//! The rule: what a file decides. [`decision`] and [`lookup`] read its table, [`logic`] works out
//! what a decision table means, and [`evaluation`] and [`analysis`] build on that.

pub(crate) mod analysis;
pub(crate) mod decision;
pub(crate) mod declare;
pub(crate) mod declared;
pub(crate) mod evaluation;
pub(crate) mod facts;
pub(crate) mod facts_reader;
pub(crate) mod label;
pub(crate) mod logic;
pub(crate) mod lookup;
pub(crate) mod period;
pub(crate) mod validate;

use pipetab_core::plumbing::{did_you_mean, quote};

/// The nearest name or id if one is close, and otherwise the first few names.
pub(crate) fn suggest<'a>(
    typed: &str,
    names: impl Iterator<Item = &'a str> + Clone,
    ids: impl Iterator<Item = &'a str>,
) -> String {
    did_you_mean(typed, names.clone().chain(ids)).unwrap_or_else(|| match listed(names) {
        none if none.is_empty() => "there are none to choose from".to_owned(),
        names => format!("choose from {names}"),
    })
}

/// The first few names, quoted, and a count of the rest.
pub(crate) fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    listed_up_to(6, names)
}

pub(crate) fn listed_up_to<'a>(most: usize, mut names: impl Iterator<Item = &'a str>) -> String {
    let shown: Vec<_> = names.by_ref().take(most).map(quote).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
