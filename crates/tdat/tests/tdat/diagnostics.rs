//! Codes, fixes, and recovery without cascades.

use tdat::Applicability::{self, Safe, Unsafe};
use tdat::limits;

use crate::{diagnose, single, verdict};

#[test]
fn each_example_draws_its_code_alone() {
    let mut without_example = Vec::new();
    for &code in tdat::codes::ALL {
        let Some(example) = code.example() else {
            without_example.push(code.as_str());
            continue;
        };
        let found = diagnose(example.bad);
        assert_eq!(Vec::from_iter(found.iter().map(|one| one.code())), [code]);
        assert!(found[0].help().is_some(), "{code}");
        assert_eq!(verdict(example.good), "", "{code}");
        if let Some(fix) = found[0].fix() {
            assert_eq!(fix.apply(example.bad).unwrap(), example.good, "{code}");
        }
    }
    assert_eq!(
        without_example,
        [
            "tdat/invalid-encoding",
            "tdat/line-too-long",
            "tdat/too-many-tables",
            "tdat/too-many-columns"
        ]
    );
}

#[track_caller]
fn assert_mends(bad: &str, applicability: Applicability, good: &str) {
    let [mistake] = &diagnose(bad)[..] else {
        panic!("{bad:?} draws {:?}", verdict(bad));
    };
    let fix = mistake
        .fix()
        .unwrap_or_else(|| panic!("{bad:?} has no fix"));
    assert_eq!(
        (fix.applicability(), &*fix.apply(bad).unwrap()),
        (applicability, good)
    );
    assert_eq!(verdict(good), "");
}

#[test]
fn cells_are_respelled() {
    for (ty, bad, applicability, good) in [
        ("i", "007", Safe, "7"),
        ("i", "\"-12\"", Safe, "-12"),
        ("i", "3.0", Safe, "3"),
        ("i", "NULL", Unsafe, ""),
        ("f", "+01.50", Safe, "1.50"),
        ("f", "\"1e3\"", Safe, "1e3"),
        ("b", "1", Safe, "true"),
        ("b", "FALSE", Safe, "false"),
        (
            "t",
            "2026-01-01T01:00:00.250+04:00",
            Safe,
            "2025-12-31T21:00:00.250",
        ),
        ("t", "31.03.2026 9:30", Safe, "2026-03-31T09:30:00"),
        ("t", "\"2026/3/1\"", Safe, "2026-03-01T00:00:00"),
        ("s", "é à", Safe, "\"é à\""),
        ("s", "\"a\tb\\n\0\"", Safe, r#""a\tb\n\u0000""#),
        ("s", "null", Unsafe, ""),
        ("s", "'a'", Unsafe, "\"a\""),
        ("s", "a\"", Unsafe, "\"a\""),
        ("s", r"C:\new", Unsafe, r#""C:\\new""#),
        ("s", r#""C:\""#, Unsafe, r#""C:\\""#),
        ("s", r#""a "b" c""#, Unsafe, r#""a \"b\" c""#),
    ] {
        assert_mends(&single(ty, bad), applicability, &single(ty, good));
    }
}

#[test]
fn values_with_several_readings_get_no_fix() {
    for (ty, cell) in [
        ("t", "03/04/2026"),
        ("i", "1.5"),
        ("f", "1,200"),
        ("s", r#""\ud83d""#),
    ] {
        assert_eq!(diagnose(&single(ty, cell))[0].fix(), None, "{cell}");
    }
}

#[test]
fn lines_are_mended() {
    assert_mends(
        "\u{feff}t\r\n a:i|b:s\r\n",
        Safe,
        "\u{feff}t\r\n |a:i|b:s\r\n",
    );
    assert_mends("t\n|a:i |\n|1\n", Safe, "t\n|a:i\n|1\n");
    assert_mends("t\n|a:I\n|1\n", Safe, "t\n|a:i\n|1\n");
    assert_mends("t\n\u{feff}u\n", Safe, "t\nu\n");
    assert_mends(
        "t\n|a:s|b:i\n|\"x|y |1\n",
        Unsafe,
        "t\n|a:s|b:i\n|\"x|y\" |1\n",
    );
}

#[test]
fn one_mistake_gives_one_diagnostic() {
    for (text, expected) in [
        ("|1|2\n|3|4\n\n|5\nt\n", "1:missing-table-name"),
        (
            "t\n|a:i\n|1\n\n|b:s|c:s\n|\"x\"|\"y\"\n",
            "5:missing-table-name",
        ),
        ("t\n|a:i|b:s\n|a:i|b:s\n|1|\n", "3:missing-table-name"),
        ("t\n|a:i\n|1\nu|v\n|b:s\n|\"x\"\n", "4:invalid-name"),
        ("t\n|a:i|b:i\n1|2|3\n|1|2\n", "3:invalid-name"),
        ("t\x1b\n|a:i\n|1\n", "1:invalid-name"),
        ("t\n|a:i||b:i\n|1|2\n", "2:invalid-name"),
        ("t\n|a:s|b:s\n\nu|v\n|c:i\n|1\n", "4:invalid-name"),
        ("t\n|a:i|b:i\n\n1|2\n", "4:missing-leading-pipe"),
        ("t\n|\n", "2:invalid-name"),
        ("t\n|a|b|c\n|1|2|3\n", "2:invalid-column-type"),
        ("t\n|a:i\n|1\nnote\n|2\n|3\n", "5:missing-header"),
        (
            "t\n|a:s|b:s\n|\"x|\"y\"\n|\"x\"|\"y\"\n",
            "3:text-after-string",
        ),
        ("t\n|a:s|b:i|c:i\n|\"x|1|2\n||1|2\n", "3:unclosed-string"),
        ("t\n|a:s|b:i\n|x|y|1\n", "3:wrong-cell-count"),
    ] {
        assert_eq!(verdict(text), expected, "{text:?}");
    }
}

#[test]
fn a_bad_header_leaves_the_other_columns_checked() {
    assert_eq!(
        verdict("t\n|a:x|b:i|c:b\n|?|1|true\n|?|z|z\n"),
        "2:invalid-column-type 4:invalid-integer 4:invalid-boolean"
    );
}

#[test]
fn limits_are_exact() {
    let wide = |columns: usize| {
        let header: String = (0..columns).map(|n| format!("|c{n}:i")).collect();
        format!("t\n{header}\n{}\n", "|1".repeat(columns))
    };
    assert_eq!(verdict(&wide(limits::COLUMNS)), "");
    assert_eq!(verdict(&wide(limits::COLUMNS + 1)), "2:too-many-columns");
    assert_eq!(
        verdict(&single("s", &"x".repeat(limits::LINE_BYTES))),
        "3:line-too-long"
    );
}
