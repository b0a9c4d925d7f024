//! Advice from validation, for a valid file that would not run as its author meant.

use std::io::{self, Read};

use indexmap::IndexMap;
use pipetab_core::{Diagnostic, Diagnostics};

use crate::decision::{EXPRESSIONS, INPUT, is_or_under};
use crate::logic::{Declared, declared, label};
use crate::{Metadata, Reader, Record, codes, period};

/// Reads to the end, and returns whether the file is valid. Each record goes to `see` until the
/// first error.
pub(crate) fn check(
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
    period::check(&metadata, diagnostics);
    Declared::read(&metadata, codes::UNUSABLE_METADATA, diagnostics);
    Ok(valid)
}
