//! Exit statuses, the diagnostic options, and the plain reports.

use serde_json::{Value, json};

use crate::sandbox::{BAD, DOUBTFUL, Sandbox, assert_has};

fn entries(report: &str) -> Vec<Value> {
    serde_json::from_str(report).unwrap()
}

fn code_of(text: &str) -> String {
    let run = Sandbox::new().pipe(text, "validate --output-format json");
    entries(&run.stdout)[0]["code"].as_str().unwrap().to_owned()
}

#[test]
fn a_clean_file_has_only_a_summary() {
    for (format, report) in [
        ("human", "Checked 1 file: no errors.\n"),
        ("concise", ""),
        ("json", "[]\n"),
    ] {
        let arguments = format!("validate good.tdat --output-format {format}");
        let run = Sandbox::new().run(&arguments).exits(0);
        assert_eq!((&*run.stdout, &*run.stderr), (report, ""));
    }
}

#[test]
fn a_missing_file_does_not_stop_the_rest() {
    let run = Sandbox::new().run("validate absent.dtl bad.tdat good.tdat");
    let run = run.exits(2);
    assert_has(&run.stderr, "cannot read absent.dtl");
    assert_has(&run.stdout, "bad.tdat:3:2");
    let summary = "Checked 2 files: 1 error; 1 file failed; 1 path could not be checked.\n";
    assert_has(&run.stdout, summary);
}

#[test]
fn warnings_fail_only_when_strict() {
    let sandbox = Sandbox::new().with("a.tdat", DOUBTFUL);
    assert_has(&sandbox.run("validate a.tdat").exits(0).stdout, "warning[");
    sandbox
        .run("validate --strict a.tdat")
        .exits_saying(1, "no errors, 1 warning");
}

#[test]
fn codes_can_be_ignored() {
    let sandbox = Sandbox::new().with("a.tdat", DOUBTFUL);
    let (warning, error) = (code_of(DOUBTFUL), code_of(BAD));
    for (codes, status, words) in [
        (format!("{warning},{error}"), 0, "no errors."),
        (format!("{warning} --ignore {error}"), 0, "no errors."),
        (error.clone(), 1, "1 warning"),
    ] {
        let arguments = format!("validate --strict --ignore {codes} a.tdat bad.tdat");
        sandbox.run(&arguments).exits_saying(status, words);
    }
    let typo = sandbox.run(&format!("validate --ignore {error}x good.tdat"));
    assert_has(&typo.exits(2).stderr, &format!("did you mean `{error}`?"));
}

#[test]
fn diagnostics_past_the_limit_are_counted() {
    let sandbox = Sandbox::new().with("a.tdat", format!("t\n|n:i\n{}", "|x\n".repeat(150)));
    let run = |rest| sandbox.run(&format!("validate a.tdat {rest}")).exits(1);
    assert_has(&run("--max-errors 1").stdout, "149 more diagnostics");
    assert_has(&run("--output-format concise").stdout, ": 50 more");
    let limited = run("--output-format json");
    assert_eq!(entries(&limited.stdout).len(), 100);
    assert_has(&limited.stderr, ": 50 more");
    let all = run("--output-format json --max-errors 0");
    assert_eq!((entries(&all.stdout).len(), &*all.stderr), (150, ""));

    let stderr = |command| sandbox.run(command).exits(1).stderr;
    assert_has(&stderr("convert a.tdat --to json"), "`--max-errors 0`");
    assert_has(
        &stderr("fmt a.tdat"),
        "50 more diagnostics not shown; correct",
    );
}

#[test]
fn json_is_one_array_with_fixed_keys() {
    let sandbox = Sandbox::new().with("a.tdat", "t\n|s:s|n:i\n|\"é\"|xy\n");
    let run = sandbox.run("validate --output-format json a.tdat bad.tdat");
    let found = entries(&run.exits(1).stdout);
    let first = &found[0];
    let expected = json!({
        "path": "a.tdat", "line": 3, "column": 6, "end_line": 3, "end_column": 8,
        "severity": "error", "code": code_of(BAD),
        "message": first["message"].as_str().unwrap(), "help": first["help"],
    });
    assert_eq!((found.len(), first), (2, &expected));
}

#[test]
fn the_caret_allows_for_wide_characters() {
    let run = Sandbox::new().pipe("t\n|s:s|n:i\n|\"東京\"|xyz\n", "validate");
    let report = run.exits(1).stdout;
    let mut lines = report.lines().skip_while(|line| !line.contains("東京"));
    assert_eq!(lines.next(), Some(" 3 │ |\"東京\"|xyz"));
    let caret = lines.next().unwrap();
    assert!(caret.starts_with("   ·         ─"), "{report}");
}

#[test]
#[cfg(unix)]
fn control_characters_never_reach_the_terminal() {
    let sandbox = Sandbox::new().with("a\x1b[2J.tdat", "t\n|n:i\n|\x1b[2J\n");
    for format in ["human", "concise", "json", "github", "sarif"] {
        let run = sandbox.run(&format!("validate --output-format {format} . no\x1b.dtl"));
        let all = run.stdout + &run.stderr;
        let bracket = if format == "sarif" { "%5B" } else { "[" };
        assert_has(&all, &format!("{bracket}2J.tdat"));
        assert!(!all.contains('\x1b'), "{all:?}");
    }
}

#[test]
fn a_bad_argument_is_quoted_with_escapes() {
    let run = Sandbox::new().run("convert good.tdat a\x1b[2J").exits(2);
    assert_has(&run.stderr, r"'a\u{1b}[2J'");
}
