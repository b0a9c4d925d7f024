use parquet::data_type::{ByteArrayType, DoubleType, Int32Type, Int64Type, Int96, Int96Type};
use pipetab_convert::plumbing::{ImportOptions, JsonLayout, JsonSink};
use pipetab_core::{Column, Type};

use super::{codes, drain, fixture, foreign, ndjson, read_into};

#[test]
fn a_file_of_the_first_version_stays_readable() {
    let (mut ours, mut source) = (Vec::new(), Vec::new());
    let sink = JsonSink::new(&mut ours, JsonLayout::WithSchema);
    let mut found = read_into(
        &fixture("v1/parts.parquet"),
        &ImportOptions::default(),
        sink,
    );
    let mut text = dtl::plumbing::scanner(std::io::Cursor::new(fixture("v1/parts.dtl")));
    drain(
        &mut text,
        JsonSink::new(&mut source, JsonLayout::WithSchema),
        &mut found,
    );
    assert!(found.is_empty(), "{found}");
    assert_eq!(String::from_utf8(ours), String::from_utf8(source));
}

#[test]
fn the_types_of_pyarrow_are_read() {
    for name in ["pyarrow/snappy.parquet", "pyarrow/delta.parquet"] {
        let (rows, found) = ndjson(&fixture(name), &ImportOptions::default());
        assert_eq!(
            rows,
            String::from_utf8(fixture("pyarrow/types.ndjson")).unwrap()
        );
        let named: Vec<_> = found
            .iter()
            .filter_map(|one| one.message().split('`').nth(1))
            .collect();
        assert_eq!(named, ["past", "local", "clock", "took", "scalar", "gaps"]);
    }
}

#[test]
fn what_a_table_cannot_hold_is_an_error_unless_lossy() {
    for (file, substitute) in [
        (
            foreign::<DoubleType>("double c", &[1.0, f64::NAN], None),
            "null",
        ),
        (
            foreign::<DoubleType>("double c", &[1.0, f64::INFINITY], None),
            "null",
        ),
        (
            foreign::<Int32Type>("int32 c (DATE)", &[0, i32::MAX], None),
            "null",
        ),
        (
            foreign::<Int64Type>("int64 c (TIMESTAMP_MILLIS)", &[0, i64::MIN], None),
            "null",
        ),
        (
            foreign::<ByteArrayType>("binary c", &["a".into(), vec![0, 255].into()], None),
            r#""00ff""#,
        ),
    ] {
        let (_, found) = ndjson(&file, &ImportOptions::default());
        assert_eq!(codes(&found), ["parquet/unfit-value"]);
        assert!(found.to_string().contains("row 2, column `c`"), "{found}");
        let (rows, found) = ndjson(
            &file,
            &ImportOptions {
                lossy: true,
                ..ImportOptions::default()
            },
        );
        assert_eq!(codes(&found), ["parquet/changed-value"]);
        assert!(
            rows.ends_with(&format!("{{\"c\":{substitute}}}\n")),
            "{rows}"
        );
    }
}

#[test]
fn a_timestamp_without_a_zone_needs_one() {
    let file = foreign::<Int64Type>("int64 c (TIMESTAMP(MILLIS,false))", &[1], None);
    let (rows, found) = ndjson(&file, &ImportOptions::default());
    assert_eq!(rows, "{\"c\":\"1970-01-01T00:00:00.001\"}\n");
    assert!(
        found
            .iter()
            .any(|one| one.help().unwrap().contains("--assume-tz"))
    );
    let zone = "+01:00".parse().ok();
    let (rows, found) = ndjson(
        &file,
        &ImportOptions {
            zone,
            ..ImportOptions::default()
        },
    );
    assert_eq!(rows, "{\"c\":\"1970-01-01T00:00:00.001+01:00\"}\n");
    assert!(found.is_empty());
}

#[test]
fn int96_reaches_past_the_range_of_nanoseconds() {
    let file = foreign::<Int96Type>("int96 c", &[Int96::from(vec![1, 0, 1_721_426])], None);
    let (rows, _) = ndjson(&file, &ImportOptions::default());
    assert_eq!(rows, "{\"c\":\"0001-01-01T00:00:00.000000001Z\"}\n");
}

#[test]
fn the_schema_option_overrides_a_column() {
    let schema = vec![Column::new("c", Type::String)];
    let options = ImportOptions {
        schema,
        ..ImportOptions::default()
    };
    let (rows, _) = ndjson(&foreign::<Int32Type>("int32 c", &[7], None), &options);
    assert_eq!(rows, "{\"c\":\"7\"}\n");
}

#[test]
fn a_note_that_does_not_fit_is_ignored() {
    let note = r#"{"version":1,"table":"T","origin":{"format":"other"},
        "columns":[{"name":"c","type":"e","values":["nut"]}]}"#;
    let read = |note: &str| {
        let file = foreign::<ByteArrayType>("binary c (STRING)", &["nut".into()], Some(note));
        ndjson(&file, &ImportOptions::default())
    };
    assert!(read(note).1.is_empty());
    for (from, to) in [
        ("nut", "bolt"),
        (r#""e""#, r#""u""#),
        (r#""e""#, r#""i""#),
        (r#""c""#, r#""d""#),
        (":1,", ":2,"),
        (
            r#""other""#,
            r#""dtl","version":"1.0","domain":"dtFN","profile":"p\n@sec""#,
        ),
        ("]}]}", ""),
    ] {
        let (rows, found) = read(&note.replace(from, to));
        assert_eq!(codes(&found), ["parquet/ignored-metadata"], "{to}");
        assert_eq!(rows, "{\"c\":\"nut\"}\n");
    }
}
