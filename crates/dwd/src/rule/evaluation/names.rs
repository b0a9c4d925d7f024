//! The conditions of a rule, and the names by which facts reach them.

use std::collections::{BTreeSet, HashSet};

use indexmap::IndexMap;
use pipetab_core::Diagnostic;
use pipetab_core::plumbing::quote;
use pipetab_feel::plumbing::{Kind, Literal};
use serde_json::{Value, json};

use super::Evaluator;
use crate::codes;
use crate::rule::decision::Expression;
use crate::rule::facts::{Fact, FactContent};
use crate::rule::label::{sentence, single_spaced};
use crate::rule::logic::{Axis, Computed};
use crate::rule::suggest;

/// An input condition, with the names by which a fact can refer to it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Condition<'a> {
    id: &'a str,
    label: &'a str,
    text: String,
    key: Option<String>,
}

impl<'a> Condition<'a> {
    /// Its id, such as `W3.1`.
    pub fn id(&self) -> &'a str {
        self.id
    }

    /// Its [text](Expression::text).
    pub fn text(&self) -> &str {
        &self.text
    }

    /// For a comparison, the name of the fact that it is computed from.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    pub(super) fn new(expression: &Expression<'a>, computed: Option<&Computed>) -> Self {
        Self {
            id: expression.id(),
            label: expression.label(),
            text: expression.text(),
            key: computed.map(|computed| computed.comparison.key.clone()),
        }
    }

    /// The text that decides whether two conditions are the same. For JSON with numbers in it, that
    /// is the whole label, since its sentence leaves the numbers out.
    fn meaning(&self) -> &str {
        fn is_words(json: &Value) -> bool {
            match json {
                Value::Array(items) => items.iter().all(is_words),
                Value::Object(members) => members.values().all(is_words),
                _ => json.is_string() || json.is_null(),
            }
        }
        let is_sentence = serde_json::from_str(self.label).map_or(true, |json| is_words(&json));
        if is_sentence || self.key.is_some() {
            &self.text
        } else {
            self.label
        }
    }
}

/// What the name of a fact refers to.
#[derive(Debug, Clone)]
pub(super) enum NameTarget {
    /// The fact gives the truth value of the conditions at these positions.
    Settles(Vec<usize>),
    /// The name is the key of the axes at these positions.
    Feeds(Vec<usize>),
    /// The name fits all the conditions at these positions, and they differ.
    Ambiguous(Vec<usize>),
}

#[derive(Debug, Clone)]
pub(super) struct Names {
    targets: IndexMap<String, NameTarget, foldhash::fast::RandomState>,
    /// The keys that have a dot, such as `buyer.country`.
    paths: BTreeSet<String>,
    /// The names of the assertions, kept to explain that they cannot be given as facts.
    assertions: HashSet<String>,
}

impl Names {
    pub(super) fn new(
        conditions: &[Condition<'_>],
        axes: &[Axis],
        assertions: &[Expression<'_>],
    ) -> Self {
        let mut uses: IndexMap<String, [Vec<usize>; 2]> = IndexMap::new();
        for (at, axis) in axes.iter().enumerate() {
            uses.entry(axis.key.clone()).or_default()[1].push(at);
        }
        for (at, condition) in conditions.iter().enumerate() {
            let mut names = vec![single_spaced(&condition.text), sentence(condition.label)];
            names.dedup();
            for name in names {
                uses.entry(name).or_default()[0].push(at);
            }
        }
        let meanings: Vec<_> = conditions.iter().map(Condition::meaning).collect();
        let same = |all: &[usize]| all.iter().all(|&at| meanings[at] == meanings[all[0]]);
        let target = |(name, [settled, fed]): (String, [Vec<usize>; 2])| {
            let target = match (settled.is_empty(), fed.is_empty()) {
                (true, _) => NameTarget::Feeds(fed),
                (false, true) if same(&settled) => NameTarget::Settles(settled),
                _ => {
                    let fed = fed.iter().flat_map(|&at| &axes[at].conditions);
                    NameTarget::Ambiguous(settled.iter().chain(fed).copied().collect())
                }
            };
            (name, target)
        };
        let mut targets: IndexMap<_, _, _> = uses.into_iter().map(target).collect();
        // An id outranks any other name, so that every condition can be reached.
        let ids = conditions
            .iter()
            .map(|condition| condition.id.to_owned())
            .enumerate();
        targets.extend(ids.map(|(at, id)| (id, NameTarget::Settles(vec![at]))));
        let names = |one: &Expression<'_>| [one.id().to_owned(), one.text(), sentence(one.label())];
        let keys = axes.iter().map(|axis| &axis.key);
        Self {
            targets,
            paths: keys.filter(|key| key.contains('.')).cloned().collect(),
            assertions: assertions.iter().flat_map(names).collect(),
        }
    }

    /// Whether some key starts with `name` and a dot.
    pub(super) fn is_parent(&self, name: &str) -> bool {
        let start = format!("{name}.");
        let next = self.paths.range(start.clone()..).next();
        next.is_some_and(|path| path.starts_with(&start))
    }

    pub(super) fn get(&self, name: &str) -> Option<&NameTarget> {
        self.targets
            .get(name)
            .or_else(|| self.targets.get(&single_spaced(name)))
    }
}

impl Evaluator<'_> {
    /// Whether `name` is the id, sentence or key of any condition.
    pub fn knows(&self, name: &str) -> bool {
        self.names.get(name).is_some()
    }

    /// The simplest name by which a fact can refer to `condition`. That is its key or its text, or
    /// its id if those are ambiguous.
    pub fn name_for<'c>(&self, condition: &'c Condition<'_>) -> &'c str {
        let name = condition.key().unwrap_or(condition.text());
        let is_first = |at: usize| self.conditions[at].id == condition.id;
        match self.names.get(name) {
            Some(NameTarget::Feeds(_)) => name,
            Some(NameTarget::Settles(all))
                if !name.is_empty() && (all.len() > 1 || is_first(all[0])) =>
            {
                name
            }
            _ => condition.id,
        }
    }

    /// A warning, with the nearest name, if `fact` names no condition.
    pub fn check_name(&self, fact: &Fact) -> Option<Diagnostic> {
        let name = fact.name();
        let can_nest = !matches!(fact.value, FactContent::Text(_));
        if self.knows(name) || can_nest && self.names.is_parent(name) {
            return None;
        }
        let message = format!("{} names no condition of the rule", quote(name));
        let unused = fact.at_name(codes::UNUSED_FACT, message);
        Some(unused.with_help(self.suggest_name(name)))
    }

    /// Help for a name that the rule does not know.
    pub(super) fn suggest_name(&self, name: &str) -> String {
        if self.names.assertions.contains(&single_spaced(name))
            || self.logic.outputs.keys.contains_key(name)
        {
            return "it is an output assertion, which the rule decides".to_owned();
        }
        let mut seen = HashSet::new();
        let plain = self.conditions.iter().map(|one| self.name_for(one));
        let plain: Vec<_> = plain.filter(|name| seen.insert(*name)).collect();
        suggest(
            name,
            plain.into_iter(),
            self.names.targets.keys().map(String::as_str),
        )
    }
}

impl Evaluator<'_> {
    /// A JSON object for each key that the rule compares and for each sentence, in file order. Each
    /// has the fact's `name`, its `text`, the `type` of its value, and as `values` the texts that
    /// the rule names for it.
    #[doc(hidden)]
    pub fn wanted_facts(&self) -> Vec<Value> {
        let mut seen = HashSet::new();
        let conditions = self.conditions.iter().zip(&self.logic.computed);
        let wanted = conditions.filter_map(|(condition, computed)| {
            let Some(axis) = computed.as_ref().map(|own| &self.logic.axes[own.axis]) else {
                let (name, text) = (condition.id(), condition.text());
                return Some(json!({"name": name, "text": text, "type": "boolean", "values": []}));
            };
            seen.insert(&axis.key).then(|| {
                let texts = axis.points().filter(|point| point.kind == Kind::Text);
                let values = Vec::from_iter(texts.map(|point| &*point.text));
                let ty = type_of(axis.points());
                json!({"name": axis.key, "text": axis.key, "type": ty, "values": values})
            })
        });
        wanted.collect()
    }
}

fn type_of<'a>(values: impl Iterator<Item = &'a Literal<'static>>) -> &'static str {
    let types = values.map(|value| match value.kind {
        Kind::Number => "number",
        Kind::Date => "date",
        Kind::Time | Kind::ZonedTime => "time",
        Kind::LocalTimestamp | Kind::Instant => "timestamp",
        Kind::Boolean => "boolean",
        Kind::Text => "text",
    });
    let shared = types.reduce(|one, next| if one == next { one } else { "text" });
    shared.unwrap_or("text")
}
