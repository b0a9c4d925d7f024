//! Rows that are far larger than the footer lets one expect.

use std::sync::Arc;

use arrow_array::types::Int32Type;
use arrow_array::{Array, ArrayRef, DictionaryArray, Int32Array, RecordBatch, StringArray};
use parquet::arrow::ArrowWriter;
use parquet::basic::Encoding;
use parquet::file::properties::WriterProperties;
use pipetab_convert::plumbing::{ImportOptions, TableSink};
use pipetab_core::Value;

use super::read_into;

/// Writes `texts` beside their numbers, and checks that each row comes back once.
fn assert_read_back(texts: ArrayRef, expected: &[String], encoding: Option<Encoding>) {
    let numbers: ArrayRef = Arc::new(Int32Array::from_iter_values(0..texts.len() as i32));
    let batch = RecordBatch::try_from_iter([("number", numbers), ("text", texts)]).unwrap();
    let mut properties = WriterProperties::builder().set_write_batch_size(1);
    if let Some(encoding) = encoding {
        properties = properties.set_dictionary_enabled(false);
        properties = properties.set_column_encoding("text".into(), encoding);
    }
    let mut file =
        ArrowWriter::try_new(Vec::new(), batch.schema(), Some(properties.build())).unwrap();
    file.write(&batch).unwrap();
    let (file, mut table) = (file.into_inner().unwrap(), None);
    let found = read_into(&file, &ImportOptions::default(), TableSink::new(&mut table));
    assert!(found.is_empty(), "{found}");
    let table = table.unwrap();
    assert_eq!(table.len(), expected.len());
    for ((row, text), number) in table.rows().zip(expected).zip(0_i64..) {
        assert!(
            row.values().eq([Value::from(number), text.as_str().into()]),
            "row {number}"
        );
    }
}

#[test]
fn a_batch_that_swells_is_read_again_in_parts() {
    let length = |row| {
        if (5000..5040).contains(&row) {
            400_000
        } else {
            1
        }
    };
    let texts = Vec::from_iter((0..20_000).map(|row| format!("{}{row}", "x".repeat(length(row)))));
    let array: ArrayRef = Arc::new(StringArray::from_iter_values(&texts));
    for encoding in [Encoding::PLAIN, Encoding::DELTA_BYTE_ARRAY] {
        assert_read_back(Arc::clone(&array), &texts, Some(encoding));
    }
}

#[test]
fn a_long_entry_of_a_dictionary_may_fill_many_rows() {
    let texts = vec!["x".repeat(200_000); 50];
    let array: DictionaryArray<Int32Type> = texts.iter().map(String::as_str).collect();
    assert_read_back(Arc::new(array), &texts, None);
}
