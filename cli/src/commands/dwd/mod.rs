//! `pipetab dwd`: running rules and lookup tables.

mod analyze;
mod compact;
mod eval;
mod expand;
mod form;
mod lookup;

use pipetab::dwd::Document;
use pipetab::{Options, Result, parse_code};

use super::OutputFormat;
use crate::failure::Status;
use crate::input::InputFile;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Eval(eval::Args),
    Lookup(lookup::Args),
    Expand(expand::Args),
    Compact(compact::Args),
    Analyze(analyze::Args),
}

impl Command {
    pub(super) fn run(self) -> Result<Status> {
        match self {
            Self::Analyze(args) => analyze::run(&args),
            Self::Eval(args) => eval::run(&args),
            Self::Lookup(args) => lookup::run(&args),
            Self::Expand(args) => expand::run(&args),
            Self::Compact(args) => compact::run(&args),
        }
    }
}

/// Reads `input` as DWD, with its warnings on standard error. What has no bearing on the rule's
/// decisions is left to `validate`, and so are the codes in `ignored`.
fn load(input: &InputFile, ignored: &[&str]) -> Result<Document> {
    let ignored = ["dwd/contradiction", "dwd/long-line"].iter().chain(ignored);
    let mut options = Options::default();
    options.ignore = ignored.copied().map(parse_code).collect::<Result<_>>()?;
    let (rule, warnings) = pipetab::read_rule(input.input(), &options)?;
    input.report(&warnings);
    Ok(rule)
}

/// Every reading of `NAME=VALUE`, from the shortest name on: either side may hold `=` itself.
fn readings(argument: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    let signs = argument.match_indices('=');
    signs.map(|(at, _)| (&argument[..at], &argument[at + 1..]))
}
