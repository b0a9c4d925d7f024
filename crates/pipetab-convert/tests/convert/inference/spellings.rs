use pipetab_convert::plumbing::{DateOrder, DecimalMark, ImportOptions, TypeSet};

use super::{check, column, read};

fn plain() -> ImportOptions {
    ImportOptions::default()
}

#[track_caller]
fn stay_text(columns: &[&[&str]], remarks: &str) {
    for cells in columns {
        check(
            &plain(),
            &[(cells, &format!("s: {}", cells.join(" / ")), remarks)],
        );
    }
}

/// Each spelling, alone in its column, gives `value` with one notice.
#[track_caller]
fn respelled(spellings: &[&str], value: &str) {
    for spelling in spellings {
        check(&plain(), &[(&[spelling], value, "respelled@2:1")]);
    }
}

#[test]
fn model_spellings_need_no_notice() {
    let id = "0A1b2c3d-0000-4000-8000-00000000000f";
    check(
        &plain(),
        &[
            (&["0", "1", ""], "i: 0 / 1 / ∅", ""),
            (&["-9223372036854775808"], "i: -9223372036854775808", ""),
            (&["1", "2.50", "1E-3", "-0"], "f: 1 / 2.50 / 1E-3 / -0", ""),
            (&["1.234", "-12.345"], "f: 1.234 / -12.345", ""),
            (&["true", "false"], "b: true / false", ""),
            (&["2024-02-29"], "D: 2024-02-29", ""),
            (&["2026-03-31T09:30+0100"], "T: 2026-03-31T09:30+0100", ""),
            (&[id], &format!("u: {id}"), ""),
            (&["", ""], "s: ∅ / ∅", ""),
        ],
    );
}

#[test]
fn what_only_looks_like_a_value_stays_text() {
    stay_text(
        &[
            &["1", "2", "3", "007"],
            &["00.5"],
            &["9223372036854775808", "1.5"],
            &["+4722334455", "-1"],
            &["+47 223 344 556"],
            &["nan"],
            &["inf"],
            &["0x1F"],
            &["12E345"],
            &["1e-999"],
            &["1."],
            &["1_000"],
            &["192.168.100.200"],
            &["1.2.10"],
            &["2026.1.5"],
            &["12 34"],
            &["1,2,3"],
            &["2026-02-30"],
            &["2026-03"],
            &["09:30"],
            &["March 2026"],
            &["1/2"],
            &["2026-03-31 13:00 PM"],
            &["2026-03-31 09:30 CET"],
            &["1", "true"],
            &["Y", "N"],
            &["NO"],
            &["sand"],
            &["NA", "-"],
            &["[draft]"],
        ],
        "",
    );
    stay_text(&[&["+47", "+1"]], "stray-value@2:1");
}

#[test]
fn numbers_in_other_spellings() {
    respelled(
        &[
            "-1234,50",
            "-1.234,50",
            "-1,234.50",
            "−1 234,50",
            "-1\u{a0}234,50",
            "-1\u{202f}234,50",
            "-1'234.50",
            "-1’234.50",
            " -1234.50 ",
        ],
        "f: -1234.50",
    );
    respelled(
        &["1,234,567", "1.234.567", "12,34,567", "1 234 567"],
        "i: 1234567",
    );
    respelled(&["0,234", ".234", "+0.234"], "f: 0.234");
    respelled(&["1,5E+3"], "f: 1.5E+3");
    check(
        &plain(),
        &[(&["-1", "+2", " "], "i: -1 / 2 / ∅", "respelled@3:1")],
    );
}

#[test]
fn one_value_or_the_flag_settles_the_mark() {
    check(
        &plain(),
        &[
            (&["1,234", "1,5"], "f: 1.234 / 1.5", "respelled@2:1"),
            (&["1,234", "1.5"], "f: 1234 / 1.5", "respelled@2:1"),
            (&["1.234", "1,5"], "f: 1234 / 1.5", "respelled@2:1"),
            (&["7", "1,234"], "s: 7 / 1,234", "ambiguous@3:1"),
            (&["1.5", "1,5"], "s: 1.5 / 1,5", "mixed-spellings@3:1"),
        ],
    );
    assert!(column(&["1,234"], &plain()).wording().contains("--decimal"));
    let with = |mark| ImportOptions {
        decimal_mark: Some(mark),
        ..plain()
    };
    check(
        &with(DecimalMark::Point),
        &[(&["1,234"], "i: 1234", "respelled@2:1")],
    );
    check(
        &with(DecimalMark::Comma),
        &[
            (&["1,234"], "f: 1.234", "respelled@2:1"),
            (&["1.234"], "i: 1234", "respelled@2:1"),
            (&["1.5"], "f: 1.5", ""),
            (&["1.5", "1.234"], "s: 1.5 / 1.234", "mixed-spellings@3:1"),
        ],
    );
}

#[test]
fn a_point_before_three_digits_depends_on_the_file() {
    assert_eq!(read("a,b\n1.234,x\n").column(0), "f: 1.234");
    assert_eq!(read("a;b\n1.234;1.5\n").column(0), "f: 1.234");
    for text in ["a,b\n-1.234,\"1,5\"\n", "a;b\n-1.234;x\n"] {
        assert_eq!(read(text).column(0), "s: -1.234");
        assert!(read(text).remarks().starts_with("ambiguous@2:1"));
    }
}

#[test]
fn booleans_in_other_spellings() {
    respelled(
        &["TRUE", "True", "yes", "WAHR", "VRAI", "ИСТИНА", " true"],
        "b: true",
    );
    respelled(&["FALSE", "No", "FALSO", "EPÄTOSI"], "b: false");
}

#[test]
fn dates_and_times_in_other_spellings() {
    respelled(
        &[
            "31.03.2026",
            "31. 3. 2026",
            "3/31/2026",
            "31-03-2026",
            "2026/03/31",
            "2026-3-31",
            "31-Mar-2026",
            "31MAR2026",
            "31 March 2026",
            "March 31, 2026",
            "Tue, Mar. 31st 2026",
            "2026年3月31日",
        ],
        "D: 2026-03-31",
    );
    respelled(
        &[
            "2026-03-31 21:30:00Z",
            "2026-03-31 21:30 UTC",
            "3/31/2026, 9:30:00\u{202f}PM GMT",
            "2026-03-31 21:30:00+00",
            "Tue, 31 Mar 2026 21:30:00 +0000",
        ],
        "T: 2026-03-31T21:30:00Z",
    );
    respelled(
        &["31.03.2026 12:05:00,250 am UTC+01:00"],
        "T: 2026-03-31T00:05:00.250+01:00",
    );
}

#[test]
fn one_value_or_the_flag_settles_the_order() {
    check(
        &plain(),
        &[
            (
                &["03/04/2026", "13/04/2026"],
                "D: 2026-04-03 / 2026-04-13",
                "respelled@2:1",
            ),
            (
                &["03/04/2026", "04/13/2026"],
                "D: 2026-03-04 / 2026-04-13",
                "respelled@2:1",
            ),
            (&["04/04/2026"], "D: 2026-04-04", "respelled@2:1"),
        ],
    );
    stay_text(
        &[&["2026-01-31", "03/04/2026"], &["2026-01-31", "31-Mar-26"]],
        "ambiguous@3:1",
    );
    stay_text(
        &[
            &["13/04/2026", "04/13/2026"],
            &["2026-03-31", "2026-03-31T09:30Z"],
        ],
        "mixed-spellings@2:1",
    );
    let day_first = ImportOptions {
        date_order: Some(DateOrder::DayFirst),
        ..plain()
    };
    check(
        &day_first,
        &[
            (
                &["03/04/68", "03/04/69"],
                "D: 2068-04-03 / 1969-04-03",
                "respelled@2:1",
            ),
            (
                &["04/13/2026", "03/04/2026"],
                "s: 04/13/2026 / 03/04/2026",
                "mixed-spellings@3:1",
            ),
        ],
    );
    let wording = column(&["31.03.2026"], &plain()).wording();
    assert!(wording.contains("dates with the day first, so `31.03.2026` is `2026-03-31`"));
}

#[test]
fn times_need_a_zone() {
    stay_text(
        &[&["2026-03-31T09:30Z", "2026-03-31 09:30"]],
        "missing-zone@3:1",
    );
    let oslo = ImportOptions {
        zone: "Europe/Oslo".parse().ok(),
        ..plain()
    };
    check(
        &oslo,
        &[(
            &["2026-01-01T09:30", "2026-07-01T09:30"],
            "T: 2026-01-01T09:30:00+01:00 / 2026-07-01T09:30:00+02:00",
            "",
        )],
    );
    let changes = column(
        &["2026-03-29T02:30", "2026-05-01T02:30", "2026-10-25T02:30"],
        &oslo,
    );
    assert_eq!(changes.remarks(), "misfit@2:1 misfit@4:1");
}

#[test]
fn tdat_gets_only_its_own_types() {
    let tdat = ImportOptions {
        type_set: TypeSet::Tdat,
        ..plain()
    };
    check(
        &tdat,
        &[
            (
                &["2026-03-31T09:30"],
                "T: 2026-03-31T09:30:00Z",
                "assumed-utc@2:1",
            ),
            (&["31.03.2026"], "s: 2026-03-31", "respelled@2:1"),
            (&["[1]"], "s: [1]", ""),
        ],
    );
}

#[test]
fn arrays_are_those_that_dtl_can_hold() {
    check(
        &plain(),
        &[
            (&["[1, 2]", "[]"], "a(i): [1,2] / []", ""),
            (&["[1]", "[2.50]"], "a(f): [1] / [2.50]", ""),
            (&["[true]"], "a(b): [true]", ""),
            (&[r#"["2026-03-31"]"#], r#"a(D): ["2026-03-31"]"#, ""),
            (&[r#"["1","\u00e9\"",""]"#], r#"a(s): ["1","é\"",""]"#, ""),
            (&["[]"], "a(s): []", ""),
            (&["[1]", r#"{"a": 1.10}"#], r#"j: [1] / {"a": 1.10}"#, ""),
        ],
    );
    for json in [
        r#"["a,b"]"#,
        r#"[""]"#,
        r#"[1,"a"]"#,
        "[null]",
        "[[1]]",
        "[1e999]",
        r#"["\ud800"]"#,
    ] {
        check(&plain(), &[(&[json], &format!("j: {json}"), "")]);
    }
}

#[test]
fn near_misses_are_pointed_out() {
    stay_text(
        &[&["1", "NA"], &["true", "-"], &["2026-03-31", "null"]],
        "null-word@3:1",
    );
    assert!(
        column(&["1.5", "N/A"], &plain())
            .wording()
            .contains("--schema 'x:f'")
    );
    stay_text(&[&["1", "2", "3", "four"]], "stray-value@5:1");
    stay_text(
        &[&["2026-03-30", "2026-03-31", "2026-03-32", "2026-04-01"]],
        "stray-value@4:1",
    );
    stay_text(&[&["1", "two"]], "");
}
