//! The outline: tables with their columns, or the parts of a rule.

use std::ops::Range;

use pipetab::plumbing::NativeFormat;
use pipetab_core::Column;
use pipetab_core::plumbing::{escape_controls, plural};
use serde_json::{Value, json};

use crate::document::Document;
use crate::protocol::Capabilities;
use crate::rule::{self, LineKind};
use crate::tables::{self, Table};
use crate::text::{Text, in_text};

/// The protocol's numbers for the icons.
#[derive(Clone, Copy)]
enum SymbolKind {
    Namespace = 3,
    Property = 7,
    Field = 8,
    Boolean = 17,
    Key = 20,
    EnumMember = 22,
    Struct = 23,
}

impl SymbolKind {
    fn number(self, client: &Capabilities) -> u64 {
        const CLASS: u64 = 5;
        const CONSTANT: u64 = 14;
        let basic = match self {
            Self::Key => Self::Property as u64,
            Self::EnumMember => CONSTANT,
            Self::Struct => CLASS,
            basic => basic as u64,
        };
        client.symbol_kinds.choose(self as u64, basic)
    }
}

struct Symbol {
    name: String,
    detail: String,
    kind: SymbolKind,
    span: Range<usize>,
    /// Where the cursor goes when the user chooses this symbol.
    target: Range<usize>,
    children: Vec<Symbol>,
}

impl Symbol {
    fn new(name: &str, detail: &str, kind: SymbolKind, span: Range<usize>) -> Self {
        // The protocol forbids a blank name.
        let name = Some(name).filter(|name| !name.trim().is_empty());
        Self {
            name: escape_controls(name.unwrap_or("(no name)")).into_owned(),
            detail: escape_controls(detail).into_owned(),
            kind,
            target: span.clone(),
            span,
            children: Vec::new(),
        }
    }

    fn nested(&self, text: &Text, client: &Capabilities) -> Value {
        let mut symbol = json!({
            "name": self.name,
            "detail": self.detail,
            "kind": self.kind.number(client),
            "range": text.range(self.span.clone()),
            "selectionRange": text.range(self.target.clone()),
        });
        if !self.children.is_empty() {
            symbol["children"] = self
                .children
                .iter()
                .map(|it| it.nested(text, client))
                .collect();
        }
        symbol
    }

    fn flat(&self, document: &Document, container: &str, client: &Capabilities) -> Value {
        json!({
            "name": self.name,
            "kind": self.kind.number(client),
            "location": {"uri": document.uri, "range": document.text.range(self.span.clone())},
            "containerName": container,
        })
    }
}

/// Returns the outline as a tree if the editor supports that, and otherwise as a flat list.
pub(crate) fn symbols(document: &Document, client: &Capabilities) -> Option<Value> {
    let text = &document.text;
    let of_tables = |tables: Vec<_>| tables.iter().map(|it| of_table(text, it)).collect();
    let parents: Vec<_> = match document.format()? {
        NativeFormat::Dwd => of_rule(text),
        NativeFormat::Dtl => of_tables(tables::of_dtl(text)),
        NativeFormat::Tdat => of_tables(tables::of_tdat(text)),
    };
    if client.nested_symbols {
        return Some(parents.iter().map(|it| it.nested(text, client)).collect());
    }
    let list = parents.iter().flat_map(|parent| {
        let children = parent.children.iter();
        let children = children.map(|child| child.flat(document, &parent.name, client));
        [parent.flat(document, "", client)]
            .into_iter()
            .chain(children)
    });
    Some(list.collect())
}

fn of_table(text: &Text, table: &Table) -> Symbol {
    let (name, first) = (table.schema().name(), text.line(table.line));
    let (header, declarations) = table.declarations(text);
    let last = text.line(table.last_row_line().unwrap_or(header.number()));
    let name_start = first.text().find(name).unwrap_or_default();
    let of_column = |(column, at): (&Column, Range<usize>)| {
        let ty = tables::spelled_type(column, &header[at.clone()]).unwrap_or_default();
        Symbol::new(column.name(), ty, SymbolKind::Field, in_text(&header, at))
    };
    let columns = table.schema().columns().iter().zip(declarations);
    let span = first.offset() as usize..in_text(&last, last.end()).end;
    Symbol {
        target: in_text(&first, name_start..name_start + name.len()),
        children: columns.map(of_column).collect(),
        ..Symbol::new(name, &plural(table.rows(), "row"), SymbolKind::Struct, span)
    }
}

fn of_rule(text: &Text) -> Vec<Symbol> {
    let mut groups: Vec<Symbol> = Vec::new();
    for rule_line in rule::lines_of(text) {
        let (id, span) = (
            rule_line.field(0),
            in_text(&rule_line.line, rule_line.line.all()),
        );
        let row = |kind| {
            let sentence = rule_line.sentence();
            let name = if sentence.is_empty() { id } else { &sentence };
            Symbol::new(name, id, kind, span.clone())
        };
        let (title, symbol) = match rule_line.kind {
            LineKind::Metadata => {
                let entry = Symbol::new(id, rule_line.value(), SymbolKind::Property, span.clone());
                ("Metadata", entry)
            }
            LineKind::Row(_) if id.starts_with("W1.") => ("Scenarios", row(SymbolKind::EnumMember)),
            LineKind::Row(_) if id.starts_with("W3.") => ("Expressions", row(SymbolKind::Boolean)),
            LineKind::Row(_) if id.starts_with('K') => ("Keys", row(SymbolKind::Key)),
            _ => continue,
        };
        let known = groups.iter().position(|group| group.name == title);
        let group = known.unwrap_or_else(|| {
            groups.push(Symbol::new(title, "", SymbolKind::Namespace, span.clone()));
            groups.len() - 1
        });
        groups[group].span.end = span.end;
        groups[group].children.push(symbol);
    }
    groups
}
