//! The markers that git leaves in a file that it could not merge.

use serde_json::{Value, json};

use crate::sandbox::{DTL_HEADERS, RULE, Sandbox, assert_has};

/// Both sides of a conflict and their base, between markers of `length` signs.
fn conflict(length: usize, [ours, base, theirs]: [&str; 3]) -> [String; 2] {
    let [open, of_base, divide, close] = ["<", "|", "=", ">"].map(|sign| sign.repeat(length));
    let end = format!("{divide}\n{theirs}\n{close} 1a2b3c4 (Count a|b)\n");
    [
        format!("{open} HEAD\n{ours}\n{end}").replace(" (Count a|b)", ""),
        format!("{open} HEAD\n{ours}\n{of_base} base\n{base}\n{end}"),
    ]
}

fn dtl(fields: &str, count: usize, rows: &str) -> String {
    format!("{DTL_HEADERS}T|{fields}|{count}|S0|W0|C0\n{rows}")
}

#[track_caller]
fn assert_named(format: &str, text: &str, line: usize) {
    let sandbox = Sandbox::new();
    let report = sandbox.pipe(
        text,
        &format!("validate --from {format} --output-format concise"),
    );
    let report = report.exits(1).stdout;
    assert_has(
        &report,
        &format!(":{line}:1: error[{format}/conflict-marker]"),
    );
    assert_eq!(report.matches("conflict-marker").count(), 1, "{report}");
    let fixed = sandbox.pipe(text, &format!("fix --unsafe --from {format}"));
    assert_eq!(fixed.exits(1).stdout, text);
}

#[test]
fn a_conflict_of_any_length_is_named_and_left_alone() {
    let first = DTL_HEADERS.lines().next().unwrap();
    let headless = dtl("v:s", 0, "").replace(&format!("{first}\n"), "");
    let places = [
        ("dtl", dtl("v:s", 2, "a\n{}"), ["b", "c", "d"], 5),
        ("dtl", dtl("v:b", 2, "true\n{}"), ["1", "", "0"], 5),
        ("dtl", dtl("v:s,w:s", 1, "{}"), ["a|b", "a|c", "a|d"], 4),
        ("dtl", format!("{{}}{headless}"), [first; 3], 1),
        ("tdat", "t\n|n:i\n|007\n{}".into(), ["|1", "|2", "|3"], 4),
        ("tdat", "{}|n:i\n".into(), ["a", "b", "c"], 1),
        (
            "dwd",
            format!("{RULE}\n{{}}"),
            ["|a|1|", "|b|2|", "|c|3|"],
            4,
        ),
    ];
    for (format, file, sides, line) in places {
        for (length, ending) in [(7, "\n"), (7, "\r\n"), (4, "\n"), (32, "\r\n")] {
            for conflict in conflict(length, sides) {
                let text = file.replace("{}", &conflict).replace('\n', ending);
                assert_named(format, &text, line);
            }
        }
    }
}

#[test]
fn a_marker_that_was_left_behind_is_named() {
    for marker in ["<<<<<<< HEAD", "=======", ">>>>>>> other"] {
        assert_named("dtl", &dtl("v:s", 2, &format!("a\n{marker}\nb\n")), 5);
        assert_named("dtl", &dtl("v:s,n:i", 1, &format!("a|1\n{marker}\n")), 5);
        assert_named("dwd", &format!("{RULE}{marker}\n"), 3);
    }
    assert_named("tdat", "t\n|n:i\n|1\n>>>>>>> other\n", 4);
}

const MERGED: &str = "<<<<<<< HEAD\nb\n=======\nc\n>>>>>>> other\n";

#[test]
fn a_conflict_is_not_converted_formatted_or_sealed_even_if_its_rows_are_counted() {
    let sandbox = Sandbox::new().with("t.dtl", dtl("v:s", 5, MERGED));
    for command in ["convert --to json", "fmt", "dtl seal --mode S1 -o s.dtl"] {
        let run = sandbox.run(&format!("{command} t.dtl"));
        run.exits_saying(1, "dtl/conflict-marker");
    }
    assert!(!sandbox.path("s.dtl").exists());
}

#[test]
fn a_value_or_a_name_that_only_looks_like_a_marker_is_data() {
    let values = ["=======", "<<<<<<< a", "<<<", "===", ">>>", ">>> 1 + 1"];
    let rows = json!({"T": values.map(|value| json!({"v": value}))});
    let nulls = json!({"=======": [{"a": null, "b": null, "c": null}], "<<<<<<<": []});
    for (format, tables) in [("dtl", rows), ("tdat", nulls)] {
        let sandbox = Sandbox::new();
        let written = sandbox.pipe(tables.to_string(), &format!("convert --to {format}"));
        let text = written.exits(0).stdout;
        sandbox.pipe(&text, "validate --strict").exits(0);
        let read = sandbox.pipe(&text, "convert --to json").exits(0).stdout;
        assert_eq!(serde_json::from_str::<Value>(&read).unwrap(), tables);
    }
}

#[test]
fn no_writer_writes_a_conflict() {
    let sandbox = Sandbox::new();
    let rows = Vec::from_iter(MERGED.lines().map(|line| json!({"v": line})));
    let rows = json!({"T": rows}).to_string();
    let refused = sandbox.pipe(&rows, "convert --to dtl");
    refused.exits_saying(1, "convert/unrepresentable");
    let lists = Vec::from_iter(MERGED.lines().map(|line| json!({"v": [line]})));
    let names = json!({"<<<<<<<": [], "=======": [], ">>>>>>>": []});
    for (input, options) in [
        (rows, "dtl --lossy"),
        (json!({"T": lists}).to_string(), "dtl"),
        (names.to_string(), "tdat"),
    ] {
        let written = sandbox.pipe(input, &format!("convert --to {options}"));
        let text = written.exits(0).stdout;
        assert_has(&text, ">>>>>>>");
        let format = options.trim_end_matches(" --lossy");
        sandbox
            .pipe(&text, &format!("validate --strict --from {format}"))
            .exits(0);
    }
}
