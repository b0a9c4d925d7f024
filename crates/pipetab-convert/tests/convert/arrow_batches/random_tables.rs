//! Tables of every type, whose values Arrow and Parquet hold as they are spelled.

use pipetab_core::{Table, Type, Value};
use proptest::collection::vec;
use proptest::prelude::*;

fn values(ty: &Type) -> BoxedStrategy<Value<'static>> {
    const DATE: &str = "[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|2[0-8])";
    let text = |pattern: &str| {
        proptest::string::string_regex(pattern)
            .unwrap()
            .prop_map_into()
            .boxed()
    };
    match ty {
        Type::Integer => any::<i64>().prop_map_into().boxed(),
        Type::Float => any::<f64>()
            .prop_map(|number| Value::Float(zmij::Buffer::new().format(number).parse().unwrap()))
            .boxed(),
        Type::Boolean => any::<bool>().prop_map_into().boxed(),
        Type::Date => text(DATE),
        Type::Timestamp => text(&format!(r"{DATE}T[01][0-9](:[0-5][0-9]){{2}}(\.[0-9]{{0,5}}[1-9])?Z")),
        Type::Uuid => text("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"),
        Type::Json => r#"\[\]|\{"é":\[[1-9]\.[0-9]{30},null\]\}"#
            .prop_map(|json| Value::Json(json.parse().unwrap()))
            .boxed(),
        Type::Enum(values) => proptest::sample::select(values.clone()).prop_map_into().boxed(),
        Type::Array(element) => vec(values(element.as_type()), 0..4).prop_map_into().boxed(),
        _ => text("(?s).{0,9}"),
    }
}

pub(crate) fn tables() -> impl Strategy<Value = Table> {
    let plain = [
        Type::String,
        Type::Integer,
        Type::Float,
        Type::Boolean,
        Type::Date,
        Type::Timestamp,
    ];
    let mut types: Vec<_> = plain
        .iter()
        .filter_map(Type::as_element)
        .map(Type::Array)
        .collect();
    types.extend(plain);
    types.extend([
        Type::Uuid,
        Type::Json,
        Type::Enum(vec!["a,b".into(), ")".into(), "c".into()]),
    ]);
    vec(proptest::sample::select(types), 1..6).prop_flat_map(|types| {
        let cells = types
            .iter()
            .map(|ty| proptest::option::of(values(ty)).prop_map(Value::from));
        let rows = vec(cells.collect::<Vec<_>>(), 0..12);
        (".{0,5}", rows).prop_map(move |(name, rows)| {
            let table = (types.iter().zip(0..)).fold(Table::builder(&name), |table, (ty, at)| {
                table.column(format!("{name}{at}"), ty.clone())
            });
            rows.into_iter()
                .fold(table, |table, row| table.row(row))
                .build()
                .unwrap()
        })
    })
}
