//! Seeded property tests.

use dwd::{Diagnostic, Document, ReadError, Record, Severity, Truth};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::building::started;
use crate::{check, mend};

const PIECES: &[&str] = &[
    "|",
    "|",
    "\n",
    "\r",
    " ",
    "\t",
    "\"",
    "\\",
    "{",
    "[",
    "]",
    ".",
    "_",
    "0",
    "1",
    "01",
    "10",
    "--",
    "é",
    "𝄞",
    "\0",
    "W1",
    "K1",
    "T_",
    "V_",
    "INDEX",
    "99999999999",
];

pub(crate) fn text() -> impl Strategy<Value = String> {
    vec(select(PIECES), 0..5).prop_map(|pieces| pieces.concat().replace(['\n', '\r', '\0'], ""))
}

pub(crate) fn truth() -> impl Strategy<Value = Truth> {
    select(&[Truth::False, Truth::True, Truth::Unknown, Truth::Both][..])
}

/// The example of some code, with a few pieces put in or characters taken out.
fn mutated() -> impl Strategy<Value = String> {
    let examples = dwd::codes::ALL.iter().filter_map(|code| code.example());
    let files: Vec<_> = examples
        .flat_map(|example| [example.good, example.bad])
        .collect();
    let edits = vec((any::<Index>(), 0..3_usize, select(PIECES)), 0..4);
    (select(files), edits).prop_map(|(file, edits)| {
        let mut text = file.to_owned();
        for (at, length, piece) in edits {
            // The two required lines would otherwise draw most of the edits.
            let from = text.len() / 3;
            let start = text.floor_char_boundary(from + at.index(text.len() - from + 1));
            text.replace_range(start..text.floor_char_boundary(start + length), piece);
        }
        text
    })
}

/// The records, and the diagnostics in file order.
fn stream(bytes: &[u8], block_size: usize) -> (Vec<Record>, Vec<Diagnostic>) {
    let mut reader = dwd::plumbing::reader_with_block_size(bytes, block_size);
    let (mut records, mut all) = (Vec::new(), dwd::Diagnostics::with_limit(usize::MAX));
    loop {
        match reader.next_record() {
            Ok(Some(record)) => records.push(record),
            Ok(None) => break,
            Err(ReadError::Invalid(errors)) => all.absorb(errors),
            Err(other) => panic!("{other}"),
        }
    }
    all.absorb(reader.warnings().clone());
    (records, all.into_iter().collect())
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn what_is_built_reads_back_equal(
        entries in btree_map(vec(select(&["a", "b-c", "1", "2"][..]), 1..4), text(), 0..5),
        rows in vec((text(), vec(truth(), 12), truth()), 0..5),
        is_array: bool,
    ) {
        let mut builder = started().columns(1..=13);
        for (key, value) in &entries {
            builder = builder.metadata(key.join("."), value);
        }
        let mut labels = Vec::new();
        for (at, (label, values, cell)) in rows.iter().enumerate() {
            let label = if label.contains('|') { serde_json::to_string(label)? } else { label.clone() };
            let id = format!("W{at}");
            builder = match is_array {
                true => builder.array_row(&id, &label, values.iter().copied().chain([Truth::False])),
                false => builder.row(&id, &label, (1..=12).filter(|at| values[*at as usize - 1] == Truth::True)),
            };
            builder = builder.cell(&format!("T_W0_W0_{id}"), *cell, 1);
            labels.push(label);
        }
        let built = builder.build()?;
        let read: Document = built.to_text()?.parse()?;
        prop_assert_eq!(&read, &built);
        for (key, value) in &entries {
            prop_assert_eq!(read.metadata().get(&key.join(".")), Some(&**value));
        }
        let table = read.truth_table().unwrap();
        for (at, (_, values, cell)) in rows.iter().enumerate() {
            let row = &table.rows()[at];
            let held = (1..).zip(values).filter(|(_, value)| **value == Truth::True);
            prop_assert_eq!(row.columns(), held.map(|(column, _)| column).collect::<Vec<u32>>());
            prop_assert_eq!(row.label(), &labels[at]);
            prop_assert_eq!(table.cells()[at].value(), *cell);
        }
    }

    #[test]
    fn what_is_read_is_written_equal_or_refused(text in mutated()) {
        if let Ok(document) = text.parse::<Document>() {
            match document.to_text() {
                Ok(written) => prop_assert_eq!(&written.parse::<Document>()?, &document),
                Err(_) => prop_assert!(text.contains("--") || text.contains(['\r', '\0', '\x0b'])),
            }
            if let Ok(json) = document.to_json() {
                serde_json::from_str::<serde::de::IgnoredAny>(&json)?;
            }
        }
    }

    #[test]
    fn spans_are_whole_characters_and_safe_fixes_mend(text in mutated()) {
        let all = check(&text);
        for one in &all {
            if let Some(span) = one.location().unwrap().span() {
                prop_assert!(text.get(span.start as usize..span.end as usize).is_some());
            }
            if let Some(mended) = mend(&text, one) {
                let count = |all: &[Diagnostic]| all.iter().filter(|other| other.code() == one.code()).count();
                prop_assert!(count(&check(&mended)) < count(&all), "{one:?}");
                if one.severity() != Severity::Error && let Ok(before) = text.parse::<Document>() {
                    prop_assert_eq!(mended.parse::<Document>()?, before);
                }
            }
        }
    }

    #[test]
    fn no_result_depends_on_the_block_size(
        bytes in prop_oneof![
            mutated().prop_map(String::into_bytes),
            vec(select(PIECES), 0..80).prop_map(|pieces| pieces.concat().into_bytes()),
            vec(any::<u8>(), 0..200),
        ],
        block_size in 1..40_usize,
    ) {
        prop_assert_eq!(stream(&bytes, block_size), stream(&bytes, 1 << 16));
    }
}
