//! What callers rely on beyond behaviour: traits, and the calls that all formats share.

use std::error::Error;
use std::fmt::Debug;
use std::fs::File;

use dwd::*;

use crate::{HEAD, ROWS};

fn shared<T: Send + Sync + Debug>() {}
fn error<T: Error + Send + Sync + 'static>() {}

/// It fails by not compiling, as it would if a dependency took one of these traits away.
#[test]
fn types_cross_threads_and_errors_fit_a_box() {
    shared::<(Document, DocumentBuilder, Reader<File>, Writer<File>)>();
    shared::<(Record, Metadata, TruthTable, RowId, CellId, Mark, Form)>();
    shared::<(DecisionTable, Analysis, LookupTable)>();
    shared::<(Evaluator, Evaluation, Facts, FactValue, FactsReader<File>)>();
    shared::<(Answer, HitPolicy, DeclaredValues, Moment, TestReport)>();
    error::<Diagnostics>();
    error::<MetadataError>();
    error::<LookupError>();
    error::<WorkLimitError>();
}

/// It fails by not compiling. `pipetab-api` needs this to keep an evaluator beside its document.
#[test]
fn an_evaluator_is_covariant() {
    let _: for<'a> fn(&'a Evaluator<'static>) -> &'a Evaluator<'a> = |evaluator| evaluator;
}

fn records(text: &str) -> Vec<Record> {
    let mut reader = Reader::new(text.as_bytes());
    std::iter::from_fn(|| reader.next_record().unwrap()).collect()
}

#[test]
fn a_writer_writes_a_valid_file_or_nothing() {
    let text = format!("{HEAD}{ROWS}|T_W1.1_W2.1_W3.1|01|1|\n");
    let copy = |without: Option<u64>| {
        let mut out = Vec::new();
        let mut writer = Writer::new(&mut out);
        for record in records(&text) {
            if !matches!(&record, Record::Row(row) if Some(row.line()) == without) {
                writer.write_record(record).unwrap();
            }
        }
        assert!(writer.write_record(records(&text).remove(2)).is_err());
        (writer.finish().is_ok(), String::from_utf8(out).unwrap())
    };
    assert_eq!(copy(None), (true, text.clone()));
    assert_eq!(copy(Some(4)), (false, String::new()));
}

#[test]
fn forms_parse_as_they_display() {
    for form in [Form::Array, Form::Coordinates] {
        assert_eq!(form.to_string().parse(), Ok(form));
    }
    assert!("Array".parse::<Form>().is_err());
}
