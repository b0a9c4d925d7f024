use pipetab_convert::plumbing::{ImportOptions, Seekable, json_is_rule};
use pipetab_core::plumbing::Origin;

use super::{read, read_with};

#[track_caller]
fn reads(text: &str, grid: &str) -> Origin {
    let outcome = read(text);
    assert_eq!(outcome.grid(), grid);
    assert_eq!(outcome.found(), [""; 0]);
    outcome.origin
}

fn shop() -> Origin {
    Origin::Dtl {
        version: "1.0".into(),
        domain: "dtFN".into(),
        profile: "pShop".into(),
    }
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn tables_by_name() {
    reads(
        r#"{"t":[{"a":1},{"b":"x","a":3}],"none":[],"u":[{}]}"#,
        "t a:i/b:s + 1/∅ + 3/x; none ; u  + ",
    );
    reads("{}", "");
}

#[test]
fn rows_without_a_name() {
    for text in [
        r#"[{"a":1},{"a":2}]"#,
        "{\"a\":1}\n{\"a\":2}\n",
        "\r\n{\"a\":1}\r\n\r\n{\"a\":2}",
        "{\n \"a\": 1\n}\n{\n \"a\": 2\n}",
        r#"{"a":1}{"\u0061":2}"#,
    ] {
        reads(text, "table a:i + 1 + 2");
    }
    reads(r#"{"a":1,"tags":[]}"#, "table a:i/tags:a(s) + 1/[]");
    reads("[]", "table ");
}

#[test]
fn ndjson_rows_may_hold_what_looks_like_tables() {
    let (row, options) = (r#"{"t":[{"a":1}]}"#, ImportOptions::default());
    assert_eq!(
        read_with(row, true, &options).grid(),
        r#"table t:j + [{"a":1}]"#
    );
    reads(
        &[row, row].join("\n"),
        r#"table t:j + [{"a":1}] + [{"a":1}]"#,
    );
    assert_eq!(read_with("\n", true, &options).grid(), "table ");
}

#[test]
fn a_wrapper_names_what_is_left_out() {
    let outcome = read(r#"{"count":1,"data":[{"a":1}],"links":{"next":null}}"#);
    assert_eq!(outcome.grid(), "data a:i + 1");
    assert_eq!(outcome.found(), ["skipped-member 1:10"]);
    outcome.says("`count`, `links`");
    assert_eq!(read(r#"{"data":[],"count":0}"#).grid(), "data ");
}

#[test]
fn a_schema_stands_in_for_inference_with_keys_in_any_order() {
    let origin = reads(
        r#"{"tables":[{"count":1,"rows":[{"day":"2026-03-01","n":1,"k":2.0}],"table":"T","schema":
        [{"type":"f","name":"n"},{"name":"day","type":"s"},{"name":"e","type":"e(a,b)"},{"name":"k","type":"i"}]}],
        "profile":"pShop","domain":"dtFN","version":"1.0","format":"dtl"}"#,
        "T n:f/day:s/e:e(a,b)/k:i + 1/2026-03-01/∅/2",
    );
    assert_eq!(origin, shop());
    let origin = reads(
        r#"{"tables":[{"table":"t","schema":[{"name":"at","type":"t"}],"rows":[{"at":"2026-03-01T09:30:00"}]}],"format":"tdat"}"#,
        "t at:T + 2026-03-01T09:30:00Z",
    );
    assert_eq!(origin, Origin::Tdat);
    assert_eq!(reads(r#"{"format":"tdat","tables":[]}"#, ""), Origin::Tdat);
}

#[test]
fn the_shapes_of_the_python_sdk() {
    let header = r#""version":"1.0","domain":"dtFN","profile":"pShop""#;
    let table =
        r#"{"table":"T","schema":[{"name":"n","type":"a(i)"}],"rows":[{"n":"1,2"}],"count":1}"#;
    reads(table, "T n:a(i) + [1,2]");
    let origins = [
        reads(
            &format!(r#"{{{header},"tables":[{table}]}}"#),
            "T n:a(i) + [1,2]",
        ),
        reads(
            &format!(r#"{{"_header":{{{header}}},"T":[{{"n":1}}]}}"#),
            "T n:i + 1",
        ),
        reads(
            &format!(
                r#"{{"header":{{{header}}},"tables":{{"T":{{"schema":{{"at":"T","x":"j"}},
                "rows":[{{"at":"2026-03-01 09:30:00+00:00","x":"{{\"k\":1}}"}}]}}}}}}"#
            ),
            r#"T at:T/x:j + 2026-03-01T09:30:00+00:00/{"k":1}"#,
        ),
    ];
    assert_eq!(origins, [shop(), shop(), shop()]);
}

#[test]
fn tables_may_have_the_names_of_the_schema_shape() {
    reads(
        r#"{"tables":[{"table":"t","schema":"public","rows":7}],"schema":[{"a":1}],"rows":[]}"#,
        "tables table:s/schema:s/rows:i + t/public/7; schema a:i + 1; rows ",
    );
}

#[test]
fn saved_again() {
    let text = "{\"t\": [\n\t{\"é\": \"a/é\", \"x\": {\n\t\t\"k\": [1, 2]\n\t}}\n]}\n";
    let latin: Vec<_> = text.chars().map(|c| c as u8).collect();
    for (bytes, notices) in [
        (text.into(), &[][..]),
        (format!("\u{feff}{text}").into_bytes(), &[]),
        (text.replace('\n', "\r\n").into_bytes(), &[]),
        (text.replace(['\n', '\t', ' '], "").into_bytes(), &[]),
        (
            text.replace('é', r"\u00E9")
                .replace('/', r"\/")
                .into_bytes(),
            &[],
        ),
        (utf16(&format!("\u{feff}{text}")), &["wide-encoding"]),
        (utf16(text), &["wide-encoding"]),
        (latin, &["assumed-encoding 2:4"]),
    ] {
        let outcome = read(bytes);
        assert_eq!(outcome.grid(), r#"t é:s/x:j + a/é/{"k":[1,2]}"#);
        assert_eq!(outcome.found(), notices);
    }
}

#[test]
fn rows_know_their_lines() {
    let outcome = read("{\"t\":[\n{\"a\":\n1},{},\r\n\r\n{}],\n\"u\":[{}]}");
    assert_eq!(outcome.lines, [2, 3, 5, 6]);
}

#[test]
fn other_tables_than_the_wanted_one_are_passed_over() {
    let options = ImportOptions {
        table: Some("u".into()),
        ..ImportOptions::default()
    };
    let outcome = read_with(r#"{"t":[{"a":1},{"a":""}],"u":[{"b":2}]}"#, false, &options);
    assert_eq!(outcome.grid(), "t a:s; u b:i + 2");
    assert!(outcome.diagnostics.is_empty());
}

#[test]
fn rules_are_told_from_tables() {
    let is_rule = |bytes: &[u8]| json_is_rule(&Seekable::spool(bytes).unwrap()).unwrap();
    for rule in [
        r#"{"in_effect":[{"country":"NO"}],"rule_id":"x"}"#,
        "\u{feff}{\"truth_table\":{}}",
        r#"{"input":[{"expression":"x","scenarios":[]}]}"#,
        r#"{"rule_id":"x",}"#,
    ] {
        assert!(is_rule(rule.as_bytes()) && is_rule(&utf16(rule)), "{rule}");
    }
    for tables in [
        "",
        r#"[{"rule_id":"x"}]"#,
        "{\"rule_id\":1}\n{\"rule_id\":2}",
        r#"{"input":[{"a":1}],"output":[],"truth_table":[{"rule_id":1}]}"#,
    ] {
        assert!(!is_rule(tables.as_bytes()), "{tables}");
    }
}
