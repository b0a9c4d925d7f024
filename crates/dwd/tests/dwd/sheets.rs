//! Sheets: what their cells mean, and their trip through DWD.

use dwd::model::{Table, Type};
use dwd::{Diagnostics, Document};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

/// A table of strings from lines whose cells are parted by semicolons.
pub(crate) fn table(text: &str) -> Table {
    let mut lines = text.lines();
    let headings = lines.next().unwrap().split(';');
    let blank = headings.fold(Table::builder("sheet"), |it, name| {
        it.column(name, Type::String)
    });
    let cells = |line| str::split(line, ';').map(|it| Some(it).filter(|it| !it.is_empty()).into());
    lines
        .fold(blank, |it, line| it.row(cells(line)))
        .build()
        .unwrap()
}

pub(crate) fn sheet(text: &str) -> Document {
    Document::from_grid(&table(text)).unwrap()
}

/// The result as JSON, or the code of the error.
pub(crate) fn answer(rule: &Document, facts: &str) -> String {
    match rule.evaluator().unwrap().evaluate(&facts.parse().unwrap()) {
        Ok(evaluation) => serde_json::to_string(&evaluation.result()).unwrap(),
        Err(found) => codes(&found).join(" "),
    }
}

pub(crate) fn codes(found: &Diagnostics) -> Vec<&'static str> {
    found.iter().map(|it| it.code().as_str()).collect()
}

#[test]
fn each_test_holds_fails_or_refuses() {
    for (cell, holds, fails, refuses) in [
        ("18", "18.0;\"18\";\" 18\"", "19;\"018\"", "\"x\";true;[18]"),
        ("1000", "1E3", "", ""),
        ("\"1E3\"", "\"1E3\"", "1000;\"1e3\"", ""),
        ("007", "\"007\"", "7", ""),
        (
            "TRUE",
            "true;\"TRUE\";\"yes\";1",
            "false;\"N\"",
            "2;\"maybe\"",
        ),
        (
            "NO, \"a, b\"",
            "\"NO\";\"a, b\"",
            "\"no\";\"a\";\"unknown\"",
            "false",
        ),
        ("]1..5[", "1.0000000000000000000001", "1;5", "\"x\""),
        ("not(< 0, 5)", "0", "-1e-999;5", ""),
        ("!= .5", "1", "0.50", ""),
        ("< 5, N/A", "4;\"N/A\"", "5", "\"n/a\""),
        (
            ">= date(\"2026-03-01\")",
            "\"2026-03-01\"",
            "\"2026-02-28\"",
            "\"2026-03-01T10:00\";5",
        ),
        ("[9:00..17:30)", "\"09:00:00\"", "\"17:30\"", "\"noon\""),
        (
            "2026-03-01T12:00Z",
            "\"2026-03-01T13:00:00.0+01:00\"",
            "\"2026-03-01T12:00:00.1Z\"",
            "\"2026-03-01T12:00\"",
        ),
    ] {
        let rule = sheet(&format!("if k;then n\n{cell};1"));
        for (facts, expected) in [
            (holds, r#"{"n":1}"#),
            (fails, "null"),
            (refuses, "dwd/invalid-fact"),
        ] {
            for fact in facts.split_terminator(';') {
                assert_eq!(
                    answer(&rule, &format!(r#"{{"k":{fact}}}"#)),
                    expected,
                    "{fact} for {cell}"
                );
            }
        }
    }
}

#[test]
fn what_only_looks_like_a_test_is_never_text() {
    let cells = "=> 5;== 5;= 5;<> 5;<;< x;< true;age < 5;[1..5;1..5;[1,5];[5..1];(1..1);[1..2026-01-01];\
        18-65;65+;1 to 5;between 1 and 5;not(;not();not(-);not(not(1));1,;> 1,500;1,000;\"a;a\"b;“a”;*;null;\
        2026-02-30;31/03/2026;25:00;date(\"x\");contains(a);!a";
    for cell in cells.split(';') {
        let errors = Document::from_grid(&table(&format!("if k;then n\n{cell};1")));
        assert_eq!(
            codes(&errors.expect_err(cell)),
            ["dwd/invalid-cell"],
            "{cell}"
        );
    }
}

#[test]
fn outputs_are_typed_and_keep_their_digits() {
    let rule = sheet("then a;then b;then c;then d;then e;then f\n20.50;\"5\";FALSE;007;a, b;");
    let expected = r#"{"a":20.50,"b":"5","c":false,"d":"007","e":"a, b","f":null}"#;
    assert_eq!(answer(&rule, "{}"), expected);
}

#[test]
fn a_dotted_key_reaches_into_objects() {
    let rule = sheet("if a.b.c;then n\n5;1");
    for (facts, expected) in [
        (r#"{"a":{"x":[],"b":{"c":5}}}"#, r#"{"n":1}"#),
        (r#"{"a.b":{"c":5}}"#, r#"{"n":1}"#),
        (r#"{"a":{"b":null}}"#, "null"),
        (r#"{"a":{"b":{"c":5}},"a.b.c":6}"#, "dwd/disagreeing-facts"),
        (r#"{"a":{"b":{"c":5,"c":5}}}"#, "dwd/duplicate-fact"),
    ] {
        assert_eq!(answer(&rule, facts), expected, "{facts}");
    }
}

#[test]
fn slips_in_the_layout_are_pointed_out() {
    for (text, expected) in [
        ("if a;iff b;then n\n1;2;3", "dwd/doubtful-note"),
        ("if a;age;then n\n1;< 2;3", "dwd/doubtful-note"),
        (
            "scenario;if a;then n\nAdults;;\nA;1;2",
            "dwd/empty-scenario",
        ),
        ("if a;then n\n2,5;1", "dwd/doubtful-cell"),
        ("if a;then n\n1;1\n2;#DIV/0!", "dwd/doubtful-cell"),
        ("if a;Notes\n1;2", "dwd/invalid-grid"),
        ("if a;then n\n;", "dwd/invalid-grid"),
        ("if a;then n\n< 1;1\n< 2026-01-01;2", "dwd/invalid-decision"),
    ] {
        let found =
            Document::from_grid(&table(text)).map_or_else(|it| it, |it| it.warnings().clone());
        assert_eq!(codes(&found), [expected], "{text}");
    }
}

#[test]
fn a_grid_becomes_a_sheet_with_one_test_for_each_fact() {
    let grid = sheet(
        r#"function;expression;A;B
input;{"key":"age","op":">=","value":18};T;F
input;{"key":"age","op":"lt","value":65};T;
input;is a member;F;?
output;{"key":"fee","value":20};T;F"#,
    );
    let expected = "scenario;if age;if is a member;then fee\nA;[18..65);false;20\nB;not(>= 18);-;";
    assert_eq!(grid.to_sheet().unwrap(), table(expected));
    let notice = dwd::plumbing::sheet_notice(&grid);
    assert!(
        notice.message().ends_with("deny the outputs `W3.4`"),
        "{notice}"
    );
}

const TESTS: &[&str] = &[
    "-",
    "5.10",
    "< 18",
    "!= -1e3",
    "[18..65)",
    "(0.5..1]",
    "NO, SE",
    "not(NO)",
    "not(< 0, [1..2], x)",
    "true",
    "007",
    "\"1E3\"",
    "\"a, b\", \"true\"",
    "a|b",
    "\"say \\\"hi\\\"\\n\"",
    "\"\"",
    "\"=1\"",
    "2026-03-01",
    "\"2026-03-01\"",
    "09:30, 2026-03-01T12:00+01:00",
    "Other (misc)",
    "Ærø",
];
const VALUES: &[&str] = &[
    "",
    "20.50",
    "-1E3",
    "false",
    "\"5\"",
    "a, b",
    "a|b",
    "2026-03-01",
    "\"-\"",
    "< 5",
];
const NOTES: &[&str] = &[
    "",
    "agreed in March",
    " a|b\t",
    "[\"x\"]",
    "\"quoted\"",
    "\u{7f}",
];

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn a_sheet_equals_itself_after_a_trip_through_dwd(
        rows in vec((select(&["A", "B", "", "W1.2"][..]), select(TESTS), select(TESTS), select(VALUES), select(NOTES)), 1..6),
        order in Just([0, 1, 2, 3, 4]).prop_shuffle(),
    ) {
        let line = |cells: [&str; 5]| order.map(|at| cells[at]).join(";") + "\n";
        let rows = rows.into_iter().map(|row| line(row.into()));
        let text = line(["scenario", "if a", "if b.c|d", "then n", "Why"]) + &String::from_iter(rows);
        let rule: Document = sheet(&text).to_text().unwrap().parse().unwrap();
        let cells = |table: &Table| Vec::from_iter(table.rows().flat_map(|it| it.values()).map(|it| it.to_string()));
        let (back, given) = (rule.to_sheet().unwrap(), table(&text));
        prop_assert_eq!((back.schema(), cells(&back)), (given.schema(), cells(&given)));
    }
}
