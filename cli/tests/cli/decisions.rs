//! Sheets, DMN, cases in tables, tests and selection, from the command line.

use crate::sandbox::{RULE, Sandbox, assert_has};

const FEES: &str = include_str!("../../../fixtures/examples/fees.csv");
const TOLL: &str = include_str!("../../../fixtures/examples/toll.dmn");

fn with_rule(sheet: &str, policy: &str) -> Sandbox {
    let sandbox = Sandbox::new().with("s.csv", sheet);
    let convert = format!("convert --strict s.csv -o r.dwd --hit-policy {policy}");
    sandbox.run(&convert).exits(0);
    sandbox
}

#[test]
fn a_sheet_comes_back_from_each_format() {
    let sandbox = with_rule(FEES, "first");
    sandbox.run("validate --strict r.dwd").exits(0);
    let built = [
        ("xlsx", cfg!(feature = "xlsx")),
        ("parquet", cfg!(feature = "parquet")),
    ];
    let built = built
        .into_iter()
        .filter_map(|(format, is_built)| is_built.then_some(format));
    for format in built.chain(["csv", "tsv", "json", "ndjson", "tdat"]) {
        sandbox
            .run(&format!("convert r.dwd --layout rows -o t.{format}"))
            .exits(0);
        sandbox
            .run(&format!("convert t.{format} -o back.dwd"))
            .exits(0);
        let back = sandbox.run("convert back.dwd --layout rows --to csv");
        assert_eq!(back.exits(0).stdout, FEES, "{format}");
    }
}

#[test]
fn a_note_that_a_spreadsheet_would_run_is_guarded() {
    let sandbox = with_rule("if a,then n,Notes\n1,2,=1+1\n", "first");
    assert_has(
        &sandbox.run("convert r.dwd --layout rows --to csv").stdout,
        ",'=1+1",
    );
}

#[test]
fn the_options_for_rules_are_refused_for_a_table() {
    let sandbox = Sandbox::new().with("s.csv", FEES);
    for option in ["--hit-policy first", "--values age=1", "--layout rows"] {
        sandbox
            .run(&format!("convert s.csv --to json {option}"))
            .exits_saying(2, "are for rules, and this is a table");
    }
}

#[test]
fn dmn_is_known_by_its_content_in_any_encoding() {
    let wide = format!("\u{feff}{TOLL}");
    let wide = Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [TOLL.as_bytes(), &wide] {
        let sandbox = Sandbox::new();
        assert_has(
            &sandbox
                .pipe(bytes, "convert --table Tol --to dwd")
                .exits(2)
                .stderr,
            "`Toll`?",
        );
        sandbox
            .pipe(bytes, "convert --table Toll -o r.dwd")
            .exits(0);
        assert_has(
            &sandbox.run("dwd eval r.dwd --fact axles=5").stdout,
            "Result: Toll = 12.50 ",
        );
    }
}

#[test]
fn cases_in_a_table_keep_their_text() {
    let sandbox = with_rule(
        "if code,if ok,then n\n\"NO, NA, 007\",true,1\n-,-,2\n",
        "first",
    );
    let cases = "code,ok\nNO,TRUE\nNA,TRUE\n007,TRUE\n7,TRUE\nNO,\n";
    let run = sandbox.pipe(cases, "dwd eval r.dwd --facts -").exits(0);
    let results = Vec::from_iter(run.stdout.lines().map(|line| &line[8..13]));
    assert_eq!(results, ["n = 1", "n = 1", "n = 1", "n = 2", "none "]);
    let run = sandbox.pipe("code,ok\nNO,1\nNO,perhaps\n", "dwd eval r.dwd --facts -");
    assert_has(&run.exits(1).stderr, "<stdin>:3:1");
    let run = sandbox.pipe("code=NO, ok=1\n", "dwd eval r.dwd --facts -");
    assert_has(&run.exits(1).stderr, "has no cases");
}

#[test]
fn a_test_shows_the_row_both_values_and_what_was_not_reached() {
    let sandbox = with_rule(FEES, "first");
    let cases = "if age,then fee\n9,5.0\n17,20\n";
    let run = sandbox
        .pipe(cases, "dwd test r.dwd - --output-format json")
        .exits(1);
    let failure = r#"{"line":3,"facts":"age = 17","key":"fee","expected":"20","actual":"5"}"#;
    let report =
        format!(r#"{{"cases":2,"failed":1,"failures":[{failure}],"unreached":["Local","Other"]}}"#);
    assert_eq!(run.stdout.trim_end(), report);
    for cases in [
        "if agee,then fee\n9,5\n",
        "age,then fee\n9,5\n",
        "if age,then fe\n9,5\n",
        "if age,then fee\n",
    ] {
        assert_has(
            &sandbox.pipe(cases, "dwd test r.dwd -").exits(1).stderr,
            "dwd/invalid-cases",
        );
    }
}

#[test]
fn a_list_is_expected_in_order_unless_the_policy_is_collect() {
    for (policy, status, words) in [
        ("collect", 0, "1 passed"),
        ("rule-order", 1, "expected y, x, but got x, y"),
    ] {
        let sandbox = with_rule("if a,then n\n> 0,x\n> 1,y\n", policy);
        sandbox
            .pipe("if a,then n\n0,\n2,\"x, y\"\n", "dwd test r.dwd -")
            .exits(0);
        sandbox
            .pipe("if a,then n\n2,\"y, x\"\n", "dwd test r.dwd -")
            .exits_saying(status, words);
    }
}

#[test]
fn selection_goes_on_after_a_rule_that_cannot_be_read() {
    let sandbox = Sandbox::new()
        .with("a.dwd", format!("{RULE}|in_effect.1.from|soon|\n"))
        .with("b.dwd", format!("{RULE}|in_effect.1.country|NO|\n"))
        .with("c.dwd", format!("{RULE}|in_effect.1.to|2020-01-01|\n"));
    let run = sandbox.run("dwd select . --in NO").exits(1);
    assert_eq!(run.stdout, "b.dwd\n");
    assert_has(&run.stderr, "dwd/invalid-period");
    assert_eq!(
        sandbox
            .run("dwd select b.dwd c.dwd --in SE --at 2019-06-01")
            .exits(0)
            .stdout,
        "c.dwd\n"
    );
}

#[test]
fn a_lookup_table_past_65536_values_has_one_long_line_warning() {
    let rows = (0..257 * 257).map(|n| format!("x{},y{},{n}\n", n / 257, n % 257));
    let sandbox = Sandbox::new().with("g.csv", format!("X,Y,value\n{}", String::from_iter(rows)));
    sandbox.run("convert g.csv -o r.dwd").exits(0);
    assert_eq!(
        sandbox
            .run("validate r.dwd")
            .exits(0)
            .stdout
            .matches("dwd/long-line")
            .count(),
        1
    );
    assert_eq!(
        sandbox
            .run("dwd lookup r.dwd --key X=x256 --key Y=y1")
            .stdout,
        "65793\n"
    );
}
