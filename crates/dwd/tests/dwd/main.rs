//! Tests of the public API.

mod analysis;
mod building;
mod diagnostics;
mod dmn;
mod evaluation;
mod forms;
mod grids;
mod json;
mod json_import;
mod labels;
mod layout;
mod lookup;
mod policies;
mod properties;
mod reading;
mod selection;
mod serde_types;
mod sheets;
mod surface;

use dwd::{Applicability, Diagnostic, Document};
use proptest::test_runner::{Config, RngSeed};

const HEAD: &str = "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0.0|\n";

/// The rows that a cell `T_W1.1_W2.1_W3.1` in column 1 needs, on lines 3 to 6.
const ROWS: &str = "|INDEX|DATA|1|2|\n|W1.1|A|1|\n|W2.1|Input Condition|1|\n|W3.1|is afloat|1|\n";

/// The same cases on every run, and no file of failures.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0xD3D),
        failure_persistence: None,
        ..Config::default()
    }
}

fn rule(body: &str) -> Document {
    format!("{HEAD}{body}").parse().unwrap()
}

fn check(text: impl AsRef<[u8]>) -> Vec<Diagnostic> {
    dwd::validate(text.as_ref()).unwrap().into_iter().collect()
}

/// `line:column code` for each diagnostic of a body, which starts on line 3.
fn report(body: &str) -> Vec<String> {
    let brief = |one: &Diagnostic| {
        let code = one.code().as_str().trim_start_matches("dwd/");
        format!("{} {code}", one.location().unwrap())
    };
    check(format!("{HEAD}{body}")).iter().map(brief).collect()
}

/// `text` with the fix of `diagnostic` applied, if that is a safe one.
fn mend(text: &str, diagnostic: &Diagnostic) -> Option<String> {
    let fix = diagnostic
        .fix()
        .filter(|fix| fix.applicability() == Applicability::Safe)?;
    Some(fix.apply(text).unwrap())
}
