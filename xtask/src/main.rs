//! Tasks for those who work on pipetab. Each has a module of its own.

#![expect(clippy::print_stdout, clippy::print_stderr)]

mod bench;
mod docs;
mod interop;
mod process;
mod venv;
mod workspace;

use std::env;
use std::process::ExitCode;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "\
Usage: cargo xtask TASK

Tasks:
  bench [SUITE...]   Time the release build and its peers [default: all suites]
  docs               Regenerate docs/commands.md and docs/diagnostics.md
  interop [PEER...]  Check pipetab against other implementations [default: all of them]";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["bench", ref suites @ ..] => bench::run(suites),
        ["docs"] => docs::run(),
        ["interop", ref peers @ ..] => interop::run(peers),
        ["help" | "-h" | "--help"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
