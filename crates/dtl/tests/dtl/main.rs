//! The DTL crate as its users see it.

mod api;
mod cells;
mod layout;
mod properties;
mod structure;
mod surface;
mod writing;

use dtl::{Applicability, Diagnostic, Document};
use proptest::test_runner::{Config, RngSeed};

const HEADERS: &str = "@dtlv1.0^dtWEB^pTest^c0^s0^w0^none\n@sec^none^0x0^none^0\n";

/// The same cases on every run, and no file of failures.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A file with `body` from line 3 on.
fn file(body: &str) -> String {
    format!("{HEADERS}{body}")
}

fn document(body: &str) -> Document {
    file(body).parse().unwrap()
}

fn diagnose(text: impl AsRef<[u8]>) -> Vec<Diagnostic> {
    dtl::validate(text.as_ref()).unwrap().into_iter().collect()
}

/// Each diagnostic as `line:column code`, without the `dtl/`.
fn summary(text: impl AsRef<[u8]>) -> Vec<String> {
    let describe = |found: Diagnostic| {
        format!(
            "{} {}",
            found.location().unwrap(),
            &found.code().as_str()[4..]
        )
    };
    diagnose(text).into_iter().map(describe).collect()
}

/// `text` after the fix of its first diagnostic.
fn fixed(text: &str) -> Option<(Applicability, String)> {
    let found = diagnose(text);
    let fix = found.first()?.fix()?;
    Some((fix.applicability(), fix.apply(text).unwrap()))
}

#[test]
fn each_code_behaves_as_its_examples_say() {
    for code in dtl::codes::ALL {
        let Some(example) = code.example() else {
            continue;
        };
        let drawn: Vec<_> = diagnose(example.bad).iter().map(Diagnostic::code).collect();
        assert_eq!(drawn, [*code]);
        assert_eq!(diagnose(example.good), [], "{code}");
        if let Some((_, mut mended)) = fixed(example.bad) {
            // The count included the heading, and takes a fix of its own.
            if *code == dtl::plumbing::HEADING_ROW {
                mended = fixed(&mended).unwrap().1;
            }
            assert_eq!(diagnose(mended), [], "{code}");
        }
    }
}
