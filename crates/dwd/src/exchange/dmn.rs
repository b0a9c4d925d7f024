//! Importing a rule from a decision table of DMN 1.1 to 1.5. In the parts read here, the versions
//! differ only in their namespace, which is ignored.

use std::collections::{HashMap, HashSet};

use pipetab_core::plumbing::{Line, Position, plural, quote};
use pipetab_core::{Code, Diagnostic, Diagnostics};
use pipetab_feel::plumbing::{Dialect, Literal, Test};
use roxmltree::{Node, ParsingOptions};

use super::layout::{Content, Rows, SheetRow};
use super::rule_text::{ImportInput, InputPosition, RuleText};
use crate::codes;
use crate::file::Document;
use crate::rule::declare::Declarations;
use crate::rule::declared::{Heading, HitPolicy, SheetColumn};
use crate::rule::label::single_spaced;

/// The most elements, texts and comments in a model.
const MOST_NODES: u32 = 4_000_000;

/// The most inputs and outputs of a table.
const MOST_COLUMNS: usize = 10_000;

/// The most mistakes that are reported, since finding each place scans the file.
const MOST_MISTAKES: usize = 100;

/// The error when the request matches no table of the model, or several. It holds the names of all
/// the tables.
#[derive(Debug)]
pub struct DmnTables(pub Vec<String>);

/// Like [`Document::from_dmn`], but reports into the caller's list.
pub fn read_dmn(
    xml: &str,
    wanted: Option<&str>,
    declarations: Declarations<'_>,
    found: &mut Diagnostics,
) -> Result<Option<Document>, DmnTables> {
    let source = XmlText(xml);
    let rule = &mut RuleText::new(&source, found);
    // A DTD is refused, so no entity is ever declared, fetched or expanded.
    let options = ParsingOptions {
        allow_dtd: false,
        nodes_limit: MOST_NODES,
        ..ParsingOptions::default()
    };
    let model = match roxmltree::Document::parse_with_options(xml, options) {
        Ok(model) => model,
        Err(error) => {
            refuse_xml(xml, &error, rule);
            return Ok(None);
        }
    };
    let root = model.root_element();
    let tables = Vec::from_iter(root.descendants().filter(|node| is(*node, "decisionTable")));
    if tables.is_empty() {
        let help = "only decision tables are read, and no other kind of decision";
        let message = "the model has no decision table";
        rule.report(at(root), codes::INVALID_DMN, message, help);
        return Ok(None);
    }
    let names = names(&tables);
    let is_wanted = |&at: &usize| {
        wanted.is_none_or(|name| name == names[at] || Some(name) == tables[at].attribute("id"))
    };
    let [chosen] = Vec::from_iter((0..tables.len()).filter(is_wanted))[..] else {
        return Err(DmnTables(names));
    };
    let name = owner(tables[chosen]);
    rule.fresh_id(at(root));
    rule.version(at(root));
    rule.entry(at(root), "metadata.rule.120_title", &name.replace('|', "/"));
    let mut reader = TableReader {
        types: children(root, "itemDefinition")
            .filter_map(|node| Some((node.attribute("name")?, node)))
            .collect(),
        names: root
            .descendants()
            .filter_map(|node| attribute(node, "name"))
            .collect(),
        rule,
        mistakes: 0,
    };
    let rows = reader.table(tables[chosen], &name);
    Ok(rows.and_then(|rows| rows.into_rule(declarations, rule)))
}

fn refuse_xml(xml: &str, error: &roxmltree::Error, rule: &mut RuleText<'_>) {
    let (reason, offset, help) = match error {
        roxmltree::Error::DtdDetected => (
            "it has a DTD".to_owned(),
            xml.find("<!DOCTYPE").unwrap_or(0),
            "remove the `<!DOCTYPE>`; DMN needs none, and entities are never expanded",
        ),
        roxmltree::Error::NodesLimitReached => (
            "it has more than the limit of 4 million nodes".to_owned(),
            0,
            "save the decision in a model of its own",
        ),
        _ => {
            let (line, column) = (error.pos().row as usize, error.pos().col as usize);
            let start: usize = xml.split_inclusive('\n').take(line - 1).map(str::len).sum();
            let within = xml[start..].char_indices().nth(column - 1);
            (
                error
                    .to_string()
                    .replace(&format!(" at {}", error.pos()), ""),
                within.map_or(xml.len(), |(at, _)| start + at),
                "export the model again; within a cell, `<` is written `&lt;`",
            )
        }
    };
    let message = format!("this XML cannot be read: {reason}");
    rule.report(InputPosition(offset), codes::INVALID_DMN, message, help);
}

fn is(node: Node<'_, '_>, name: &str) -> bool {
    node.is_element() && node.tag_name().name() == name
}

fn at(node: Node<'_, '_>) -> InputPosition {
    InputPosition(node.range().start)
}

fn children<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| is(*child, name))
}

/// All the text directly within an element, which comments may cut in pieces.
fn content(node: Node<'_, '_>) -> String {
    let pieces = node.children().filter(Node::is_text);
    pieces.filter_map(|piece| piece.text()).collect()
}

/// The `text` of a cell, and where that stands.
fn text(cell: Node<'_, '_>) -> (String, InputPosition) {
    let text = children(cell, "text").next();
    let start = text.and_then(|text| text.first_child()).unwrap_or(cell);
    (text.map(content).unwrap_or_default(), at(start))
}

fn attribute(node: Node<'_, '_>, name: &str) -> Option<String> {
    node.attribute(name)
        .map(single_spaced)
        .filter(|value| !value.is_empty())
}

/// The `variable` of an element, which is among its first children.
fn variable<'a, 'x>(node: Node<'a, 'x>) -> Option<Node<'a, 'x>> {
    node.children()
        .take(16)
        .find(|child| is(*child, "variable"))
}

/// The name of the decision, function or context entry whose value a table gives.
fn owner(table: Node<'_, '_>) -> String {
    let name =
        |node: Node<'_, '_>| attribute(node, "name").or_else(|| attribute(variable(node)?, "name"));
    let name = table.ancestors().skip(1).take(100).find_map(name);
    name.unwrap_or_else(|| "result".to_owned())
}

/// A name for each table, with a number where two would be the same.
fn names(tables: &[Node<'_, '_>]) -> Vec<String> {
    let mut seen = HashSet::new();
    let name = |(table, number): (&Node<'_, '_>, usize)| match owner(*table) {
        name if seen.insert(name.clone()) => name,
        name => format!("{name} {number}"),
    };
    tables.iter().zip(1..).map(name).collect()
}

struct TableReader<'a, 'x, 'r, 'd> {
    /// The model's types, by name.
    types: HashMap<&'a str, Node<'a, 'x>>,
    /// The name of everything in the model.
    names: HashSet<String>,
    rule: &'r mut RuleText<'d>,
    mistakes: usize,
}

impl<'a, 'x> TableReader<'a, 'x, '_, '_> {
    fn refuse(
        &mut self,
        position: InputPosition,
        code: Code,
        message: impl Into<String>,
        help: &str,
    ) {
        self.mistakes += 1;
        if self.mistakes <= MOST_MISTAKES {
            self.rule.report(position, code, message, help);
        }
    }

    /// Parses a cell with `parse`, and reports any error. Returns `None` for an error or an empty
    /// cell.
    fn feel<T>(
        &mut self,
        cell: Node<'_, '_>,
        parse: fn(&str, Dialect) -> Result<Option<T>, String>,
    ) -> Option<T> {
        let (text, position) = text(cell);
        parse(&text, Dialect::Feel).unwrap_or_else(|help| {
            let message = format!("{} is more FEEL than a rule can hold", quote(text.trim()));
            self.refuse(position, codes::UNSUPPORTED_FEEL, message, &help);
            None
        })
    }

    fn table(&mut self, table: Node<'a, 'x>, name: &str) -> Option<Rows> {
        if children(table, "input").count() + children(table, "output").count() > MOST_COLUMNS {
            let message = "the table has more than the limit of 10,000 inputs and outputs";
            self.refuse(at(table), codes::INVALID_DMN, message, "split it");
            return None;
        }
        let policy = self.policy(table);
        let mut columns = Vec::from_iter(children(table, "input").map(|node| self.input(node)));
        let inputs = columns.len();
        let is_alone = children(table, "output").count() == 1;
        for output in children(table, "output") {
            let label = || attribute(output, "label").filter(|_| !is_alone);
            let key = attribute(output, "name")
                .or_else(label)
                .unwrap_or(name.to_owned());
            let values = children(output, "outputValues").next();
            let values = values.or_else(|| {
                self.allowed(output, &key)
                    .filter(|_| policy.ranks_outputs())
            });
            let heading = Heading::Then(key);
            if columns[inputs..]
                .iter()
                .any(|other| other.heading == heading)
            {
                let message = format!("two outputs are named {}", quote(heading.key()?));
                let help = "give each a `name` of its own";
                self.refuse(at(output), codes::INVALID_DMN, message, help);
            }
            let default = children(output, "defaultOutputEntry").next();
            columns.push(SheetColumn {
                heading,
                values: values.and_then(|cell| self.feel(cell, Test::parse)),
                default: default.and_then(|cell| self.feel(cell, Literal::parse_output)),
            });
        }
        let outputs = columns.len() - inputs;
        let mut rows = Vec::new();
        for rule in children(table, "rule") {
            rows.push(self.row(rule, rows.len() + 1, inputs, outputs));
        }
        if rows.is_empty() || outputs == 0 {
            let message = format!("the table {} needs an output and a rule", quote(name));
            self.refuse(at(table), codes::INVALID_DMN, message, "");
        }
        add_notes(table, &mut columns, &mut rows);
        (self.mistakes == 0).then_some(Rows {
            position: at(table),
            policy,
            columns,
            rows,
        })
    }

    fn policy(&mut self, table: Node<'_, '_>) -> HitPolicy {
        let policy = table.attribute("hitPolicy").unwrap_or("UNIQUE");
        let aggregation = table
            .attribute("aggregation")
            .filter(|name| !name.is_empty());
        let name = aggregation
            .filter(|_| policy == "COLLECT")
            .unwrap_or(policy);
        name.parse()
            .unwrap_or_else(|error: crate::ParseValueError| {
                self.refuse(at(table), codes::INVALID_DMN, error.to_string(), "");
                HitPolicy::Unique
            })
    }

    fn input(&mut self, input: Node<'_, '_>) -> SheetColumn {
        let expression = children(input, "inputExpression").next();
        let (key, position) = expression.map_or((String::new(), at(input)), text);
        let key = Some(single_spaced(&key)).filter(|key| !key.is_empty());
        let key = key
            .or_else(|| attribute(input, "label"))
            .unwrap_or_default();
        if !self.is_path(&key) {
            let message = format!(
                "the input {} is more FEEL than a rule can hold",
                quote(&key)
            );
            let help = "an input is the name of a fact, such as `buyer.age`; compute it beforehand";
            self.refuse(position, codes::UNSUPPORTED_FEEL, message, help);
        }
        let values = children(input, "inputValues").next();
        SheetColumn {
            values: values.and_then(|cell| self.feel(cell, Test::parse)),
            ..Heading::If(key).into()
        }
    }

    /// Whether `key` consists of names joined by dots. A FEEL name may hold `-`, `/` and `and`, so
    /// such a key is accepted only if the model declares it as a name.
    fn is_path(&self, key: &str) -> bool {
        let is_plain = |name: &str| {
            let keywords = [
                "and", "or", "not", "if", "in", "between", "instance", "true", "false", "null",
            ];
            name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && name
                    .chars()
                    .all(|c| c.is_alphanumeric() || matches!(c, '_' | ' ' | '?'))
                && !name.split(' ').any(|word| keywords.contains(&word))
        };
        let is_declared = |name: &str| self.names.contains(name);
        key.split('.')
            .all(|name| is_plain(name) || is_declared(name))
            || is_declared(key)
    }

    /// The `allowedValues` of an output's type, or of the matching component of its decision's
    /// type.
    fn allowed(&self, output: Node<'a, 'x>, key: &str) -> Option<Node<'a, 'x>> {
        let definition = |node: Node<'_, '_>| {
            let name = node.attribute("typeRef")?.rsplit(':').next()?;
            self.types.get(name).copied()
        };
        let table = output.parent()?;
        let variable = table.parent().and_then(variable);
        let types = [output, table]
            .into_iter()
            .chain(variable)
            .filter_map(definition);
        let mut parts = types.flat_map(|whole| {
            let part =
                children(whole, "itemComponent").find(|part| part.attribute("name") == Some(key));
            part.into_iter().chain([whole])
        });
        parts.find_map(|part| children(part, "allowedValues").next())
    }

    fn row(
        &mut self,
        rule: Node<'_, '_>,
        number: usize,
        inputs: usize,
        outputs: usize,
    ) -> SheetRow {
        let mut cells = Vec::new();
        for (entry, column) in children(rule, "inputEntry").zip(0..) {
            let test = self.feel(entry, Test::parse);
            cells.extend(test.map(|test| (column, text(entry).1, Content::Test(test))));
        }
        for (entry, column) in children(rule, "outputEntry").zip(inputs..) {
            let value = self.feel(entry, Literal::parse_output);
            cells.extend(value.map(|value| (column, text(entry).1, Content::Output(value))));
        }
        let counts = ["inputEntry", "outputEntry"].map(|name| children(rule, name).count());
        if counts != [inputs, outputs] {
            let (inputs, outputs) = (plural(inputs, "input"), plural(outputs, "output"));
            let message = format!("rule {number} does not fit the table's {inputs} and {outputs}");
            let help = "give it one entry for each";
            self.refuse(at(rule), codes::INVALID_DMN, message, help);
        }
        SheetRow {
            position: at(rule),
            name: number.to_string(),
            cells,
        }
    }
}

/// Adds a column of notes for the rules' descriptions and for each annotation, unless it would be
/// empty.
fn add_notes(table: Node<'_, '_>, columns: &mut Vec<SheetColumn>, rows: &mut [SheetRow]) {
    let mut names = vec![Some("Description".to_owned())];
    names.extend(children(table, "annotation").map(|node| attribute(node, "name")));
    let mut used = indexmap::IndexSet::new();
    for (rule, row) in children(table, "rule").zip(rows) {
        let mut notes: Vec<String> = vec![children(rule, "description").map(content).collect()];
        notes.extend(children(rule, "annotationEntry").map(|entry| text(entry).0));
        for (number, note) in notes.into_iter().enumerate() {
            if !note.trim().is_empty() {
                let column = columns.len() + used.insert_full(number).0;
                row.cells.push((column, row.position, Content::Note(note)));
            }
        }
    }
    let mut seen = HashSet::new();
    for number in used {
        let name = names.get(number).and_then(Option::as_deref);
        let heading = match name.map(Heading::parse) {
            Some(Heading::Note(name)) if seen.insert(name.clone()) => name,
            _ => format!("Note {number}"),
        };
        columns.push(Heading::Note(heading).into());
    }
}

/// The text of a model, in which an `InputPosition` is a byte offset.
struct XmlText<'a>(&'a str);

impl ImportInput for XmlText<'_> {
    fn diagnostic(
        &self,
        InputPosition(offset): InputPosition,
        code: Code,
        message: String,
    ) -> Diagnostic {
        let start = self.0[..offset].rfind('\n').map_or(0, |at| at + 1);
        let text = self.0[start..].lines().next().unwrap_or_default();
        let from = (offset - start).min(text.len());
        // A tag ends after its bracket, and a text before the next tag.
        let length = if text[from..].starts_with('<') {
            text[from..].find('>').map(|at| at + 1)
        } else {
            text[from..].find('<')
        };
        let line = Line::new(text, Position::of(self.0, offset).line, start as u64);
        line.diagnostic(
            code,
            from..length.map_or(text.len(), |length| from + length),
            message,
        )
    }

    fn name(&self, InputPosition(offset): InputPosition) -> String {
        format!("line {}", Position::of(self.0, offset).line)
    }
}
