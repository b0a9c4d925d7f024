use pipetab_convert::plumbing::{CsvReadOptions, ImportOptions, Seekable, codes, csv_source};
use pipetab_core::{Diagnostics, limits};

use super::read;

#[track_caller]
fn refused(text: &str, code: &str, place: &str) {
    let outcome = read(text);
    assert_eq!(outcome.codes(), [code]);
    assert_eq!(outcome.places(), [place]);
}

#[test]
fn each_example_draws_its_code_alone() {
    let drawn = |text: &str| {
        let (input, mut found) = (
            Seekable::spool(text.as_bytes()).unwrap(),
            Diagnostics::new(),
        );
        csv_source(
            input,
            &CsvReadOptions::default(),
            &ImportOptions::default(),
            &mut found,
        )
        .unwrap();
        let codes = found.iter().map(|one| one.code());
        // What inference says has examples of its own.
        Vec::from_iter(codes.filter(|code| code.as_str().starts_with("csv/")))
    };
    for code in codes().filter(|code| code.as_str().starts_with("csv/")) {
        if let Some(example) = code.example() {
            assert_eq!(drawn(example.bad), [code]);
            assert_eq!(drawn(example.good), [], "{code}");
        }
    }
}

#[test]
fn duplicate_names_get_numbers_that_no_other_name_has() {
    let outcome = read("\r\nc,\"x\r\ny\",c,c_2\r\n1,2,3,4\r\n");
    assert_eq!(outcome.grid(), "c/x\r\ny/c_3/c_2 + 1/2/3/4");
    assert_eq!(outcome.codes(), ["duplicate-column"]);
    assert_eq!(outcome.places(), ["3:4"]);
    assert_eq!(read("c,c \n").grid(), "c/c_2");
}

#[test]
fn ragged_rows() {
    refused("a,b\r\n1,\"x\r\ny\"\r\n2\r\n", "ragged-row", "4:2");
    refused("a,b\n1,2\n\"x\ny\",é,3\n", "ragged-row", "4:6");
    refused("a,b\n1,2\n1,5,\n", "ragged-row", "3:5");
}

#[test]
fn ragged_files_lose_no_lines_as_titles() {
    for text in [
        "a,b\n1,2,3\n4,5,6\n",
        "a,b\nx,y,z\nu,v,w\n",
        "a,b\n1,2\n\nc,d,e\n1,2,3\n",
        "net price\n1,50\n2,25\n",
        "full name\nDepot, north\nDepot, south\n",
        "name\nx\ny,z\nw\n",
    ] {
        let outcome = read(text);
        assert!(outcome.table.is_none(), "{text}");
        assert!(!outcome.codes().contains(&"title"), "{text}");
    }
}

#[test]
fn quotes() {
    refused("a,b\n1,\"x\n2,y\n3,z", "unclosed-quote", "2:3");
    refused("a,\"b\n1,2\n", "unclosed-quote", "1:3");
    refused("a,b\n1,\"", "unclosed-quote", "2:3");
    refused("a,b\n1,\"x\n2,\"y\"\n3,\"z\"\n", "stray-quote", "2:3");
}

#[test]
fn the_limit_on_records() {
    let longest = "é".repeat(limits::LINE_BYTES / 2);
    let start = format!("a\n{}", "x\n".repeat(100_000));
    assert!(read(format!("{start}{longest}\r\nx\n")).table.is_some());
    refused(
        &format!("{start}x{longest}{}\n", "é".repeat(9)),
        "record-too-long",
        "100002:1",
    );
}

#[test]
fn the_limit_on_columns() {
    let names: Vec<_> = (0..limits::COLUMNS).map(|n| format!("c{n}")).collect();
    let header = names.join(",");
    assert_eq!(
        read(format!("{header}\n{header}\n")).table.unwrap().len(),
        1
    );
    refused(&format!("{header},more\n"), "too-many-columns", "1:1");
}
