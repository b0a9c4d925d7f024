//! Nested JSON as dotted keys.

use std::collections::HashSet;

use pipetab_core::limits;
use pipetab_core::plumbing::{Line, quote};

use super::value::{JsonObject, JsonSlice, invalid};
use crate::codes;
use crate::exchange::rule_text::{InputPosition, RuleText};
use crate::file::id::RecordKind;
use crate::file::metadata::LINKS;
use crate::file::read::constraint;
use crate::file::read::frame::{is_forbidden, is_key};

#[derive(Debug)]
pub(super) struct FlatEntry {
    pub(super) position: InputPosition,
    pub(super) key: String,
    pub(super) value: String,
}

/// What becomes of a name or a value that DWD cannot hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum IfUnwritable {
    /// It is an error. This is for pipetab's own JSON, which must give back the same rule.
    Refuse,
    /// It is adjusted or left out with a warning, since other programs have other constraints.
    Adjust,
}

pub(super) fn flatten(
    root: JsonObject<'_>,
    if_unwritable: IfUnwritable,
    rule: &mut RuleText<'_>,
) -> Vec<FlatEntry> {
    let mut walk = Walk {
        if_unwritable,
        rule,
        entries: Vec::new(),
    };
    walk.object("", root);
    let mut entries = walk.entries;
    if if_unwritable == IfUnwritable::Adjust {
        let mut seen = HashSet::new();
        entries.retain_mut(|entry| adjust(entry, &mut seen, rule));
    }
    entries
}

struct Walk<'a, 'd> {
    if_unwritable: IfUnwritable,
    rule: &'a mut RuleText<'d>,
    entries: Vec<FlatEntry>,
}

impl Walk<'_, '_> {
    fn object(&mut self, prefix: &str, object: JsonObject<'_>) {
        for (name, (written, value)) in object.members {
            if let Some(segment) = self.segment(name, written.position) {
                self.value(format!("{prefix}{segment}"), value);
            }
        }
    }

    fn segment(&mut self, name: String, position: InputPosition) -> Option<String> {
        let fits = |text: &str| is_key(text) && !text.contains('.');
        if fits(&name) {
            return Some(name);
        }
        let help = "a segment of a key is ASCII letters, digits, `_` and `-`";
        if self.if_unwritable == IfUnwritable::Refuse {
            let message = format!("DWD cannot hold the name {}", quote(&name));
            invalid(position, message, help, self.rule);
            return None;
        }
        let adjusted = name.replace(|c: char| !fits(c.encode_utf8(&mut [0; 4])), "_");
        let adjusted = format!("{adjusted:_<1}");
        let message = format!("the name {} became {}", quote(&name), quote(&adjusted));
        self.rule.report(position, codes::NOT_KEPT, message, help);
        Some(adjusted)
    }

    fn value(&mut self, key: String, json: JsonSlice<'_>) {
        let position = json.position;
        let text = json.text.strip_prefix(['[', '{']).map(str::trim_start);
        let value = match json.text.as_bytes()[0] {
            b'[' if key == LINKS => Some(json.compact()),
            _ if json.is_null() || matches!(text, Some("]" | "}")) => {
                let message = format!("{} is `{}`, and was left out", quote(&key), json.compact());
                let help = "DWD metadata has only text";
                return self
                    .rule
                    .report(position, codes::LEFT_BEHIND, message, help);
            }
            b'[' => {
                for (index, element) in (1..).zip(json.elements().unwrap_or_default()) {
                    self.value(format!("{key}.{index}"), element);
                }
                return;
            }
            b'{' => {
                if let Some(object) = json.expect_object(self.rule) {
                    self.object(&format!("{key}."), object);
                }
                return;
            }
            b'"' => json.expect_string(self.rule),
            _ => {
                let message = format!("{} was kept as the text {}", quote(&key), quote(json.text));
                let help = "DWD metadata has only text; later numbers and booleans are not listed";
                self.rule
                    .announce(position, codes::KEPT_AS_TEXT, message, help);
                Some(json.text.to_owned())
            }
        };
        self.entries.extend(value.map(|value| FlatEntry {
            position,
            key,
            value,
        }));
    }
}

/// Adjusts an entry so that DWD can hold it. Returns `false` if it must be left out.
fn adjust(entry: &mut FlatEntry, seen: &mut HashSet<String>, rule: &mut RuleText<'_>) -> bool {
    let (key, line) = (&entry.key, Line::new(&entry.value, 1, 0));
    let reason = match constraint::check(key, &line, line.all()) {
        Some(violation) => violation.message().to_owned(),
        None if RecordKind::of(key) != RecordKind::Metadata => {
            "the key is reserved for the truth table".to_owned()
        }
        None if key.split('.').count() > limits::KEY_SEGMENTS => {
            "the key has more than the limit of 64 segments".to_owned()
        }
        None if !seen.insert(key.clone()) => "another name became the same key".to_owned(),
        None => {
            if entry.value.contains(is_forbidden) {
                entry.value = entry.value.replace("\r\n", " ").replace(is_forbidden, " ");
                let message = format!(
                    "line breaks and control characters in {} became spaces",
                    quote(key)
                );
                let help = "a DWD value is one line";
                rule.report(entry.position, codes::NOT_KEPT, message, help);
            }
            return true;
        }
    };
    let message = format!("{} was left out: {reason}", quote(key));
    let help = "mend it in the JSON, or add it to the rule";
    rule.report(entry.position, codes::NOT_KEPT, message, help);
    false
}
