//! A rule as JSON, and from JSON: pipetab's own, or the scenario lists of other programs.

mod metadata;
mod own;
mod scenarios;
mod value;
mod write;

use std::io::{self, Read};

use pipetab_core::plumbing::{Position, json};
use pipetab_core::{Diagnostic, Diagnostics};

use self::value::{JsonFile, JsonSlice, invalid};
use self::write::TABLE;
use super::rule_text::{InputPosition, RuleText};
use crate::codes;
use crate::file::Document;
use crate::file::metadata::RULE_ID;

pub use write::write_json;

/// Like [`Document::from_json`], but reads bytes and reports into the caller's list.
pub fn read_json(mut input: impl Read, found: &mut Diagnostics) -> io::Result<Option<Document>> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let (message, before) = match bytes[..] {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, _, ..] | [_, 0, ..] => {
            ("the file is UTF-16 or UTF-32, not UTF-8".to_owned(), "")
        }
        _ => match bytes.get(valid.len()) {
            Some(byte) => (format!("the byte {byte:#04X} is not valid UTF-8"), valid),
            None => return Ok(parse(valid, found)),
        },
    };
    let place = Position::of(before, before.len()).place();
    let error = Diagnostic::new(codes::INVALID_ENCODING, message);
    found.push(error.at(place).with_help("save it as UTF-8"));
    Ok(None)
}

pub(super) fn parse(file: &str, found: &mut Diagnostics) -> Option<Document> {
    let text = file.strip_prefix('\u{feff}').unwrap_or(file);
    let start = file.len() - text.len();
    let source = JsonFile::new(text, start);
    let rule = &mut RuleText::new(&source, found);
    if let Err(error) = json::check(text) {
        let (code, help) = if error.too_deep {
            (codes::JSON_TOO_DEEP, "flatten it")
        } else {
            (codes::INVALID_JSON, "a rule is one JSON object")
        };
        let message = format!("this JSON cannot be read: {}", error.reason);
        rule.report(InputPosition(start + error.at.start), code, message, help);
        return None;
    }
    let root = JsonSlice::new(text, start).expect_object(rule)?;
    if root.get(TABLE).is_none() && scenarios::are_in(&root) {
        scenarios::read(root, rule)
    } else if root.get(TABLE).or(root.get(RULE_ID)).is_some() {
        own::read(root, rule)
    } else {
        let help = "a rule has `rule_id`, or `input_conditions` and `output_assertions`, or `input` and `output`";
        invalid(root.position, "this JSON is not a rule", help, rule);
        None
    }
}
