//! `pipetab dwd`: running rules and lookup tables.

mod analyze;
mod eval;
mod form;
mod lookup;
mod select;
mod test;

use std::path::Path;

use pipetab::dwd::Form;
use pipetab::{Options, Result, Rule, parse_code};

use super::{Global, OutputFormat};
use crate::failure::{Status, usage};
use crate::input::InputFile;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Eval(eval::Args),
    Test(test::Args),
    Select(select::Args),
    Lookup(lookup::Args),
    /// Write a table in array form: a row has a truth value for every column
    #[command(after_help = form::EXPAND_EXAMPLES)]
    Expand(form::FormFlags),
    /// Write a table in coordinates form: a row lists its true (01) columns
    #[command(after_help = form::COMPACT_EXAMPLES)]
    Compact(form::FormFlags),
    Analyze(analyze::Args),
}

impl Command {
    pub(super) fn run(self, global: &Global) -> Result<Status> {
        match self {
            Self::Analyze(args) => analyze::run(&args),
            Self::Eval(args) => eval::run(&args, global),
            Self::Test(args) => test::run(&args, global),
            Self::Select(args) => select::run(&args),
            Self::Lookup(args) => lookup::run(&args),
            Self::Expand(args) => args.convert(Form::Array),
            Self::Compact(args) => args.convert(Form::Coordinates),
        }
    }
}

/// Reads `input` as DWD, and prints its warnings on standard error. It leaves out the codes in
/// `ignored`, and those that do not affect the rule's decisions.
fn load(input: &InputFile, ignored: &[&str]) -> Result<Rule> {
    let (rule, warnings) = pipetab::read_rule(input.input(), &loading(ignored)?)?;
    input.report(&warnings);
    Ok(rule)
}

fn loading(ignored: &[&str]) -> Result<Options> {
    let ignored = ["dwd/contradiction", "dwd/long-line"].iter().chain(ignored);
    let mut options = Options::default();
    options.ignore = ignored.copied().map(parse_code).collect::<Result<_>>()?;
    Ok(options)
}

/// Returns the input for the facts or cases. Fails if both it and `rule` are standard input.
fn second_input(rule: &InputFile, path: &Path) -> Result<InputFile> {
    match (rule, InputFile::named(path)) {
        (InputFile::Stdin, InputFile::Stdin) => Err(usage(
            "the rule and the facts cannot both be standard input",
            "name a file for one of them",
        )),
        (_, file) => Ok(file),
    }
}

/// Returns every way to split `NAME=VALUE`, shortest name first. Either side may contain `=`.
fn readings(argument: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    let signs = argument.match_indices('=');
    signs.map(|(at, _)| (&argument[..at], &argument[at + 1..]))
}
