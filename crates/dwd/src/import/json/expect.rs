//! Taking JSON apart, with an error wherever it is not of the kind that is due.

use std::str::FromStr;

use indexmap::IndexMap;
use pipetab_core::plumbing::quote;

use super::value::Json;
use crate::import::draft::{Draft, Spot};
use crate::{ParseValueError, codes};

/// The members of an object that have not been taken yet.
#[derive(Debug)]
pub(super) struct Object<'a> {
    pub(super) spot: Spot,
    /// By name, each with its name as written.
    pub(super) members: IndexMap<String, (Json<'a>, Json<'a>)>,
}

impl<'a> Object<'a> {
    pub(super) fn get(&self, name: &str) -> Option<Json<'a>> {
        self.members.get(name).map(|(_, value)| *value)
    }

    pub(super) fn take(&mut self, name: &str) -> Option<Json<'a>> {
        self.members.shift_remove(name).map(|(_, value)| value)
    }

    pub(super) fn require(&mut self, name: &str, draft: &mut Draft<'_>) -> Option<Json<'a>> {
        let value = self.take(name);
        if value.is_none() {
            invalid(
                self.spot,
                format!("this object has no `{name}`"),
                "add it",
                draft,
            );
        }
        value
    }
}

pub(super) fn invalid(spot: Spot, message: impl Into<String>, help: &str, draft: &mut Draft<'_>) {
    draft.report(spot, codes::INVALID_JSON_RULE, message, help);
}

impl<'a> Json<'a> {
    /// Passes `value` on, or reports that this is not `what`.
    pub(super) fn expect<T>(
        self,
        value: Option<T>,
        what: &str,
        draft: &mut Draft<'_>,
    ) -> Option<T> {
        if value.is_none() {
            invalid(
                self.spot,
                format!("expected {what}, but found {}", quote(self.text)),
                "",
                draft,
            );
        }
        value
    }

    pub(super) fn expect_object(self, draft: &mut Draft<'_>) -> Option<Object<'a>> {
        let mut members = IndexMap::new();
        for (key, value) in self.expect(self.members(), "an object", draft)? {
            let name = key.expect_string(draft)?;
            if members.insert(name, (key, value)).is_some() {
                let message = format!(
                    "the object has the name {} twice",
                    quote(key.text.trim_matches('"'))
                );
                invalid(
                    key.spot,
                    message,
                    "one value would be lost; remove or rename it",
                    draft,
                );
            }
        }
        Some(Object {
            spot: self.spot,
            members,
        })
    }

    pub(super) fn expect_string(self, draft: &mut Draft<'_>) -> Option<String> {
        let what = if self.is_string() {
            "text without a lone surrogate"
        } else {
            "a string"
        };
        self.expect(self.string(), what, draft)
    }

    /// An id or a truth value.
    pub(super) fn expect_spelled<T: FromStr<Err = ParseValueError>>(
        self,
        draft: &mut Draft<'_>,
    ) -> Option<T> {
        let parsed = self.expect_string(draft)?.parse::<T>();
        parsed
            .map_err(|error| invalid(self.spot, error.to_string(), "", draft))
            .ok()
    }

    /// An array, all of whose elements `read` accepts. It sees each, so that all are reported.
    pub(super) fn expect_each<T>(
        self,
        draft: &mut Draft<'_>,
        mut read: impl FnMut(Self, &mut Draft<'_>) -> Option<T>,
    ) -> Option<Vec<T>> {
        let elements = self.expect(self.elements(), "an array", draft)?;
        let all: Vec<_> = elements
            .into_iter()
            .map(|element| read(element, draft))
            .collect();
        all.into_iter().collect()
    }
}
