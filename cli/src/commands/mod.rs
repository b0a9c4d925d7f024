//! The subcommands. Each has a file of its own, with its `Args` and a `run` that takes them.

mod completions;
mod convert;
mod diff;
mod dtl;
mod dwd;
mod explain;
mod fix;
mod fmt;
mod git;
#[cfg(feature = "lsp")]
mod lsp;
mod manual;
mod merge;
mod show;
mod stats;
mod update;
mod validate;

use std::num::NonZeroUsize;
use std::thread;

use pipetab::{Error, Options, Result};

use crate::failure::Status;
use crate::report::{self, Limit};

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Validate(validate::Args),
    Convert(convert::Args),
    Fmt(fmt::Args),
    Fix(fix::Args),
    Show(show::Args),
    Stats(stats::Args),
    Diff(diff::Args),
    Update(update::Args),
    Merge(merge::Args),
    /// Let git merge and show these files by their rows
    #[command(subcommand)]
    Git(git::Command),
    #[cfg(feature = "lsp")]
    Lsp(lsp::Args),
    /// Run, test and analyse DWD rules, and look up values in them
    ///
    /// A rule has conditions, such as `age < 18`, and scenarios, each of which says what follows
    /// when its conditions hold. You give it facts, such as age=11. One set of facts is a case.
    #[command(subcommand)]
    Dwd(dwd::Command),
    /// Sign, encrypt and verify DTL files, and issue tokens
    ///
    /// To seal a file is to add row hashes, encryption or signatures to it. You sign with a signing
    /// key, whose public name is its wallet (0x…). You encrypt either with a shared secret or
    /// passphrase, or to recipients. A recipient is a public key, and the private key that decrypts
    /// for it is an identity.
    #[command(subcommand)]
    Dtl(dtl::Command),
    Explain(explain::Args),
    Completions(completions::Args),
    Man(manual::Args),
}

impl Command {
    pub(crate) fn limit(&self) -> Limit {
        match self {
            Self::Convert(_) | Self::Show(_) | Self::Stats(_) => Limit::MaxErrors,
            _ => Limit::Fixed,
        }
    }

    pub(crate) fn run(self, global: &Global) -> Result<Status> {
        match self {
            Self::Validate(args) => validate::run(&args, global),
            Self::Convert(args) => convert::run(&args, global),
            Self::Fmt(args) => fmt::run(&args, global),
            Self::Fix(args) => fix::run(&args, global),
            Self::Show(args) => show::run(&args, global),
            Self::Stats(args) => stats::run(&args, global),
            Self::Diff(args) => Ok(diff::run(&args, global).unwrap_or_else(trouble)),
            Self::Update(args) => update::run(&args, global),
            Self::Merge(args) => Ok(merge::run(&args, global).unwrap_or_else(trouble)),
            Self::Git(command) => Ok(command.run(global).unwrap_or_else(trouble)),
            #[cfg(feature = "lsp")]
            Self::Lsp(args) => lsp::run(&args, global),
            Self::Dwd(command) => command.run(global),
            Self::Dtl(command) => command.run(global),
            Self::Explain(args) => explain::run(&args),
            Self::Completions(args) => completions::run(&args),
            Self::Man(args) => manual::run(&args),
        }
    }
}

/// Reports an error of a command whose status 1 is an answer: a difference, or a conflict.
fn trouble(error: Error) -> Status {
    report::error(&error, Limit::Fixed);
    Status::CouldNotRun
}

/// The format of a result that is not a list of diagnostics.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum OutputFormat {
    Human,
    Json,
}

// The options that every subcommand takes.
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Global {
    /// Use at most this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Global {
    /// Returns the library's default options, with the global flags applied.
    fn options(&self) -> Options {
        let mut options = Options::default();
        options.threads = Some(self.threads());
        options
    }

    fn threads(&self) -> NonZeroUsize {
        self.threads
            .and_then(|threads| NonZeroUsize::new(threads.into()))
            .or_else(|| thread::available_parallelism().ok())
            .unwrap_or(NonZeroUsize::MIN)
    }
}
