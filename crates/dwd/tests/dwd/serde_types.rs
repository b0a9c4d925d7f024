//! Users' own types.

use std::collections::BTreeMap;

use dwd::{Cell, Record, Row};
use serde::{Deserialize, Serialize};

use crate::building::started;
use crate::{HEAD, ROWS, rule};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Charge {
    Free,
    Flat(u128),
    ByLength { rate: f32 },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Harbour<'a> {
    name: &'a str,
    open: bool,
    depth: Option<i8>,
    pilot: Option<String>,
    charges: Vec<Charge>,
    tugs: Vec<String>,
    berths: BTreeMap<u8, (char, u16)>,
    linked_rules_or_lookups: Vec<u32>,
}

#[test]
fn metadata_goes_both_ways() {
    let harbour = Harbour {
        name: "007",
        open: true,
        depth: Some(-9),
        pilot: None,
        charges: vec![
            Charge::Free,
            Charge::Flat(1 << 70),
            Charge::ByLength { rate: 0.1 },
        ],
        tugs: Vec::new(),
        berths: [(1, ('n', 40))].into(),
        linked_rules_or_lookups: vec![7, 8],
    };
    let document = started().serialize_metadata(&harbour).build().unwrap();
    let body = "|name|007|\n|open|true|\n|depth|-9|\n|charges.1|Free|\n\
        |charges.2.Flat|1180591620717411303424|\n|charges.3.ByLength.rate|0.1|\n|tugs||\n\
        |berths.1.1|n|\n|berths.1.2|40|\n|linked_rules_or_lookups|[7,8]|\n";
    assert_eq!(document.to_text().unwrap(), format!("{HEAD}{body}"));
    assert_eq!(
        document.metadata().deserialize_at("charges.1"),
        Ok(Charge::Free)
    );
    assert_eq!(document.metadata().deserialize(), Ok(harbour));
}

#[test]
fn untyped_metadata_has_the_shape_of_the_json() {
    let document = rule("|a.1.b|1|\n|c.2|x|\n|linked_rules_or_lookups|[{\"n\":1}]|\n");
    let json: serde_json::Value = document.to_json().unwrap().parse().unwrap();
    assert_eq!(document.metadata().deserialize(), Ok(json));
}

#[test]
fn a_misfit_names_its_key() {
    let document = rule("|a.1|1|\n|a.2|300|\n|b|1|\n|b.1|2|\n|c.2|1|\n");
    let error = |key| {
        document
            .metadata()
            .deserialize_at::<Vec<u8>>(key)
            .unwrap_err()
            .to_string()
    };
    assert_eq!(error("a"), "key `a.2`: `300` is not a valid u8");
    assert_eq!(error("b"), "key `b`: it is both a value and a parent");
    assert_eq!(
        error("c"),
        "key `c`: invalid type: map, expected a sequence"
    );
    assert_eq!(error("d"), "key `d`: there is no such key");
}

#[test]
fn values_that_would_change_are_refused() {
    for builder in [
        started().serialize_metadata_at("a", &f64::NAN),
        started().serialize_metadata_at("a", &[Some(1), None]),
        started().serialize_metadata_at("a", &BTreeMap::from([("b.c", 1)])),
    ] {
        assert!(
            builder
                .build()
                .unwrap_err()
                .to_string()
                .starts_with("key `a`: ")
        );
    }
}

#[test]
fn rows_and_cells_go_both_ways() {
    #[derive(Deserialize)]
    struct Table {
        columns: Vec<u32>,
        rows: Vec<Row>,
        cells: Vec<Cell>,
    }
    let document = rule(&format!("{ROWS}|T_W1.1_W2.1_W3.1|01|1|\n"));
    let json: serde_json::Value = document.to_json().unwrap().parse().unwrap();
    let json = &json["truth_table"];
    let original = document.truth_table().unwrap();
    assert_eq!(serde_json::to_value(original.rows()).unwrap(), json["rows"]);
    assert_eq!(
        serde_json::to_value(original.cells()).unwrap(),
        json["cells"]
    );
    let table = Table::deserialize(json).unwrap();
    let records = table
        .rows
        .into_iter()
        .map(Record::Row)
        .chain(table.cells.into_iter().map(Record::Cell));
    let rebuilt = records.fold(
        started().columns(table.columns),
        dwd::DocumentBuilder::record,
    );
    assert_eq!(rebuilt.build().unwrap(), document);
}
