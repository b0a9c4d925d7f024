//! The metadata section: `metadata-record = PIPE metadata-key PIPE field-value PIPE line-ending`

use std::ops::Range;

use indexmap::IndexMap;
use pipetab_core::Diagnostic;
use pipetab_core::plumbing::number::is_digits;
use pipetab_core::plumbing::{Line, Place, nearest, quote};

use super::frame::Frame;
use super::lines::KeptLine;
use super::{constraint, frame};
use crate::codes;
use crate::file::metadata::{Node, RULE_ID, VERSION};
use crate::file::record::Entry;

/// The keys so far, each with its line and its start there.
#[derive(Debug, Default)]
pub(super) struct MetadataSection {
    keys: IndexMap<Box<str>, (KeptLine, usize)>,
    /// Whether the table has had a record since the last entry.
    pub(super) interrupted: bool,
}

impl MetadataSection {
    /// Reads a line with a well-formed key.
    pub(super) fn entry(
        &mut self,
        line: &Line<'_>,
        frame: &Frame,
        found: &mut Vec<Diagnostic>,
    ) -> Entry {
        let key = &line[frame.name.clone()];
        let value = frame
            .rest
            .clone()
            .unwrap_or(frame.first.end..frame.first.end);
        let violation = constraint::check(key, line, value.clone());
        let pipe = line[value.clone()].find('|').map(|at| value.start + at);
        if pipe.is_some() && resembles_id(key) {
            let message = format!(
                "{} is not a table id, so the line is read as metadata",
                quote(key)
            );
            let help =
                "ids look like `INDEX`, `W1.1`, `K1.1`, `V_K1.1_K2.1` and `T_W1.1_W2.1_W3.1`";
            let mistyped = line.diagnostic(codes::PIPE_IN_VALUE, frame.name.clone(), message);
            found.push(mistyped.with_help(help));
        } else {
            if std::mem::take(&mut self.interrupted) {
                let message = "metadata follows the start of the truth table";
                let late =
                    line.diagnostic(codes::METADATA_AFTER_TABLE, frame.name.clone(), message);
                found.push(late.with_help("it was read; move it above the `INDEX` line"));
            }
            found.extend(pipe.filter(|_| violation.is_none()).map(|at| {
                let message = format!("the value of {} holds a pipe", quote(key));
                line.diagnostic(codes::PIPE_IN_VALUE, at..at + 1, message)
                    .with_help("it was kept as text, but other programs may end the value here")
            }));
        }
        found.extend(violation.or_else(|| frame::check_text(line, value.clone())));
        if let Some((earlier, _)) = self.keys.get(key) {
            let earlier = earlier.line().number();
            let message = format!("the key {} is already on line {earlier}", quote(key));
            let duplicate = line.diagnostic(codes::DUPLICATE_KEY, frame.name.clone(), message);
            found
                .push(duplicate.with_help("remove one, or number them `.1` and `.2` for an array"));
        } else {
            self.keys
                .insert(key.into(), (KeptLine::new(line), frame.name.start));
        }
        Entry {
            key: key.into(),
            value: line[value].into(),
            place: Box::new(line.place(frame.name.clone())),
        }
    }

    pub(super) fn is_past_limit(&self) -> bool {
        self.keys.len() > pipetab_core::limits::METADATA_KEYS
    }

    /// The checks that need every key.
    pub(super) fn finish(&self, found: &mut Vec<Diagnostic>) {
        let keys = || self.keys.keys().map(|key| &**key);
        let required = [
            (
                RULE_ID,
                "add `|rule_id|…|` with a fresh UUID, such as `uuidgen` makes",
            ),
            (VERSION, "add a line such as `|ruledata_version|1.0.0|`"),
        ];
        for (key, help) in required {
            if self.keys.contains_key(key) {
                continue;
            }
            let missing = Diagnostic::new(codes::MISSING_KEY, format!("the file has no `{key}`"));
            let similar = keys().filter(|other| other.len().abs_diff(key.len()) <= 2);
            let help = match nearest(key, similar) {
                Some(typed) => format!("{help}, or rename {} if that was meant", quote(typed)),
                None => help.to_owned(),
            };
            found.push(missing.at(Place::point(1, 1)).with_help(help));
        }
        Node::root(keys()).walk(&mut |node| {
            found.extend(self.check_parent(node));
            found.extend(self.check_indices(node));
        });
    }

    /// The place of a part of the key of an entry.
    fn place(&self, entry: usize, part: Range<usize>) -> Place {
        let (kept, start) = &self.keys[entry];
        kept.line().place(start + part.start..start + part.end)
    }

    fn check_parent(&self, node: &Node<'_>) -> Option<Diagnostic> {
        let (later, earlier) = node.clash()?;
        let (key, earlier) = (quote(node.key), self.keys[earlier].0.line().number());
        let message = format!("{key} is both a value and a parent, here and on line {earlier}");
        Some(
            Diagnostic::new(codes::VALUE_AND_PARENT, message)
                .at(self.place(later, 0..node.key.len()))
                .with_help("JSON cannot hold both; move the value to a key beneath it"),
        )
    }

    fn check_indices(&self, node: &Node<'_>) -> Option<Diagnostic> {
        let numbered = node
            .children
            .iter()
            .filter(|(segment, _)| is_digits(segment));
        let mut indices: Vec<_> = numbered.collect();
        // This orders numbers of any size, without parsing them.
        indices.sort_by_key(|(index, _)| (index.len(), **index));
        let mut counted = (1_usize..).zip(&indices);
        let (problem, child) = match counted.find(|(due, (index, _))| due.to_string() != **index) {
            Some((due, (index, child))) => (
                format!("has index {} where {due} is due", quote(index)),
                child,
            ),
            None if indices.len() == node.children.len() => return None,
            None => ("has both indices and names".to_owned(), &indices.first()?.1),
        };
        let message = format!("{} {problem}, so it is read as an object", quote(node.key));
        Some(
            Diagnostic::new(codes::IRREGULAR_ARRAY, message)
                .at(self.place(child.first, node.key.len() + 1..child.key.len()))
                .with_help("the elements of an array are numbered 1, 2, 3 and so on"),
        )
    }
}

/// Whether a key is probably the mistyped id of a table record.
fn resembles_id(key: &str) -> bool {
    matches!(
        key.to_ascii_uppercase().as_bytes(),
        b"INDEX"
            | [b'W' | b'K', b'0'..=b'9', ..]
            | [b'T' | b'V', b'_', b'W' | b'K', b'0'..=b'9', ..]
    )
}
