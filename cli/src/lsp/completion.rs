//! The values that the cell under the cursor can take, where there are only a few.

use std::ops::Range;

use pipetab_core::Type;
use pipetab_core::plumbing::Line;
use serde_json::{Value, json};

use super::document::Document;
use super::edits::text_edit;
use super::rule::{self, Draft, Kind, TRUTHS};
use super::tables::{self, Table};
use super::text::{Text, in_text, part_at};
use crate::input::Format;

/// `CompletionItemKind.EnumMember`
const ENUM_MEMBER: u8 = 20;

/// Values with a few words on each, and the cell of the cursor's line that they go into.
type Offer = (Vec<(String, String)>, Range<usize>);

pub(super) fn at(document: &Document, offset: usize) -> Option<Vec<Value>> {
    let text = &document.text;
    let (line, column) = text.locate(offset);
    let in_table = |tables: Vec<_>, booleans| in_table(&tables, text, &line, column, booleans);
    let (values, cell) = match document.format()? {
        Format::Dwd => in_rule(text, &Draft::of(line.clone())?, column),
        Format::Dtl => in_table(tables::of_dtl(text), ["0", "1"]),
        Format::Tdat => in_table(tables::of_tdat(text), ["false", "true"]),
    }?;
    // The protocol wants the cursor inside what is replaced.
    let replaced = match cell {
        _ if cell.is_empty() => offset..offset,
        _ if (cell.start..=cell.end).contains(&column) => in_text(&line, cell),
        _ => return None,
    };
    let item = |(rank, (value, detail)): (usize, (String, String))| {
        json!({
            "label": value,
            "kind": ENUM_MEMBER,
            "detail": detail,
            "sortText": format!("{rank:02}"),
            "textEdit": text_edit(text, replaced.clone(), &value),
        })
    };
    Some(values.into_iter().enumerate().map(item).collect())
}

fn in_table(
    tables: &[Table],
    text: &Text,
    line: &Line<'_>,
    column: usize,
    [no, yes]: [&str; 2],
) -> Option<Offer> {
    let spot = tables::spot(tables, text, line, column).filter(|spot| spot.is_cell)?;
    let name = spot.column.name();
    let values = match spot.column.ty() {
        Type::Enum(values) => Vec::from_iter(values.iter().map(|it| (it.clone(), name.into()))),
        Type::Boolean => vec![
            (no.into(), format!("{name}: false")),
            (yes.into(), format!("{name}: true")),
        ],
        _ => return None,
    };
    Some((values, spot.span))
}

fn in_rule(text: &Text, draft: &Draft<'_>, column: usize) -> Option<Offer> {
    let field = part_at(&draft.line, &draft.fields, column)?;
    let holds_truth = match draft.kind {
        Kind::Cell(_) => field == 1,
        Kind::Row(_) => field > 1 && rule::is_in_array_form(text),
        Kind::Metadata | Kind::Index => false,
    };
    let values = TRUTHS.map(|(truth, word)| (truth.to_string(), word.to_owned()));
    holds_truth.then(|| (values.into(), draft.fields[field].clone()))
}
