//! `pipetab git setup`

use std::io::{self, Write};
use std::path::{self, Path};
use std::{env, fs};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args as _, Command, FromArgMatches};
use pipetab::{Error, Options, Result};

use super::{Global, MergeFlags};
use crate::failure::{Status, bad_request, usage};
use crate::keys::Purpose;
use crate::output::{self, Output, PUBLIC, Target};
use crate::{git, terminal};

const EXAMPLES: &str = "\
Run it once in each clone, and commit .gitattributes. Running it again replaces
the options. They are for sealed files, and only this clone knows them.

Examples:
  pipetab git setup
  pipetab git setup --identity ~/me.age --key ~/me.pem --signers team --readers readers";

const ATTRIBUTES: [&str; 3] = [
    "*.dtl merge=pipetab diff=pipetab",
    "*.tdat merge=pipetab",
    "*.dwd diff=pipetab",
];

/// Where the clone's configuration keeps the options for `resolve`.
const SAVED: &str = "pipetab.option";

/// If the driver cannot even start, git leaves our side alone in the file, and anyone could commit
/// that. So the shell then marks it.
const IF_IT_FAILS: &str = "|| { test $? = 1 || { echo; \
    echo '<<<<<<< only our side; run: pipetab git setup, then: pipetab git resolve'; } >> %A; exit 1; }";

/// Make git merge these files by their rows, and show sealed files and rules in its diffs
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    given: Given,
}

/// The flags for merging, together with their spelling, so that they can be passed on.
#[derive(Debug)]
pub(super) struct Given {
    pub(super) flags: MergeFlags,
    /// Each is `--name` or `--name=value`, with any path made absolute.
    pub(super) words: Vec<String>,
}

impl clap::Args for Given {
    fn augment_args(command: Command) -> Command {
        MergeFlags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Given {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut words = Vec::new();
        for flag in MergeFlags::augment_args(Command::new("")).get_arguments() {
            let (id, name) = (flag.get_id().as_str(), flag.get_long().unwrap_or_default());
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            }
            if !flag.get_action().takes_values() {
                words.push(format!("--{name}"));
                continue;
            }
            let takes_file = flag
                .get_value_names()
                .is_some_and(|names| names[0].contains("FILE"));
            for value in matches.get_raw(id).into_iter().flatten().map(Path::new) {
                let is_wallet = name == "trust" && value.to_string_lossy().starts_with("0x");
                let value = if takes_file && !is_wallet {
                    &path::absolute(value)?
                } else {
                    value
                };
                words.push(format!("--{name}={}", value.display()));
            }
        }
        Ok(Self {
            flags: MergeFlags::from_arg_matches(matches)?,
            words,
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl Given {
    /// These flags after those that `setup` was given, which they replace by name.
    pub(super) fn with_saved(&self) -> Result<MergeFlags> {
        let saved =
            git::ask(&["config", "--local", "-z", "--get-all", SAVED], &[])?.unwrap_or_default();
        let mut words = Vec::from_iter(
            git::fields(&saved).map(|word| String::from_utf8_lossy(word).into_owned()),
        );
        words.retain(|saved| {
            self.words
                .iter()
                .all(|word| name_of(word) != name_of(saved))
        });
        let command = MergeFlags::augment_args(Command::new("").no_binary_name(true));
        let matches = command.try_get_matches_from(words.iter().chain(&self.words));
        matches
            .and_then(|matches| MergeFlags::from_arg_matches(&matches))
            .map_err(bad_request)
    }
}

fn name_of(word: &str) -> &str {
    word.split_once('=').map_or(word, |(name, _)| name)
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let Given { flags, words } = &args.given;
    let root = git::root()?;
    if words
        .iter()
        .any(|word| word.contains("=/dev/") || word.contains("=/proc/"))
    {
        return Err(usage(
            "git cannot read a key from a pipe later",
            "name a file",
        ));
    }
    // A key that cannot be used should fail now, and not in the middle of a merge.
    let options = flags.complete(flags.keys.options(global, Purpose::Decrypt)?)?;
    // To show a file, the wallet will do, and nobody is asked for the key's passphrase.
    let mut showing = words.clone();
    showing.retain(|word| !["--key", "--algorithm", "--readers"].contains(&name_of(word)));
    showing.extend(
        options
            .signing_key
            .map(|key| format!("--trust={}", key.wallet())),
    );
    let merging = command_line("merge-driver", words).replace('%', "%%");
    let target = output::lock(&root.join(".gitattributes"));
    let settings = [
        ("merge.pipetab.name", "pipetab's merge of tables"),
        (
            "merge.pipetab.driver",
            &format!("{merging} %O %A %B %P {IF_IT_FAILS}"),
        ),
        // Otherwise the driver would sign the bases that git makes up.
        ("merge.pipetab.recursive", "binary"),
        ("diff.pipetab.textconv", &command_line("textconv", &showing)),
        // The cache would keep plain text in the repository.
        ("diff.pipetab.cachetextconv", "false"),
    ];
    for (name, value) in settings {
        git::run(
            &["config", "--local", "--replace-all", "--", name, value],
            &[],
        )?;
    }
    git::ask(&["config", "--local", "--unset-all", SAVED], &[])?;
    for word in words {
        git::run(&["config", "--local", "--add", "--", SAVED, word], &[])?;
    }
    terminal::message(
        "note",
        "git now merges and shows these files with pipetab in this clone",
    );
    if add_attributes(&target)? {
        terminal::message(
            "help",
            "commit .gitattributes; each other clone needs this command too",
        );
    }
    Ok(Status::Fine)
}

/// A line for git's shell that calls a subcommand of `pipetab git`.
fn command_line(subcommand: &str, words: &[String]) -> String {
    // A graphical client may have another PATH. In the Python package, this program is Python.
    let own = env::current_exe()
        .ok()
        .filter(|path| path.file_stem().is_some_and(|it| it == "pipetab"));
    let program = own.map_or("pipetab".to_owned(), |path| path.display().to_string());
    let quoted = |word: &String| format!("'{}'", word.replace('\'', r"'\''"));
    let words = String::from_iter(words.iter().map(|word| quoted(word) + " "));
    format!("{} git {subcommand} {words}--", quoted(&program))
}

/// Adds the lines that the file lacks. Returns whether there were any.
fn add_attributes(target: &Target) -> Result<bool> {
    let mut text = match fs::read(target.path()) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        read => read.map_err(|error| Error::read(target.path(), error))?,
    };
    let known = String::from_utf8_lossy(&text).into_owned();
    let has = |wanted: &&str| {
        known
            .lines()
            .any(|line| line.split_whitespace().eq(wanted.split(' ')))
    };
    let missing = Vec::from_iter(ATTRIBUTES.into_iter().filter(|line| !has(line)));
    if missing.is_empty() {
        return Ok(false);
    }
    let ending = if known.contains("\r\n") { "\r\n" } else { "\n" };
    if !text.is_empty() && !text.ends_with(b"\n") {
        text.extend(ending.bytes());
    }
    text.extend((missing.join(ending) + ending).bytes());
    let mut output = Output::file(target, PUBLIC, &Options::default())?;
    output
        .write_all(&text)
        .map_err(|error| output.failed(error))?;
    output.commit().map(|()| true)
}
