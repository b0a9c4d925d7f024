use pipetab_convert::plumbing::{ImportOptions, TableSink};
use pipetab_core::{ElementType, Table, Type, Value};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{codes, ndjson, read_into, write};
use crate::arrow_batches::random_tables::tables;

fn round_trip(table: &Table) -> Table {
    let (file, found) = write(table.clone(), false);
    assert!(found.is_empty(), "{found}");
    let mut back = None;
    let found = read_into(&file, &ImportOptions::default(), TableSink::new(&mut back));
    assert!(found.is_empty(), "{found}");
    back.unwrap()
}

fn one_cell(ty: Type, text: &str) -> Table {
    let value = match ty {
        Type::Float => Value::Float(text.parse().unwrap()),
        _ => text.into(),
    };
    Table::builder("t")
        .column("c", ty)
        .row([value])
        .build()
        .unwrap()
}

#[test]
fn a_value_arrives_unchanged_or_is_reported() {
    let (unfit, utc) = (Some("parquet/unfit-value"), Some("parquet/utc"));
    for (ty, text, code, back) in [
        (Type::Float, "1.10", None, "1.1"),
        (
            Type::Float,
            "0.30000000000000004000",
            None,
            "0.30000000000000004",
        ),
        (Type::Float, "9007199254740993", unfit, "9007199254740992.0"),
        (Type::Float, "4e-324", unfit, "5e-324"),
        (
            Type::Timestamp,
            "1969-12-31T23:59:59.250000000Z",
            None,
            r#""1969-12-31T23:59:59.25Z""#,
        ),
        (
            Type::Timestamp,
            "2026-01-01T00:30+01:00",
            utc,
            r#""2025-12-31T23:30:00Z""#,
        ),
        (
            Type::Timestamp,
            "1969-01-01T00:00:00.0000019Z",
            unfit,
            r#""1969-01-01T00:00:00.000001Z""#,
        ),
        (
            Type::Timestamp,
            "0000-01-01T00:00+01:00",
            unfit,
            r#""0000-01-01T00:00:00Z""#,
        ),
    ] {
        let (_, strict) = write(one_cell(ty.clone(), text), false);
        assert_eq!(codes(&strict), Vec::from_iter(code), "{text}");
        assert!(
            strict
                .iter()
                .all(|one| one.message().starts_with("table `t`, row 1, column `c`"))
        );
        let (file, lossy) = write(one_cell(ty, text), true);
        assert_eq!(codes(&lossy) == ["parquet/changed-value"], code == unfit);
        assert_eq!(
            ndjson(&file, &ImportOptions::default()).0,
            format!("{{\"c\":{back}}}\n")
        );
    }
}

#[test]
fn lists_span_pages() {
    let rows = (0..30_000).map(|row| [Value::from(vec![row.to_string(); row % 4])]);
    let table = Table::builder("t").column("c", Type::Array(ElementType::String));
    let table = rows
        .fold(table, |table, row| table.row(row))
        .build()
        .unwrap();
    assert!(round_trip(&table) == table);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_table_comes_back_with_its_name_and_types(table in tables()) {
        prop_assert_eq!(round_trip(&table), table);
    }
}
