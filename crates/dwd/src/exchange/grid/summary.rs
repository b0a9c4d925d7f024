//! What stands beside a grid: the rule's title, where and when it is in effect, and what the grid
//! has no place for.

use std::collections::HashSet;

use pipetab_core::plumbing::number::is_digits;
use pipetab_core::plumbing::option;
use pipetab_core::{Diagnostic, message};

use crate::codes;
use crate::file::metadata::Node;
use crate::file::{Document, Entry};
use crate::rule::label::single_spaced;
use crate::rule::listed_up_to;
use crate::rule::period::IN_EFFECT;

const TITLES: [&str; 5] = [
    "metadata.rule.120_title",
    "metadata.rule.title",
    "metadata.title",
    "properties.title",
    "title",
];

/// The metadata that tells a reader which rule this is. Control characters are not escaped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RuleSummary {
    /// The title, unless the rule has none.
    pub title: Option<String>,
    /// A line for each jurisdiction, such as `NO from 2026-01-01 to 2026-12-31 (Europe/Oslo)`.
    pub in_effect: Vec<String>,
}

/// The title and the jurisdictions of a rule.
pub fn summary(document: &Document) -> RuleSummary {
    let metadata = document.metadata();
    let title = title_key(document).and_then(|key| metadata.get(key));
    let tree = metadata.tree();
    let mut in_effect = Vec::new();
    if let Some(node) = tree.find(IN_EFFECT) {
        let is_list = node.entry.is_none() && node.children.keys().all(|key| is_digits(key));
        let periods = if is_list {
            node.elements()
                .unwrap_or_else(|| node.children.values().collect())
        } else {
            vec![node]
        };
        in_effect.extend(periods.into_iter().map(|node| period(document, node)));
        in_effect.retain(|line| !line.is_empty());
    }
    RuleSummary {
        title: title.map(single_spaced),
        in_effect,
    }
}

fn title_key(document: &Document) -> Option<&'static str> {
    let has_text = |key: &&str| {
        document
            .metadata()
            .get(key)
            .is_some_and(|text| !text.trim().is_empty())
    };
    TITLES.into_iter().find(has_text)
}

/// Returns a test for whether [`summary`] shows the value of a key.
fn summarised(document: &Document) -> impl Fn(&str) -> bool {
    let title = title_key(document);
    move |key| title == Some(key) || key.split('.').next() == Some(IN_EFFECT)
}

fn period(document: &Document, period: &Node<'_>) -> String {
    let (mut places, mut times, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    let mut add = |node: &Node<'_>| {
        let Some(entry) = node.entry else { return };
        let value = single_spaced(document.metadata().entries[entry].value());
        match node.key[period.key.len()..].trim_start_matches('.') {
            _ if value.is_empty() => {}
            "" | "in" | "country" | "subcountry" => places.push(value),
            "from" | "start" => times.insert(0, format!("from {value}")),
            "to" | "end" => times.push(format!("to {value}")),
            "tz" | "timezone" => notes.push(value),
            other => notes.push(format!("{other}: {value}")),
        }
    };
    add(period);
    period.walk(&mut add);
    let mut line = format!("{} {}", places.join(", "), times.join(" "));
    if !notes.is_empty() {
        line += &format!(" ({})", notes.join(", "));
    }
    single_spaced(&line)
}

pub(super) const SHOWN: usize = 20;

/// The rows that only give a decision grid its structure, and so are not reported as left out.
const FRAME: [&str; 5] = ["W1", "W2", "W2.1", "W2.2", "W3"];

/// The info that lists what the grids of `document` leave out. Set `with_summary` if its
/// [`summary`] is written too.
pub fn omission_notice(document: &Document, with_summary: bool) -> Diagnostic {
    let is_summarised = summarised(document);
    let keys = document.metadata().iter().map(Entry::key);
    let keys = listed_up_to(
        SHOWN,
        keys.filter(|key| !(with_summary && is_summarised(key))),
    );
    let shown = shown_rows(document);
    let rows = document
        .truth_table()
        .into_iter()
        .flat_map(|table| table.rows());
    let rows = rows
        .map(|row| row.id().as_str())
        .filter(|id| !shown.contains(id));
    let message = match listed_up_to(SHOWN, rows).as_str() {
        "" => format!("the grid leaves behind the metadata {keys}"),
        rows => format!("the grid leaves behind the metadata {keys}; and the rows {rows}"),
    };
    Diagnostic::new(codes::LEFT_BEHIND, message).with_help(message![
        option("to").with_value("json"),
        " keeps everything; a grid comes back as a new rule"
    ])
}

fn shown_rows(document: &Document) -> HashSet<&str> {
    let mut shown = HashSet::new();
    if let Ok(table) = document.decision_table() {
        let expressions = table.conditions().iter().chain(table.assertions());
        shown.extend(FRAME);
        shown.extend(expressions.map(|expression| expression.id()));
        shown.extend(table.scenarios().iter().map(|scenario| scenario.id()));
    }
    if let Ok(table) = document.lookup_table() {
        shown.extend(table.dimensions().iter().map(|dimension| dimension.id()));
        for entry in table.entries() {
            shown.extend(entry.keys().map(|(_, key)| key.id()).chain([entry.id()]));
        }
    }
    shown
}
