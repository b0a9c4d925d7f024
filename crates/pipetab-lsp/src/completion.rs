//! Completes the cell under the cursor, if it can take only a few values.

use std::ops::Range;

use pipetab::plumbing::NativeFormat;
use pipetab_core::Type;
use pipetab_core::plumbing::Line;
use serde_json::{Value, json};

use crate::document::Document;
use crate::edits::text_edit;
use crate::protocol::Capabilities;
use crate::rule::{self, LineKind, RuleLine, TRUTHS};
use crate::tables::{self, Table};
use crate::text::{Text, in_text, part_at};

/// Values of the protocol's `CompletionItemKind`.
const ENUM_MEMBER: u64 = 20;
const VALUE: u64 = 12;

/// The values to offer, each with a description, and the range of the cell in the cursor's line.
type Offer = (Vec<(String, String)>, Range<usize>);

pub(crate) fn at(document: &Document, offset: usize, client: &Capabilities) -> Option<Vec<Value>> {
    let text = &document.text;
    let (line, column) = text.locate(offset);
    let in_table = |tables: Vec<_>, booleans| in_table(&tables, text, &line, column, booleans);
    let (values, cell) = match document.format()? {
        NativeFormat::Dwd => in_rule(text, &RuleLine::of(line.clone())?, column),
        NativeFormat::Dtl => in_table(tables::of_dtl(text), ["0", "1"]),
        NativeFormat::Tdat => in_table(tables::of_tdat(text), ["false", "true"]),
    }?;
    // The protocol requires the cursor to be inside the range that is replaced.
    let replaced = match cell {
        _ if cell.is_empty() => offset..offset,
        _ if (cell.start..=cell.end).contains(&column) => in_text(&line, cell),
        _ => return None,
    };
    let item = |(rank, (value, detail)): (usize, (String, String))| {
        json!({
            "label": value,
            "kind": client.completion_kinds.choose(ENUM_MEMBER, VALUE),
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
    let cell = tables::cell_at(tables, text, line, column).filter(|cell| cell.is_cell)?;
    let name = cell.column.name();
    let values = match cell.column.ty() {
        Type::Enum(values) => Vec::from_iter(values.iter().map(|it| (it.clone(), name.into()))),
        Type::Boolean => vec![
            (no.into(), format!("{name}: false")),
            (yes.into(), format!("{name}: true")),
        ],
        _ => return None,
    };
    Some((values, cell.span))
}

fn in_rule(text: &Text, rule_line: &RuleLine<'_>, column: usize) -> Option<Offer> {
    let field = part_at(&rule_line.line, &rule_line.fields, column)?;
    let holds_truth = match rule_line.kind {
        LineKind::Cell(_) => field == 1,
        LineKind::Row(_) => field > 1 && rule::is_in_array_form(text),
        LineKind::Metadata | LineKind::Index => false,
    };
    let values = TRUTHS.map(|(truth, word)| (truth.to_string(), word.to_owned()));
    holds_truth.then(|| (values.into(), rule_line.fields[field].clone()))
}
