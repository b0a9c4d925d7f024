use pipetab_convert::plumbing::{ImportOptions, TypeSet};
use pipetab_core::{Column, Type};

use super::{Outcome, read_with};

fn column(values: &[&str], options: &ImportOptions) -> Outcome {
    let rows = values.iter().map(|value| format!("{{\"c\":{value}}}\n"));
    read_with(rows.collect::<String>(), true, options)
}

#[track_caller]
fn infers_with(options: &ImportOptions, values: &[&str], grid: &str, notices: &[&str]) {
    let outcome = column(values, options);
    assert_eq!(outcome.grid(), format!("table c:{grid}"));
    assert_eq!(outcome.found(), notices);
}

#[track_caller]
fn infers(values: &[&str], grid: &str, notices: &[&str]) {
    infers_with(&ImportOptions::default(), values, grid, notices);
}

#[test]
fn numbers_keep_every_digit() {
    infers(
        &["-9223372036854775808", "null"],
        "i + -9223372036854775808 + ∅",
        &[],
    );
    infers(
        &["1", "1.10", "1E+3", "-0"],
        "f + 1 + 1.10 + 1E+3 + -0",
        &[],
    );
    for huge in ["9223372036854775808", "1e999", "1e-999"] {
        infers(
            &["0.5", huge],
            &format!("s + 0.5 + {huge}"),
            &["huge-number 2:6"],
        );
    }
}

#[test]
fn strings_never_turn_into_numbers_or_booleans() {
    for text in ["1", "true", "null", "", "[1]", "2026-02-30", "20260301"] {
        infers(&[&format!("\"{text}\"")], &format!("s + {text}"), &[]);
    }
    infers(&["true", "false"], "b + true + false", &[]);
    infers(&["null"], "s + ∅", &[]);
}

const DAY: &str = r#""2026-03-01""#;
const ZONED: &str = r#""2026-03-01T09:30+01:00""#;
const LOCAL: &str = r#""2026-03-01T09:30:00""#;
const ID: &str = r#""00000000-0000-4000-8000-00000000000a""#;

#[test]
fn dates_times_and_uuids() {
    infers(&[DAY], "D + 2026-03-01", &[]);
    infers(&[ZONED], "T + 2026-03-01T09:30+01:00", &[]);
    infers(&[ID], "u + 00000000-0000-4000-8000-00000000000a", &[]);
    infers(&[DAY, r#""soon""#], "s + 2026-03-01 + soon", &[]);
    infers(&[LOCAL], "s + 2026-03-01T09:30:00", &["missing-zone 1:6"]);
    let zoned = ImportOptions {
        zone: Some("-05:00".parse().unwrap()),
        ..ImportOptions::default()
    };
    let both = "T + 2026-03-01T09:30:00-05:00 + 2026-03-01T09:30+01:00";
    infers_with(&zoned, &[LOCAL, ZONED], both, &[]);
}

#[test]
fn tdat_gets_times_alone() {
    let tdat = ImportOptions {
        type_set: TypeSet::Tdat,
        ..ImportOptions::default()
    };
    infers_with(&tdat, &[DAY], "s + 2026-03-01", &[]);
    infers_with(
        &tdat,
        &[ID],
        "s + 00000000-0000-4000-8000-00000000000a",
        &[],
    );
    let both = "T + 2026-03-01T09:30:00Z + 2026-03-01T09:30+01:00";
    infers_with(&tdat, &[LOCAL, ZONED], both, &["convert/assumed-utc 1:6"]);
}

#[test]
fn arrays_that_dtl_can_hold() {
    infers(
        &["[1, 2]", "[]", "[0.50]"],
        "a(f) + [1,2] + [] + [0.50]",
        &[],
    );
    infers(&[r#"["a\tb"," c"]"#], "a(s) + [a\tb, c]", &[]);
    infers(&[&format!("[{DAY}]")], "a(D) + [2026-03-01]", &[]);
    for other in [
        r#"["a,b"]"#,
        r#"["a|b"]"#,
        r#"[""]"#,
        "[1,null]",
        "[[1]]",
        r#"[1,"1"]"#,
        "[1e999]",
    ] {
        infers(&["[]", other], &format!("j + [] + {other}"), &[]);
    }
    let object = r#"{ "z": 1.10, "a b": 99999999999999999999 }"#;
    infers(
        &[object, "[1]"],
        r#"j + {"z":1.10,"a b":99999999999999999999} + [1]"#,
        &[],
    );
}

#[test]
fn mixed_kinds_are_text() {
    let values = ["null", "1", "2.50", r#""x""#, "true", r#"{"k": 1}"#];
    infers(
        &values,
        r#"s + ∅ + 1 + 2.50 + x + true + {"k":1}"#,
        &["mixed-column 4:6"],
    );
    column(&values, &ImportOptions::default()).says("row 4 has a string");
}

#[test]
fn a_column_that_the_user_types_stays_raw() {
    let options = ImportOptions {
        schema: vec![Column::new("c", Type::Integer)],
        ..ImportOptions::default()
    };
    infers_with(&options, &["1.0", r#""2""#], "s + 1.0 + 2", &[]);
}
