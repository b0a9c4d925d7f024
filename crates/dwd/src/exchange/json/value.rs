//! JSON as slices of its text, so that every value keeps its spelling, its order and its place. The
//! `expect_…` methods report a value that is not of the expected kind.

use std::cell::OnceCell;
use std::str::FromStr;

use indexmap::IndexMap;
use pipetab_core::plumbing::number::Decimal;
use pipetab_core::plumbing::{Line, json, quote};
use pipetab_core::{Code, Diagnostic, ParseValueError};
use serde_json::value::RawValue;

use crate::codes;
use crate::exchange::rule_text::{ImportInput, InputPosition, RuleText};

/// A valid value, and its offset in the file.
#[derive(Debug, Clone, Copy)]
pub(super) struct JsonSlice<'a> {
    pub(super) text: &'a str,
    pub(super) position: InputPosition,
}

impl<'a> JsonSlice<'a> {
    pub(super) fn new(text: &'a str, offset: usize) -> Self {
        Self {
            text,
            position: InputPosition(offset),
        }
        .part(text.trim())
    }

    fn part(self, text: &'a str) -> Self {
        let offset = json::range_in(self.text, text).start;
        Self {
            text,
            position: InputPosition(self.position.0 + offset),
        }
    }

    pub(super) fn is_string(self) -> bool {
        self.text.starts_with('"')
    }

    pub(super) fn is_null(self) -> bool {
        self.text == "null"
    }

    /// The text of a string, unless it has a lone surrogate.
    pub(super) fn string(self) -> Option<String> {
        json::string(self.text).map(String::from)
    }

    /// The elements of an array.
    pub(super) fn elements(self) -> Option<Vec<Self>> {
        Some(
            json::elements(self.text)?
                .map(|element| self.part(element))
                .collect(),
        )
    }

    /// The names and values of an object, repeated names included.
    pub(super) fn members(self) -> Option<Vec<(Self, Self)>> {
        let parts = |(name, value)| (self.part(name), self.part(value));
        Some(json::members(self.text)?.into_iter().map(parts).collect())
    }

    pub(super) fn compact(self) -> String {
        let mut text = String::new();
        json::write_compact(self.text, &mut text);
        text
    }

    /// Whether both values are equal, with their members in the same order. Spelling is ignored,
    /// since other programs respell strings and numbers.
    pub(super) fn agrees_with(self, other: Self) -> bool {
        let parts = |value: Self| match value.members() {
            Some(members) => Some(members.into_iter().flat_map(<[_; 2]>::from).collect()),
            None => value.elements(),
        };
        if self.text == other.text {
            return true;
        }
        match (parts(self), parts(other)) {
            (Some(ours), Some(theirs)) => {
                self.text[..1] == other.text[..1]
                    && ours.len() == theirs.len()
                    && ours
                        .iter()
                        .zip(theirs)
                        .all(|(ours, theirs)| ours.agrees_with(theirs))
            }
            _ if self.is_string() => self
                .string()
                .is_some_and(|text| Some(text) == other.string()),
            _ => same_number(self.text, other.text),
        }
    }
}

fn same_number(one: &str, other: &str) -> bool {
    let numbers = Decimal::parse(one).zip(Decimal::parse(other));
    numbers.is_some_and(|(one, other)| one.compare(&other).is_eq())
}

/// A JSON file, whose positions are byte offsets.
#[derive(Debug)]
pub(super) struct JsonFile<'a> {
    text: &'a str,
    /// Where the text starts, after any byte order mark.
    start: usize,
    lines: OnceCell<Vec<Line<'a>>>,
}

impl<'a> JsonFile<'a> {
    pub(super) fn new(text: &'a str, start: usize) -> Self {
        Self {
            text,
            start,
            lines: OnceCell::new(),
        }
    }

    fn line(&self, position: InputPosition) -> &Line<'a> {
        let lines = self.lines.get_or_init(|| {
            let mut offset = self.start as u64;
            let line = |(number, text): (u64, &'a str)| {
                let line = Line::new(text.trim_end_matches('\r'), number, offset);
                offset += text.len() as u64 + 1;
                line
            };
            (1..).zip(self.text.split('\n')).map(line).collect()
        });
        &lines[lines
            .partition_point(|line| line.offset() <= position.0 as u64)
            .saturating_sub(1)]
    }
}

impl ImportInput for JsonFile<'_> {
    fn diagnostic(&self, position: InputPosition, code: Code, message: String) -> Diagnostic {
        let line = self.line(position);
        let start = position
            .0
            .saturating_sub(line.offset() as usize)
            .min(line.text().len());
        let rest = &line.text()[start..];
        // A whole object under the caret would bury the message.
        let mut scalars = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>();
        let length = match (!rest.starts_with(['{', '['])).then(|| scalars.next()) {
            Some(Some(Ok(scalar))) => scalar.get().len(),
            _ => 1,
        };
        line.diagnostic(
            code,
            start..start + rest.ceil_char_boundary(length.min(rest.len())),
            message,
        )
    }

    fn name(&self, position: InputPosition) -> String {
        format!("line {}", self.line(position).number())
    }
}

/// The members of an object that have not been taken yet.
#[derive(Debug)]
pub(super) struct JsonObject<'a> {
    pub(super) position: InputPosition,
    /// The members by name. Each entry holds the name as written, and the value.
    pub(super) members: IndexMap<String, (JsonSlice<'a>, JsonSlice<'a>)>,
}

impl<'a> JsonObject<'a> {
    pub(super) fn get(&self, name: &str) -> Option<JsonSlice<'a>> {
        self.members.get(name).map(|(_, value)| *value)
    }

    pub(super) fn take(&mut self, name: &str) -> Option<JsonSlice<'a>> {
        self.members.shift_remove(name).map(|(_, value)| value)
    }

    pub(super) fn require(&mut self, name: &str, rule: &mut RuleText<'_>) -> Option<JsonSlice<'a>> {
        let value = self.take(name);
        if value.is_none() {
            let message = format!("this object has no `{name}`");
            let help = "add it";
            invalid(self.position, message, help, rule);
        }
        value
    }
}

pub(super) fn invalid(
    position: InputPosition,
    message: impl Into<String>,
    help: &str,
    rule: &mut RuleText<'_>,
) {
    rule.report(position, codes::INVALID_JSON_RULE, message, help);
}

impl<'a> JsonSlice<'a> {
    /// Returns `value`. If it is `None`, reports that `what` was expected here.
    pub(super) fn expect<T>(
        self,
        value: Option<T>,
        what: &str,
        rule: &mut RuleText<'_>,
    ) -> Option<T> {
        if value.is_none() {
            let message = format!("expected {what}, but found {}", quote(self.text));
            invalid(self.position, message, "", rule);
        }
        value
    }

    pub(super) fn expect_object(self, rule: &mut RuleText<'_>) -> Option<JsonObject<'a>> {
        let mut members = IndexMap::new();
        for (key, value) in self.expect(self.members(), "an object", rule)? {
            let name = key.expect_string(rule)?;
            if members.insert(name, (key, value)).is_some() {
                let message = format!(
                    "the object has the name {} twice",
                    quote(key.text.trim_matches('"'))
                );
                let help = "one value would be lost; remove or rename it";
                invalid(key.position, message, help, rule);
            }
        }
        Some(JsonObject {
            position: self.position,
            members,
        })
    }

    pub(super) fn expect_string(self, rule: &mut RuleText<'_>) -> Option<String> {
        let what = if self.is_string() {
            "text without a lone surrogate"
        } else {
            "a string"
        };
        self.expect(self.string(), what, rule)
    }

    /// Parses a string as an id or a truth value.
    pub(super) fn expect_spelled<T: FromStr<Err = ParseValueError>>(
        self,
        rule: &mut RuleText<'_>,
    ) -> Option<T> {
        let parsed = self.expect_string(rule)?.parse::<T>();
        parsed
            .map_err(|error| invalid(self.position, error.to_string(), "", rule))
            .ok()
    }

    /// Reads an array, if `read` accepts every element. It is called for all of them, so that all
    /// mistakes are reported.
    pub(super) fn expect_each<T>(
        self,
        rule: &mut RuleText<'_>,
        mut read: impl FnMut(Self, &mut RuleText<'_>) -> Option<T>,
    ) -> Option<Vec<T>> {
        let elements = self.expect(self.elements(), "an array", rule)?;
        let all: Vec<_> = elements
            .into_iter()
            .map(|element| read(element, rule))
            .collect();
        all.into_iter().collect()
    }
}
