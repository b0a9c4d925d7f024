//! What the cell under the cursor means.

use std::ops::Range;

use dwd::RowKind;
use pipetab_core::plumbing::{Line, escape_controls, quote};
use serde_json::{Value, json};

use super::document::Document;
use super::rule::{self, Draft, Kind, TRUTHS};
use super::tables::{self, Table};
use super::text::{Text, in_text};
use crate::input::Format;

/// The lines to show, and the part of the cursor's line that they are about.
type Note = (Vec<String>, Range<usize>);

pub(super) fn at(document: &Document, offset: usize) -> Option<Value> {
    let text = &document.text;
    let (line, column) = text.locate(offset);
    let (lines, span) = match document.format()? {
        Format::Dwd => in_rule(text, &Draft::of(line.clone())?),
        Format::Dtl => in_table(&tables::of_dtl(text), text, &line, column),
        Format::Tdat => in_table(&tables::of_tdat(text), text, &line, column),
    }?;
    let lines: Vec<_> = lines.iter().map(|line| escape_controls(line)).collect();
    // As Markdown, a name or a label could bring in links and images.
    let contents = json!({"kind": "plaintext", "value": lines.join("\n")});
    Some(json!({"contents": contents, "range": text.range(in_text(&line, span))}))
}

fn in_table(tables: &[Table], text: &Text, line: &Line<'_>, column: usize) -> Option<Note> {
    let spot = tables::spot(tables, text, line, column).filter(|_| !line.is_blank())?;
    let (header, declarations) = spot.table.declarations(text);
    let declaration = &header[declarations.get(spot.index)?.clone()];
    let name = spot.column.name();
    let meaning = match tables::spelled_type(spot.column, declaration) {
        Some(spelled) => format!("{name}:{spelled}, {}", spot.column.ty().noun()),
        None => format!("{declaration}, whose declaration has an error"),
    };
    let table = quote(spot.table.schema().name());
    let place = format!("Column {} of table {table}", spot.index + 1);
    Some((vec![meaning, place], spot.span))
}

fn in_rule(text: &Text, draft: &Draft<'_>) -> Option<Note> {
    let named = |role: &str, id: &str| match rule::sentence_of(text, id) {
        Some(sentence) => format!("{role}: {sentence} ({id})"),
        None => format!("{role}: there is no row {id}"),
    };
    let under_heading = |id: &str| {
        let heading = id.rsplit_once('.').map_or(id, |(parent, _)| parent);
        let label = rule::sentence_of(text, heading).filter(|label| !label.is_empty());
        named(label.as_deref().unwrap_or(heading), id)
    };
    let lines = match &draft.kind {
        Kind::Cell(id) => {
            let mut lines = vec![
                named("Scenario", id.scenario()),
                named("Function", id.function()),
                named("Sentence", id.expression()),
            ];
            let mut truths = TRUTHS.iter();
            let truth = truths.find(|(truth, _)| truth.as_str() == draft.field(1));
            lines.extend(truth.map(|(truth, word)| format!("Value: {word} ({truth})")));
            lines
        }
        Kind::Row(id) if id.kind() == RowKind::Value => {
            // Each key costs a search of the text, and no screen would show more.
            const MOST_KEYS: usize = 32;
            let keys = id.keys().take(MOST_KEYS).map(under_heading);
            keys.chain([format!("Value: {}", draft.field(1))]).collect()
        }
        Kind::Row(id) if id.parent().is_some() => vec![under_heading(id.as_str())],
        Kind::Row(_) | Kind::Index | Kind::Metadata => return None,
    };
    Some((lines, draft.line.all()))
}
