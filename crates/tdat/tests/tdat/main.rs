//! The tests of the crate, in one binary.

mod diagnostics;
mod layout;
mod properties;
mod reading;
mod rfc;
mod writing;

use tdat::{Diagnostic, Document, Fix};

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

fn apply(text: &str, fix: &Fix) -> String {
    let mut text = text.to_owned();
    for edit in fix.edits().iter().rev() {
        text.replace_range(
            edit.span().start as usize..edit.span().end as usize,
            edit.text(),
        );
    }
    text
}

/// A file with one column of type `ty`, and one cell on line 3.
fn single(ty: &str, cell: &str) -> String {
    format!("t\n|x:{ty}\n|{cell}\n")
}

fn written(document: &Document) -> String {
    let mut out = Vec::new();
    document.write(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}
