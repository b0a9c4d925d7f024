//! `pipetab dwd analyze`

use crate::sandbox::{RULE, Sandbox, assert_has};

/// A sandbox with the rule of these scenarios as `r.dwd`. Each is a row of the grid's cells.
fn with_rule([names, member, child, free]: [&str; 4]) -> Sandbox {
    let grid = format!(
        "function,id,expression,{names}\ninput,,is a member,{member}\ninput,,is under 12,{child}\noutput,,enters free,{free}\n"
    );
    let sandbox = Sandbox::new().with("grid.csv", grid);
    sandbox.run("convert grid.csv -o r.dwd").exits(0);
    sandbox
}

#[test]
fn each_finding_comes_with_its_inputs() {
    let sandbox = with_rule(["A,B,C", "01,11,01", "11,01,00", "01,00,01"]);
    let report = sandbox.run("dwd analyze r.dwd").exits(1).stdout;
    assert_eq!(
        report,
        "\
gap: no scenario matches when
  false  W3.1  is a member
  false  W3.2  is under 12

conflict: W3.3 \"enters free\" is true in A but false in B, and both match when
  true   W3.1  is a member
  true   W3.2  is under 12

redundant: C adds nothing to A; it matches when
  true   W3.1  is a member
  false  W3.2  is under 12

Analysed 3 scenarios over 2 conditions: 1 gap, 1 conflict, 1 redundant scenario.
"
    );
    let json = sandbox
        .run("dwd analyze r.dwd --output-format json")
        .exits(1)
        .stdout;
    let expected = r#"{"gaps":[{"W3.1":false,"W3.2":false}],"conflicts":[{"id":"W3.3","scenarios":["A","B"]}],"redundant":["C"]}"#;
    assert_eq!(json.trim_end(), expected);
}

#[test]
fn redundancy_alone_does_not_fail() {
    let sandbox = with_rule(["A,B,C", "01,00,00", "11,11,11", "01,00,00"]);
    assert_has(
        &sandbox.run("dwd analyze r.dwd").exits(0).stdout,
        "no gaps, no conflicts, 1 redundant",
    );
}

#[test]
fn no_verdict_is_given_past_the_work_limit_or_without_scenarios() {
    let sandbox = with_rule(["A,B", "01,00", "11,11", "01,00"]);
    let run = sandbox.run("dwd analyze r.dwd --work-limit 10").exits(2);
    assert_eq!(run.stdout, "");
    assert_has(&run.stderr, "work limit of 10 steps");
    assert_has(
        &sandbox.pipe(RULE, "dwd analyze -").exits(1).stderr,
        "dwd/no-scenarios",
    );
}
