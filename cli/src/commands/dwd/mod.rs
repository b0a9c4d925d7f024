//! `pipetab dwd`: running rules and lookup tables.

mod analyze;
mod compact;
mod eval;
mod expand;
mod form;
mod lookup;

use dwd::Document;
use dwd::plumbing::REMARKS;
use pipetab_core::{Code, Diagnostics};

use super::OutputFormat;
use crate::failure::{Failure, Status};
use crate::input::{Format, Input};
use crate::report;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Eval(eval::Args),
    Lookup(lookup::Args),
    Expand(expand::Args),
    Compact(compact::Args),
    Analyze(analyze::Args),
}

impl Command {
    pub(super) fn run(self) -> Result<Status, Failure> {
        match self {
            Self::Analyze(args) => analyze::run(&args),
            Self::Eval(args) => eval::run(&args),
            Self::Lookup(args) => lookup::run(&args),
            Self::Expand(args) => expand::run(&args),
            Self::Compact(args) => compact::run(&args),
        }
    }
}

/// Reads `input` as DWD, with diagnostics on standard error. Mere remarks are
/// left to `validate`.
fn load(input: &Input) -> Result<Document, Failure> {
    load_ignoring(input, &REMARKS)
}

fn load_ignoring(input: &Input, ignored: &[Code]) -> Result<Document, Failure> {
    let mut found = Diagnostics::new().ignoring(ignored);
    let rule = input.expecting(Format::Dwd, &mut found).and_then(|bytes| {
        let rule = dwd::plumbing::read(bytes, &mut found);
        rule.map_err(|error| input.failed(error, &mut found))
    });
    report::to_stderr(&input.name(), &found);
    rule?.ok_or_else(|| input.invalid())
}

/// Shows why a valid file does not allow what was asked, which `verdict` says after its name.
fn refuse(input: &Input, verdict: &str, found: &Diagnostics) -> Failure {
    report::to_stderr(&input.name(), found);
    input.rejected(verdict)
}

/// Every reading of `NAME=VALUE`, from the shortest name on: either side may hold `=` itself.
fn readings(argument: &str) -> impl DoubleEndedIterator<Item = (&str, &str)> {
    let signs = argument.match_indices('=');
    signs.map(|(at, _)| (&argument[..at], &argument[at + 1..]))
}
