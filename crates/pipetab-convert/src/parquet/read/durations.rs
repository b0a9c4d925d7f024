//! Which columns are durations.
//!
//! Parquet has no such type. pyarrow writes a bare count, and keeps its unit in the Arrow schema:
//! a FlatBuffers message, in base64, in the file's metadata.

use arrow_ipc::Field;
use base64::Engine;
use flatbuffers::VerifierOptions;
use pipetab_core::limits::JSON_DEPTH;

use super::limits;
use crate::arrow::import::value_type::Digits;

/// For each of the `leaves`, its unit if it is a duration.
pub(super) fn units(arrow_schema: &str, leaves: usize) -> Option<Vec<Option<Digits>>> {
    let base64 = base64::engine::general_purpose::STANDARD;
    let framed = base64.decode(arrow_schema).ok()?;
    let options = VerifierOptions {
        max_depth: JSON_DEPTH,
        // One for each field and one for its type, and room for their metadata.
        max_tables: 4 * limits::FOOTER_ENTRIES as usize,
        ..VerifierOptions::default()
    };
    // A marker and a length come first.
    let message = arrow_ipc::root_as_message_with_opts(&options, framed.get(8..)?).ok()?;
    let mut units = Vec::new();
    for field in message.header_as_schema()?.fields()? {
        add_leaves(field, &mut units);
    }
    (units.len() == leaves).then_some(units)
}

fn add_leaves(field: Field<'_>, units: &mut Vec<Option<Digits>>) {
    match field.children().filter(|children| !children.is_empty()) {
        Some(children) => children.iter().for_each(|child| add_leaves(child, units)),
        None => units.push(match field.type_as_duration().map(|it| it.unit().0) {
            Some(unit @ 0..=3) => Some(3 * unit as Digits),
            _ => None,
        }),
    }
}
