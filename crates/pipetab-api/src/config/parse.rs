//! Parses `pipetab.toml`, and reports its first mistake.

use std::fmt::Display;
use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use pipetab_core::plumbing::{Position, did_you_mean, quote};
use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Config, Excludes};
use crate::codes::parse_code;
use crate::error::{Error, Result};

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct File {
    exclude: Vec<Spanned<String>>,
    ignore: Vec<Spanned<String>>,
    strict: bool,
}

/// Each key of [`File`], what it takes, and an example of that.
const KEYS: [(&str, &str, &str); 3] = [
    ("exclude", STRINGS, r#"["vendor/", "*.draft.dtl"]"#),
    ("ignore", STRINGS, r#"["dtl/unknown-domain"]"#),
    ("strict", "true or false", "true"),
];
const STRINGS: &str = "an array of strings";

pub(super) fn parse(file: &Path, text: &str) -> Result<Config> {
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    let source = Source { file, text };
    let settings: File = toml::from_str(text).map_err(|error| source.explain(&error))?;
    let mut ignore = Vec::new();
    for name in &settings.ignore {
        ignore.push(parse_code(name.get_ref()).map_err(|error| {
            let help = error.help().unwrap_or_default();
            source.mistake(name.span().start, error.message(), help)
        })?);
    }
    Ok(Config {
        exclude: Excludes::new(file, source.globs(&settings.exclude)?),
        ignore,
        strict: settings.strict,
    })
}

struct Source<'a> {
    file: &'a Path,
    text: &'a str,
}

impl Source<'_> {
    fn globs(&self, globs: &[Spanned<String>]) -> Result<Gitignore> {
        let help = "write it as in .gitignore, with `/` between folders";
        let (mut builder, mut at) = (GitignoreBuilder::new("."), 0);
        builder.allow_unclosed_class(false);
        for glob in globs {
            at = glob.span().start;
            let mut glob = glob.get_ref().as_str();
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

    /// serde's messages speak of Rust's types. This finds the key or the value at the error's
    /// place, and says what is wrong with it in the file's own terms.
    fn explain(&self, error: &toml::de::Error) -> Error {
        let at = error.span().map_or(0, |span| span.start);
        let table = DeTable::parse(self.text).map(Spanned::into_inner);
        for (key, value) in table.iter().flatten() {
            let name = key.get_ref();
            let Some((_, takes, example)) = KEYS.iter().find(|known| known.0 == name) else {
                let help = did_you_mean(name, KEYS.map(|known| known.0));
                let help = help.unwrap_or_else(|| {
                    "the keys are `exclude`, `ignore` and `strict`, under no [heading]".to_owned()
                });
                let problem = format!("there is no key {}", quote(name));
                return self.mistake(key.span().start, problem, help);
            };
            if let Some(found) = value_at(value, at) {
                let problem = format!("`{name}` takes {takes}, not this {}", found.type_str());
                return self.mistake(at, problem, format!("write it like `{name} = {example}`"));
            }
        }
        let help = r#"the file is TOML, with lines such as `ignore = ["dtl/unknown-domain"]`"#;
        self.mistake(at, error.message(), help)
    }

    fn mistake(&self, at: usize, problem: impl Display, help: impl Into<String>) -> Error {
        let Position { line, column, .. } = Position::of(self.text, at);
        let file = self.file.display();
        Error::usage(format!("{file}:{line}:{column}: {problem}"), help.into())
    }
}

/// Returns `value`, or the item of it, that starts at the offset `at`.
fn value_at<'a>(value: &'a Spanned<DeValue<'a>>, at: usize) -> Option<&'a DeValue<'a>> {
    if value.span().start == at {
        return Some(value.get_ref());
    }
    let items = value.get_ref().as_array()?;
    items.iter().find_map(|item| value_at(item, at))
}
