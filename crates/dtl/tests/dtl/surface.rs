//! What callers rely on beyond behaviour: traits, and the calls that all formats share.

use std::error::Error;
use std::fmt::Debug;
use std::fs::File;

use dtl::*;

fn shared<T: Send + Sync + Debug>() {}
fn error<T: Error + Send + Sync + 'static>() {}

/// It fails by not compiling, as it would if a dependency took one of these traits away.
#[test]
fn types_cross_threads_and_errors_fit_a_box() {
    shared::<(Document, DocumentBuilder, Reader<File>, Writer<File>)>();
    shared::<(Header, Modes, Security, Web3)>();
    error::<ReadError>();
}

#[test]
fn a_builder_refuses_what_a_writer_would() {
    let table = || {
        Table::builder("T")
            .column("n", Type::Integer)
            .build()
            .unwrap()
    };
    let one = Document::builder().table(table());
    assert!(one.clone().build().is_ok());
    assert!(one.clone().table(table()).build().is_err());
    assert!(one.header(Header::new("dt^", "pYard")).build().is_err());
    assert!(Document::builder().build().is_err());
}

#[test]
fn modes_parse_as_they_display() {
    assert_eq!("S2".parse(), Ok(Security::Encrypted));
    assert_eq!("w1".parse(), Ok(Web3::FileSigned));
    let refusal = "W1".parse::<Security>().unwrap_err();
    assert_eq!(refusal.to_string(), "`W1` is not `S0`, `S1` or `S2`");
}

#[test]
fn each_type_of_cell_has_an_accessor() {
    let id = Uuid::from_u128(7);
    let document = crate::document(&format!(
        "T|d:D,t:T,u:u,j:j|1|S0|W0|C0\n2026-03-01|2026-03-01T09:30:00Z|{id}|[1.10]\n"
    ));
    let cells = Vec::from_iter(document.tables()[0].row(0).unwrap().values());
    assert_eq!(cells[0].as_date().map(Date::ordinal), Some(60));
    assert_eq!(
        cells[1].as_timestamp().unwrap().to_string(),
        "2026-03-01T09:30:00Z"
    );
    assert_eq!(cells[2].as_uuid(), Some(id));
    assert_eq!(cells[3].as_json().map(Json::as_str), Some("[1.10]"));
    assert_eq!(cells[3].as_date(), None);
}
