//! Seeded properties of the reader and the writer.

use std::num::NonZeroUsize;

use pipetab_core::plumbing::{Batch, Event, Part, RowGrammar, pump};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use tdat::{Applicability, Column, Diagnostics, Document, Schema, Table, Type, Value};

use crate::{diagnose, written};

#[rustfmt::skip]
const VALID: [(&str, &[&str]); 5] = [
    ("i", &["", "0", "-0", "42", "-7", "1e3", "120e-1", "9223372036854775807"]),
    ("f", &["", "0", "-0.50", "1179.07", "1E-7"]),
    ("b", &["", "true", "false"]),
    ("t", &["", "2024-02-29T23:59:59", "0001-01-01T00:00:00.000000000001"]),
    ("s", &["", "\"\"", "\"é 📦\"", "\"|\"", "\" a | b |\"", r#""\"|\\""#, r#""\ud83d\udce6\n""#,
        "\"a string that is longer than one window of sixty-four bytes | and holds a pipe\""]),
];

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "|", "|", "\"", "\"", "\\", "\n", "\n\n", "\r", " ", "\t", "\0", "\u{feff}", "é", "📦", ":", ":i", ":S",
    "0", "9", "-", "+", ".", "e", "Z", "T", "+01:00", "True", "null", "\\u", "\\ud83d", "'", "t\n",
];

fn table_text() -> impl Strategy<Value = String> {
    let padding = || select(&["", "", "", " ", "\t", " \r "][..]);
    (vec(0..VALID.len(), 1..5), 0..20).prop_flat_map(move |(types, name)| {
        let columns = types.iter().enumerate();
        let header: String = columns
            .map(|(n, &ty)| format!("|c{n}:{}", VALID[ty].0))
            .collect();
        let cell = |&ty: &usize| {
            (padding(), select(VALID[ty].1), padding())
                .prop_map(|(before, cell, after)| format!("|{before}{cell}{after}"))
        };
        let ending = select(&["\n", "\n", "\r\n", "\n\n"][..]);
        let row = (padding(), Vec::from_iter(types.iter().map(cell)), ending)
            .prop_map(|(indent, cells, ending)| format!("{indent}{}{ending}", cells.concat()));
        vec(row, 0..8).prop_map(move |rows| format!("t{name}\n{header}\n{}", rows.concat()))
    })
}

/// Valid tables with a few characters inserted, replaced or dropped.
fn damaged_text() -> impl Strategy<Value = String> {
    let edit = (
        any::<prop::sample::Index>(),
        0..3_usize,
        prop::option::of(select(PIECES)),
    );
    (vec(table_text(), 1..3), vec(edit, 0..6)).prop_map(|(tables, edits)| {
        let mut text = tables.concat();
        for (index, length, piece) in edits {
            let start = text.floor_char_boundary(index.index(text.len() + 1));
            text.replace_range(
                start..text.floor_char_boundary(start + length),
                piece.unwrap_or(""),
            );
        }
        text
    })
}

fn any_text() -> impl Strategy<Value = String> {
    prop_oneof![3 => damaged_text(), 1 => vec(select(PIECES), 0..40).prop_map(|all| all.concat())]
}

fn describe(batch: &Batch) -> Vec<String> {
    batch
        .rows()
        .map(|row| format!("{:?} {row:?}", row.line()))
        .collect()
}

fn read(text: &str, block_size: usize, threads: usize) -> (Vec<String>, Vec<tdat::Diagnostic>) {
    let mut scanner = tdat::plumbing::scanner(text.as_bytes()).block_size(block_size);
    let (mut seen, mut found) = (Vec::new(), Diagnostics::new());
    let work = |event, _: &mut _| match event {
        Event::Rows(batch) => describe(&batch),
        other => vec![format!("{other:?}")],
    };
    pump(
        &mut scanner,
        NonZeroUsize::new(threads).unwrap(),
        &mut found,
        work,
        |lines, _| {
            seen.extend(lines);
            std::io::Result::Ok(())
        },
    )
    .unwrap();
    (seen, found.into_iter().collect())
}

fn cell(ty: &Type) -> impl Strategy<Value = Value<'static>> + use<> {
    let finite = any::<f64>().prop_filter_map("finite", |number| number.try_into().ok());
    let time = "[0-9]{4}-0[1-9]-[12][1-8]T[01][0-9]:[0-5][0-9]:[0-5][0-9](\\.[0-9]{1,12})?Z";
    let text = vec(
        prop_oneof![
            select(PIECES).prop_map(str::to_owned),
            any::<char>().prop_map(String::from)
        ],
        0..8,
    );
    let value = match ty {
        Type::Integer => any::<i64>().prop_map(Value::from).boxed(),
        Type::Float => finite.boxed(),
        Type::Boolean => any::<bool>().prop_map(Value::from).boxed(),
        Type::Timestamp => time.prop_map(Value::from).boxed(),
        _ => text.prop_map(|pieces| Value::from(pieces.concat())).boxed(),
    };
    prop::option::weighted(0.8, value).prop_map(Value::from)
}

fn table() -> impl Strategy<Value = Table> {
    const NAME: &str = "[a-c1:\"#\\\\é📦]{1,3}";
    let types = vec![
        Type::Integer,
        Type::Float,
        Type::Boolean,
        Type::String,
        Type::Timestamp,
    ];
    (NAME, prop::collection::btree_map(NAME, select(types), 0..5)).prop_flat_map(
        |(name, columns)| {
            let most = if columns.is_empty() { 0 } else { 5 };
            let rows = vec(Vec::from_iter(columns.values().map(cell)), 0..=most);
            let schema = Schema::new(
                name,
                columns.into_iter().map(|(name, ty)| Column::new(name, ty)),
            );
            rows.prop_map(move |rows| {
                let mut table = Table::new(schema.clone());
                rows.iter().for_each(|row| table.push(row).unwrap());
                table
            })
        },
    )
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn the_fast_path_equals_the_lexer(text in damaged_text()) {
        let mut scanner = tdat::plumbing::scanner(text.as_bytes());
        while let Some(scanned) = scanner.next_scanned(&mut Diagnostics::new()).unwrap() {
            for part in &scanned.parts {
                let Part::Rows(header, run) = part else { continue };
                let (mut fast_found, mut full_found) = (Diagnostics::new(), Diagnostics::new());
                let fast = scanned.read_run(header, run, &mut fast_found);
                let mut full = Batch::over(scanned.block.text().clone(), header.schema().clone(), 1);
                header.read_rows_with_lexer(&scanned.block, run, &mut full, &mut full_found);
                prop_assert_eq!((describe(&fast), fast_found), (describe(&full), full_found));
            }
        }
    }

    #[test]
    fn the_block_size_changes_nothing(text in any_text(), block_size in 1..100_usize) {
        prop_assert_eq!(read(&text, block_size, 1), read(&text, 1 << 20, 1));
    }

    #[test]
    fn spans_are_whole_characters_and_safe_fixes_work(text in any_text()) {
        for mistake in diagnose(&text) {
            if let Some(span) = mistake.location().and_then(|at| at.span()) {
                prop_assert!(text.get(span.start as usize..span.end as usize).is_some());
            }
            let Some(fix) = mistake.fix() else { continue };
            let mended = fix.apply(&text).unwrap();
            if fix.applicability() == Applicability::Safe {
                prop_assert!(!diagnose(&mended).contains(&mistake), "{mended:?}");
            }
        }
    }

    #[test]
    fn no_bytes_panic(text in damaged_text(), noise in vec(any::<(prop::sample::Index, u8)>(), 0..4)) {
        let mut bytes = text.into_bytes();
        for (index, byte) in noise {
            bytes.insert(index.index(bytes.len() + 1), byte);
        }
        let valid = !tdat::validate(&bytes[..]).unwrap().has_errors();
        prop_assert_eq!(Document::from_reader(&bytes[..]).is_ok(), valid);
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn what_is_written_reads_back_equal(tables in vec(table(), 0..3)) {
        let document = Document::from_iter(tables);
        let back: Document = written(&document).parse().unwrap();
        prop_assert!(back.warnings().is_empty());
        prop_assert_eq!(back, document);
    }
}

proptest! {
    #![proptest_config(crate::seeded(6))]

    #[test]
    fn the_thread_count_changes_nothing(tail in vec(damaged_text(), 30), threads in 2..5_usize) {
        // Threads start only once this much has been read.
        let head = format!("head\n|s:s\n|\"{}\"\n", "x".repeat(64 * 1024));
        let text = head + &tail.concat();
        prop_assert_eq!(read(&text, 200, threads), read(&text, 1 << 20, 1));
    }
}
