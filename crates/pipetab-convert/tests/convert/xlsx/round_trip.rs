//! What we write, we read back.

use pipetab_core::{ElementType, Table, Type, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use time::Date;

use super::{read, write};

pub(super) fn seeded() -> Config {
    Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(1900),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Text that looks like an escape, a formula, or a value of another type.
fn text() -> impl Strategy<Value = String> {
    const PIECES: &[&str] = &[
        "_x0000_",
        "_x0041",
        "_x005F_",
        "_",
        "\0",
        "\r",
        "\n",
        "\t",
        " ",
        "\u{ffff}",
        "<&",
        "'",
        "=",
        "𝄞",
        "007",
        "1234567890123456",
        "2026-03-01",
        "[1]",
        "true",
    ];
    vec(select(PIECES), 1..5).prop_map(|pieces| pieces.concat())
}

fn row() -> impl Strategy<Value = Vec<Value<'static>>> {
    let integer = prop_oneof![any::<i64>(), -9..9_i64];
    let float = prop_oneof![
        any::<f64>().prop_map(|number| format!("{number:?}")),
        "0\\.[0-9]{15,25}1"
    ];
    let float = float.prop_filter("whole numbers come back as integers", |text| {
        !text.ends_with(".0") && !(1e16..1e19).contains(&text.parse::<f64>().unwrap().abs())
    });
    let day = (1_721_060..5_373_484).prop_map(|day| Date::from_julian_day(day).unwrap());
    let moment = "20[0-9]{2}-03-01T10:00:00\\.[0-9]{1,12}(Z|\\+05:30)";
    let uuid = "[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}";
    let json = any::<u64>().prop_map(|number| format!(r#"{{"b":{number}0,"a":[1.10]}}"#));
    (
        text(),
        integer,
        float,
        any::<bool>(),
        day,
        moment,
        uuid,
        json,
        vec("[a-z\"\\\\]{1,4}", 1..3),
    )
        .prop_map(
            |(text, integer, float, truth, day, moment, uuid, json, texts)| {
                let (float, json) = (
                    Value::Float(float.parse().unwrap()),
                    Value::Json(json.parse().unwrap()),
                );
                vec![
                    text.into(),
                    integer.into(),
                    float,
                    truth.into(),
                    day.into(),
                    moment.into(),
                    uuid.into(),
                    json,
                    texts.into(),
                ]
            },
        )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_type_comes_back(rows in vec(row(), 1..8)) {
        let types = [
            Type::String, Type::Integer, Type::Float, Type::Boolean, Type::Date, Type::Timestamp,
            Type::Uuid, Type::Json, Type::Array(ElementType::String),
        ];
        let table = types.into_iter().fold(Table::builder("t"), |table, ty| table.column(ty.to_string(), ty));
        let table = rows.into_iter().fold(table, |table, row| table.row(row)).build().unwrap();
        let back = read(&write(vec![table.clone()]).0);
        prop_assert!(back.found.is_empty(), "{}", back.found);
        prop_assert_eq!(back.tables, [table]);
    }
}
