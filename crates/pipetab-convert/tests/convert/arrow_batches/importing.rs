use std::sync::Arc;

use arrow_array::builder::{Int32Builder, MapBuilder, StringBuilder};
use arrow_array::types::{Int8Type, Int16Type, Int32Type};
use arrow_array::*;
use arrow_buffer::{IntervalDayTime, IntervalMonthDayNano, OffsetBuffer, i256};
use arrow_schema::{ArrowError, DataType, Field, Schema, UnionFields};
use pipetab_convert::plumbing::{ImportOptions, NdjsonSink, TableSink, arrow_source};
use pipetab_core::{Column, Diagnostics, ElementType, Type};

use super::{codes, read_into};

fn column(array: impl Array + 'static) -> RecordBatch {
    RecordBatch::try_from_iter_with_nullable([("c", Arc::new(array) as ArrayRef, true)]).unwrap()
}

fn extension(name: &str, array: impl Array + 'static) -> RecordBatch {
    let field = Field::new("c", array.data_type().clone(), true);
    let schema = Schema::new(vec![field.with_metadata([("ARROW:extension:name", name)])]);
    RecordBatch::try_new(Arc::new(schema), vec![Arc::new(array)]).unwrap()
}

/// The cells of the one column as JSON, with a space between them.
fn cells(batches: Vec<RecordBatch>, options: &ImportOptions) -> (String, Diagnostics) {
    let mut out = Vec::new();
    let found = read_into(batches, options, NdjsonSink::new(&mut out));
    let rows = String::from_utf8(out).unwrap();
    let cells = rows
        .lines()
        .map(|row| &row[r#"{"c":"#.len()..row.len() - 1]);
    (Vec::from_iter(cells).join(" "), found)
}

/// The first row is left out, so that each array is also read from an offset.
#[track_caller]
fn assert_reads(batch: RecordBatch, ty: Type, expected: &str) {
    let (batch, options) = (
        batch.slice(1, batch.num_rows() - 1),
        ImportOptions::default(),
    );
    let (text, found) = cells(vec![batch.clone()], &options);
    assert_eq!(text, expected, "{found}");
    let mut table = None;
    let found = read_into(vec![batch], &options, TableSink::new(&mut table));
    assert!(!found.has_errors(), "{found}");
    assert_eq!(table.unwrap().schema().columns()[0].ty(), &ty);
}

#[track_caller]
fn assert_refused(batches: Vec<RecordBatch>, code: &str, words: &str) {
    let (_, found) = cells(batches, &ImportOptions::default());
    assert_eq!(codes(&found), [code], "{found}");
    assert!(found.to_string().contains(words), "{found}");
}

#[test]
fn numbers_keep_every_digit() {
    use Type::{Float, Integer};
    assert_reads(
        column(Int8Array::from(vec![Some(0), Some(-128), None])),
        Integer,
        "-128 null",
    );
    assert_reads(column(UInt16Array::from(vec![0, 65_535])), Integer, "65535");
    assert_reads(
        column(UInt32Array::from(vec![0, u32::MAX])),
        Integer,
        "4294967295",
    );
    assert_reads(column(UInt64Array::from(vec![0, 7])), Integer, "7");
    assert_reads(
        column(UInt64Array::from(vec![0, 1 << 63])),
        Type::String,
        r#""9223372036854775808""#,
    );
    assert_reads(column(Float32Array::from(vec![0.0, 0.1])), Float, "0.1");
    assert_reads(
        column(Float16Array::from(vec![half::f16::from_f32(1.5); 2])),
        Float,
        "1.5",
    );
    let small = |scale| {
        column(
            Decimal32Array::from(vec![1, -110, 0])
                .with_precision_and_scale(5, scale)
                .unwrap(),
        )
    };
    assert_reads(small(2), Float, "-1.10 0.00");
    assert_reads(small(-2), Integer, "-11000 0");
    let wide = Decimal128Array::from(vec![0, 10_i128.pow(30) + 1]).with_precision_and_scale(38, 30);
    assert_reads(column(wide.unwrap()), Float, &format!("1.{:030}", 1));
    let nines = "9".repeat(70);
    let widest = Decimal256Array::from(vec![i256::from_string(&nines).unwrap(); 2]);
    assert_reads(
        column(widest.with_precision_and_scale(76, 0).unwrap()),
        Float,
        &nines,
    );
}

#[test]
fn text_is_read_however_it_is_stored() {
    let texts = vec![Some("x"), Some("longer than a view"), None, Some("")];
    let bytes = Vec::from_iter(texts.iter().map(|text| text.map(str::as_bytes)));
    for batch in [
        column(StringArray::from(texts.clone())),
        column(LargeStringArray::from(texts.clone())),
        column(StringViewArray::from(texts.clone())),
        column(BinaryArray::from(bytes.clone())),
        column(LargeBinaryArray::from(bytes.clone())),
        column(BinaryViewArray::from(bytes)),
        column(DictionaryArray::<Int8Type>::from_iter(texts.clone())),
        column(RunArray::<Int16Type>::from_iter(texts.clone())),
    ] {
        assert_reads(batch, Type::String, r#""longer than a view" null """#);
    }
    assert_reads(column(NullArray::new(2)), Type::String, "null");
    let no_values = DictionaryArray::<Int8Type>::from_iter([None::<&str>; 2]);
    assert_reads(column(no_values), Type::String, "null");
}

#[test]
fn dates_times_and_durations_are_spelled_out() {
    let moment = TimestampNanosecondArray::from(vec![0, -1]);
    let zoned = column(moment.clone().with_timezone("Europe/Oslo"));
    assert_reads(
        zoned,
        Type::Timestamp,
        r#""1969-12-31T23:59:59.999999999Z""#,
    );
    assert_reads(
        column(Date32Array::from(vec![0, -1])),
        Type::Date,
        r#""1969-12-31""#,
    );
    assert_reads(
        column(Date64Array::from(vec![0, 86_400_000])),
        Type::Date,
        r#""1970-01-02""#,
    );
    for (batch, text) in [
        (column(moment), "1969-12-31T23:59:59.999999999"),
        (column(Time32SecondArray::from(vec![0, 3661])), "01:01:01"),
        (
            column(Time64MicrosecondArray::from(vec![0, 250])),
            "00:00:00.00025",
        ),
        (
            column(DurationMillisecondArray::from(vec![0, -1500])),
            "-PT1.5S",
        ),
        (
            column(IntervalYearMonthArray::from(vec![0, 14])),
            "P14M0DT0S",
        ),
        (
            column(IntervalDayTimeArray::from(vec![
                IntervalDayTime::new(
                    3, 4500
                );
                2
            ])),
            "P0M3DT4.5S",
        ),
        (
            column(IntervalMonthDayNanoArray::from(
                vec![IntervalMonthDayNano::new(1, -2, -3); 2],
            )),
            "P1M-2DT-0.000000003S",
        ),
    ] {
        assert_reads(batch, Type::String, &format!("\"{text}\""));
    }
}

fn lists(rows: &[&[Option<i32>]]) -> ListArray {
    ListArray::from_iter_primitive::<Int32Type, _, _>(rows.iter().map(|row| Some(row.to_vec())))
}

#[test]
fn lists_are_arrays_and_other_nestings_are_json() {
    let rows = || [Some(vec![Some(0); 2]), None, Some(vec![Some(1), Some(2)])];
    let plain = ListArray::from_iter_primitive::<Int32Type, _, _>(rows());
    for batch in [
        column(plain.clone()),
        column(ListViewArray::from(plain.clone())),
        column(LargeListArray::from_iter_primitive::<Int32Type, _, _>(
            rows(),
        )),
        column(FixedSizeListArray::from_iter_primitive::<Int32Type, _, _>(
            rows(),
            2,
        )),
    ] {
        assert_reads(batch, Type::Array(ElementType::Integer), "null [1,2]");
    }
    assert_reads(
        column(lists(&[&[], &[Some(1), None]])),
        Type::Json,
        "[1,null]",
    );
    let members = StructArray::from(column(plain));
    assert_reads(column(members), Type::Json, r#"{"c":null} {"c":[1,2]}"#);
    let mut maps = MapBuilder::new(None, StringBuilder::new(), Int32Builder::new());
    for (key, value) in [("x", Some(0)), ("a", Some(1)), ("b", None)] {
        maps.keys().append_value(key);
        maps.values().append_option(value);
        maps.append(true).unwrap();
    }
    assert_reads(column(maps.finish()), Type::Json, r#"{"a":1} {"b":null}"#);
}

#[test]
fn extension_types_are_known_or_refused() {
    let bytes = FixedSizeBinaryArray::try_from_iter([[0xAB; 16]; 2].into_iter()).unwrap();
    let id = r#""abababab-abab-abab-abab-abababababab""#;
    assert_reads(extension("arrow.uuid", bytes.clone()), Type::Uuid, id);
    let json = StringViewArray::from(vec!["", "{ \"a\":\n1.10 }"]);
    assert_reads(extension("arrow.json", json), Type::Json, r#"{"a":1.10}"#);
    let truths = Int8Array::from(vec![0, 0, 2]);
    assert_reads(
        extension("arrow.bool8", truths),
        Type::Boolean,
        "false true",
    );
    let opaque = extension("arrow.opaque", bytes);
    assert_refused(
        vec![opaque],
        "arrow/unsupported",
        "column `c`: it has the type `arrow.opaque`",
    );
    let members = UnionFields::from_iter([(0, Arc::new(Field::new("n", DataType::Null, true)))]);
    let union = UnionArray::try_new(
        members,
        vec![0].into(),
        None,
        vec![Arc::new(NullArray::new(1))],
    );
    assert_refused(vec![column(union.unwrap())], "arrow/unsupported", "Union");
}

#[test]
fn what_a_table_cannot_hold_is_an_error_unless_lossy() {
    let lossy = ImportOptions {
        lossy: true,
        ..ImportOptions::default()
    };
    for (batch, replaced) in [
        (column(Float64Array::from(vec![f64::NAN])), "null"),
        (column(Date64Array::from(vec![1])), r#""1970-01-01""#),
        (
            column(TimestampSecondArray::from(vec![i64::MAX]).with_timezone("UTC")),
            "null",
        ),
        (column(BinaryArray::from(vec![&[0xFF][..]])), r#""ff""#),
    ] {
        assert_refused(
            vec![batch.clone()],
            "arrow/unfit-value",
            "row 1, column `c`",
        );
        let (text, found) = cells(vec![batch], &lossy);
        assert_eq!(
            (&*text, codes(&found)),
            (replaced, vec!["arrow/changed-value"])
        );
    }
}

#[test]
fn a_later_batch_that_needs_a_wider_type_is_an_error_until_that_is_given() {
    let numbers = [1, u64::MAX].map(|number| column(UInt64Array::from(vec![number])));
    let gaps = [Some(1), None].map(|element| column(lists(&[&[element]])));
    for (batches, ty, expected) in [
        (numbers, Type::String, r#""1" "18446744073709551615""#),
        (gaps, Type::Json, "[1] [null]"),
    ] {
        assert_refused(batches.to_vec(), "arrow/unfit-value", "row 2, column `c`");
        let options = ImportOptions {
            schema: vec![Column::new("c", ty)],
            ..ImportOptions::default()
        };
        let (text, found) = cells(batches.to_vec(), &options);
        assert_eq!((&*text, codes(&found)), (expected, vec![]));
    }
}

#[test]
fn a_large_batch_keeps_its_order() {
    let batch = column(Int32Array::from_iter_values(0..100_000));
    let expected = Vec::from_iter((0..100_000).map(|row| row.to_string())).join(" ");
    assert!(cells(vec![batch], &ImportOptions::default()).0 == expected);
}

#[test]
fn a_row_that_would_swell_is_refused() {
    let entry = Arc::new(StringArray::from(vec!["x".repeat(1 << 20)]));
    let items = Arc::new(DictionaryArray::new(Int8Array::from(vec![0; 200]), entry));
    let item = Arc::new(Field::new_list_field(items.data_type().clone(), false));
    let rows = ListArray::new(item, OffsetBuffer::from_lengths([1, 199]), items, None);
    assert_refused(
        vec![column(rows)],
        "arrow/too-large",
        "row 2 take more than the limit of 128 MiB",
    );
}

#[test]
fn a_stream_that_changes_its_types_is_refused() {
    let batches = vec![
        column(Int32Array::from(vec![1])),
        column(Date32Array::from(vec![1])),
    ];
    assert_refused(batches, "arrow/damaged", "batch 2: column `c`");
}

#[test]
fn the_failure_of_a_stream_is_passed_on() {
    let failure = Err(ArrowError::ComputeError("the query failed".to_owned()));
    let stream = RecordBatchIterator::new([failure], column(NullArray::new(0)).schema());
    let outcome = arrow_source(stream, &ImportOptions::default(), &mut Diagnostics::new());
    assert!(
        outcome
            .err()
            .unwrap()
            .to_string()
            .contains("the query failed")
    );
}
