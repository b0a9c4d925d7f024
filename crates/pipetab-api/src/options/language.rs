//! The options as each package spells them. A package sends its caller's options as JSON, and
//! everything about them is decided here.

use std::collections::BTreeMap;

use pipetab_core::plumbing::{did_you_mean, quote};
use pipetab_core::{Diagnostic, Diagnostics, OptionHint};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::keys::FileContent;
use super::values::wrong;
use super::{Declared, Group, Options, Shape, declared};
use crate::codes::UNSET_OPTION;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::format::Format;

/// The language that a call comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// Keyword arguments, such as `date_order="dmy"`.
    Python,
    /// Properties, such as `dateOrder: "dmy"`.
    TypeScript,
    /// The members of a JSON object, as C and C# have them.
    Json,
}

/// What the options of one call say.
#[derive(Debug, Default)]
pub struct Given {
    /// The options themselves.
    pub options: Options,
    /// The name of the first input.
    pub name: Option<String>,
    /// The format to write.
    pub to: Option<Format>,
    /// Remarks on the options, such as a warning for each check that an unset value turns off.
    pub warnings: Diagnostics,
}

impl Language {
    /// The name of `option` in this language.
    pub fn name(self, option: &str) -> String {
        let name = match (self, option) {
            (Self::Json, name) => name,
            (_, "signing_key") => "key",
            (_, "unsafe_fixes") => "unsafe",
            (Self::Python, "from") => "format",
            (_, name) => name,
        };
        if self != Self::TypeScript {
            return name.to_owned();
        }
        let mut words = name.split('_');
        let mut joined = String::from_iter(words.next());
        for word in words {
            joined += &word[..1].to_ascii_uppercase();
            joined += &word[1..];
        }
        joined
    }

    /// Writes an option that a message recommends, with its value if there is one.
    pub fn hint(self, hint: &OptionHint) -> String {
        // Only the command writes a folder.
        if hint.name() == "output" {
            return "pipetab convert --output FOLDER/".to_owned();
        }
        let is_switch = find(hint.name()).is_some_and(|option| option.shape == Shape::Switch);
        let value = match hint.value() {
            None if is_switch && self == Self::Python => Some("True".to_owned()),
            None if is_switch => Some("true".to_owned()),
            None => None,
            Some(number) if number.parse::<u64>().is_ok() => Some(number.to_owned()),
            Some(text) => Some(json!(text).to_string()),
        };
        let name = self.name(hint.name());
        match (self, value) {
            (Self::Python, value) => format!("{name}={}", value.unwrap_or_default()),
            (Self::TypeScript, Some(value)) => format!("{name}: {value}"),
            (Self::TypeScript, None) => name,
            (Self::Json, Some(value)) => format!(r#""{name}": {value}"#),
            (Self::Json, None) => format!(r#""{name}""#),
        }
    }

    /// Reads a JSON object of options. If the call `signs`, then `key` is the key to sign with.
    pub fn read_options(self, json: &str, signs: bool) -> Result<Given> {
        // serde's own message would quote a string, which may be a secret.
        let given: Map<String, Value> =
            serde_json::from_str(json).map_err(|_| wrong("the options are not a JSON object"))?;
        let (mut members, mut unset, mut to) = (Map::new(), Vec::new(), None);
        for (name, value) in given {
            if name == "to" {
                to = serde_json::from_value(value).map_err(wrong)?;
                continue;
            }
            let name = if signs && name == "key" {
                "signing_key"
            } else {
                &name
            };
            let option = match self.option(name) {
                // In JavaScript, a property that is `undefined` is as good as absent.
                Err(_) if value.is_null() && self == Self::TypeScript => continue,
                option => option?,
            };
            let value = match (value, option.shape) {
                (Value::Null, _) => {
                    unset.extend(option.is_demand.then_some(option));
                    continue;
                }
                (list @ Value::Array(_), _) => list,
                (one, Shape::Texts(_) | Shape::Keys(_)) => json!([one]),
                (one, _) => one,
            };
            members.insert(option.name().to_owned(), value);
        }
        let name = members.remove("name").unwrap_or_default();
        let mut given = Given {
            name: serde_json::from_value(name).map_err(wrong)?,
            to,
            ..Given::default()
        };
        given.options.config = self.config(members.remove("config"), members.remove("files"))?;
        join_keys(&mut members);
        for (name, value) in members {
            set_option(&mut given.options, &name, value).map_err(|reason| {
                let name = quote(&self.name(&name));
                wrong(format!("option {name} is wrong: {reason}"))
            })?;
        }
        given.warnings = self.check_unset(&unset, &given.options)?;
        if let Some(signers) = &given.options.signers {
            given.warnings.absorb(signers.notes().clone());
        }
        Ok(given)
    }

    /// Joins the options `config` and `files`.
    fn config(self, config: Option<Value>, files: Option<Value>) -> Result<Option<Config>> {
        let mut config = match (config, &files) {
            (None, None) => return Ok(None),
            (None, Some(_)) => return Err(wrong("`files` is of no use without `config`")),
            (Some(Value::String(path)), _) if self == Self::Python => Config::load(path)?,
            (Some(Value::String(text)), _) => text.parse()?,
            (Some(_), _) => return Err(wrong("option `config` is not a string")),
        };
        let files: Option<BTreeMap<String, FileContent>> =
            serde_json::from_value(files.unwrap_or_default()).map_err(|_| {
                wrong("`files` has the text or the bytes of each file, by its path")
            })?;
        for (path, content) in files.unwrap_or_default() {
            let bytes = content.decode::<serde_json::Error>().map_err(wrong)?;
            config = config.with_file(path, bytes.as_slice());
        }
        Ok(Some(config))
    }

    /// Finds an option by its name in JSON or in this language.
    fn option(self, name: &str) -> Result<&'static Declared> {
        let found =
            find(name).or_else(|| declared().find(|option| self.name(option.name()) == name));
        found.ok_or_else(|| {
            let names = Vec::from_iter(declared().map(|option| self.name(option.name())));
            let error = wrong(format!("there is no option {}", quote(name)));
            match did_you_mean(name, names.iter().map(String::as_str)) {
                Some(help) => error.with_help(help),
                None => error,
            }
        })
    }

    /// A variable that is not set must not turn a check off in silence. So a demand that is given
    /// as null gets a warning, which `strict` makes an error.
    fn check_unset(self, unset: &[&Declared], options: &Options) -> Result<Diagnostics> {
        // These packages have refused some of them from the start, and programs rely on that.
        let always_refused = match self {
            Self::Python => "key trust signers require",
            Self::TypeScript => "key trust signers require issuer audience scope resource",
            Self::Json => "key trust remove_recipient",
        };
        let mut warnings = Diagnostics::new().ignoring(&options.ignore);
        for option in unset {
            // One way to decrypt is enough, so the others may be unset.
            let decrypts = matches!(option.group, Group::Secrets | Group::Identities);
            if decrypts && options.has_secrecy() {
                continue;
            }
            let name = self.name(option.name());
            let problem = format!("`{name}` has no value, which would check nothing");
            let help = "leave it out to mean that";
            warnings.push(Diagnostic::new(UNSET_OPTION, &*problem).with_help(help));
            let is_refused = always_refused.split(' ').any(|name| name == option.name());
            if is_refused || warnings.fail(options.strict) {
                return Err(Error::usage(problem, help));
            }
        }
        Ok(warnings)
    }
}

fn find(name: &str) -> Option<&'static Declared> {
    declared().find(|option| option.name() == name)
}

/// Moves the passphrases and the algorithm into the keys that they belong to.
fn join_keys(members: &mut Map<String, Value>) {
    if let Some(passphrase) = members.remove("passphrase")
        && let Value::Array(secrets) = members.entry("secret").or_insert(json!([]))
    {
        secrets.push(json!({"passphrase": passphrase}));
    }
    let passphrase = members.remove("key_passphrase");
    let algorithm = members.remove("algorithm");
    for name in ["signing_key", "identity"] {
        if let Some(key) = members.get_mut(name)
            && key.get("key").is_none()
        {
            *key = json!({"key": key.take(), "passphrase": passphrase, "algorithm": algorithm});
        }
    }
}

/// Sets the option `name` to `value`, which is spelled as in JSON.
pub fn set_option(options: &mut Options, name: &str, value: Value) -> serde_json::Result<()> {
    let parsed = Options::deserialize(json!({name: value}))?;
    if let Some(option) = find(name) {
        options.take_from(parsed, option);
    }
    Ok(())
}
