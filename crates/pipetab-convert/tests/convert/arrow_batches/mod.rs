//! Arrow's record batches, made and read.

mod exporting;
mod importing;
pub(crate) mod random_tables;

use std::num::NonZeroUsize;

use arrow_array::{RecordBatch, RecordBatchIterator};
use pipetab_convert::plumbing::{
    ConvertError, ImportOptions, PipelineOptions, Sink, arrow_source, convert,
};
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::Source;

pub(crate) fn drain(source: &mut dyn Source, sink: impl Sink, found: &mut Diagnostics) {
    let options = PipelineOptions {
        table: None,
        strict: false,
        threads: NonZeroUsize::new(2).unwrap(),
    };
    match convert(source, sink, options, found) {
        Ok(()) => {}
        Err(ConvertError::Invalid) => assert!(found.has_errors()),
        Err(error) => panic!("{error}"),
    }
}

pub(crate) fn codes(found: &Diagnostics) -> Vec<&str> {
    found.iter().map(|one| one.code().as_str()).collect()
}

/// Reads a stream that has the schema of its first batch.
fn read_into(batches: Vec<RecordBatch>, options: &ImportOptions, sink: impl Sink) -> Diagnostics {
    let (schema, mut found) = (batches[0].schema(), Diagnostics::new());
    let stream = RecordBatchIterator::new(batches.into_iter().map(Ok), schema);
    match arrow_source(stream, options, &mut found).unwrap() {
        Some(mut source) => drain(&mut source, sink, &mut found),
        None => assert!(found.has_errors()),
    }
    found
}
