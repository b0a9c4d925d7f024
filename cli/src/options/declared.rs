//! The flags for reading other formats, which are made from the library's declaration of them.

use clap::builder::{PossibleValuesParser, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use pipetab::Options;
use serde_json::{Value, json};

use crate::plumbing::{Declared, Group, Shape, declared, set_option};

/// The flags that say how to read values and, if `FINDS_TABLE`, where in a file its table is.
#[derive(Debug)]
pub(crate) struct ImportFlags<const FINDS_TABLE: bool = false>(Vec<(&'static str, Value)>);

impl<const FINDS_TABLE: bool> ImportFlags<FINDS_TABLE> {
    /// Each option, with its heading in `--help`.
    fn options() -> impl Iterator<Item = (&'static Declared, &'static str)> {
        declared().filter_map(|option| match option.group {
            Group::Finding if FINDS_TABLE => Some((option, "Finding the table")),
            Group::Types | Group::Dialect => Some((option, "Types and spellings")),
            _ => None,
        })
    }

    pub(crate) fn apply(&self, options: &mut Options) {
        for (name, value) in &self.0 {
            set_option(options, name, value.clone()).expect("`from_arg_matches` has tried it");
        }
    }
}

impl<const FINDS_TABLE: bool> Args for ImportFlags<FINDS_TABLE> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::options().map(|(option, heading)| flag(option).help_heading(heading)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const FINDS_TABLE: bool> FromArgMatches for ImportFlags<FINDS_TABLE> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut given = Vec::new();
        for (option, _) in Self::options() {
            let name = option.name();
            let texts = || {
                matches
                    .get_many::<String>(name)
                    .into_iter()
                    .flatten()
                    .cloned()
            };
            let value = match option.shape {
                Shape::Switch => json!(matches.get_flag(name)),
                _ if !matches.contains_id(name) => continue,
                Shape::Count => json!(matches.get_one::<u64>(name)),
                Shape::Texts(_) => Value::from_iter(texts()),
                // Only `--schema` can be repeated, and its lists add up.
                _ => json!(Vec::from_iter(texts()).join(",")),
            };
            let tried = set_option(&mut Options::default(), name, value.clone());
            tried.map_err(|error| clap::Error::raw(clap::error::ErrorKind::InvalidValue, error))?;
            given.push((name, value));
        }
        Ok(Self(given))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn flag(option: &'static Declared) -> Arg {
    let long = |option: &Declared| option.name().replace('_', "-");
    let doc = option.doc(|other| format!("--{}", long(other)));
    let help = doc.trim_end_matches('.').to_owned();
    let flag = Arg::new(option.name()).long(long(option)).help(&help);
    // Trying each value by itself lets clap say which flag is wrong.
    let checked = StringValueParser::new().try_map(|text| {
        let tried = set_option(&mut Options::default(), option.name(), json!(text));
        tried.map(|()| text)
    });
    match option.shape {
        Shape::Switch => flag.action(ArgAction::SetTrue),
        Shape::Count => flag.value_name("N").value_parser(value_parser!(u64)),
        Shape::Choice(word, names) => {
            (flag.value_name(word)).value_parser(PossibleValuesParser::new(names))
        }
        Shape::Schema => {
            (flag.value_name("FIELDS").value_parser(checked)).action(ArgAction::Append)
        }
        // A value may start with a minus, as in `--null -999` and `--assume-tz -05:00`.
        Shape::Text(word) => {
            (flag.value_name(word).value_parser(checked)).allow_hyphen_values(true)
        }
        Shape::Texts(word) => (flag.value_name(word).help(help + " (repeatable)"))
            .allow_hyphen_values(true)
            .action(ArgAction::Append),
        shape => unreachable!("no option for reading has the shape {shape:?}"),
    }
}
