//! Workbooks that are damaged, that swell, or that have too many sheets.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{IMPORTERS, numbered};
use crate::sandbox::Sandbox;

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// A workbook whose sheets are all stored in one part, which has `filler` before its one cell.
fn workbook(sheets: usize, filler: &str) -> Vec<u8> {
    let sheets = numbered(sheets, "", |n| {
        format!(r#"<sheet name="s{n}" r:id="one"/>"#)
    });
    let relation = |kind, target| {
        let one =
            format!(r#"<Relationship Id="one" Type="{RELATIONS}/{kind}" Target="{target}"/>"#);
        format!("<Relationships>{one}</Relationships>")
    };
    let row = r#"<row><c r="A1" t="inlineStr"><is><t>a</t></is></c></row>"#;
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in [
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        (
            "xl/_rels/workbook.xml.rels",
            relation("worksheet", "sheet.xml"),
        ),
        (
            "xl/workbook.xml",
            format!("<workbook><sheets>{sheets}</sheets></workbook>"),
        ),
        (
            "xl/sheet.xml",
            format!("<worksheet>{filler}<sheetData>{row}</sheetData></worksheet>"),
        ),
    ] {
        let options = SimpleFileOptions::default().compression_level(Some(1));
        archive.start_file(name, options).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[track_caller]
fn assert_refused(file: &[u8], words: &str) {
    let sandbox = Sandbox::new().with("book.xlsx", file);
    sandbox.assert_refuses(IMPORTERS, "book.xlsx", words);
}

#[test]
fn damage_is_an_error() {
    let mut file = workbook(1, "");
    let sound = Sandbox::new().with("book.xlsx", &file);
    assert_eq!(
        sound
            .capped("convert book.xlsx --to csv")
            .exits(0)
            .stdout
            .trim(),
        "a"
    );
    assert_refused(&file[..file.len() / 2], "xlsx/damaged");
    file[50] ^= 0xFF;
    assert_refused(&file, "xlsx/damaged");
}

#[test]
fn a_part_that_would_swell_is_not_unpacked() {
    let mut file = workbook(1, "");
    // In the directory's last entry, the unpacked size is at byte 24.
    let entry = file.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
    file[entry + 24..][..4].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    assert_refused(&file, "limit of 200 times its size");
}

#[test]
fn sheets_cannot_have_one_part_parsed_over_and_over() {
    let filler = format!("<!--{}-->", numbered(50_000, " ", |n| n.to_string()));
    assert_refused(&workbook(1_000, &filler), "stored in the same part");
}

#[test]
fn a_workbook_has_at_most_10_000_sheets() {
    assert_refused(
        &workbook(10_001, ""),
        "10001 sheets, past the limit of 10,000",
    );
    let sandbox = Sandbox::new().with("many.tdat", numbered(10_001, "", |n| format!("t{n}\n")));
    let words = "`t10001` is past the limit of 10,000 sheets";
    sandbox.assert_refuses(&["convert -o many.xlsx"], "many.tdat", words);
}

#[test]
fn endless_input_of_another_kind_is_not_copied() {
    Sandbox::new().assert_refuses(IMPORTERS, "--from xlsx /dev/zero", "xlsx/not-a-workbook");
}
