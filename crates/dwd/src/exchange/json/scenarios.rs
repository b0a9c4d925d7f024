//! Rules as lists of conditions and assertions, each with its value in every scenario.

use std::collections::{HashMap, HashSet, VecDeque};

use indexmap::IndexMap;
use pipetab_core::plumbing::{plural, quote};

use super::metadata::{FlatEntry, IfUnwritable, flatten};
use super::value::{JsonObject, JsonSlice, invalid};
use crate::codes;
use crate::exchange::layout;
use crate::exchange::layout::{Function, Statement};
use crate::exchange::rule_text::{InputPosition, RuleText};
use crate::file::metadata::{RULE_ID, VERSION};
use crate::file::write::escape_label;
use crate::file::{Document, Truth};

const LISTS: [(&str, Function); 4] = [
    ("input_conditions", Function::Input),
    ("input", Function::Input),
    ("output_assertions", Function::Output),
    ("output", Function::Output),
];

const SCENARIOS: &str = "scenarios";

/// Whether `root` has such lists, rather than metadata by the same names.
pub(super) fn are_in(root: &JsonObject<'_>) -> bool {
    let has_scenarios = |element: JsonSlice<'_>| {
        let mut members = element.members().into_iter().flatten();
        members.any(|(name, _)| name.string().as_deref() == Some(SCENARIOS))
    };
    let mut lists = LISTS
        .iter()
        .filter_map(|(name, _)| root.get(name)?.elements());
    lists.any(|list| root.get(RULE_ID).is_none() || list.into_iter().any(has_scenarios))
}

pub(super) fn read(mut root: JsonObject<'_>, rule: &mut RuleText<'_>) -> Option<Document> {
    let position = root.position;
    let lists = LISTS.map(|(name, function)| Some((root.take(name)?, function)));
    let entries = flatten(root, IfUnwritable::Adjust, rule);
    metadata(&entries, position, rule);

    let (mut scenarios, mut labels) = (Scenarios::default(), Labels::default());
    let mut statements = Vec::new();
    for (list, function) in lists.into_iter().flatten() {
        list.expect_each(rule, |element, rule| {
            let mut object = element.expect_object(rule)?;
            let cells = scenarios.cells(object.require(SCENARIOS, rule)?, rule)?;
            let label = labels.read(object, rule)?;
            statements.push(Statement {
                position: element.position,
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
        .map(|(name, position)| (position, name))
        .collect();
    if !names.is_empty() {
        layout::table(rule, position, &names, &statements);
    } else if !rule.has_failed() {
        let help = "give each condition and assertion its `scenarios`";
        invalid(position, "the rule has no scenarios", help, rule);
    }
    rule.read()
}

/// Adds the entries, starting with `rule_id` and `ruledata_version`.
fn metadata(entries: &[FlatEntry], position: InputPosition, rule: &mut RuleText<'_>) {
    let find = |key| entries.iter().find(|entry| entry.key == key);
    match find(RULE_ID).or_else(|| find("properties.id")) {
        Some(id) => rule.entry(id.position, RULE_ID, &id.value),
        None => rule.fresh_id(position),
    }
    match find(VERSION) {
        Some(version) => rule.entry(version.position, VERSION, &version.value),
        None => rule.version(position),
    }
    for entry in entries
        .iter()
        .filter(|entry| ![RULE_ID, VERSION].contains(&&*entry.key))
    {
        rule.entry(entry.position, &entry.key, &entry.value);
    }
}

#[derive(Debug, Default)]
struct Scenarios {
    /// In order of first appearance.
    names: IndexMap<String, InputPosition>,
    /// The length of the first array of values.
    count: Option<usize>,
}

impl Scenarios {
    /// The cells of one expression, from an array by position or an object by name.
    fn cells(
        &mut self,
        json: JsonSlice<'_>,
        rule: &mut RuleText<'_>,
    ) -> Option<Vec<(usize, Truth, InputPosition)>> {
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
                    invalid(json.position, message, help, rule);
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
                    rule,
                )?;
                json.expect_object(rule)?.members.into_iter().collect()
            }
        };
        let cell = |(name, (written, value)): (String, (JsonSlice<'_>, JsonSlice<'_>))| {
            let text = value.string().unwrap_or_else(|| value.text.to_owned());
            let truth = if value.is_null() {
                None
            } else {
                rule.truth(value.position, &text, &name)
            };
            if name.trim().is_empty() {
                let message = format!("the scenario {} has no name", quote(&name));
                let help = "name it";
                invalid(written.position, message, help, rule);
            }
            let scenario = self.names.entry(name);
            let at = scenario.index();
            scenario.or_insert(written.position);
            Some((at, truth?, value.position))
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

const ORDER: &str = "sentence_order";

/// The name and the text of a part of a sentence.
type Part<'a> = (JsonSlice<'a>, JsonSlice<'a>);

#[derive(Debug, Default)]
struct Labels {
    /// The names of the members that have been reported as left out.
    reported: HashSet<String>,
}

impl Labels {
    /// The label of `element`: its `expression` or its `sentence`, or else the whole object.
    fn read(&mut self, mut element: JsonObject<'_>, rule: &mut RuleText<'_>) -> Option<String> {
        let label = if let Some(expression) = element.take("expression") {
            whole(expression, rule)?
        } else if let Some(sentence) = element.take("sentence") {
            match sentence.elements() {
                Some(_) => self.sentence(sentence, element.take(ORDER), rule)?,
                None => whole(sentence, rule)?,
            }
        } else if element.members.is_empty() {
            let message = "this object has only `scenarios`";
            let help = "add an `expression` or a `sentence`";
            invalid(element.position, message, help, rule);
            return None;
        } else {
            return Some(object(element.members.values()));
        };
        for (name, (written, _)) in element.members {
            if self.reported.insert(name.clone()) {
                let message = format!(
                    "{} was left out, here and in later expressions",
                    quote(&name)
                );
                let help = "a DWD row has a label alone; move it into the expression to keep it";
                rule.report(written.position, codes::NOT_KEPT, message, help);
            }
        }
        Some(label)
    }

    /// Joins the parts of a sentence into one object. If a name repeats, an object would lose a
    /// part, so the result is an array.
    fn sentence(
        &mut self,
        sentence: JsonSlice<'_>,
        order: Option<JsonSlice<'_>>,
        rule: &mut RuleText<'_>,
    ) -> Option<String> {
        let parts = sentence.expect_each(rule, |part, rule| {
            part.expect(part.members(), r#"a part such as {"noun":"box"}"#, rule)
        })?;
        let mut parts = parts.concat();
        if let Some(order) = order.filter(|order| !order.is_null()) {
            let names = order.expect_each(rule, |mut step, rule| {
                if !step.is_string() {
                    step = step.expect_object(rule)?.require("value", rule)?;
                }
                step.expect_string(rule)
            })?;
            parts = ordered(&parts, &names);
            if self.reported.insert(ORDER.to_owned()) {
                let message =
                    format!("`{ORDER}` is kept only as the order of the parts of each sentence");
                let help = "its ids have no place in DWD";
                rule.report(order.position, codes::LEFT_BEHIND, message, help);
            }
        }
        let mut names = HashSet::new();
        if parts.iter().all(|(name, _)| names.insert(name.string())) {
            return Some(object(&parts));
        }
        let objects = Vec::from_iter(parts.iter().map(|part| object([part])));
        Some(format!("[{}]", objects.join(",")))
    }
}

/// The parts in the order of `names`.
fn ordered<'a>(parts: &[Part<'a>], names: &[String]) -> Vec<Part<'a>> {
    let mut ranks: HashMap<&str, VecDeque<_>> = HashMap::new();
    for (rank, name) in names.iter().enumerate() {
        ranks.entry(name).or_default().push_back(rank);
    }
    let mut rank = |(name, _): &Part<'_>| ranks.get_mut(&*name.string()?)?.pop_front();
    let mut ranked: Vec<_> = parts.iter().map(|part| (rank(part), *part)).collect();
    // An order that leaves a part out cannot say where it goes, so the sentence stays as it is.
    if ranked.iter().all(|(rank, _)| rank.is_some()) {
        ranked.sort_by_key(|(rank, _)| *rank);
    }
    ranked.into_iter().map(|(_, part)| part).collect()
}

/// A string as its text, where DWD can hold that, and anything else as JSON.
fn whole(json: JsonSlice<'_>, rule: &mut RuleText<'_>) -> Option<String> {
    json.expect((!json.is_null()).then_some(()), "an expression", rule)?;
    let is_plain = |text: &String| !text.contains(|c: char| c == '|' || c.is_control());
    Some(
        json.string()
            .filter(is_plain)
            .unwrap_or_else(|| escaped(json)),
    )
}

fn object<'a, 'j: 'a>(members: impl IntoIterator<Item = &'a Part<'j>>) -> String {
    let members = members
        .into_iter()
        .map(|(name, value)| format!("{}:{}", escaped(*name), escaped(*value)));
    format!("{{{}}}", members.collect::<Vec<_>>().join(","))
}

fn escaped(json: JsonSlice<'_>) -> String {
    escape_label(&json.compact())
}
