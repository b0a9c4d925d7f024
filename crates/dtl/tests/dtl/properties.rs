//! Seeded property tests.

use std::num::NonZeroUsize;

use dtl::{
    Column, Diagnostic, Diagnostics, Document, ElementType, Schema, Table, Type, Value, Writer,
};
use pipetab_core::plumbing::{Event, pump};
use proptest::prelude::*;

use crate::{diagnose, file, fixed};

fn value(ty: &Type) -> BoxedStrategy<Value<'static>> {
    let text = |pattern: &'static str| pattern.prop_map(Value::from).boxed();
    match ty {
        Type::String => text(r"[a-c #,^\[\]é😀\t]{0,4}|n:i|1|[SWC]0|[|\r\n]"),
        Type::Integer => any::<i64>().prop_map(Value::from).boxed(),
        Type::Float => any::<f64>().prop_map(|number| number.try_into().unwrap()).boxed(),
        Type::Boolean => any::<bool>().prop_map(Value::from).boxed(),
        Type::Date => text("[0-9]{4}-0[1-9]-[01][1-9]"),
        Type::Timestamp => text(r"[0-9]{4}-12-31T2[0-3]:59(:00(\.[0-9]{1,12})?)?(Z|-03:30|\+14)"),
        Type::Uuid => text("[0-9a-fA-F]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
        Type::Json => r#"\[1\.10\]|\{"[a #,]{0,3}":\[\]\}"#.prop_map(|json| Value::Json(json.parse().unwrap())).boxed(),
        Type::Array(element) => prop::collection::vec(value(element.as_type()), 0..3).prop_map(Value::Array).boxed(),
        _ => text("on|#2| x"),
    }
}

fn columns_and_rows() -> impl Strategy<Value = (Vec<Type>, Vec<Vec<Value<'static>>>)> {
    use ElementType as Of;
    let mut types = vec![
        Type::String,
        Type::Uuid,
        Type::Json,
        Type::Enum(["on", "#2", " x"].map(String::from).into()),
    ];
    for element in [
        Of::String,
        Of::Integer,
        Of::Float,
        Of::Boolean,
        Of::Date,
        Of::Timestamp,
    ] {
        types.extend([element.as_type().clone(), Type::Array(element)]);
    }
    prop::collection::vec(prop::sample::select(types), 1..5).prop_flat_map(|types| {
        let row: Vec<_> = types
            .iter()
            .map(|ty| prop_oneof![1 => Just(Value::Null), 6 => value(ty)])
            .collect();
        (Just(types), prop::collection::vec(row, 0..6))
    })
}

const SAMPLE: &str = "# stock\nT|id:i,s:s,e:e(on,off),at:T|3|S0|W0|C0 # note\n1|é😀|on|2025-01-01T00:00:00Z\r\n\n\
    2|C4|off|2025-01-01T00:00+01:00 # late\n3|||\nU|j:j,a:a(f),d:D|1\n{\"k\":[1]}|[1.5,2]|2024-02-29\n\
    HASH_T|row:i,hash:s|1|S0|W0|C0\n1|x\n";

/// The sample with a few stretches replaced by bytes that mean something.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let byte = prop::sample::select(&b"|||\n\n\r\t #^:,()[]{}\"@019-.aeCSTWZ\xC3\xA9\xFF\0"[..]);
    let edit = (
        any::<prop::sample::Index>(),
        0..4_usize,
        prop::collection::vec(byte, 0..3),
    );
    prop::collection::vec(edit, 0..4).prop_map(|edits| {
        let mut bytes = file(SAMPLE).into_bytes();
        for (at, length, insert) in edits {
            let start = at.index(bytes.len());
            bytes.splice(start..(start + length).min(bytes.len()), insert);
        }
        bytes
    })
}

fn outcome(bytes: &[u8], block_size: usize, threads: usize) -> (Vec<String>, Vec<Diagnostic>) {
    let (mut rows, mut found) = (Vec::new(), Diagnostics::new());
    let describe = |event, _: &mut Diagnostics| match event {
        Event::Rows(batch) => batch
            .rows()
            .map(|row| format!("{:?} {row:?}", row.line()))
            .collect(),
        other => vec![format!("{other:?}")],
    };
    let keep = |lines: Vec<String>, _: &mut Diagnostics| {
        rows.extend(lines);
        Ok::<(), std::io::Error>(())
    };
    let mut scanner = dtl::plumbing::scanner(bytes).block_size(block_size);
    pump(
        &mut scanner,
        NonZeroUsize::new(threads).unwrap(),
        &mut found,
        describe,
        keep,
    )
    .unwrap();
    (rows, found.into_iter().collect())
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn what_the_writer_accepts_reads_back_equal((types, rows) in columns_and_rows()) {
        let schema = Schema::new("T", types.into_iter().enumerate().map(|(n, ty)| Column::new(format!("c{n}"), ty)));
        let mut table = Table::new(schema.clone());
        for row in &rows {
            let mut trial = Writer::new(Vec::new());
            trial.begin_table(&schema, 1)?;
            if trial.write_row(row).is_ok() {
                table.push(row)?;
            }
        }
        let (document, mut text) = (Document::from_iter([table]), Vec::new());
        document.write(&mut text)?;
        let read = Document::from_reader(&text[..])?;
        prop_assert_eq!(read.warnings().count(dtl::Severity::Warning), 0);
        prop_assert_eq!(read, document);
    }

    #[test]
    fn no_input_panics_and_spans_are_true(bytes in prop_oneof![9 => damaged(), 1 => any::<Vec<u8>>()]) {
        let found = diagnose(&bytes);
        let valid = found.iter().all(|one| one.severity() != dtl::Severity::Error);
        prop_assert_eq!(Document::from_reader(&bytes[..]).is_ok(), valid);
        let Ok(text) = std::str::from_utf8(&bytes) else { return Ok(()) };
        for at in found.iter().filter_map(Diagnostic::location) {
            let Some(span) = at.span() else { continue };
            let before = &text[..span.start as usize];
            prop_assert!(text.get(span.start as usize..span.end as usize).is_some());
            prop_assert_eq!(before.split('\n').count() as u64, at.line());
            prop_assert_eq!(before.rsplit('\n').next().unwrap().chars().count() as u64 + 1, at.column());
        }
        if let Some((_, mended)) = fixed(text) {
            prop_assert_ne!(mended, text);
        }
    }

    #[test]
    fn the_block_size_changes_nothing(bytes in damaged(), block_size in 1..80_usize) {
        prop_assert_eq!(outcome(&bytes, block_size, 1), outcome(&bytes, 1 << 16, 1));
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let rows: String = (0..12_000)
        .map(|n| format!("é{n}|{}\r\n", if n % 61 == 0 { "x" } else { "1" }))
        .collect();
    let text = file(&format!("T|s:s,n:i|1|S0|W0|C0\n{rows}"));
    let alone = outcome(text.as_bytes(), 1 << 20, 1);
    assert_eq!((alone.0.len(), alone.1.len()), (2 + 12_000 - 197, 100));
    assert_eq!(outcome(text.as_bytes(), 999, 4), alone);
}
