//! The ten types.

use dtl::Applicability::{Safe, Unsafe};
use dtl::Value;

use crate::{diagnose, document, file, fixed, summary};

/// A file whose one row has `cell` of type `ty` as its last, from column 3 of line 4.
fn with_cell(ty: &str, cell: &str) -> String {
    file(&format!("T|k:s,v:{ty}|1|S0|W0|C0\nk|{cell}\n"))
}

fn value(ty: &str, cell: &str) -> Value<'static> {
    let document: dtl::Document = with_cell(ty, cell).parse().unwrap();
    document.tables()[0]
        .row(0)
        .unwrap()
        .get("v")
        .unwrap()
        .into_owned()
}

#[test]
fn valid_cells_keep_their_value() {
    for (ty, cell, shown) in [
        ("s", " a ^ b #12 \\ \" ", " a ^ b #12 \\ \" "),
        ("i", "007", "7"),
        ("i", "-0", "0"),
        ("i", "-9223372036854775808", "-9223372036854775808"),
        ("f", "1.10", "1.10"),
        (
            "f",
            "0.1000000000000000055511151231257827",
            "0.1000000000000000055511151231257827",
        ),
        ("f", "-00.5E+3", "-0.5E+3"),
        ("f", "+.5", "0.5"),
        ("b", "0", "false"),
        ("D", "2024-02-29", "2024-02-29"),
        ("T", "2025-11-15T10:00Z", "2025-11-15T10:00Z"),
        (
            "T",
            "2025-11-15T10:00:00.1234567890123-0330",
            "2025-11-15T10:00:00.1234567890123-0330",
        ),
        (
            "u",
            "7D1F3C0A-9B2E-0D6F-FA5C-1E3B5D7F9A0C",
            "7d1f3c0a-9b2e-0d6f-fa5c-1e3b5d7f9a0c",
        ),
        (
            "j",
            r#" {"z": 1.10, "a": [1e400, "x #y"]} "#,
            r#"{"z": 1.10, "a": [1e400, "x #y"]}"#,
        ),
        ("a(i)", "[01,-2]", "[1,-2]"),
        ("a(b)", "1,0", "[true,false]"),
        (
            "a(T)",
            "2025-01-01T00:00Z,2025-01-02T00:00+01",
            "[2025-01-01T00:00Z,2025-01-02T00:00+01]",
        ),
        ("e(10:00,A+,a #1,x^y)", "a #1", "a #1"),
        ("e(1,2,3,4,5,6,7,8,9,10)", "10", "10"),
    ] {
        assert_eq!(summary(with_cell(ty, cell)), [""; 0], "{cell}");
        assert_eq!(value(ty, cell).to_string(), shown);
    }
}

#[test]
fn an_empty_cell_is_null_for_every_type() {
    for ty in ["s", "i", "f", "b", "D", "T", "u", "j", "a(s)", "e(x)"] {
        assert_eq!(value(ty, ""), Value::Null, "{ty}");
    }
}

#[test]
fn string_elements_are_verbatim() {
    assert_eq!(value("a(s)", "a, b,,[c"), vec!["a", " b", "", "[c"].into());
    assert_eq!(value("a(s)", "[[a]]"), vec!["[a]"].into());
    assert_eq!(value("a(s)", "[]"), Value::Array(Vec::new()));
}

#[test]
fn invalid_cells_draw_one_error_with_help() {
    for (ty, cells, code) in [
        (
            "i",
            &["+1", "1.5", "1e3", "1_000", "-", "１", "1#x"][..],
            "invalid-integer",
        ),
        (
            "i",
            &["9223372036854775808", "-9223372036854775809"],
            "number-out-of-range",
        ),
        (
            "f",
            &["NaN", "inf", "0x10", "1e", ".", "1,5"],
            "invalid-float",
        ),
        ("f", &["1e999", "1e-999"], "number-out-of-range"),
        ("b", &["true", "2", "01"], "invalid-boolean"),
        (
            "D",
            &["2023-02-29", "2024-00-10", "2024-1-1", "2024-01-01T00:00Z"],
            "invalid-date",
        ),
        (
            "T",
            &[
                "2025-01-01T10:00:00",
                "2025-01-01",
                "2025-01-01T24:00Z",
                "2025-01-01T10:00+25:00",
            ],
            "invalid-timestamp",
        ),
        (
            "u",
            &["7d1f3c0a9b2e4d6f8a5c1e3b5d7f9a0c", "7d1f3c0a-9b2e"],
            "invalid-uuid",
        ),
        ("j", &["42", "\"x\"", "null", "x{}"], "invalid-json"),
        (
            "e(on,off)",
            &["On", "on ", "on # why", "maybe"],
            "enum-mismatch",
        ),
    ] {
        for cell in cells {
            assert_eq!(
                summary(with_cell(ty, cell)),
                [format!("4:3 {code}")],
                "{cell}"
            );
            assert!(diagnose(with_cell(ty, cell))[0].help().is_some(), "{cell}");
        }
    }
}

#[test]
fn the_caret_finds_the_faulty_part_of_a_cell() {
    assert_eq!(
        summary(with_cell("a(i)", "[1,é,y]")),
        ["4:6 invalid-integer"]
    );
    assert_eq!(
        summary(with_cell("a(D)", "2024-01-01,")),
        ["4:14 invalid-date"]
    );
    assert_eq!(
        summary(with_cell("j", r#"{"é":1,}"#)),
        ["4:10 invalid-json"]
    );
}

#[test]
fn json_nesting_is_limited() {
    let nested = |depth| with_cell("j", &("[".repeat(depth) + &"]".repeat(depth)));
    assert_eq!(diagnose(nested(128)), []);
    assert!(diagnose(nested(129))[0].message().contains("limit of 128"));
}

#[test]
fn padding_is_a_warning_around_bare_values_only() {
    assert_eq!(summary(with_cell("i", " 1\t")), ["4:3 padding"]);
    assert_eq!(value("i", " 1\t"), 1.into());
    assert_eq!(value("D", " "), Value::Null);
    assert_eq!(summary(with_cell("a(i)", "[1, 2]")), ["4:3 padding"]);
    assert_eq!(value("a(i)", "[1, 2]"), vec![1, 2].into());
}

#[test]
fn a_comment_may_follow_a_bare_last_cell() {
    assert_eq!(summary(with_cell("i", "1  # a|b")), [""; 0]);
    assert_eq!(value("i", "1  # a|b"), 1.into());
    assert_eq!(value("T", " # unknown"), Value::Null);
    assert_eq!(
        summary(file("T|n:i,s:s|1|S0|W0|C0\n1 # a|b\n")),
        ["4:1 invalid-integer"]
    );
    assert_eq!(
        document("T|s:s|1|S0|W0|C0\nOrder #12\n").tables()[0]
            .row(0)
            .unwrap()
            .get(0),
        Some("Order #12".into())
    );
}

#[test]
fn only_fixes_with_one_reading_are_safe() {
    for (ty, cell, applicability, mended) in [
        ("b", "False", Safe, "0"),
        ("i", "+12", Safe, "12"),
        ("a(i)", "1, 2", Safe, "1,2"),
        ("a(b)", "1,true", Safe, "1,1"),
        ("D", "31/03/2026", Safe, "2026-03-31"),
        ("T", "2026-03-31 09:30Z", Safe, "2026-03-31T09:30Z"),
        ("e(open,closed)", "OPEN", Safe, "open"),
        ("e(open,closed)", "closde", Unsafe, "closed"),
        ("T", "2026-03-31T09:30", Unsafe, "2026-03-31T09:30Z"),
        ("f", "1,250", Unsafe, "1.250"),
    ] {
        assert_eq!(
            fixed(&with_cell(ty, cell)),
            Some((applicability, with_cell(ty, mended)))
        );
    }
    assert_eq!(fixed(&with_cell("e(ab,AB)", "Ab")), None);
    assert_eq!(fixed(&with_cell("D", "03/04/2026")), None);
    assert_eq!(fixed(&with_cell("i", "1.000")), None);
}
