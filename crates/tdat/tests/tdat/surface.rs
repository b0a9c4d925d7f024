//! What callers rely on beyond behaviour: traits, and the calls that all formats share.

use std::error::Error;
use std::fmt::Debug;
use std::fs::File;

use tdat::*;

fn shared<T: Send + Sync + Debug>() {}
fn error<T: Error + Send + Sync + 'static>() {}

/// It fails by not compiling, as it would if a dependency took one of these traits away.
#[test]
fn types_cross_threads_and_errors_fit_a_box() {
    shared::<(Document, DocumentBuilder, Reader<File>, Writer<File>)>();
    shared::<(Table, TableBuilder, Schema, Row, Value, Type)>();
    shared::<(Code, Fix, Location, Severity)>();
    error::<ReadError>();
    error::<WriteError>();
    error::<RowError>();
    error::<BuildError>();
    error::<ParseValueError>();
    error::<Diagnostic>();
    error::<Diagnostics>();
}

#[test]
fn a_refused_document_is_neither_built_nor_written() {
    let table = |ty| Table::builder("t").column("x", ty).build().unwrap();
    let twice = Document::builder()
        .table(table(Type::Integer))
        .table(table(Type::String));
    assert_eq!(
        twice.build().unwrap_err().to_string(),
        "duplicate table `t`"
    );
    assert!(
        Document::builder()
            .table(table(Type::Uuid))
            .build()
            .is_err()
    );

    let mut document: Document = "first\n|n:i\n|1\n".parse().unwrap();
    document.extend([table(Type::Uuid)]);
    let mut out = Vec::new();
    assert!(document.write(&mut out).is_err());
    assert_eq!(out, b"");
}

#[test]
fn a_fix_applies_only_to_text_that_has_its_place() {
    let text = "t\n|x:b\n|True\n";
    let found = validate(text.as_bytes()).unwrap();
    let fix = found.iter().find_map(Diagnostic::fix).unwrap();
    assert_eq!(fix.apply(text).as_deref(), Some("t\n|x:b\n|true\n"));
    assert_eq!(fix.apply("t\n"), None);
    assert_eq!(fix.apply("t\n|x:b\né and more"), None);
}
