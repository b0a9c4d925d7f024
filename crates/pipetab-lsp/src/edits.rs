//! Quick fixes and formatting.

use std::ops::Range;

use pipetab::{Input, Options};
use pipetab_core::plumbing::quote;
use pipetab_core::{Applicability, Diagnostic, Edit, Fix};
use serde_json::{Value, json};

use crate::diagnostics;
use crate::document::Document;
use crate::protocol::{Capabilities, Selection};
use crate::text::{Text, in_text};

pub(crate) const QUICK_FIX: &str = "quickfix";

pub(crate) fn text_edit(text: &Text, span: Range<usize>, new: &str) -> Value {
    json!({"range": text.range(span), "newText": new})
}

/// Returns the fixes that touch the selection, or else those on the same lines. Safe fixes come
/// first.
pub(crate) fn quick_fixes(
    document: &Document,
    selection: Selection,
    client: &Capabilities,
) -> Option<Value> {
    let is_ours = |kind: &String| kind == QUICK_FIX || kind.is_empty();
    let kinds = selection.context.only;
    let is_wanted = client.code_actions && kinds.is_none_or(|kinds| kinds.iter().any(is_ours));
    if !is_wanted || document.editable_format().is_none() {
        return Some(json!([]));
    }
    let text = &document.text;
    let touching = |wanted: Range<usize>| -> Vec<_> {
        let touches = |diagnostic: &&Diagnostic| {
            let span = diagnostics::span(text, diagnostic);
            span.start <= wanted.end && wanted.start <= span.end
        };
        let near = document.found.iter().filter(touches);
        near.filter_map(|one| Some((one, one.fix()?))).collect()
    };
    let selected = text.span(selection.range);
    let mut fixes = touching(selected.clone());
    if fixes.is_empty() {
        let (first, last) = (text.locate(selected.start).0, text.locate(selected.end).0);
        fixes = touching(first.offset() as usize..in_text(&last, last.end()).end);
    }
    fixes.sort_by_key(|(_, fix)| !is_safe(fix));
    let action = |(diagnostic, fix): (&Diagnostic, &Fix)| {
        let edit = |edit: &Edit| text_edit(text, span(edit), edit.text());
        let edits: Vec<_> = fix.edits().iter().map(edit).collect();
        let caution = if is_safe(fix) { "" } else { " (a guess)" };
        let mut action = json!({
            "title": title(text, diagnostic, fix) + caution,
            "kind": QUICK_FIX,
            "diagnostics": [diagnostics::describe(text, diagnostic)],
            "edit": {"changes": {&document.uri: edits}},
        });
        if client.preferred_actions {
            action["isPreferred"] = is_safe(fix).into();
        }
        action
    };
    Some(fixes.into_iter().map(action).collect())
}

fn is_safe(fix: &Fix) -> bool {
    fix.applicability() == Applicability::Safe
}

fn span(edit: &Edit) -> Range<usize> {
    edit.span().start as usize..edit.span().end as usize
}

fn title(text: &Text, diagnostic: &Diagnostic, fix: &Fix) -> String {
    let [edit] = fix.edits() else {
        return format!("Fix: {}", diagnostic.message());
    };
    let old = text.as_str().get(span(edit)).unwrap_or_default();
    match (old, edit.text()) {
        ("", new) => format!("Insert {}", quote(new)),
        (old, "") => format!("Remove {}", quote(old)),
        (old, new) => format!("Replace {} with {}", quote(old), quote(new)),
    }
}

/// Returns what `pipetab fmt` would change, as one edit from the first changed line to the last.
pub(crate) fn formatting(document: &Document) -> Option<Value> {
    let old = document.text.as_str();
    let mut options = Options::default();
    options.from = Some(document.editable_format()?.into());
    let formatted = pipetab::format(Input::bytes(old), &options).ok()?;
    let new = String::from_utf8(formatted.text().ok()?).ok()?;
    if new == old {
        return Some(json!([]));
    }
    let start = shared_bytes(lines(old).zip(lines(&new)));
    let (old_rest, new_rest) = (lines(&old[start..]), lines(&new[start..]));
    let tail = shared_bytes(old_rest.rev().zip(new_rest.rev()));
    let changed = &new[start..new.len() - tail];
    let edit = text_edit(&document.text, start..old.len() - tail, changed);
    Some(json!([edit]))
}

fn lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split_inclusive('\n')
}

fn shared_bytes<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> usize {
    let shared = pairs.take_while(|(old, new)| old == new);
    shared.map(|(line, _)| line.len()).sum()
}
