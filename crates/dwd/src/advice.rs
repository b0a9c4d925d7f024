//! What validation says about a valid file that would not run as its author meant.

use std::io::{self, Read};

use indexmap::IndexMap;
use pipetab_core::{Diagnostic, Diagnostics};

use crate::decision::{EXPRESSIONS, INPUT, is_or_under};
use crate::logic::{Declared, declared, label};
use crate::{Metadata, Reader, Record, codes, period};

/// Reads to the end, and tells whether the file is valid. Records are shown to `see` while it is.
pub(crate) fn check(
    input: impl Read,
    diagnostics: &mut Diagnostics,
    mut see: impl FnMut(&Record),
) -> io::Result<bool> {
    let mut entries = IndexMap::new();
    // By the id of an expression: what is wrong with its label, and whether that matters. Broken JSON
    // always does, and the rest only once a cell has shown it to be a condition.
    let mut doubts: IndexMap<Box<str>, (Diagnostic, bool)> = IndexMap::new();
    let code = Some(codes::UNUSABLE_LABEL);
    let valid = Reader::new(input).drain(diagnostics, |record| {
        see(&record);
        match record {
            Record::Metadata(entry) => {
                let prefixes = [period::IN_EFFECT, declared::HIT_POLICY, declared::COLUMNS];
                if prefixes.iter().any(|it| entry.key().starts_with(it)) {
                    entries.insert(entry.key.clone(), entry);
                }
            }
            Record::Row(row) if is_or_under(row.id().as_str(), EXPRESSIONS) => {
                if let Some(doubt) = label::check_condition(&row, code) {
                    let is_broken = label::check_json(&row, code).is_some();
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
    let doubts = doubts.into_values().filter(|(_, applies)| *applies);
    doubts.for_each(|(doubt, _)| diagnostics.push(doubt));
    let metadata = Metadata { entries };
    period::check(metadata.iter(), diagnostics);
    Declared::read(&metadata, codes::UNUSABLE_METADATA, diagnostics);
    Ok(valid)
}
