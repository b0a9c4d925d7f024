//! Recognising DWD by its content.

use pipetab_core::plumbing::Line;

use crate::id::RecordKind;
use crate::metadata::{RULE_ID, VERSION};
use crate::read::frame::Frame;
use crate::read::key::is_key;

/// Whether the start of a file looks like DWD: its first line is a record, and either has both
/// outer pipes or is borne out by a required key or `INDEX`.
pub fn sniff(start: &str) -> bool {
    let lines = start.trim_start_matches('\u{feff}').split(['\n', '\r']);
    let mut records = lines.filter(|text| !text.trim().is_empty()).map(|text| {
        let frame = Frame::of(&Line::new(text, 0, 0))?;
        let name = &text[frame.name.clone()];
        let is_landmark = matches!(name, RULE_ID | VERSION) || frame.kind == RecordKind::Index;
        // Padding is how a Markdown table differs.
        let is_framed = frame.opened && frame.closed && frame.name == frame.first;
        is_key(name).then_some((is_framed, is_landmark))
    });
    match records.next().flatten() {
        Some((false, false)) => records.flatten().any(|(_, is_landmark)| is_landmark),
        first => first.is_some(),
    }
}
