use arrow_array::cast::AsArray;
use arrow_array::types::{Date32Type, Float64Type, Int32Type, TimestampMicrosecondType};
use pipetab_convert::plumbing::{ArrowExporter, ArrowRows, ImportOptions, TableSink};
use pipetab_core::plumbing::Origin;
use pipetab_core::{Diagnostics, Table, Type, Value};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::random_tables::tables;
use super::{codes, read_into};

fn export(table: Table, lossy: bool) -> (ArrowRows, Diagnostics) {
    let exporter = ArrowExporter::new(&Origin::Other, table.schema(), lossy);
    let mut found = Diagnostics::new();
    (exporter.export(&table.into_batch(), &mut found), found)
}

#[test]
fn values_have_the_types_that_data_frames_know() {
    let table = Table::builder("t")
        .column("day", Type::Date)
        .column("seen", Type::Timestamp)
        .column("size", Type::Enum(vec!["s".into(), "m".into()]))
        .column("more", Type::Json)
        .row([
            "1970-01-03".into(),
            "1970-01-01T01:00:01+01:00".into(),
            "m".into(),
            Value::Null,
        ]);
    let (
        ArrowRows {
            batch,
            offset_notice,
        },
        found,
    ) = export(table.build().unwrap(), false);
    assert!(found.is_empty(), "{found}");
    assert_eq!(offset_notice.unwrap().code().as_str(), "arrow/utc");
    assert_eq!(batch["day"].as_primitive::<Date32Type>().value(0), 2);
    let seen = batch["seen"].as_primitive::<TimestampMicrosecondType>();
    assert_eq!((seen.value(0), seen.timezone()), (1_000_000, Some("UTC")));
    let size = batch["size"].as_dictionary::<Int32Type>();
    assert_eq!((size.key(0), size.values().len()), (Some(1), 2));
    assert_eq!(
        batch.schema().field(3).extension_type_name(),
        Some("arrow.json")
    );
}

#[test]
fn a_value_that_would_change_is_reported() {
    let table = Table::builder("t").column("c", Type::Float);
    let table = table
        .row([Value::Float("9007199254740993".parse().unwrap())])
        .build()
        .unwrap();
    let (_, found) = export(table.clone(), false);
    assert_eq!(codes(&found), ["arrow/unfit-value"]);
    assert!(found.to_string().contains("row 1, column `c`"), "{found}");
    let (rows, found) = export(table, true);
    assert_eq!(codes(&found), ["arrow/changed-value"]);
    assert_eq!(
        rows.batch["c"].as_primitive::<Float64Type>().value(0),
        9_007_199_254_740_992.0
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_table_comes_back_with_its_name_and_types(table in tables(), cut in 0..12_usize) {
        let (ArrowRows { batch, .. }, found) = export(table.clone(), false);
        prop_assert!(found.is_empty(), "{found}");
        let cut = cut.min(table.len());
        let batches = vec![batch.slice(0, cut), batch.slice(cut, table.len() - cut)];
        let mut back = None;
        let found = read_into(batches, &ImportOptions::default(), TableSink::new(&mut back));
        prop_assert!(found.is_empty(), "{found}");
        prop_assert_eq!(back, Some(table));
    }
}
