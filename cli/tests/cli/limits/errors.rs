//! Files with more mistakes than anyone would read.

use super::{assert_refusal, dtl, numbered};
use crate::sandbox::Sandbox;

#[test]
fn a_million_errors_are_counted_and_not_kept() {
    let rows = format!("{}x\n", "x|".repeat(99)).repeat(10_000);
    let fields = numbered(100, ",", |n| format!("c{n}:i"));
    let sandbox = Sandbox::new().with("bad.dtl", dtl(&fields, 10_000, &rows));
    let run = sandbox.under_caps(64, "capped validate --output-format concise bad.dtl");
    assert_refusal(&run, "validate", "999900");
    assert_eq!(run.stdout.matches("error[").count(), 100);
}

#[test]
fn one_line_with_60_000_errors_is_mended() {
    let header = numbered(60_000, "", |n| format!("|c{n}:s"));
    let text = format!("t\n{header}\n{}\n", "|é".repeat(60_000));
    let sandbox = Sandbox::new().with("bad.tdat", text);
    sandbox.capped("fix bad.tdat").exits(0);
    assert_eq!(sandbox.read("bad.tdat").matches("|\"é\"").count(), 60_000);
}
