//! The streaming reader and serde.

use dtl::{ReadError, Reader, Table, Timestamp, Writer};
use serde::{Deserialize, Serialize};

use crate::{HEADERS, document, file};

/// What each call gives until the end: a table's name, a row's first value, or an error's line.
fn trace(text: &[u8]) -> Vec<String> {
    let describe = |error| match error {
        ReadError::Invalid(found) => format!(
            "error {}",
            found.iter().next().unwrap().location().unwrap().line()
        ),
        other => other.to_string(),
    };
    let (mut reader, mut seen) = (Reader::new(text), Vec::new());
    while let Some(table) = reader.next_table().transpose() {
        seen.push(table.map_or_else(describe, |schema| schema.name().to_owned()));
        while let Some(row) = reader.next_row().transpose() {
            seen.push(row.map_or_else(describe, |row| row.get(0).unwrap().to_string()));
        }
    }
    seen
}

#[test]
fn the_reader_carries_on_after_each_error() {
    let text = file("A|n:i|3|S0|W0|C0\n1\nx\n3\nB|n:?|1|S0|W0|C0\n4\nC|n:i|1|S0|W0|C0\n5\n");
    assert_eq!(
        trace(text.as_bytes()),
        ["A", "1", "error 5", "3", "error 7", "C", "5"]
    );
}

#[test]
fn rows_with_invalid_bytes_are_never_handed_out() {
    let text = [
        HEADERS.as_bytes(),
        b"A|s:s|3|S0|W0|C0\ntea\ncaf\xE9\nth\xE9\n",
    ]
    .concat();
    assert_eq!(trace(&text), ["A", "tea", "error 5"]);
}

#[test]
fn a_truncated_table_fails_a_collect() {
    let text = file("A|n:i|3|S0|W0|C0\n1\n2\n");
    let rows: Result<Vec<(i64,)>, _> = Reader::new(text.as_bytes()).deserialize().collect();
    assert!(
        rows.unwrap_err()
            .to_string()
            .contains("declares 3 rows, but has 2")
    );
}

#[test]
fn row_numbers_count_invalid_rows_too() {
    let text = file("A|n:i|2|S0|W0|C0\nx\n300\n");
    let mut reader = Reader::new(text.as_bytes());
    let last = reader.deserialize::<(u8,)>().last();
    assert!(matches!(last, Some(Err(ReadError::Row(error))) if error.row() == 2));
}

#[test]
fn a_document_reports_every_error() {
    let error = file("A|n:i|2|S0|W0|C0\nx\ny\n")
        .parse::<dtl::Document>()
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 4, column 1: `x` is not an integer (and 1 more)"
    );
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Open,
    Paid,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Delivery {
    floor: u8,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order {
    id: u32,
    state: State,
    placed: Timestamp<'static>,
    sizes: Vec<f64>,
    delivery: Option<Delivery>,
}

#[test]
fn structs_come_out_of_rows_and_go_back_in() {
    let body = "ORDERS|id:i,state:e(open,paid),placed:T,sizes:a(f),delivery:j|2|S0|W0|C0\n\
                1|paid|2026-03-01T09:30+01:00|0.5,2.0|{\"floor\":3}\n2|open|2026-03-02T10:00:00Z|[]|\n";
    let document = document(body);
    let table: &Table = &document.tables()[0];
    let orders: Vec<Order> = table.deserialize().collect::<Result<_, _>>().unwrap();
    assert_eq!(
        (&orders[0].state, &orders[0].delivery),
        (&State::Paid, &Some(Delivery { floor: 3 }))
    );

    let mut writer = Writer::new(Vec::new());
    writer.begin_table(table.schema(), 2).unwrap();
    orders
        .iter()
        .for_each(|order| writer.serialize(order).unwrap());
    assert!(writer.finish().unwrap().ends_with(body.as_bytes()));
}
