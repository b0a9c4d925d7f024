use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::json;
use serde_json::value::RawValue;

use crate::{Column, ElementType, Float, Json, RowError, Schema, Table, Timestamp, Type, Value};

fn single(ty: Type, value: impl Into<Value<'static>>) -> Table {
    Table::builder("t")
        .column("x", ty)
        .row([value.into()])
        .build()
        .unwrap()
}

fn read<'a, T: Deserialize<'a>>(table: &'a Table) -> Result<T, RowError> {
    table.row(0).unwrap().deserialize().map(|(cell,)| cell)
}

fn push(ty: Type, field: impl Serialize) -> Result<String, RowError> {
    let mut table = Table::new(Schema::new("t", [Column::new("x", ty)]));
    let pushed = table.push_serialized(&(field,));
    assert_eq!(table.len(), usize::from(pushed.is_ok()));
    pushed.map(|()| table.row(0).unwrap().get(0).unwrap().to_string())
}

fn types(table: &Table) -> String {
    let columns = table.schema().columns().iter();
    columns
        .map(|column| format!("{}:{} ", column.name(), column.ty()))
        .collect()
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Open,
    Shipped,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Crate {
    side: u64,
    kg: Float<'static>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Order<'a> {
    id: u32,
    sku: &'a str,
    note: Option<String>,
    state: State,
    price: Float<'static>,
    ratio: f32,
    placed: Timestamp<'static>,
    lots: Vec<i16>,
    packing: Crate,
    extra: Json<'static>,
}

#[test]
fn a_struct_reads_back_with_every_digit() {
    let order = Order {
        id: 7,
        sku: "A-1",
        note: None,
        state: State::Shipped,
        price: "19.900000000000000000010".parse().unwrap(),
        ratio: 0.1,
        placed: "2026-03-01T09:30:00.1234567890123+01:00".parse().unwrap(),
        lots: vec![1, -2],
        packing: Crate {
            side: u64::MAX,
            kg: "1.10".parse().unwrap(),
        },
        extra: r#"{"z":1.10,"a":123456789012345678901234567890}"#.parse().unwrap(),
    };
    let table = Table::from_rows("orders", [&order]).unwrap();
    assert_eq!(
        types(&table),
        "id:i sku:s note:s state:s price:f ratio:f placed:T lots:a(i) packing:j extra:j "
    );
    assert_eq!(
        table.row(0).unwrap().get("ratio").unwrap().to_string(),
        "0.1"
    );
    assert_eq!(
        table.deserialize::<Order<'_>>().next().unwrap().unwrap(),
        order
    );
    let text = serde_json::to_string(&order).unwrap();
    assert_eq!(serde_json::from_str::<Order<'_>>(&text).unwrap(), order);
    assert_eq!(
        serde_json::from_str::<Float<'_>>("1.10").unwrap().as_str(),
        "1.10"
    );
}

#[test]
fn dates_times_and_uuids_pass_as_their_text() {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Visit {
        id: uuid::Uuid,
        day: time::Date,
        #[serde(with = "time::serde::rfc3339")]
        at: time::OffsetDateTime,
    }
    let at = time::OffsetDateTime::from_unix_timestamp(1_772_353_800).unwrap();
    let visit = Visit {
        id: uuid::Uuid::from_u128(7),
        day: at.date(),
        at,
    };
    let mut table = Table::builder("visits")
        .column("at", Type::Timestamp)
        .column("day", Type::Date)
        .column("id", Type::Uuid)
        .build()
        .unwrap();
    table.push_serialized(&visit).unwrap();
    assert_eq!(
        table.row(0).unwrap().get("day"),
        Some(Value::Date(at.date()))
    );
    assert_eq!(table.row(0).unwrap().deserialize(), Ok(visit));
}

#[test]
fn raw_values_keep_their_digits_both_ways() {
    let raw = |text| serde_json::from_str::<&RawValue>(text).unwrap();
    let json = single(Type::Json, "[1.10]".parse::<Json<'_>>().unwrap());
    assert_eq!(read::<&RawValue>(&json).unwrap().get(), "[1.10]");
    let floats = single(
        Type::Array(ElementType::Float),
        vec!["1.10".parse::<Float<'_>>().unwrap(); 2],
    );
    assert_eq!(read::<Box<RawValue>>(&floats).unwrap().get(), "[1.10,1.10]");
    assert_eq!(push(Type::Float, raw("1.10")).unwrap(), "1.10");
    assert_eq!(push(Type::String, raw(r#""a\tb""#)).unwrap(), "a\tb");
    assert_eq!(push(Type::Json, raw("[ 1.10 ]")).unwrap(), "[1.10]");
}

#[test]
fn narrowing_is_an_error_that_names_its_place() {
    assert_eq!(
        read::<u8>(&single(Type::Integer, 300))
            .unwrap_err()
            .to_string(),
        "table `t`, row 1, column `x`: invalid value: integer `300`, expected u8"
    );
    assert_eq!(
        read::<f64>(&single(Type::Integer, 1_i64 << 53)),
        Ok(2_f64.powi(53))
    );
    assert!(read::<f64>(&single(Type::Integer, (1_i64 << 53) + 1)).is_err());
    for beyond in [1e300, 1e-300] {
        let table = single(Type::Float, Value::try_from(beyond).unwrap());
        assert_eq!(read::<f64>(&table), Ok(beyond));
        assert!(read::<f32>(&table).is_err() && read::<i64>(&table).is_err());
    }
}

#[test]
fn nulls_and_columns_that_are_not_there_are_explained() {
    let table = single(Type::Integer, Value::Null);
    assert!(
        read::<i64>(&table)
            .unwrap_err()
            .reason()
            .contains("`Option`")
    );
    let row = table.row(0).unwrap();
    assert_eq!(
        row.deserialize::<Crate>().unwrap_err().column(),
        Some("side")
    );
    assert!(row.deserialize::<(Option<i64>, Option<i64>)>().is_err());
    assert_eq!(row.deserialize(), Ok(BTreeMap::from([("x", None::<i64>)])));
}

#[test]
fn numbers_that_no_cell_holds_are_errors_at_any_depth() {
    assert!(push(Type::Float, f64::NAN).is_err());
    assert!(push(Type::Float, Some(f32::INFINITY)).is_err());
    assert!(push(Type::Json, BTreeMap::from([("a", [f64::NAN])])).is_err());
    assert!(push(Type::Integer, u64::MAX).is_err());
    assert!(push(Type::Array(ElementType::Integer), [1, u64::MAX, 1]).is_err());
    assert!(push(Type::Array(ElementType::Integer), [Some(1), None]).is_err());
    assert_eq!(
        push(Type::Json, [u64::MAX]).unwrap(),
        "[18446744073709551615]"
    );
}

#[test]
fn fields_find_their_columns_by_name() {
    let mut table = Table::from_rows("t", [json!({"side": 1, "kg": 2})]).unwrap();
    table.push_serialized(&json!({"kg": 3})).unwrap();
    assert_eq!(table.row(1).unwrap().deserialize(), Ok((None::<u8>, 3)));
    assert_eq!(
        table
            .push_serialized(&json!({"sides": 3}))
            .unwrap_err()
            .to_string(),
        "table `t`, row 3, column `sides`: the table has no such column; did you mean `side`?"
    );
    assert_eq!(
        table.push_serialized(&[1, 2, 3]).unwrap_err().reason(),
        "3 values for 2 columns"
    );
    assert!(table.push_serialized(&[0; 0]).is_err() && table.push_serialized(&1).is_err());
    assert_eq!(table.len(), 2);
}

#[test]
fn types_are_inferred_from_all_rows() {
    let rows = [
        json!({"a": null, "b": 1, "c": [], "d": [1]}),
        json!({"a": true, "b": 1.5, "c": [2], "d": ["x"], "e": [null]}),
    ];
    assert_eq!(
        types(&Table::from_rows("t", rows).unwrap()),
        "a:b b:f c:a(i) d:j e:j "
    );
    let mixed = Table::from_rows("t", [json!({"a": 1}), json!({"a": "x"})]);
    assert_eq!(
        mixed.unwrap_err().to_string(),
        "table `t`, row 2, column `a`: this is a string, but an earlier row has an integer"
    );
}
