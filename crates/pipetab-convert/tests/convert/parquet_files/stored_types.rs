//! Values and nestings that the Arrow reader of the `parquet` crate would not give as they are.

use std::sync::Arc;

use parquet::data_type::{ByteArrayType, FixedLenByteArrayType, Int32Type};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::ColumnDescriptor;
use pipetab_convert::plumbing::ImportOptions;

use super::{codes, foreign, ndjson};

fn rows(file: &[u8]) -> String {
    let (rows, found) = ndjson(file, &ImportOptions::default());
    assert!(!found.has_errors(), "{found}");
    rows
}

#[test]
fn an_interval_keeps_its_months() {
    let parts = [14, 3, 4500].map(u32::to_le_bytes).concat();
    let column = "fixed_len_byte_array(12) c (INTERVAL)";
    let file = foreign::<FixedLenByteArrayType>(column, &[parts.into()], None);
    assert_eq!(rows(&file), "{\"c\":\"P14M3DT4.5S\"}\n");
}

#[test]
fn a_decimal_may_be_wider_than_those_of_arrow() {
    let digits = format!("-{}", "9".repeat(100));
    let number: num_bigint::BigInt = digits.parse().unwrap();
    let values = [number.to_signed_bytes_be().into()];
    let file = foreign::<ByteArrayType>("binary c (DECIMAL(100,1))", &values, None);
    assert_eq!(rows(&file), format!("{{\"c\":{}.9}}\n", &digits[..100]));
}

#[test]
fn a_narrow_integer_is_not_cut_to_its_width() {
    let file = foreign::<Int32Type>("int32 c (INT_8)", &[300], None);
    assert_eq!(rows(&file), "{\"c\":300}\n");
}

#[test]
fn a_text_that_is_not_utf8_fails_alone() {
    let values = ["a".into(), vec![0xFF].into()];
    let file = foreign::<ByteArrayType>("binary c (STRING)", &values, None);
    let (_, found) = ndjson(&file, &ImportOptions::default());
    assert_eq!(codes(&found), ["parquet/unfit-value"]);
    assert!(found.to_string().contains("row 2, column `c`"), "{found}");
}

/// One row, in which each leaf has the numbers 1 and 2 in its innermost list.
fn nested(column: &str) -> Vec<u8> {
    with_levels(column, |_, leaf| {
        (
            [leaf.max_def_level(); 2].into(),
            vec![0, leaf.max_rep_level()],
        )
    })
}

/// `levels` gives the definition and repetition levels of the leaf with that number.
fn with_levels(
    column: &str,
    levels: impl Fn(usize, &ColumnDescriptor) -> (Vec<i16>, Vec<i16>),
) -> Vec<u8> {
    let schema = parse_message_type(&format!("message m {{ {column} }}")).unwrap();
    let mut file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::default()).unwrap();
    let leaves = file.schema_descr().columns().to_vec();
    let mut group = file.next_row_group().unwrap();
    for (at, leaf) in leaves.iter().enumerate() {
        let (definitions, repetitions) = levels(at, leaf);
        let mut chunk = group.next_column().unwrap().unwrap();
        let numbers = chunk.typed::<Int32Type>();
        numbers
            .write_batch(&[1, 2], Some(&definitions), Some(&repetitions))
            .unwrap();
        chunk.close().unwrap();
    }
    group.close().unwrap();
    file.into_inner().unwrap()
}

#[test]
fn the_lists_and_maps_of_older_writers_are_read() {
    let list = |entry: &str| format!("optional group c (LIST) {{ repeated {entry} }}");
    let map = |entry: &str| format!("optional group c (MAP) {{ repeated group m {{ {entry} }} }}");
    for (column, cell) in [
        ("repeated int32 c;".to_owned(), "[1,2]"),
        (
            "repeated group c { optional int32 a; }".to_owned(),
            r#"[{"a":1},{"a":2}]"#,
        ),
        (list("int32 a;"), "[1,2]"),
        (
            list("group array { required int32 a; }"),
            r#"[{"a":1},{"a":2}]"#,
        ),
        (
            list("group c_tuple { required int32 a; }"),
            r#"[{"a":1},{"a":2}]"#,
        ),
        (
            list("group array (LIST) { repeated int32 array; }"),
            "[[1,2]]",
        ),
        (
            map("required int32 k; optional int32 v;"),
            r#"{"1":1,"2":2}"#,
        ),
        (
            map("optional int32 k; optional int32 v;"),
            r#"[{"k":1,"v":1},{"k":2,"v":2}]"#,
        ),
        (map("required int32 k;"), "[1,2]"),
    ] {
        assert_eq!(
            rows(&nested(&column)),
            format!("{{\"c\":{cell}}}\n"),
            "{column}"
        );
    }
}

#[test]
fn levels_that_contradict_each_other_are_damage() {
    let pair = "optional group c { required int32 a; required int32 b; }";
    let pairs = "repeated group c { required int32 a; required int32 b; }";
    let list = "optional group c (LIST) { repeated int32 a; }";
    for file in [
        // One member says that the struct is there, and the other that it is null.
        with_levels(pair, |at, _| (vec![(at == 0).into()], vec![0])),
        // The members share two items out between two rows in different ways.
        with_levels(pairs, |at, _| {
            [
                (vec![1, 1, 0], vec![0, 1, 0]),
                (vec![0, 1, 1], vec![0, 0, 1]),
            ][at]
                .clone()
        }),
        // An empty list goes on.
        with_levels(list, |_, _| (vec![1, 2], vec![0, 1])),
    ] {
        let (_, found) = ndjson(&file, &ImportOptions::default());
        assert_eq!(codes(&found), ["parquet/damaged"]);
        assert!(
            found
                .to_string()
                .contains("column `c`: its levels contradict"),
            "{found}"
        );
    }
}
