//! The value that each scenario gives each output key.

use std::borrow::Cow;
use std::cmp::Ordering;

use indexmap::IndexMap;
use pipetab_core::plumbing::{json, option, quote};
use pipetab_core::{Diagnostic, Diagnostics, message};
use pipetab_feel::plumbing::{Kind, Literal, Test, can_add};

use crate::codes;
use crate::file::Truth;
use crate::rule::decision::{DecisionTable, Expression};
use crate::rule::declared::{Declared, Heading, HitPolicy};
use crate::rule::label::assignment;

#[derive(Debug, Clone, Eq)]
pub(crate) struct OutputValue {
    /// The position of its key.
    pub(crate) key: usize,
    pub(crate) json: String,
    /// `None` for an array or an object.
    pub(crate) literal: Option<Literal<'static>>,
}

impl OutputValue {
    pub(crate) fn new(key: usize, value: &str) -> Self {
        let mut json = String::new();
        json::write_compact(value, &mut json);
        let literal = Literal::of_json(&json);
        Self { key, json, literal }
    }

    /// A total order, used only to bring equal values together.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        match (&self.literal, &other.literal) {
            (Some(own), Some(theirs)) => own.cmp(theirs),
            (own, theirs) => (own.is_none(), &self.json).cmp(&(theirs.is_none(), &other.json)),
        }
    }

    /// Its spelling in a sheet.
    pub(crate) fn text(&self) -> Cow<'_, str> {
        let literal = self.literal.as_ref();
        literal.map_or(self.json.as_str().into(), |value| value.as_output().into())
    }
}

impl PartialEq for OutputValue {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.compare(other).is_eq()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct OutputTable {
    /// The output keys, each with its declared values. An assertion that is a sentence is a key
    /// whose value is true or false.
    pub(crate) keys: IndexMap<String, Option<Test>>,
    values: Vec<OutputValue>,
    /// For each scenario, the positions of its values, in the order of their keys.
    rows: Vec<Vec<usize>>,
    pub(crate) defaults: Vec<OutputValue>,
    /// For each scenario, its rank in the order that the hit policy gives the scenarios.
    pub(crate) precedence: Vec<usize>,
}

impl OutputTable {
    /// Builds the table, and reports outputs that do not suit the hit policy or their declared
    /// values.
    pub(super) fn new(
        table: &DecisionTable<'_>,
        declared: &Declared,
        found: &mut Diagnostics,
    ) -> Self {
        let count = table.scenarios().len();
        let mut outputs = Self {
            keys: IndexMap::new(),
            values: Vec::new(),
            rows: vec![Vec::new(); count],
            defaults: Vec::new(),
            precedence: (0..count).collect(),
        };
        for column in &declared.columns {
            if let Heading::Then(key) = &column.heading {
                let entry = outputs.keys.entry(key.clone());
                let default = column.default.iter().map(Literal::to_json);
                let default = default.map(|json| OutputValue::new(entry.index(), &json));
                outputs.defaults.extend(default);
                entry.or_default().clone_from(&column.values);
            }
        }
        outputs.defaults.sort_by_key(|value| value.key);
        let mut kinds = IndexMap::new();
        for assertion in table.assertions() {
            let known = outputs.values.len();
            let is_sentence = outputs.add(assertion);
            let problem = match outputs.values.get(known) {
                _ if is_sentence => declared.policy.map(|_| {
                    r#"a hit policy needs outputs such as {"key":"fee","value":5}"#.to_owned()
                }),
                Some(value) => outputs.misfit(value, declared.policy, &mut kinds),
                None => None,
            };
            if let Some(help) = problem {
                let message = format!("the output {} cannot be used", quote(&assertion.text()));
                let error = Diagnostic::new(codes::INVALID_DECISION, message);
                found.push(error.at(assertion.row.label_place()).with_help(help));
            }
        }
        for row in &mut outputs.rows {
            row.sort_by_key(|&at| outputs.values[at].key);
            row.dedup_by(|one, other| outputs.values[*one] == outputs.values[*other]);
        }
        if let Some(policy) = declared.policy {
            outputs.check_rows(table, found);
            if policy.ranks_outputs() {
                outputs.rank(policy, found);
            }
        }
        outputs
    }

    /// Adds the values of an assertion, and tells whether it is a sentence.
    fn add(&mut self, assertion: &Expression<'_>) -> bool {
        let assignment = assignment(assertion.label());
        let is_sentence = assignment.is_none();
        let (key, json) = assignment.unwrap_or_else(|| (assertion.text(), "true"));
        let entry = self.keys.entry(key);
        let key = entry.index();
        entry.or_default();
        let denial = is_sentence.then_some((Truth::False, "false"));
        let statement = (json != "null").then_some((Truth::True, json));
        for (truth, json) in statement.into_iter().chain(denial) {
            for (scenario, _) in assertion
                .cells
                .iter()
                .filter(|(_, cell)| cell.value() == truth)
            {
                self.rows[*scenario].push(self.values.len());
            }
            self.values.push(OutputValue::new(key, json));
        }
        is_sentence
    }

    /// Why a value cannot be an output. `kinds` holds the kind that each key had first.
    fn misfit(
        &self,
        value: &OutputValue,
        policy: Option<HitPolicy>,
        kinds: &mut IndexMap<usize, Kind>,
    ) -> Option<String> {
        let literal = value.literal.as_ref();
        if let Some(declared) = &self.keys[value.key]
            && !literal
                .is_some_and(|given| declared.holds(given) || declared.holds(&as_text(given)))
        {
            let values = quote(&declared.to_string());
            return Some(format!("its declared values are {values}"));
        }
        let kind = literal.map_or(Kind::Text, |literal| literal.kind);
        let first = *kinds.entry(value.key).or_insert(kind);
        match policy? {
            HitPolicy::Sum if kind != Kind::Number => Some("`sum` adds up numbers".to_owned()),
            HitPolicy::Sum if !can_add(&value.json) => {
                Some("`sum` takes numbers of at most 1000 digits, written out".to_owned())
            }
            policy @ (HitPolicy::Min | HitPolicy::Max) if !kind.has_order() || kind != first => {
                Some(format!(
                    "`{policy}` compares numbers, dates or times, all of one kind"
                ))
            }
            _ => None,
        }
    }

    fn check_rows(&self, table: &DecisionTable<'_>, found: &mut Diagnostics) {
        for (row, scenario) in self.rows.iter().zip(table.scenarios()) {
            let key = |at: usize| self.values[at].key;
            if let Some(pair) = row.windows(2).find(|pair| key(pair[0]) == key(pair[1])) {
                let [name, key] = [scenario.name(), self.name(key(pair[0]))].map(quote);
                let message = format!("scenario {name} gives {key} two values");
                let error = Diagnostic::new(codes::INVALID_DECISION, message);
                let help = "under a hit policy, a scenario has `01` for at most one value of a key";
                found.push(error.at(scenario.row.label_place()).with_help(help));
            }
        }
    }

    /// Orders the scenarios by the declared values of their outputs, the leftmost key first.
    fn rank(&mut self, policy: HitPolicy, found: &mut Diagnostics) {
        let listed = |key: usize| self.keys[key].iter().flat_map(Test::listed);
        let ranked =
            Vec::from_iter((0..self.keys.len()).filter(|&key| listed(key).next().is_some()));
        if ranked.is_empty() {
            let message =
                format!("the hit policy `{policy}` needs the order of an output's values");
            let example = option("values").with_placeholder("KEY=FIRST,SECOND");
            let error = Diagnostic::new(codes::INVALID_DECISION, message);
            return found.push(error.with_help(message!["declare them with ", example]));
        }
        let rank = |value: &OutputValue| {
            let literal = value.literal.as_ref()?;
            listed(value.key).position(|value| value == literal || *value == as_text(literal))
        };
        let ranks = Vec::from_iter(self.values.iter().map(rank));
        let mut order = self.precedence.clone();
        // A scenario with no value for a key sorts after those that have one.
        order.sort_by_cached_key(|&scenario| {
            let row = self.rows[scenario].iter();
            let places = row.filter_map(|&at| Some((self.values[at].key, ranks[at]?)));
            Vec::from_iter(places.chain([(usize::MAX, 0)]))
        });
        for (place, scenario) in order.into_iter().enumerate() {
            self.precedence[scenario] = place;
        }
    }

    pub(crate) fn name(&self, key: usize) -> &str {
        self.keys.get_index(key).map_or("", |(name, _)| name)
    }

    /// The values that a scenario gives, in the order of their keys.
    pub(crate) fn row(&self, scenario: usize) -> impl Iterator<Item = &OutputValue> + Clone {
        self.rows[scenario].iter().map(|&at| &self.values[at])
    }

    pub(crate) fn get(&self, scenario: usize, key: usize) -> Option<&OutputValue> {
        let row = &self.rows[scenario];
        let at = row.binary_search_by_key(&key, |&at| self.values[at].key);
        Some(&self.values[row[at.ok()?]])
    }

    pub(crate) fn agree(&self, one: usize, other: usize) -> bool {
        self.row(one).eq(self.row(other))
    }
}

/// The value as text if it is a date or a time, since JSON cannot tell those from text.
fn as_text(value: &Literal<'_>) -> Literal<'static> {
    match value.kind {
        Kind::Number | Kind::Boolean => value.clone().into_owned(),
        _ => Literal::text(value.text.to_string()),
    }
}

/// Whether `one` is less than `other` under `min`, or greater under `max`. It also beats a missing
/// value.
pub(crate) fn beats(policy: HitPolicy, one: &OutputValue, other: Option<&OutputValue>) -> bool {
    match (&one.literal, other.and_then(|other| other.literal.as_ref())) {
        (Some(one), Some(other)) if policy == HitPolicy::Min => one < other,
        (Some(one), Some(other)) => one > other,
        _ => true,
    }
}
