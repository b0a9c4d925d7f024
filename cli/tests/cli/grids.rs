//! `convert` to and from the grid of a rule, and the table formats that go with it.

use crate::sandbox::{DTL_HEADERS, RULE, Sandbox, assert_has};

const PERMIT: &str = include_str!("../../../fixtures/examples/parking-permit.dwd");
const POSTAGE: &str = include_str!("../../../fixtures/examples/postage.dwd");
const FERRY: &str = include_str!("../../../fixtures/examples/ferry-fare.csv");

fn table_of(rule: &str) -> &str {
    &rule[rule.find("|INDEX|").unwrap()..]
}

#[test]
fn a_rule_comes_back_from_each_format_by_name_and_by_content() {
    for rule in [PERMIT, POSTAGE] {
        let sandbox = Sandbox::new().with("a.dwd", rule);
        for name in ["b.csv", "b.TSV", "b.json", "b.dwd"] {
            sandbox.run(&format!("convert a.dwd -o {name}")).exits(0);
            let named = sandbox.run(&format!("convert --strict {name} --to dwd"));
            let piped = sandbox.pipe(sandbox.read(name), "convert --to dwd");
            for back in [named, piped].map(|run| run.exits(0).stdout) {
                assert_eq!(table_of(&back), table_of(rule));
                assert_eq!(back == rule, matches!(name, "b.json" | "b.dwd"));
            }
        }
    }
}

#[test]
fn a_grid_that_lost_its_zeros_makes_a_clean_rule() {
    let sandbox = Sandbox::new();
    let run = sandbox.pipe(FERRY, "convert --strict -o r.dwd").exits(0);
    assert_eq!(run.stderr.matches("restored-truth-value").count(), 1);
    sandbox.run("validate --strict r.dwd").exits(0);
    assert_has(&sandbox.read("r.dwd"), "|T_W1.2_W2.1_W3.2|01|5|\n");
}

#[test]
fn a_bad_cell_is_named_and_nothing_is_written() {
    let grid = "function,expression,A,B\r\n\r\ninput,wet,01,yep\r\n";
    let sandbox = Sandbox::new().with("g.csv", grid).with("r.dwd", RULE);
    let run = sandbox.run("convert g.csv -o r.dwd").exits(1);
    assert_has(&run.stderr, "g.csv:3");
    assert_has(&run.stderr, "scenario `B`");
    assert_eq!(sandbox.read("r.dwd"), RULE);
}

#[test]
fn dtl_and_tdat_may_hold_a_grid() {
    let dtl = format!("{DTL_HEADERS}G|function:s,expression:s,A:i|1|S0|W0|C0\ninput|wet|1\n");
    let tdat = "other\n|n:i\n\nG\n|function:s|expression:s|A:f\n|\"input\"|\"wet\"|1.0\n";
    for input in [&dtl, tdat] {
        let run = Sandbox::new().pipe(input, "convert --to dwd --table G");
        assert_has(&run.exits(0).stdout, "|T_W1.1_W2.1_W3.1|01|1|\n");
    }
    Sandbox::new()
        .pipe(tdat, "convert --to dwd")
        .exits_saying(2, "pick the grid with `--table NAME`");
    let run = Sandbox::new().run("convert good.tdat --to dwd").exits(1);
    assert_has(&run.stderr, "no column `function`");
}

#[test]
fn pages_have_the_title_and_name_what_they_leave_behind() {
    let sandbox = Sandbox::new().with("a.dwd", PERMIT);
    for name in ["a.md", "a.htm"] {
        let run = sandbox
            .run(&format!("convert --strict a.dwd -o {name}"))
            .exits(0);
        assert_has(&sandbox.read(name), "Resident parking permit");
        assert_has(&sandbox.read(name), "NO, NO-46 from 2026-01-01");
        assert_has(&run.stderr, "rule_id");
        assert!(!run.stderr.contains("120_title"));
    }
    assert_has(&sandbox.run("convert a.dwd --to csv").stderr, "120_title");
}

#[test]
fn a_file_with_two_grids_loses_neither() {
    let both = format!("{PERMIT}|K1|Zone|1|\n|K1.1|Quay|1|\n|V_K1.1|4.50|1|\n|W4|Remark|\n");
    let sandbox = Sandbox::new().with("a.dwd", both).with("bare.dwd", RULE);
    let page = sandbox.run("convert a.dwd --to markdown").exits(0);
    assert_has(&page.stdout, "The permit is granted");
    assert_has(&page.stdout, "Quay");
    assert_has(&page.stderr, "`W4`");
    assert_has(
        &sandbox.run("convert a.dwd --to csv").exits(2).stderr,
        "--table",
    );
    let lookup = sandbox
        .run("convert a.dwd --to csv --table lookup")
        .exits(0);
    assert_eq!(
        Vec::from_iter(lookup.stdout.lines()),
        ["Zone,value", "Quay,4.50"]
    );
    assert_has(
        &sandbox.run("convert bare.dwd --to csv").exits(1).stderr,
        "dwd/no-grid",
    );
}

#[test]
fn formulas_are_guarded_both_ways_unless_text_is_raw() {
    let sandbox = Sandbox::new();
    let tdat = "t\n|s:s|n:i\n|\"=1+1\"|-2\n";
    assert_has(
        &sandbox.pipe(tdat, "convert --to tsv").stdout,
        "\n'=1+1\t-2",
    );
    assert_has(
        &sandbox.pipe(tdat, "convert --to csv --raw-text").stdout,
        "\n=1+1,-2",
    );
    let grid = "function,expression,A\ninput,'=x,01\n";
    assert_has(&sandbox.pipe(grid, "convert --to dwd").stdout, "|W3.1|=x|");
    assert_has(
        &sandbox.pipe(grid, "convert --to dwd --raw-text").stdout,
        "|W3.1|'=x|",
    );
}

#[test]
fn json_and_csv_are_not_walked() {
    let sandbox = Sandbox::new()
        .with("d/g.csv", FERRY)
        .with("d/r.json", b"{\n\"\xE9\"}");
    assert_has(
        &sandbox.run("convert d/r.json --to dwd").exits(1).stderr,
        "r.json:2:2",
    );
    assert_has(
        &sandbox.run("validate d").exits(2).stderr,
        "nothing to check",
    );
}
