//! Tasks for those who work on pipetab. Each has a module of its own.

#![expect(clippy::print_stdout, clippy::print_stderr)]

mod bench;
mod bindings;
mod chart;
mod choice;
mod compat;
mod docs;
mod fuzz;
mod interop;
mod package;
mod platforms;
mod process;
mod toolchain;
mod venv;
mod workspace;

use std::env;
use std::process::ExitCode;

use workspace::Profile;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "\
Usage: cargo xtask TASK

Tasks:
  bench [SUITE...]   Time the release build and its peers [default: all suites]
  bindings [NAME...] Lint and test python, js, playground, c or dotnet [default: all]
  compat [COMMIT]    Check the libraries' APIs against a release [default: the last]
  dist [NAME...]     Build those packages into target/dist [default: all]
  docs               Regenerate the reference pages, the packages' types and the chart
  fuzz [TARGET...]   Fuzz for `--seconds N` each [default: all targets, 300 seconds]
  interop [PEER...]  Check pipetab against other implementations [default: all of them]
  package [--debug]  Check that the last commit installs and works outside the checkout
  platforms          Type-check the workspace for Windows and macOS
  playground         Build the playground, and serve it on this machine";

fn main() -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["bench", ref suites @ ..] => bench::run(suites),
        ["bindings", ref names @ ..] => bindings::check(names),
        ["compat"] => compat::run(None),
        ["compat", release] => compat::run(Some(release)),
        ["dist", ref names @ ..] => bindings::dist(names),
        ["docs"] => docs::run().and_then(|()| bindings::c::write_header()),
        ["fuzz", ref options @ ..] => fuzz::run(options),
        ["interop", ref peers @ ..] => interop::run(peers),
        ["package"] => package::run(Profile::Release),
        ["package", "--debug"] => package::run(Profile::Debug),
        ["platforms"] => platforms::run(),
        ["playground"] => bindings::playground::serve(),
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
