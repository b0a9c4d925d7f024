use std::num::NonZeroUsize;

use pipetab_convert::plumbing::{
    JsonLayout, JsonSink, MemorySource, NdjsonSink, PipelineOptions, Seekable, Sink, convert,
    json_is_rule,
};
use pipetab_core::{Diagnostics, ElementType, Float, Json, Table, Type, Value};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::read;

fn write(tables: &[Table], sink: impl Sink) {
    let options = PipelineOptions {
        table: None,
        strict: true,
        threads: NonZeroUsize::MIN,
    };
    let mut source = MemorySource::new(tables.to_vec());
    convert(&mut source, sink, options, &mut Diagnostics::new()).unwrap();
}

fn json(tables: &[Table], shape: JsonLayout) -> String {
    let mut out = Vec::new();
    write(tables, JsonSink::new(&mut out, shape));
    String::from_utf8(out).unwrap()
}

fn ndjson(tables: &[Table]) -> String {
    let mut out = Vec::new();
    write(tables, NdjsonSink::new(&mut out));
    String::from_utf8(out).unwrap()
}

fn value(ty: &Type) -> BoxedStrategy<Value<'static>> {
    let text = |pattern: &'static str| pattern.prop_map(Value::from).boxed();
    match ty {
        Type::Integer => any::<i64>().prop_map(Value::from).boxed(),
        Type::Float => r"-?(0|[1-9][0-9]{0,17})(\.[0-9]{1,25})?([eE][-+]?[0-9]{1,2})?"
            .prop_map(|text| text.parse::<Float<'_>>().unwrap().into())
            .boxed(),
        Type::Boolean => any::<bool>().prop_map(Value::from).boxed(),
        Type::Date => text("[0-9]{4}-0[1-9]-1[0-9]"),
        Type::Timestamp => text(r"20[0-9]{2}-03-01T09:30(:15(\.[0-9]{1,12})?)?(Z|\+05:30)"),
        Type::Uuid => text("[0-9a-fA-F]{8}-0000-4000-8000-[0-9a-f]{12}"),
        Type::Json => r#"\{"z":1\.10,"a":\[(null|"[a-c ,\]]{0,3}")?\]\}|\[(1|\{\}|"x")?\]"#
            .prop_map(|text| text.parse::<Json<'_>>().unwrap().into())
            .boxed(),
        Type::Array(element) => vec(value(element.as_type()), 0..3)
            .prop_map(Value::Array)
            .boxed(),
        Type::Enum(_) => text("east|west"),
        _ => text(r#"[a1,|"\\\]\}\n\x00é📦 ]{0,6}|true|null|2026-03-01"#),
    }
}

fn tables(count: usize, fewest_rows: usize) -> impl Strategy<Value = Vec<Table>> {
    let types = prop::sample::select(vec![
        Type::String,
        Type::Integer,
        Type::Float,
        Type::Boolean,
        Type::Date,
        Type::Timestamp,
        Type::Uuid,
        Type::Json,
        Type::Array(ElementType::String),
        Type::Array(ElementType::Float),
        Type::Array(ElementType::Timestamp),
        Type::Enum(vec!["east".into(), "west".into()]),
    ]);
    let name = r#"[ab"\\é:,]{0,3}|table|tables|schema|count|format|_header"#;
    let table = btree_map(name, types, 1..5).prop_flat_map(move |columns| {
        let cell = |ty| prop::option::weighted(0.8, value(ty)).prop_map(Value::from);
        let row: Vec<_> = columns.values().cloned().collect();
        let row: Vec<_> = row.iter().map(cell).map(Strategy::boxed).collect();
        (Just(columns), vec(row, fewest_rows..5))
    });
    btree_map(name, table, 1..=count).prop_map(|tables| {
        let tables = tables.into_iter().map(|(name, (columns, rows))| {
            let columns = columns.into_iter();
            let table = columns.fold(Table::builder(name), |table, (name, ty)| {
                table.column(name, ty)
            });
            rows.into_iter()
                .fold(table, |table, row| table.row(row))
                .build()
                .unwrap()
        });
        tables.collect()
    })
}

const TOKENS: [&str; 24] = [
    "{",
    "}",
    "[",
    "]",
    ",",
    ":",
    "\"",
    "\\",
    "\n",
    "1",
    "-",
    "null",
    "é",
    "/",
    "{}",
    "[]",
    r"\ud800",
    r#""a":"#,
    r#""tables":"#,
    r#""rows":[],"#,
    r#""schema":[1],"#,
    r#""table":"T","#,
    r#""input":"#,
    "```",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 96,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn plain_json_reads_back_to_the_same_values(tables in tables(3, 0)) {
        let text = json(&tables, JsonLayout::Plain);
        let outcome = read(&text);
        prop_assert_eq!(outcome.found(), [""; 0]);
        prop_assert_eq!(json(&outcome.tables, JsonLayout::Plain), text);
    }

    #[test]
    fn ndjson_reads_back_to_the_same_values(tables in tables(1, 2)) {
        let text = ndjson(&tables);
        prop_assert_eq!(ndjson(&read(&text).tables), text);
    }

    #[test]
    fn a_schema_brings_the_types_back(tables in tables(3, 0)) {
        let outcome = read(json(&tables, JsonLayout::WithSchema));
        prop_assert_eq!(outcome.found(), [""; 0]);
        prop_assert_eq!(outcome.tables, tables);
    }

    #[test]
    fn damaged_text_is_refused_and_never_panics(
        tables in tables(2, 0),
        shape in prop::sample::select(vec![JsonLayout::Plain, JsonLayout::WithSchema]),
        edits in vec((any::<prop::sample::Index>(), 0..4_usize, prop::sample::select(&TOKENS[..])), 1..3),
        soup in vec(prop::sample::select(&TOKENS[..]), 0..12),
    ) {
        let mut text = json(&tables, shape);
        for (at, length, token) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), token);
        }
        for text in [text, soup.concat()] {
            json_is_rule(&Seekable::spool(text.as_bytes()).unwrap()).unwrap();
            let values = serde_json::Deserializer::from_str(&text).into_iter();
            let is_json = values.collect::<Result<Vec<serde::de::IgnoredAny>, _>>().is_ok();
            prop_assert!(read(&text).diagnostics.has_errors() || is_json, "{}", text);
        }
    }
}
