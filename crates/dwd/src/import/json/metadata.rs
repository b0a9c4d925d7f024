//! Nested JSON as dotted keys.

use std::collections::HashSet;

use pipetab_core::limits;
use pipetab_core::plumbing::{Line, quote};

use super::expect::{Object, invalid};
use super::value::Json;
use crate::codes;
use crate::id::Kind;
use crate::import::draft::{Draft, Spot};
use crate::metadata::LINKS;
use crate::read::constraint;
use crate::read::frame::is_forbidden;
use crate::read::key::is_key;

#[derive(Debug)]
pub(super) struct Entry {
    pub(super) spot: Spot,
    pub(super) key: String,
    pub(super) value: String,
}

/// What becomes of a name or a value that DWD cannot hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Misfit {
    /// It is an error, since the same rule must come back.
    Refuse,
    /// It is adjusted or left out with a warning, since other programs have other constraints.
    Adjust,
}

pub(super) fn flatten(root: Object<'_>, misfit: Misfit, draft: &mut Draft<'_>) -> Vec<Entry> {
    let mut walk = Walk {
        misfit,
        draft,
        entries: Vec::new(),
    };
    walk.object("", root);
    let mut entries = walk.entries;
    if misfit == Misfit::Adjust {
        let mut seen = HashSet::new();
        entries.retain_mut(|entry| adjust(entry, &mut seen, draft));
    }
    entries
}

struct Walk<'a, 'd> {
    misfit: Misfit,
    draft: &'a mut Draft<'d>,
    entries: Vec<Entry>,
}

impl Walk<'_, '_> {
    fn object(&mut self, prefix: &str, object: Object<'_>) {
        for (name, (written, value)) in object.members {
            if let Some(segment) = self.segment(name, written.spot) {
                self.value(format!("{prefix}{segment}"), value);
            }
        }
    }

    fn segment(&mut self, name: String, spot: Spot) -> Option<String> {
        let fits = |text: &str| is_key(text) && !text.contains('.');
        if fits(&name) {
            return Some(name);
        }
        let help = "a segment of a key is ASCII letters, digits, `_` and `-`";
        if self.misfit == Misfit::Refuse {
            invalid(
                spot,
                format!("DWD cannot hold the name {}", quote(&name)),
                help,
                self.draft,
            );
            return None;
        }
        let adjusted = name.replace(|c: char| !fits(c.encode_utf8(&mut [0; 4])), "_");
        let adjusted = format!("{adjusted:_<1}");
        let message = format!("the name {} became {}", quote(&name), quote(&adjusted));
        self.draft.report(spot, codes::NOT_KEPT, message, help);
        Some(adjusted)
    }

    fn value(&mut self, key: String, json: Json<'_>) {
        let spot = json.spot;
        let text = json.text.strip_prefix(['[', '{']).map(str::trim_start);
        let value = match json.text.as_bytes()[0] {
            b'[' if key == LINKS => Some(json.compact()),
            _ if json.is_null() || matches!(text, Some("]" | "}")) => {
                let message = format!("{} is `{}`, and was left out", quote(&key), json.compact());
                return self.draft.report(
                    spot,
                    codes::LEFT_BEHIND,
                    message,
                    "DWD metadata has only text",
                );
            }
            b'[' => {
                let elements = (1..).zip(json.elements().unwrap_or_default());
                return elements
                    .for_each(|(index, element)| self.value(format!("{key}.{index}"), element));
            }
            b'{' => {
                let object = json.expect_object(self.draft);
                return object
                    .into_iter()
                    .for_each(|object| self.object(&format!("{key}."), object));
            }
            b'"' => json.expect_string(self.draft),
            _ => {
                let message = format!("{} was kept as the text {}", quote(&key), quote(json.text));
                let help = "DWD metadata has only text; later numbers and booleans are not listed";
                self.draft
                    .announce(spot, codes::KEPT_AS_TEXT, message, help);
                Some(json.text.to_owned())
            }
        };
        self.entries
            .extend(value.map(|value| Entry { spot, key, value }));
    }
}

/// Makes an entry fit, and tells whether that could be done.
fn adjust(entry: &mut Entry, seen: &mut HashSet<String>, draft: &mut Draft<'_>) -> bool {
    let (key, line) = (&entry.key, Line::new(&entry.value, 1, 0));
    let reason = match constraint::check(key, &line, line.all()) {
        Some(violation) => violation.message().to_owned(),
        None if Kind::of(key) != Kind::Metadata => {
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
                draft.report(
                    entry.spot,
                    codes::NOT_KEPT,
                    message,
                    "a DWD value is one line",
                );
            }
            return true;
        }
    };
    let message = format!("{} was left out: {reason}", quote(key));
    draft.report(
        entry.spot,
        codes::NOT_KEPT,
        message,
        "mend it in the JSON, or add it to the rule",
    );
    false
}
