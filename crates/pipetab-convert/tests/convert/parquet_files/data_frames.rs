//! What pandas and Polars put in a file, and what they need in ours.

use bytes::Bytes;
use parquet::basic::ColumnOrder;
use parquet::data_type::{ByteArrayType, Int64Type};
use parquet::file::metadata::ParquetMetaDataReader;
use pipetab_convert::plumbing::ImportOptions;
use pipetab_core::{Table, Type, Value};

use super::{foreign, ndjson, with_metadata, write};

fn from_pandas(values: &[i64], note: &str) -> String {
    let file = with_metadata::<Int64Type>("int64 m", values, Some(("pandas", note)));
    ndjson(&file, &ImportOptions::default()).0
}

#[test]
fn a_named_range_index_is_a_column_while_it_fits_the_rows() {
    let note =
        r#"{"index_columns":[{"kind":"range","name":"year","start":2020,"stop":2017,"step":-2}]}"#;
    assert_eq!(
        from_pandas(&[1, 2], note),
        "{\"m\":1,\"year\":2020}\n{\"m\":2,\"year\":2018}\n"
    );
    assert_eq!(from_pandas(&[1], note), "{\"m\":1}\n");
}

#[test]
fn periods_are_spelled_out() {
    for (frequency, number, text) in [
        ("M", 673, "2026-02"),
        ("Q-DEC", -1, "1969Q4"),
        ("W-SUN", 1, "1969-12-29/1970-01-04"),
        ("B", 2, "1970-01-05"),
        ("h", 25, "1970-01-02T01:00:00"),
    ] {
        let note =
            format!(r#"{{"columns":[{{"field_name":"m","numpy_type":"period[{frequency}]"}}]}}"#);
        assert_eq!(
            from_pandas(&[number], &note),
            format!("{{\"m\":\"{text}\"}}\n")
        );
    }
}

#[test]
fn a_column_is_all_text_or_all_hexadecimal() {
    let file = foreign::<ByteArrayType>("binary b", &["ff".into(), vec![0xff].into()], None);
    let lossy = ImportOptions {
        lossy: true,
        ..ImportOptions::default()
    };
    assert_eq!(
        ndjson(&file, &lossy).0,
        "{\"b\":\"6666\"}\n{\"b\":\"ff\"}\n"
    );
}

#[test]
fn our_footer_suits_older_polars_and_pandas() {
    let table = Table::builder("t")
        .column("f", Type::Float)
        .column("full", Type::Integer)
        .column("gaps", Type::Integer);
    let table = table
        .row([Value::Null, 1.into(), Value::Null])
        .build()
        .unwrap();
    let footer = ParquetMetaDataReader::new()
        .parse_and_finish(&Bytes::from(write(table, false).0))
        .unwrap();
    let footer = footer.file_metadata();
    let orders = footer.column_orders().unwrap();
    assert!(
        orders
            .iter()
            .all(|it| matches!(it, ColumnOrder::TYPE_DEFINED_ORDER(_)))
    );
    let note = footer
        .key_value_metadata()
        .unwrap()
        .iter()
        .find(|it| it.key == "pandas");
    let note = note.unwrap().value.as_deref().unwrap();
    assert!(note.contains("gaps") && note.contains("Int64") && !note.contains("full"));
}
