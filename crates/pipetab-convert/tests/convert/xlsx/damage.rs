//! Files that are broken, too large, or something else.

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::round_trip::seeded;
use super::{SHEET, assert_found, read, typed, with_part, with_replacement, with_rows};

fn sample() -> Vec<u8> {
    typed(&[
        "bin|stock|counted",
        "top|4|46082~yyyy-mm-dd",
        "low|7~000|true",
    ])
}

/// A compound file that has one empty stream.
fn compound_file(stream: &str) -> Vec<u8> {
    const END: u32 = 0xffff_fffe;
    const NONE: u32 = u32::MAX;
    let words = |words: &[u32]| {
        words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect::<Vec<_>>()
    };
    let entry = |name: &str, kind: u8, child: u32| {
        let mut entry: Vec<_> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let length = entry.len() as u8 + 2;
        entry.resize(64, 0);
        entry.extend([length, 0, kind, 1]);
        entry.extend(words(&[
            NONE, NONE, child, 0, 0, 0, 0, 0, 0, 0, 0, 0, END, 0, 0,
        ]));
        entry
    };
    let mut file = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec();
    file.extend(words(&[
        0, 0, 0, 0, 0x3_003e, 0x9_fffe, 6, 0, 0, 1, 1, 0, 4096, END, 0, END, 0, 0,
    ]));
    file.resize(512, 0xff);
    file.extend(words(&[0xffff_fffd, END]));
    file.resize(1024, 0xff);
    file.extend([entry("Root Entry", 5, 1), entry(stream, 2, NONE)].concat());
    file.resize(1536, 0);
    file
}

#[test]
fn other_formats_are_named() {
    assert_found(
        &read(&compound_file("WordDocument")).found,
        &[("not-a-workbook", "Office document")],
    );
    assert_found(
        &read(&compound_file("EncryptedPackage")).found,
        &[("encrypted", "")],
    );
    assert_found(&read(b"bin,stock\n").found, &[("not-a-workbook", "zip")]);
    assert_found(&read(b"").found, &[("not-a-workbook", "empty")]);
}

#[test]
fn a_part_that_inflates_too_far_is_refused_whatever_it_declares() {
    const SIZE: u32 = 33 << 20;
    let mut bytes = with_part(&sample(), SHEET, |part| part.resize(SIZE as usize, b' '));
    assert_found(&read(&bytes).found, &[("too-large", "200 times")]);
    while let Some(at) = bytes.windows(4).position(|size| size == SIZE.to_le_bytes()) {
        bytes[at..at + 4].copy_from_slice(&900_u32.to_le_bytes());
    }
    let understated = read(&bytes);
    assert!(understated.found.has_errors() && understated.tables.is_empty());
}

#[test]
fn a_few_cells_cannot_make_a_vast_table() {
    let diagonal = (1..=10_001).map(|at| {
        let cell = rust_xlsxwriter::utility::row_col_to_cell(at, at as u16);
        format!(r#"<row><c r="{cell}"><v>1</v></c></row>"#)
    });
    assert_found(
        &read(&with_rows(&diagonal.collect::<String>())).found,
        &[("too-large", "100 million")],
    );
}

#[test]
fn impossible_cells_are_damage() {
    for (old, new) in [
        ("B3", "B2"),
        ("B3", "B9999999"),
        ("B3", "ZZZZZZZZZZZZ3"),
        ("<v>4</v>", "<x/>"),
    ] {
        assert_found(
            &read(&with_replacement(&sample(), SHEET, old, new)).found,
            &[("damaged", "")],
        );
    }
}

#[test]
fn dates_do_not_become_numbers_when_the_styles_are_lost() {
    let mut bytes = sample();
    while let Some(at) = bytes.windows(10).position(|name| name == b"styles.xml") {
        bytes[at] = b'z';
    }
    assert_found(&read(&bytes).found, &[("damaged", "styles")]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_changed_byte_is_an_error_or_changes_nothing(at: Index, flip in 1..=u8::MAX) {
        let mut bytes = sample();
        let whole = read(&bytes).shown();
        *at.get_mut(&mut bytes) ^= flip;
        let outcome = read(&bytes);
        prop_assert!(outcome.found.has_errors() || outcome.shown() == whole);
    }

    #[test]
    fn a_file_cut_short_is_an_error(end: Index) {
        let bytes = sample();
        prop_assert!(read(&bytes[..end.index(bytes.len())]).found.has_errors());
    }

    #[test]
    fn broken_xml_gives_a_table_or_an_error(
        name in select(&[SHEET, "xl/workbook.xml", "xl/styles.xml", "xl/sharedStrings.xml"][..]),
        at: Index,
        junk in select(&["", "<", "\"", "99999999999", "-", "&#0;", "</row>", "\u{0}é"][..]),
    ) {
        let outcome = read(&with_part(&sample(), name, |part| {
            let at = at.index(part.len());
            part.splice(at..=at, junk.bytes());
        }));
        prop_assert!(outcome.found.has_errors() || outcome.tables.len() == 1);
    }
}
