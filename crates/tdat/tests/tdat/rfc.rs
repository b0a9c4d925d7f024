//! What the RFC demands, section by section.

use tdat::{Document, Value};

use crate::{single, verdict, written};

fn value(ty: &str, cell: &str) -> Value<'static> {
    let document: Document = single(ty, cell).parse().unwrap();
    document.tables()[0]
        .row(0)
        .unwrap()
        .get(0)
        .unwrap()
        .into_owned()
}

#[track_caller]
fn refused(ty: &str, code: &str, cells: &[&str]) {
    for cell in cells {
        assert_eq!(verdict(&single(ty, cell)), format!("3:{code}"), "{cell}");
    }
}

fn rewritten(text: &str) -> String {
    written(&text.parse().unwrap())
}

#[test]
fn tables_columns_and_rows_may_be_absent() {
    assert_eq!(rewritten(""), "");
    assert_eq!(rewritten("b\na\n|x:i\nc"), "b\n\na\n|x:i\n\nc\n");
}

#[test]
fn names_are_unique() {
    assert_eq!(
        verdict("t\n|a:i|a:s|A:i\nT\n|a:i\n t \n"),
        "2:duplicate-column 5:duplicate-table"
    );
}

#[test]
fn there_are_five_types() {
    assert_eq!(verdict("t\n|a:i|b:f|c:b|d:s|e:t|f:i:s\n"), "");
    for column in ["a", "a:", "a:x", "a:T", "a: i", "a:i:"] {
        assert_eq!(
            verdict(&format!("t\n|{column}\n")),
            "2:invalid-column-type",
            "{column}"
        );
    }
}

#[test]
fn rows_have_a_cell_for_each_column() {
    assert_eq!(
        verdict("t\n|a:i|b:i\n|1\n|1|\n|1|2|3\n"),
        "3:wrong-cell-count 5:wrong-cell-count"
    );
}

#[test]
fn whitespace_and_empty_lines_are_ignored() {
    let padded = " \r\n\tt \r\n\n  | a:i\t|\rb:s \r\n \t\r\r\n\t|\r1 |\r \" | \"\t\r\r\n| \t|";
    assert_eq!(rewritten(padded), "t\n|a:i|b:s\n|1|\" | \"\n||\n");
    refused("i", "invalid-integer", &["1\u{a0}", "\u{c}1"]);
}

#[test]
fn integers() {
    for (cell, number) in [
        ("-0", 0),
        ("2E+3", 2000),
        ("120e-1", 12),
        ("-9223372036854775808", i64::MIN),
    ] {
        assert_eq!(value("i", cell), Value::Integer(number));
    }
    refused(
        "i",
        "invalid-integer",
        &[
            "01", "-01", "+1", "1.0", "1e-1", "1e", "-", "NaN", "Infinity",
        ],
    );
    refused("i", "number-out-of-range", &["9223372036854775808", "1e19"]);
}

#[test]
fn floats() {
    for cell in ["0", "-0.0", "1.10", "1E+02", "0.12345678901234567890123"] {
        assert_eq!(value("f", cell).to_string(), cell);
    }
    refused(
        "f",
        "invalid-float",
        &["00.5", "+1.5", ".5", "5.", "1,5", "NaN", "-Infinity"],
    );
    refused("f", "number-out-of-range", &["1e309", "1e-400"]);
}

#[test]
fn booleans() {
    assert_eq!(
        [value("b", "true"), value("b", "false")],
        [true.into(), false.into()]
    );
    refused("b", "invalid-boolean", &["TRUE", "0", "t", "\"true\""]);
}

#[test]
fn strings() {
    assert_eq!(
        value("s", r#""\"\\\/\b\f\n\r\t""#),
        "\"\\/\x08\x0c\n\r\t".into()
    );
    assert_eq!(
        value("s", r#""\u00e9\u00E9\u0000\ud83d\uDCE6📦""#),
        "éé\0📦📦".into()
    );
    assert_eq!(
        [value("s", "\"\""), value("s", "")],
        ["".into(), Value::Null]
    );
    refused(
        "s",
        "invalid-escape",
        &[
            r#""\a""#,
            r#""\u12""#,
            r#""\u+123""#,
            r#""\U0041""#,
            r#""\é""#,
        ],
    );
    refused(
        "s",
        "invalid-escape",
        &[r#""\ud83d""#, r#""\udce6\ud83d""#, r#""\ud83d\u0041""#],
    );
    refused("s", "unescaped-control", &["\"\0\"", "\"\r\"", "\"\x1f\""]);
    refused("s", "text-after-string", &[r#""a"b""#]);
}

#[test]
fn times() {
    for cell in ["0000-01-01T00:00:00", "2024-02-29T23:59:59.1234567890120"] {
        assert_eq!(value("t", cell).to_string(), format!("{cell}Z"));
    }
    refused(
        "t",
        "invalid-time",
        &[
            "2100-02-29T00:00:00",
            "2026-13-01T00:00:00",
            "2026-01-01T24:00:00",
        ],
    );
    refused(
        "t",
        "invalid-time",
        &[
            "2016-12-31T23:59:60",
            "2026-01-01T00:00:00.",
            "2026-01-01T00:00",
        ],
    );
    refused("t", "invalid-time", &["2026-01-01T00:00:00Z"]);
}

#[test]
fn text_is_utf8() {
    let utf16: Vec<u8> = "bins\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&utf16[..], b"t\n|x:s\n|\"\xE9\"\n|\"\xE8\"\n"] {
        let found = tdat::validate(bytes).unwrap();
        let codes: Vec<_> = found.iter().map(|one| one.code().as_str()).collect();
        assert_eq!(codes, ["tdat/invalid-encoding"]);
    }
}

#[test]
fn a_byte_order_mark_is_read_but_not_written() {
    assert_eq!(rewritten("\u{feff}t\n"), "t\n");
}
