//! The one declaration of the keys of `pipetab.toml`. A file is checked against it, and the JSON
//! Schema for editors is written from it.

use pipetab_core::plumbing::{did_you_mean, quote};
use serde_json::{Map, Value, json};

use super::parse::{Node, Source};
use crate::error::Result;
use Shape::*;

struct Key {
    name: &'static str,
    shape: Shape,
    example: &'static str,
    doc: &'static str,
}

enum Shape {
    Switch,
    Count,
    Text,
    Choice(&'static [&'static str]),
    /// One text, or a list of them.
    Texts,
    List(&'static Shape),
    /// A table with these keys, of which the one that is named has to be there.
    Table(&'static [Key], Option<&'static str>),
    /// A table with any keys.
    Named(&'static Shape),
}

const fn key(name: &'static str, shape: Shape, example: &'static str, doc: &'static str) -> Key {
    Key {
        name,
        shape,
        example,
        doc,
    }
}

#[rustfmt::skip]
const FILE: Key = key("", Table(&[
    key("exclude", List(&Text), r#"["vendor/", "*.draft.dtl"]"#,
        "Paths to skip, as globs like those of .gitignore."),
    key("ignore", List(&Text), r#"["dtl/unknown-domain"]"#,
        "Diagnostic codes to leave out."),
    key("strict", Switch, "true",
        "Whether warnings fail."),
    key("table", List(&Table(TABLE, Some("files"))), r#"[{ files = "orders.dtl", key = ["id"] }]"#,
        "The constraints of the tables in some files."),
], None), "", "The settings of pipetab for the files under one folder.");

#[rustfmt::skip]
const TABLE: &[Key] = &[
    key("files", Texts, r#""data/orders*.dtl""#,
        "The files to check: a glob like those of .gitignore, or a list of them."),
    key("name", Text, r#""ORDERS""#,
        "The table to check. The default is every table of those files."),
    key("key", List(&Text), r#"["id"]"#,
        "The columns that tell the rows apart. None of them may be null."),
    key("unique", List(&List(&Text)), r#"[["email"], ["sku", "placed"]]"#,
        "Lists of columns in which no two rows have the same values."),
    key("schema", Text, r#""id:i,qty:i""#,
        "Columns that have to exist, with their types in DTL's notation."),
    key("min-rows", Count, "1",
        "The fewest rows that the table may have."),
    key("references", List(&Table(REFERENCE, Some("columns"))), r#"[{ columns = ["sku"], file = "parts.dtl" }]"#,
        "Columns whose values have to be in another table."),
    key("severity", Choice(&["error", "warning"]), r#""warning""#,
        "What a broken constraint of this block is. The default is an error."),
    key("columns", Named(&Table(COLUMN, None)), "{ qty = { required = true } }",
        "The constraints of single columns, by their names."),
];

#[rustfmt::skip]
const REFERENCE: &[Key] = &[
    key("columns", List(&Text), r#"["sku"]"#,
        "The columns that refer to another table."),
    key("file", Text, r#""data/parts.dtl""#,
        "The path of the other table's file from this folder. The default is the same file."),
    key("table", Text, r#""PARTS""#,
        "The other table. The default is the file's only table, or else the one with this table's name."),
    key("to", List(&Text), r#"["sku"]"#,
        "The columns of the other table. The default is the same names."),
];

#[rustfmt::skip]
const COLUMN: &[Key] = &[
    key("required", Switch, "true",
        "Whether a null is a mistake."),
    key("values", Text, r#""[1..10000]""#,
        "A test that each value has to pass, such as `>= 0`, `[1..10]` or `NO, SE`."),
    key("pattern", Text, r"'[A-Z]-\d{4}'",
        "A regular expression that has to match the whole of each text."),
];

/// Fails on the first key that does not exist, or whose value has the wrong type.
pub(super) fn check(file: Node<'_>, source: &Source<'_>) -> Result<()> {
    FILE.check(&FILE.shape, file, source)
}

impl Key {
    /// Checks that `node`, which is the key's value or a part of it, has `shape`.
    fn check(&self, shape: &Shape, node: Node<'_>, source: &Source<'_>) -> Result<()> {
        let value = node.value;
        match shape {
            Switch if value.is_bool() => Ok(()),
            Count if node.count().is_some() => Ok(()),
            Text | Texts if value.is_str() => Ok(()),
            Choice(words) if words.contains(&node.text()) => Ok(()),
            Texts => self.check(&List(&Text), node, source),
            List(shape) if value.is_array() => {
                (node.items().into_iter()).try_for_each(|item| self.check(shape, item, source))
            }
            Named(shape) if value.is_table() => {
                (node.entries()).try_for_each(|entry| self.check(shape, entry.2, source))
            }
            Table(keys, required) if value.is_table() => check_table(keys, *required, node, source),
            _ => {
                let (name, takes, found) = (self.name, self.shape.noun(), value.type_str());
                let problem = format!("`{name}` takes {takes}, not this {found}");
                let help = match name {
                    "table" => {
                        "start each block with `[[table]]`, in two pairs of brackets".to_owned()
                    }
                    _ => self.help(),
                };
                Err(source.mistake(node.at, problem, help))
            }
        }
    }

    fn help(&self) -> String {
        format!("write it like `{} = {}`", self.name, self.example)
    }
}

fn check_table(
    keys: &[Key],
    required: Option<&str>,
    table: Node<'_>,
    source: &Source<'_>,
) -> Result<()> {
    let find = |name: &str| keys.iter().find(|key| key.name == name);
    for (name, at, value) in table.entries() {
        if let Some(key) = find(name) {
            key.check(&key.shape, value, source)?;
        } else if name == "checks" {
            let help =
                "test one column at a time, with `values` or `pattern` under [table.columns]";
            return Err(source.mistake(at, "this version has no `checks`", help));
        } else {
            let names = keys.iter().map(|key| key.name);
            let listed = Vec::from_iter(names.clone().map(quote)).join(", ");
            let help = did_you_mean(name, names);
            let help = help.unwrap_or_else(|| format!("in this place, the keys are {listed}"));
            return Err(source.mistake(at, format!("there is no key {}", quote(name)), help));
        }
    }
    match required.and_then(find) {
        Some(key) if table.get(key.name).is_none() => {
            Err(source.mistake(table.at, format!("`{}` is missing", key.name), key.help()))
        }
        _ => Ok(()),
    }
}

impl Shape {
    fn noun(&self) -> String {
        match self {
            Choice(words) => return format!("\"{}\"", words.join("\" or \"")),
            Switch => "true or false",
            Count => "a whole number from 0 up",
            Text => "a string",
            Texts => "a string or an array of strings",
            List(Text) => "an array of strings",
            List(List(_)) => "an array of arrays of strings",
            List(_) => "an array of tables",
            Table(..) => "a table",
            Named(_) => "a table for each column",
        }
        .to_owned()
    }

    fn schema(&self) -> Value {
        match self {
            Switch => json!({"type": "boolean"}),
            Count => json!({"type": "integer", "minimum": 0}),
            Text => json!({"type": "string"}),
            Choice(words) => json!({"enum": words}),
            Texts => json!({"anyOf": [Text.schema(), List(&Text).schema()]}),
            List(item) => json!({"type": "array", "items": item.schema()}),
            Named(value) => json!({"type": "object", "additionalProperties": value.schema()}),
            Table(keys, required) => {
                let mut properties = Map::new();
                for key in *keys {
                    let mut schema = key.shape.schema();
                    schema["description"] = key.doc.into();
                    properties.insert(key.name.to_owned(), schema);
                }
                json!({
                    "type": "object",
                    "properties": properties,
                    "required": required.as_slice(),
                    "additionalProperties": false,
                })
            }
        }
    }
}

/// The JSON Schema of `pipetab.toml`.
pub fn config_schema() -> Value {
    let mut schema = FILE.shape.schema();
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = super::Config::FILE_NAME.into();
    schema["description"] = FILE.doc.into();
    schema
}
