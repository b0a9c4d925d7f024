//! Parquet, written and read.

mod damage;
mod data_frames;
mod reading;
mod stored_types;
mod uneven_rows;
mod writing;

use std::path::Path;
use std::sync::Arc;

use parquet::data_type::DataType;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use pipetab_convert::plumbing::{
    ImportOptions, MemorySource, NdjsonSink, ParquetSink, Seekable, Sink, parquet_source,
};
use pipetab_core::{Diagnostics, Table};

use crate::arrow_batches::{codes, drain};

fn fixture(name: &str) -> Vec<u8> {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/parquet");
    std::fs::read(fixtures.join(name)).unwrap()
}

fn write(table: Table, lossy: bool) -> (Vec<u8>, Diagnostics) {
    let (mut file, mut found) = (Vec::new(), Diagnostics::new());
    drain(
        &mut MemorySource::new(vec![table]),
        ParquetSink::new(&mut file, lossy),
        &mut found,
    );
    (file, found)
}

fn read_into(file: &[u8], options: &ImportOptions, sink: impl Sink) -> Diagnostics {
    let mut found = Diagnostics::new();
    match parquet_source(Seekable::spool(file).unwrap(), options, &mut found).unwrap() {
        Some(mut source) => drain(&mut source, sink, &mut found),
        None => assert!(found.has_errors()),
    }
    found
}

fn ndjson(file: &[u8], options: &ImportOptions) -> (String, Diagnostics) {
    let mut out = Vec::new();
    let found = read_into(file, options, NdjsonSink::new(&mut out));
    (String::from_utf8(out).unwrap(), found)
}

/// Another writer's file, with one required `column` and perhaps a note in pipetab's place.
fn foreign<T: DataType>(column: &str, values: &[T::T], note: Option<&str>) -> Vec<u8> {
    with_metadata::<T>(column, values, note.map(|note| ("pipetab", note)))
}

fn with_metadata<T: DataType>(
    column: &str,
    values: &[T::T],
    note: Option<(&str, &str)>,
) -> Vec<u8> {
    let schema = parse_message_type(&format!("message m {{ required {column}; }}")).unwrap();
    let note = note.map(|(key, note)| vec![KeyValue::new(key.to_owned(), note.to_owned())]);
    let properties = WriterProperties::builder()
        .set_key_value_metadata(note)
        .build();
    let mut file =
        SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties)).unwrap();
    let mut group = file.next_row_group().unwrap();
    let mut chunk = group.next_column().unwrap().unwrap();
    chunk.typed::<T>().write_batch(values, None, None).unwrap();
    chunk.close().unwrap();
    group.close().unwrap();
    file.into_inner().unwrap()
}
