//! Parses `pipetab.toml`, and reports its first mistake.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use pipetab_core::Severity;
use pipetab_core::plumbing::{Position, quote};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::files::Files;
use super::{Config, Excludes, keys};
use crate::codes::parse_code;
use crate::constraints::{Block, Constraint, Demand, Pattern, Reference};
use crate::error::{Error, Result};
use crate::filter::parse_test;
use crate::options::parse_schema;

/// Parses the text of `file`, or a text that is in no file.
pub(super) fn parse(file: Option<&Path>, text: &str) -> Result<Config> {
    let source = Source {
        file: file.unwrap_or(Path::new(Config::FILE_NAME)),
        text: text.strip_prefix('\u{feff}').unwrap_or(text),
    };
    let table = DeTable::parse(source.text).map_err(|error| {
        let help = r#"the file is TOML, with lines such as `ignore = ["dtl/unknown-domain"]`"#;
        source.mistake(
            error.span().map_or(0, |span| span.start),
            error.message(),
            help,
        )
    })?;
    let value = DeValue::Table(table.into_inner());
    let root = Node {
        at: 0,
        value: &value,
    };
    keys::check(root, &source)?;

    let mut ignore = Vec::new();
    for name in root.list("ignore") {
        ignore.push(parse_code(name.text()).map_err(|error| source.placed(name, &error))?);
    }
    let mut blocks = Vec::new();
    for table in root.list("table") {
        blocks.push(source.block(table)?);
    }
    let exclude = source.globs(&root.list("exclude"))?;
    Ok(Config {
        exclude: Excludes::new(source.file, exclude.clone()),
        ignore,
        strict: root.is_on("strict"),
        blocks: blocks.into(),
        files: Arc::new(Files::new(file, exclude)?),
        ..Config::default()
    })
}

/// A value in the file, and the offset at which it starts. After [`keys::check`] each value has the
/// type of its key, so the methods that read one need not fail.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub(super) at: usize,
    pub(super) value: &'a DeValue<'a>,
}

impl<'a> Node<'a> {
    fn new(value: &'a Spanned<DeValue<'a>>) -> Self {
        Self {
            at: value.span().start,
            value: value.get_ref(),
        }
    }

    /// The keys of a table, each with its offset and its value.
    pub(super) fn entries(self) -> impl Iterator<Item = (&'a str, usize, Self)> {
        let entries = self.value.as_table().into_iter().flatten();
        entries.map(|(key, value)| (&**key.get_ref(), key.span().start, Self::new(value)))
    }

    pub(super) fn get(self, key: &str) -> Option<Self> {
        self.entries()
            .find(|entry| entry.0 == key)
            .map(|entry| entry.2)
    }

    /// The items of an array, or else the value alone.
    pub(super) fn items(self) -> Vec<Self> {
        match self.value.as_array() {
            Some(items) => items.iter().map(Self::new).collect(),
            None => vec![self],
        }
    }

    pub(super) fn text(self) -> &'a str {
        self.value.as_str().unwrap_or_default()
    }

    pub(super) fn count(self) -> Option<u64> {
        let integer = self.value.as_integer()?;
        u64::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    fn list(self, key: &str) -> Vec<Self> {
        self.get(key).map(Self::items).unwrap_or_default()
    }

    fn is_on(self, key: &str) -> bool {
        self.get(key).and_then(|node| node.value.as_bool()) == Some(true)
    }
}

pub(super) struct Source<'a> {
    file: &'a Path,
    text: &'a str,
}

impl Source<'_> {
    fn block(&self, table: Node<'_>) -> Result<Block> {
        let severity = match table.get("severity").map(Node::text) {
            Some("warning") => Severity::Warning,
            _ => Severity::Error,
        };
        let mut constraints = Vec::new();
        let mut add = |node: Node<'_>, columns: Vec<String>, demand| {
            let place = self.place(node.at);
            constraints.push(Constraint {
                columns,
                demand,
                severity,
                place,
            });
        };
        let name = table.get("name");
        add(name.unwrap_or(table), Vec::new(), Demand::Table);
        if let Some(node) = table.get("schema") {
            for column in parse_schema(node.text()).map_err(|error| self.placed(node, &error))? {
                add(
                    node,
                    vec![column.name().to_owned()],
                    Demand::Type(column.ty().clone()),
                );
            }
        }
        if let Some(node) = table.get("min-rows") {
            add(
                node,
                Vec::new(),
                Demand::MinRows(node.count().unwrap_or_default()),
            );
        }
        if let Some(node) = table.get("key") {
            add(node, self.names(node)?, Demand::Key);
        }
        for node in table.list("unique") {
            add(node, self.names(node)?, Demand::Unique);
        }
        for node in table.list("references") {
            let columns = self.names(node.get("columns").unwrap_or(node))?;
            let reference = self.reference(node, &columns)?;
            add(node, columns, Demand::Reference(reference));
        }
        for (column, _, rules) in table.get("columns").into_iter().flat_map(Node::entries) {
            let mut add = |node, demand| add(node, vec![column.to_owned()], demand);
            add(rules, Demand::Column);
            if let Some(node) = rules.get("required").filter(|_| rules.is_on("required")) {
                add(node, Demand::Required);
            }
            if let Some(node) = rules.get("values") {
                let problem = format!("{} is not a test", quote(node.text()));
                let test =
                    parse_test(node.text()).map_err(|help| self.mistake(node.at, problem, help))?;
                add(node, Demand::Values(test));
            }
            if let Some(node) = rules.get("pattern") {
                let pattern =
                    Pattern::new(node.text()).map_err(|error| self.placed(node, &error))?;
                add(node, Demand::Pattern(pattern));
            }
        }
        let files = table.get("files").unwrap_or(table);
        let globs = files.items();
        let problem = "this [[table]] matches no DTL or TDAT file";
        Ok(Block {
            matcher: self.globs(&globs)?,
            globs: globs.iter().map(|glob| glob.text().to_owned()).collect(),
            unmatched: format!("{}: {problem}", self.full_place(files.at)),
            table: name.map(|name| name.text().to_owned()),
            constraints,
        })
    }

    /// Reads a list of columns.
    fn names(&self, list: Node<'_>) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for item in list.items() {
            let name = item.text().to_owned();
            if names.contains(&name) {
                let problem = format!("the list has {} twice", quote(&name));
                return Err(self.mistake(item.at, problem, "name each column once"));
            }
            names.push(name);
        }
        if names.is_empty() {
            return Err(self.mistake(list.at, "the list is empty", "name a column"));
        }
        Ok(names)
    }

    fn reference(&self, node: Node<'_>, columns: &[String]) -> Result<Reference> {
        let to = match node.get("to") {
            Some(to) => self.names(to)?,
            None => columns.to_vec(),
        };
        if to.len() != columns.len() {
            let problem = "`columns` and `to` differ in length";
            return Err(self.mistake(node.at, problem, "name one column in `to` for each"));
        }
        if ["file", "table", "to"]
            .iter()
            .all(|key| node.get(key).is_none())
        {
            let problem = "these columns refer to themselves, which checks nothing";
            return Err(self.mistake(node.at, problem, "add `file`, `table` or `to`"));
        }
        Ok(Reference {
            file: node.get("file").map(|file| file.text().into()),
            table: node.get("table").map(|table| table.text().to_owned()),
            to,
        })
    }

    fn globs(&self, globs: &[Node<'_>]) -> Result<Gitignore> {
        let help = "write it as in .gitignore, with `/` between folders";
        let (mut builder, mut at) = (GitignoreBuilder::new("."), 0);
        builder.allow_unclosed_class(false);
        for glob in globs {
            at = glob.at;
            let mut glob = glob.text();
            // In a .gitignore, a glob that starts with `../` or `./` would silently match nothing.
            if glob.starts_with("../") {
                let problem = format!("{} is outside the folder of this file", quote(glob));
                return Err(self.mistake(
                    at,
                    problem,
                    "move the file up to a folder that holds it",
                ));
            }
            if glob.starts_with("./") {
                glob = &glob[1..];
            }
            let added = builder.add_line(None, glob);
            added.map_err(|error| self.mistake(at, error, help))?;
        }
        builder
            .build()
            .map_err(|error| self.mistake(at, error, help))
    }

    /// A place as the diagnostics of another file name it, without the folder.
    fn place(&self, at: usize) -> String {
        let name = self.file.file_name().unwrap_or_default().display();
        format!("{name}:{}", Position::of(self.text, at).line)
    }

    fn full_place(&self, at: usize) -> String {
        let Position { line, column, .. } = Position::of(self.text, at);
        format!("{}:{line}:{column}", self.file.display())
    }

    /// Puts an error about the value `node` at its place.
    fn placed(&self, node: Node<'_>, error: &Error) -> Error {
        let help = error
            .help()
            .unwrap_or("docs/constraints.md shows how to write it");
        self.mistake(node.at, error.message(), help)
    }

    pub(super) fn mistake(
        &self,
        at: usize,
        problem: impl Display,
        help: impl Into<String>,
    ) -> Error {
        Error::usage(format!("{}: {problem}", self.full_place(at)), help.into())
    }
}
