//! The tests of the crate, in one binary.

mod diagnostics;
mod layout;
mod properties;
mod reading;
mod rfc;
mod surface;
mod writing;

use proptest::test_runner::{Config, RngSeed};
use tdat::{Diagnostic, Document};

/// The same cases on every run, and no file of failures.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2018),
        failure_persistence: None,
        ..Config::default()
    }
}

fn diagnose(text: &str) -> Vec<Diagnostic> {
    tdat::validate(text.as_bytes())
        .unwrap()
        .into_iter()
        .collect()
}

/// Each diagnostic as `line:code`, without the format's prefix.
fn verdict(text: &str) -> String {
    let found = diagnose(text).into_iter().map(|one| {
        let code = one.code().as_str().trim_start_matches("tdat/");
        format!("{}:{code}", one.location().unwrap().line())
    });
    found.collect::<Vec<_>>().join(" ")
}

/// A file with one column of type `ty`, and one cell on line 3.
fn single(ty: &str, cell: &str) -> String {
    format!("t\n|x:{ty}\n|{cell}\n")
}

fn written(document: &Document) -> String {
    document.to_text().unwrap()
}
