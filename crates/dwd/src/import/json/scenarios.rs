//! Rules as lists of conditions and assertions, each with its value in every scenario.

use indexmap::IndexMap;
use pipetab_core::plumbing::{plural, quote};

use super::expect::{Object, invalid};
use super::expression::Labels;
use super::metadata::{Entry, Misfit, flatten};
use super::value::Json;
use crate::import::draft::{Draft, Spot};
use crate::import::layout::{self, Function, Statement};
use crate::metadata::{RULE_ID, VERSION};
use crate::{Document, Truth};

const LISTS: [(&str, Function); 4] = [
    ("input_conditions", Function::Input),
    ("input", Function::Input),
    ("output_assertions", Function::Output),
    ("output", Function::Output),
];

const SCENARIOS: &str = "scenarios";

/// Whether `root` has such lists, rather than metadata by the same names.
pub(super) fn are_in(root: &Object<'_>) -> bool {
    let has_scenarios = |element: Json<'_>| {
        let mut members = element.members().into_iter().flatten();
        members.any(|(name, _)| name.string().as_deref() == Some(SCENARIOS))
    };
    let mut lists = LISTS
        .iter()
        .filter_map(|(name, _)| root.get(name)?.elements());
    lists.any(|list| root.get(RULE_ID).is_none() || list.into_iter().any(has_scenarios))
}

pub(super) fn read(mut root: Object<'_>, draft: &mut Draft<'_>) -> Option<Document> {
    let spot = root.spot;
    let lists = LISTS.map(|(name, function)| Some((root.take(name)?, function)));
    let entries = flatten(root, Misfit::Adjust, draft);
    metadata(&entries, spot, draft);

    let (mut scenarios, mut labels) = (Scenarios::default(), Labels::default());
    let mut statements = Vec::new();
    for (list, function) in lists.into_iter().flatten() {
        list.expect_each(draft, |element, draft| {
            let mut object = element.expect_object(draft)?;
            let cells = scenarios.cells(object.require(SCENARIOS, draft)?, draft)?;
            let label = labels.read(object, draft)?;
            statements.push(Statement {
                spot: element.spot,
                function,
                id: None,
                label,
                cells,
            });
            Some(())
        });
    }
    let names: Vec<_> = scenarios
        .names
        .into_iter()
        .map(|(name, spot)| (spot, name))
        .collect();
    if !names.is_empty() {
        layout::table(draft, spot, &names, &statements);
    } else if !draft.has_failed() {
        invalid(
            spot,
            "the rule has no scenarios",
            "give each condition and assertion its `scenarios`",
            draft,
        );
    }
    draft.read()
}

/// Adds the entries, led by the two that every rule needs.
fn metadata(entries: &[Entry], spot: Spot, draft: &mut Draft<'_>) {
    let find = |key| entries.iter().find(|entry| entry.key == key);
    match find(RULE_ID).or_else(|| find("properties.id")) {
        Some(id) => draft.entry(id.spot, RULE_ID, &id.value),
        None => draft.fresh_id(spot),
    }
    match find(VERSION) {
        Some(version) => draft.entry(version.spot, VERSION, &version.value),
        None => draft.version(spot),
    }
    for entry in entries
        .iter()
        .filter(|entry| ![RULE_ID, VERSION].contains(&&*entry.key))
    {
        draft.entry(entry.spot, &entry.key, &entry.value);
    }
}

#[derive(Debug, Default)]
struct Scenarios {
    /// In order of first appearance.
    names: IndexMap<String, Spot>,
    /// The length of the first array of values.
    count: Option<usize>,
}

impl Scenarios {
    /// The cells of one expression, from an array by position or an object by name.
    fn cells(
        &mut self,
        json: Json<'_>,
        draft: &mut Draft<'_>,
    ) -> Option<Vec<(usize, Truth, Spot)>> {
        let named: Vec<_> = match json.elements() {
            Some(values) => {
                let due = *self.count.get_or_insert(values.len());
                if values.len() != due {
                    let message = format!(
                        "this list has {}, but the first has {due}",
                        plural(values.len(), "value")
                    );
                    let help =
                        "without names, values go by position; write `null` where there is none";
                    invalid(json.spot, message, help, draft);
                }
                (0..)
                    .zip(values)
                    .map(|(at, value)| (letters(at), (value, value)))
                    .collect()
            }
            None => {
                json.expect(
                    json.members(),
                    "an array or an object of truth values",
                    draft,
                )?;
                json.expect_object(draft)?.members.into_iter().collect()
            }
        };
        let cell = |(name, (written, value)): (String, (Json<'_>, Json<'_>))| {
            let text = value.string().unwrap_or_else(|| value.text.to_owned());
            let truth = if value.is_null() {
                None
            } else {
                draft.truth(value.spot, &text, &name)
            };
            if name.trim().is_empty() {
                invalid(
                    written.spot,
                    format!("the scenario {} has no name", quote(&name)),
                    "name it",
                    draft,
                );
            }
            let scenario = self.names.entry(name);
            let at = scenario.index();
            scenario.or_insert(written.spot);
            Some((at, truth?, value.spot))
        };
        Some(named.into_iter().filter_map(cell).collect())
    }
}

/// `A` to `Z`, then `AA`, as a spreadsheet names its columns.
fn letters(position: usize) -> String {
    let before = (position / 26).checked_sub(1).map(letters);
    format!(
        "{}{}",
        before.unwrap_or_default(),
        char::from(b'A' + (position % 26) as u8)
    )
}
