//! All that is made from the library's declaration of the options, and the flags that are held to
//! it. `cargo xtask docs` runs these tests with `PIPETAB_BLESS=1`, which writes the files.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use pipetab::plumbing::{Declared, Group, Language, Shape, Spelling, declared};

use crate::sandbox::Sandbox;

const NOTE: &str =
    "`cargo xtask docs` writes this file from crates/pipetab-api/src/options/mod.rs.";

#[track_caller]
fn assert_is_current(file: &str, current: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(file);
    if env::var_os("PIPETAB_BLESS").is_some() {
        fs::write(&path, current).unwrap();
    }
    let saved = fs::read_to_string(path).unwrap_or_default();
    let is_current = saved.lines().eq(current.lines());
    assert!(is_current, "{file} is stale: run `cargo xtask docs`");
}

/// Each group but those in `unused`, with its title and its options.
fn groups(unused: &[Group]) -> impl Iterator<Item = (Group, &str, Vec<&Declared>)> {
    let used = Group::ALL.iter().filter(|entry| !unused.contains(&entry.0));
    used.map(|&(group, title)| {
        let options = declared().filter(|option| option.group == group);
        (group, title, options.collect())
    })
}

fn quoted(words: &[&str], separator: &str) -> String {
    Vec::from_iter(words.iter().map(|word| format!("\"{word}\""))).join(separator)
}

#[test]
fn the_types_of_python_are_current() {
    let name = |option: &Declared| Language::Python.name(option.name());
    let mut text = format!(
        r#""""{NOTE}"""

# ruff: noqa: E501

import os
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Literal, TypeAlias, TypedDict

Key: TypeAlias = str | os.PathLike[str] | bytes
"""The path or the bytes of a key file. A wallet or a recipient may also be given as a string."""
Keys: TypeAlias = Key | Sequence[Key]
"#
    );
    // These are ordinary parameters of the functions that take them.
    let parameters = [
        Group::Input,
        Group::Rewriting,
        Group::Evaluating,
        Group::Analyzing,
    ];
    for (group, _, options) in groups(&parameters) {
        text += &format!("\n\nclass {group:?}(TypedDict, total=False):\n");
        for option in options {
            let ty = match option.shape {
                Shape::Switch => "bool".to_owned(),
                Shape::Count => "int".to_owned(),
                Shape::Format | Shape::Text(_) => "str".to_owned(),
                // Programs pass some of these as any `str`.
                Shape::Choice(_, words) => format!("Literal[{}] | str", quoted(words, ", ")),
                Shape::Texts(_) | Shape::Columns => "str | Sequence[str]".to_owned(),
                Shape::Schema => "str | Mapping[str, str]".to_owned(),
                Shape::Time => "datetime | str".to_owned(),
                Shape::Key => "Key".to_owned(),
                Shape::Keys(_) => "Keys".to_owned(),
                Shape::Config => "str | os.PathLike[str]".to_owned(),
                Shape::Files => "Mapping[str, str | bytes]".to_owned(),
            };
            let (name, doc) = (name(option), option.doc(name));
            text += &format!("    {name}: {ty} | None\n    \"\"\"{doc}\"\"\"\n");
        }
    }
    text += "\n\n# The options that take keys, and how a key is spelled in place of its file.\nKEYS = {\n";
    for option in declared().filter(|option| option.name() != "signing_key") {
        let spelling = match option.shape {
            Shape::Key => Spelling::None,
            Shape::Keys(spelling) => spelling,
            _ => continue,
        };
        text += &format!("    \"{}\": \"{spelling:?}\",\n", name(option));
    }
    assert_is_current("bindings/python/pipetab/_declared.py", &(text + "}\n"));
}

#[test]
fn the_types_of_typescript_are_current() {
    let name = |option: &Declared| Language::TypeScript.name(option.name());
    let mut text = format!(
        r#"/** {NOTE} */

/** The text or the bytes of a key file. A public key may also be a wallet. */
export type Key = string | Uint8Array;
export type InputFormat = "dtl" | "tdat" | "dwd" | "csv" | "tsv" | "json" | "ndjson" | "dmn";
type Several<T> = T | readonly T[];
"#
    );
    // The WebAssembly module has no age.
    for (group, _, options) in groups(&[
        Group::Identities,
        Group::Readers,
        Group::Recipients,
        Group::Rekeying,
    ]) {
        text += &format!("\nexport interface {group:?} {{\n");
        for option in options {
            let ty = match option.shape {
                Shape::Switch => "boolean".to_owned(),
                Shape::Count => "number".to_owned(),
                Shape::Format => "InputFormat".to_owned(),
                Shape::Text(_) | Shape::Schema => "string".to_owned(),
                Shape::Choice(_, words) => quoted(words, " | "),
                Shape::Texts(_) | Shape::Columns => "Several<string>".to_owned(),
                Shape::Time => "Date | string".to_owned(),
                Shape::Key => "Key".to_owned(),
                Shape::Keys(_) => "Several<Key>".to_owned(),
                Shape::Config => "string".to_owned(),
                Shape::Files => "Readonly<Record<string, string | Uint8Array>>".to_owned(),
            };
            text += &format!(
                "  /** {} */\n  {}?: {ty};\n",
                option.doc(name),
                name(option)
            );
        }
        text += "}\n";
    }
    assert_is_current("bindings/js/src/declared.ts", &text);
}

#[test]
fn the_properties_of_csharp_are_current() {
    let name = |option: &Declared| {
        let name = Language::TypeScript.name(option.name());
        name[..1].to_uppercase() + &name[1..]
    };
    let mut text = format!(
        "// {NOTE}\n\nnamespace Pipetab\n{{\n    public sealed partial class Options\n    {{\n"
    );
    // The package has no operation that takes these.
    use Group::{Analyzing, Changing, Merging, Recipients, Rekeying, Rewriting, Sealing, Signing};
    let unused = [
        Analyzing, Changing, Merging, Recipients, Rekeying, Rewriting, Sealing, Signing,
    ];
    for option in groups(&unused).flat_map(|(_, _, options)| options) {
        // Options.cs has these.
        if ["key", "passphrase", "files"].contains(&option.name()) {
            continue;
        }
        let slot = format!("this[\"{}\"]", option.name());
        let (ty, get) = match option.shape {
            Shape::Switch => ("bool", format!("true.Equals({slot})")),
            Shape::Count => ("long?", format!("{slot} as long?")),
            Shape::Texts(_) | Shape::Columns => ("string[]", format!("{slot} as string[]")),
            _ => ("string", format!("{slot} as string")),
        };
        let (doc, name) = (option.doc(name).replace('`', ""), name(option));
        text += &format!("        /// <summary>{doc}</summary>\n");
        text += &format!("        public {ty} {name} {{ get => {get}; set => {slot} = value; }}\n");
    }
    assert_is_current("bindings/dotnet/src/Declared.cs", &(text + "    }\n}\n"));
}

#[test]
fn the_page_of_options_is_current() {
    let mut text = format!("<!-- {NOTE} -->\n\n{}", include_str!("options.md"));
    for (_, title, options) in groups(&[]) {
        text += &format!("\n## {title}\n\n| Option | Value | Meaning |\n|---|---|---|\n");
        for option in options {
            let value = match option.shape {
                Shape::Switch => "true or false".to_owned(),
                Shape::Count => "a number".to_owned(),
                Shape::Format | Shape::Text(_) | Shape::Schema => "text".to_owned(),
                Shape::Choice(_, words) => format!("`{}`", words.join("` or `")),
                Shape::Texts(_) | Shape::Columns => "one or more texts".to_owned(),
                Shape::Time => "a time with its zone".to_owned(),
                Shape::Key => "a key file".to_owned(),
                Shape::Keys(_) => "one or more keys".to_owned(),
                Shape::Config => "a path or a text".to_owned(),
                Shape::Files => "texts or bytes, by path".to_owned(),
            };
            let doc = option.doc(|other| other.name().to_owned());
            let mark = if option.is_demand { " †" } else { "" };
            text += &format!("| `{}`{mark} | {value} | {doc} |\n", option.name());
        }
    }
    assert_is_current("docs/options.md", &text);
}

#[test]
fn the_schema_of_the_configuration_is_current() {
    let schema = pipetab::plumbing::config_schema();
    assert_is_current("docs/pipetab.schema.json", &format!("{schema:#}\n"));
}

#[test]
fn each_option_has_a_flag_of_its_name_and_shape() {
    let manual = Sandbox::new().run("man --markdown").exits(0).stdout;
    // A row starts as "| `-o, --output <OUT>` |" or "| `--strict` |".
    let cells = manual
        .lines()
        .filter_map(|row| row.strip_prefix("| `")?.split_once("--"));
    let flags = BTreeSet::from_iter(cells.map(|(_, rest)| {
        let name = rest.split(['`', ' ']).next().unwrap();
        (name, rest[name.len()..].starts_with(" <"))
    }));
    for option in declared() {
        let flag = match option.name() {
            "signing_key" => "key".to_owned(),
            "tables" => "table".to_owned(),
            "unsafe_fixes" => "unsafe".to_owned(),
            // No secret is ever an argument, and the command finds files by their paths.
            "passphrase" => "passphrase-file".to_owned(),
            "key_passphrase" => "key-passphrase-file".to_owned(),
            "name" | "files" => continue,
            name => name.replace('_', "-"),
        };
        let takes_value = option.shape != Shape::Switch;
        assert!(
            flags.contains(&(&flag, takes_value)),
            "no --{flag} as {:?}",
            option.shape
        );
    }
}
