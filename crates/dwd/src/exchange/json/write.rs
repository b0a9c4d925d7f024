//! A rule as JSON. Expressions and links are copied as text, so they keep every digit and their
//! order of keys.

use pipetab_core::plumbing::json::{write_compact, write_string};
use pipetab_core::plumbing::quote;
use pipetab_core::{Diagnostic, Diagnostics};

use crate::codes;
use crate::file::metadata::{LINKS, Node, links_json};
use crate::file::{Cell, Document, Metadata, Row, TruthTable};

pub(crate) const TABLE: &str = "truth_table";

impl Document {
    /// The rule as one line of JSON: the metadata nested, and the table under `truth_table`.
    ///
    /// # Errors
    ///
    /// Fails if a key has both a value and other keys beneath it, or is named `truth_table`.
    pub fn to_json(&self) -> Result<String, Diagnostics> {
        let (mut out, mut errors) = (String::new(), Diagnostics::new());
        write_json(self, &mut out, &mut errors);
        if errors.has_errors() {
            Err(errors)
        } else {
            Ok(out)
        }
    }
}

/// Appends the document as one line without its ending, or appends nothing and reports why.
pub fn write_json(document: &Document, out: &mut String, diagnostics: &mut Diagnostics) {
    let metadata = document.metadata();
    let root = metadata.tree();
    let refusals = refusals(metadata, &root);
    if !refusals.is_empty() {
        return diagnostics.extend(refusals);
    }
    out.push('{');
    members(metadata, &root, out);
    if let Some(table) = document.truth_table() {
        out.extend([",\"", TABLE, "\":"]);
        truth_table(table, out);
    }
    out.push('}');
}

fn refusals(metadata: &Metadata, root: &Node<'_>) -> Vec<Diagnostic> {
    let mut all = Vec::new();
    root.walk(&mut |node| {
        let (entry, reason, help) = match node.clash() {
            _ if node.key == TABLE => (node.first, "is the name of the table", "rename the key"),
            Some((later, _)) => (
                later,
                "is both a value and a parent",
                "move the value to a key beneath it",
            ),
            None => return,
        };
        let message = format!(
            "JSON cannot hold the key {}, which {reason}",
            quote(node.key)
        );
        let refusal = Diagnostic::new(codes::UNREPRESENTABLE_KEY, message);
        all.push(
            refusal
                .at(*metadata.entries[entry].place.clone())
                .with_help(help),
        );
    });
    all
}

fn separated<T>(
    items: impl IntoIterator<Item = T>,
    out: &mut String,
    mut write: impl FnMut(T, &mut String),
) {
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            out.push(',');
        }
        write(item, out);
    }
}

fn array<T>(
    items: impl IntoIterator<Item = T>,
    out: &mut String,
    write: impl FnMut(T, &mut String),
) {
    out.push('[');
    separated(items, out, write);
    out.push(']');
}

fn number(number: &u32, out: &mut String) {
    out.push_str(itoa::Buffer::new().format(*number));
}

fn members(metadata: &Metadata, parent: &Node<'_>, out: &mut String) {
    separated(&parent.children, out, |(name, child), out| {
        write_string(name, out);
        out.push(':');
        value(metadata, child, out);
    });
}

fn value(metadata: &Metadata, node: &Node<'_>, out: &mut String) {
    match (
        node.entry.map(|at| metadata.entries[at].value()),
        node.elements(),
    ) {
        (Some(links), _) if node.key == LINKS => write_compact(links_json(links), out),
        (Some(text), _) => write_string(text, out),
        (None, Some(elements)) => array(elements, out, |child, out| value(metadata, child, out)),
        (None, None) => {
            out.push('{');
            members(metadata, node, out);
            out.push('}');
        }
    }
}

fn truth_table(table: &TruthTable, out: &mut String) {
    out.extend([r#"{"form":""#, table.form().as_str(), r#"","columns":"#]);
    array(table.columns(), out, number);
    out.push_str(r#","rows":"#);
    array(table.rows(), out, row);
    out.push_str(r#","cells":"#);
    array(table.cells(), out, cell);
    out.push('}');
}

fn row(row: &Row, out: &mut String) {
    out.extend([r#"{"id":""#, row.id.as_str(), r#"","label":"#]);
    write_string(row.label(), out);
    if let Some(expression) = row.expression() {
        out.push_str(r#","expression":"#);
        write_compact(expression, out);
    }
    out.push_str(r#","columns":"#);
    array(row.columns(), out, number);
    if let Some(values) = row.values() {
        out.push_str(r#","values":"#);
        array(values, out, |value, out| write_string(value.as_str(), out));
    }
    out.push('}');
}

fn cell(cell: &Cell, out: &mut String) {
    out.extend([
        r#"{"id":""#,
        cell.id.as_str(),
        r#"","value":""#,
        cell.value.as_str(),
    ]);
    out.push_str(r#"","column":"#);
    number(&cell.column, out);
    out.push('}');
}
