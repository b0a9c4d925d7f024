//! Checking a whole file: what the reader finds, and advice for a valid file that would not run as
//! its author meant.

use std::io::{self, Read};

use indexmap::IndexMap;
use pipetab_core::plumbing::Place;
use pipetab_core::{Diagnostic, Diagnostics};

use super::decision::{EXPRESSIONS, INPUT};
use super::declared::Declared;
use super::label::{check_condition, check_json};
use super::{declared, period};
use crate::codes;
use crate::file::id::is_or_under;
use crate::file::metadata::{RULE_ID, VERSION};
use crate::file::{Metadata, Reader, Record};

/// Checks a whole file without keeping its records. It is valid unless the result
/// [has errors](Diagnostics::has_errors).
///
/// # Errors
///
/// Fails only if `input` cannot be read.
pub fn validate(input: impl Read) -> io::Result<Diagnostics> {
    let mut diagnostics = Diagnostics::new();
    check(input, &mut diagnostics)?;
    Ok(diagnostics)
}

/// Like [`validate`], but reports into the caller's list. Returns whether the file is valid.
pub fn check(input: impl Read, diagnostics: &mut Diagnostics) -> io::Result<bool> {
    check_each(input, diagnostics, |_| {})
}

/// Reads to the end, and returns whether the file is valid. Each record goes to `see` until the
/// first error.
fn check_each(
    input: impl Read,
    diagnostics: &mut Diagnostics,
    mut see: impl FnMut(&Record),
) -> io::Result<bool> {
    let mut entries = IndexMap::new();
    // For each expression id: what is wrong with its label, and whether to report it. Broken JSON
    // is always reported, and anything else only once a cell shows that the expression is a
    // condition.
    let mut doubts: IndexMap<Box<str>, (Diagnostic, bool)> = IndexMap::new();
    let code = Some(codes::UNUSABLE_LABEL);
    let valid = Reader::new(input).drain(diagnostics, |record| {
        see(&record);
        match record {
            Record::Metadata(entry) => {
                let prefixes = [period::IN_EFFECT, declared::HIT_POLICY, declared::COLUMNS];
                if prefixes
                    .iter()
                    .any(|prefix| entry.key().starts_with(prefix))
                {
                    entries.insert(entry.key.clone(), entry);
                }
            }
            Record::Row(row) if is_or_under(row.id().as_str(), EXPRESSIONS) => {
                if let Some(doubt) = check_condition(&row, code) {
                    let is_broken = check_json(&row, code).is_some();
                    doubts.insert(row.id.0, (doubt, is_broken));
                }
            }
            Record::Cell(cell) if is_or_under(cell.id().function(), INPUT) => {
                if let Some((_, applies)) = doubts.get_mut(cell.id().expression()) {
                    *applies = true;
                }
            }
            _ => {}
        }
    })?;
    for (doubt, applies) in doubts.into_values() {
        if applies {
            diagnostics.push(doubt);
        }
    }
    let metadata = Metadata { entries };
    period::check(&metadata, diagnostics);
    Declared::read(&metadata, codes::UNUSABLE_METADATA, diagnostics);
    Ok(valid)
}

/// The two keys that every rule has.
#[derive(Debug)]
pub struct Identity {
    /// The value of `rule_id`, as written.
    pub rule_id: Box<str>,
    /// The value of `ruledata_version`.
    pub version: Box<str>,
    /// Where the key `rule_id` stands.
    pub place: Box<Place>,
}

/// Checks a whole file, and gives its identity if it is valid.
pub fn identify(input: impl Read, diagnostics: &mut Diagnostics) -> io::Result<Option<Identity>> {
    let (mut rule_id, mut version) = (None, None);
    let valid = check_each(input, diagnostics, |record| match record {
        Record::Metadata(entry) if entry.key() == RULE_ID => rule_id = Some(entry.clone()),
        Record::Metadata(entry) if entry.key() == VERSION => version = Some(entry.clone()),
        _ => {}
    })?;
    let both = rule_id.zip(version).filter(|_| valid);
    Ok(both.map(|(rule_id, version)| Identity {
        rule_id: rule_id.value,
        version: version.value,
        place: rule_id.place,
    }))
}
