//! The conditions of a rule, and the names by which facts reach them.

use std::collections::HashSet;

use indexmap::IndexMap;
use pipetab_core::plumbing::{Place, quote};
use pipetab_core::{Diagnostic, Diagnostics};
use serde_json::Value;

use super::Evaluator;
use crate::comparison::Comparison;
use crate::sentence::{sentence, single_spaced};
use crate::suggestion::suggest;
use crate::{DecisionTable, Expression, Fact, codes};

/// An input condition, as facts see it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Condition<'a> {
    id: &'a str,
    label: &'a str,
    text: String,
    pub(super) comparison: Option<Comparison>,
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
        self.comparison.as_ref().map(|it| it.key.as_str())
    }

    pub(super) fn all(table: &DecisionTable<'a>) -> Result<Vec<Self>, Diagnostics> {
        let mut found = Diagnostics::new();
        let condition = |expression: &Expression<'a>| {
            let (id, label) = (expression.id(), expression.label());
            let comparison = Comparison::parse(label)
                .transpose()
                .unwrap_or_else(|reason| {
                    let message = format!("condition {} cannot be computed", quote(id));
                    let place = Place::point(expression.row.line(), id.len() as u64 + 3);
                    let error = Diagnostic::new(codes::INVALID_COMPARISON, message);
                    found.push(error.at(place).with_help(reason));
                    None
                });
            Self {
                id,
                label,
                text: expression.text(),
                comparison,
            }
        };
        let all = table.conditions().iter().map(condition).collect();
        if found.has_errors() {
            Err(found)
        } else {
            Ok(all)
        }
    }

    /// What two conditions must share to be the very same sentence. Words alone will not do for
    /// JSON with numbers in it, since its sentence leaves them out.
    fn meaning(&self) -> &str {
        fn is_words(json: &Value) -> bool {
            match json {
                Value::Array(items) => items.iter().all(is_words),
                Value::Object(members) => members.values().all(is_words),
                _ => json.is_string() || json.is_null(),
            }
        }
        let is_sentence = serde_json::from_str(self.label).map_or(true, |json| is_words(&json));
        if is_sentence || self.comparison.is_some() {
            &self.text
        } else {
            self.label
        }
    }
}

/// What a name does to the conditions at these positions.
#[derive(Debug, Clone)]
pub(super) enum NameTarget {
    /// It gives their truth value.
    Settles(Vec<usize>),
    /// It is the key of their comparisons.
    Feeds(Vec<usize>),
    /// It fits all of them, and they differ.
    Ambiguous(Vec<usize>),
}

#[derive(Debug, Clone)]
pub(super) struct Names {
    targets: IndexMap<String, NameTarget>,
    /// Kept to explain why they are no facts.
    assertions: HashSet<String>,
}

impl Names {
    pub(super) fn new(conditions: &[Condition<'_>], assertions: &[Expression<'_>]) -> Self {
        let mut uses: IndexMap<String, [Vec<usize>; 2]> = IndexMap::new();
        for (at, condition) in conditions.iter().enumerate() {
            if let Some(key) = condition.key() {
                uses.entry(key.to_owned()).or_default()[1].push(at);
            }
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
                _ => NameTarget::Ambiguous([settled, fed].concat()),
            };
            (name, target)
        };
        let mut targets: IndexMap<_, _> = uses.into_iter().map(target).collect();
        // An id outranks any other name, so that every condition can be reached.
        let ids = conditions.iter().map(|it| it.id.to_owned()).enumerate();
        targets.extend(ids.map(|(at, id)| (id, NameTarget::Settles(vec![at]))));
        let names = |it: &Expression<'_>| [it.id().to_owned(), it.text(), sentence(it.label())];
        Self {
            targets,
            assertions: assertions.iter().flat_map(names).collect(),
        }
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

    /// The plainest name for a fact that settles `condition`: its key or its text, unless that is
    /// ambiguous and it takes the id.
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
        if self.knows(name) {
            return None;
        }
        let help = if self.names.assertions.contains(&single_spaced(name)) {
            "it is an output assertion, which the rule decides".to_owned()
        } else {
            let mut seen = HashSet::new();
            let plain = self.conditions.iter().map(|it| self.name_for(it));
            let plain: Vec<_> = plain.filter(|name| seen.insert(*name)).collect();
            suggest(
                name,
                plain.into_iter(),
                self.names.targets.keys().map(String::as_str),
            )
        };
        let message = format!("{} names no condition of the rule", quote(name));
        Some(fact.at_name(codes::UNUSED_FACT, message).with_help(help))
    }
}
