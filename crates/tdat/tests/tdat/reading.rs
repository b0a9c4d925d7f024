//! The streaming reader and the document.

use std::io::{self, Read};

use serde::Deserialize;
use tdat::{Document, ReadError, Reader, Severity, Timestamp};

#[test]
fn rows_and_errors_come_in_file_order() {
    #[derive(Deserialize)]
    struct Bin {
        id: u8,
        at: Option<Timestamp<'static>>,
    }
    let text = "bins\n|id:i|at:t\n|1|2026-03-01T08:30:00\n|300|\n|x|\n|4|\nmore\n|id:i\n|5\n";
    let mut reader = Reader::new(text.as_bytes());
    let seen = reader.deserialize::<Bin>().map(|bin| match bin {
        Ok(bin) => format!("{} {:?}", bin.id, bin.at.map(|at| at.to_string())),
        Err(error) => error.to_string(),
    });
    assert_eq!(
        Vec::from_iter(seen),
        [
            "1 Some(\"2026-03-01T08:30:00Z\")",
            "table `bins`, row 2, column `id`: invalid value: integer `300`, expected u8",
            "line 5, column 2: `x` is not a valid integer",
            "4 None",
        ]
    );
    assert_eq!(reader.next_table().unwrap().unwrap().name(), "more");
    assert_eq!(reader.next_row().unwrap().unwrap().line(), Some(9));
    assert!(reader.next_table().unwrap().is_none());
}

#[test]
fn a_failing_input_ends_the_rows() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("gone"))
        }
    }
    let rows: Vec<_> = Reader::new(Broken)
        .deserialize::<(i64,)>()
        .take(2)
        .collect();
    assert!(matches!(rows[..], [Err(ReadError::Io(_))]));
}

#[test]
fn a_document_has_all_errors_or_its_warnings() {
    let Err(ReadError::Invalid(found)) = "t\n|a:i\n|x\nt\n|b:b\n|y\n".parse::<Document>() else {
        panic!("the file is invalid");
    };
    assert_eq!(found.count(Severity::Error), 3);

    let mut document: Document = "old bins\nbins\n".parse().unwrap();
    assert_eq!(document.warnings().count(Severity::Warning), 1);
    assert!(document.remove("old bins").is_some());
    assert_eq!(document, "bins".parse().unwrap());
}
