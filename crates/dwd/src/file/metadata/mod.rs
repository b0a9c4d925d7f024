//! The metadata of a document, and its dotted keys as the nested objects and arrays that they stand
//! for.

mod de;
mod ser;

use std::fmt;

use indexmap::IndexMap;
use pipetab_core::plumbing::{json, quote};
use serde::Deserialize;

use super::record::Entry;

pub(crate) use ser::flatten;

pub(crate) const RULE_ID: &str = "rule_id";
pub(crate) const VERSION: &str = "ruledata_version";
/// The one key whose value is JSON.
pub(crate) const LINKS: &str = "linked_rules_or_lookups";

/// The JSON of a valid value of [`LINKS`], which is empty when there are no links.
pub(crate) fn links_json(value: &str) -> &str {
    if value.is_empty() { "[]" } else { value }
}

/// The metadata entries of a document, by key and in file order.
///
/// Two sets of metadata are equal when they have the same keys and values, in any order.
/// The links are compared as JSON text without its whitespace.
#[derive(Debug, Clone, Eq)]
pub struct Metadata {
    pub(crate) entries: IndexMap<Box<str>, Entry>,
}

impl Metadata {
    /// The value of a whole key, such as `in_effect.1.country`.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.entry(key).map(Entry::value)
    }

    /// The entry with this key.
    pub fn entry(&self, key: &str) -> Option<&Entry> {
        self.entries.get(key)
    }

    /// All entries, in file order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Entry> {
        self.entries.values()
    }

    /// Deserializes all metadata into a type of your own.
    ///
    /// The segments of a key become fields or map keys, and numbered segments become sequences.
    /// Values are text, and are parsed where the type asks for a number or a boolean. An empty
    /// value also serves as an empty sequence or map. `linked_rules_or_lookups` is read as JSON.
    ///
    /// # Errors
    ///
    /// Fails at the first key whose value does not fit `T`.
    pub fn deserialize<'de, T: Deserialize<'de>>(&'de self) -> Result<T, MetadataError> {
        de::deserialize(self, &self.tree())
    }

    /// Like [`deserialize`](Self::deserialize), but only for the metadata at or beneath `key`.
    ///
    /// # Errors
    ///
    /// Fails if there is no such key, or what it holds does not fit `T`.
    pub fn deserialize_at<'de, T: Deserialize<'de>>(
        &'de self,
        key: &str,
    ) -> Result<T, MetadataError> {
        match self.tree().find(key) {
            Some(node) => de::deserialize(self, node),
            None => Err(MetadataError::new("there is no such key").at(key)),
        }
    }

    pub(crate) fn tree(&self) -> Node<'_> {
        Node::root(self.iter().map(Entry::key))
    }
}

impl PartialEq for Metadata {
    fn eq(&self, other: &Self) -> bool {
        let compact = |value| {
            let mut text = String::new();
            json::write_compact(links_json(value), &mut text);
            text
        };
        let shared = |entry| match (Entry::key(entry), other.get(Entry::key(entry))) {
            (LINKS, Some(theirs)) => compact(entry.value()) == compact(theirs),
            (_, theirs) => theirs == Some(entry.value()),
        };
        self.entries.len() == other.entries.len() && self.iter().all(shared)
    }
}

/// A key, or the start that several keys share. It refers to entries by their positions.
#[derive(Debug, Default)]
pub(crate) struct Node<'a> {
    /// The key so far; empty at the root.
    pub(crate) key: &'a str,
    /// The first entry at or beneath it.
    pub(crate) first: usize,
    /// The entry with exactly this key.
    pub(crate) entry: Option<usize>,
    /// By segment, in order of first appearance.
    pub(crate) children: IndexMap<&'a str, Node<'a>>,
}

impl<'a> Node<'a> {
    /// Builds the tree of `keys`, which must be well-formed. The limit on their segments bounds the
    /// depth of every recursion here.
    pub(crate) fn root(keys: impl IntoIterator<Item = &'a str>) -> Self {
        let mut root = Self::default();
        for (position, key) in keys.into_iter().enumerate() {
            let mut node = &mut root;
            let mut start = 0;
            for segment in key.split('.') {
                node = node.children.entry(segment).or_insert_with(|| Self {
                    key: &key[..start + segment.len()],
                    first: position,
                    ..Self::default()
                });
                start += segment.len() + 1;
            }
            node.entry = Some(position);
        }
        root
    }

    /// The node of a dotted key beneath this one.
    pub(crate) fn find(&self, key: &str) -> Option<&Self> {
        key.split('.')
            .try_fold(self, |node, segment| node.children.get(segment))
    }

    /// The children in order, if they are numbered from 1 without a gap. The root is never an
    /// array.
    pub(crate) fn elements(&self) -> Option<Vec<&Self>> {
        if self.key.is_empty() || self.children.is_empty() {
            return None;
        }
        let mut digits = itoa::Buffer::new();
        (1..=self.children.len())
            .map(|index| self.children.get(digits.format(index)))
            .collect()
    }

    /// If the key has both a value and children, the two entries that clash, with the later one
    /// first.
    pub(crate) fn clash(&self) -> Option<(usize, usize)> {
        let (own, (_, child)) = (self.entry?, self.children.first()?);
        Some((own.max(child.first), own.min(child.first)))
    }

    /// Calls `visit` for every node beneath this one.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Self)) {
        for child in self.children.values() {
            visit(child);
            child.walk(visit);
        }
    }
}

/// Metadata that does not fit the type that it was deserialized into.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct MetadataError {
    key: Option<String>,
    reason: String,
}

impl MetadataError {
    /// The key at fault, or `None` if the error is about the metadata as a whole.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// What is wrong, without the key.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    pub(crate) fn new(reason: impl fmt::Display) -> Self {
        Self {
            key: None,
            reason: reason.to_string(),
        }
    }

    /// Names the key, unless a deeper one has been named.
    pub(crate) fn at(mut self, key: &str) -> Self {
        if self.key.is_none() && !key.is_empty() {
            self.key = Some(key.to_owned());
        }
        self
    }
}

impl fmt::Display for MetadataError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(key) = self.key() {
            write!(f, "key {}: ", quote(key))?;
        }
        f.write_str(&self.reason)
    }
}

impl serde::de::Error for MetadataError {
    fn custom<T: fmt::Display>(reason: T) -> Self {
        Self::new(reason)
    }
}

impl serde::ser::Error for MetadataError {
    fn custom<T: fmt::Display>(reason: T) -> Self {
        Self::new(reason)
    }
}
