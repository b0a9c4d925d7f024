//! The `pipetab` command: files, terminals and exit statuses around the library.
//!
//! This crate is a library only so that the Python package can include the command. It has no
//! public API; use `pipetab-api` instead.

mod commands;
mod failure;
mod git;
mod input;
mod keys;
mod layout;
mod options;
mod output;
mod plumbing;
mod progress;
mod report;
mod rewrite;
mod schedule;
mod terminal;
mod walk;

use std::ffi::OsString;
use std::panic;

use clap::Parser;

use commands::{Command, Global};
use failure::Status;
use plumbing::{escape_controls, is_catching_panic};

const AFTER_HELP: &str = "\
Formats:
  DWD   Rules, as metadata and a truth table
  DTL   Typed tables, which can be hashed, encrypted and signed
  TDAT  Minimal typed tables

Examples:
  pipetab validate                        Check every file under this folder
  pipetab validate --strict rules/        Fail on warnings too
  pipetab convert orders.dtl --to json    Print a file as JSON
  pipetab dtl verify a.dtl --key a.pub    Check who signed a file

Exit status:
  0  Fine
  1  The input is at fault
  2  The command could not run";

/// Validate and convert DWD, DTL and TDAT files
#[derive(Debug, Parser)]
#[command(name = "pipetab", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    global: Global,
}

/// Sets up the process. Call it once, before [`run`].
#[doc(hidden)]
pub fn prepare() {
    keep_freed_blocks();
    hush_caught_panics();
}

/// Runs a command line, whose first word is the program's name, and returns the exit status.
#[doc(hidden)]
pub fn run(arguments: &[OsString]) -> u8 {
    status_of(arguments) as u8
}

fn status_of(arguments: &[OsString]) -> Status {
    if let Err(error) = keys::forbid_secret_arguments(arguments) {
        failure::print(&error);
        return Status::of(&error);
    }
    let Cli { command, global } = parse_arguments(arguments);
    let limit = command.limit();
    command.run(&global).unwrap_or_else(|error| {
        report::error(&error, limit);
        Status::of(&error)
    })
}

/// Parses the arguments, or exits with clap's message. clap prints a bad argument unescaped, and a
/// glob can expand to any file name, so the message comes from parsing again with control
/// characters escaped.
fn parse_arguments(arguments: &[OsString]) -> Cli {
    Cli::try_parse_from(arguments).unwrap_or_else(|error| {
        let escaped = arguments
            .iter()
            .map(|it| escape_controls(&it.to_string_lossy()).into_owned());
        Cli::try_parse_from(escaped).err().unwrap_or(error).exit()
    })
}

/// Silences the panics that the library catches. Some crates panic on a damaged workbook or Parquet
/// file, and the library reports that as a diagnostic. Any other panic is a bug, and is printed as
/// usual.
fn hush_caught_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !is_catching_panic() {
            usual(panic);
        }
    }));
}

/// Stops glibc from returning freed memory to the system after each block of input.
///
/// Each block allocates and frees a few hundred KiB, and faulting that in again costs as much as
/// reading the file. glibc keeps such memory once it has seen a larger allocation freed; see
/// `M_MMAP_THRESHOLD` in mallopt(3). This allocation is never touched, and other allocators are not
/// affected.
fn keep_freed_blocks() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(
        4 * 1024 * 1024,
    )));
}
