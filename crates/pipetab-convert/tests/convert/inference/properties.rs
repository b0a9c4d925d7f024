use std::num::NonZeroUsize;

use pipetab_convert::plumbing::{
    CsvOptions, CsvReadOptions, CsvSink, DateOrder, DecimalMark, ImportOptions, MemorySource,
    PipelineOptions, Zone, convert,
};
use pipetab_core::{Column, Diagnostics, ElementType, Table, Type, Value};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{column, read_csv, read_with};

type Cell = BoxedStrategy<Value<'static>>;

/// Text that looks like other types. With a delimiter in it, its quotes could not mark it as text.
const LOOKALIKE: &str =
    r#"[-+]?[0-9]{1,3}|1\.234|0[0-9]| 7|true|NO|WAHR|NA|2026-03-31|3/4/2026|\[1\]|\{\}|="1"|'=|"#;

fn text(pattern: &'static str) -> Cell {
    pattern.prop_map(Value::from).boxed()
}

fn types_and_cells() -> Vec<(Type, Cell)> {
    let floats = r"-?[1-9][0-9]{0,4}\.[0-9]{1,4}(e-?[0-9])?";
    let times = r"2026-0[1-9]-1[0-9]T1[0-9]:[0-5]9(:00(\.[0-9]{1,12})?)?(Z|\+05:30)";
    let json = r#"\{"a":(1\.10|"x,\\""|\[null\])\}"#;
    let integers = || any::<i64>().prop_map(Value::from).boxed();
    let array = |cell| vec(cell, 1..4).prop_map(Value::Array).boxed();
    let day = |day| Value::Date(time::Date::from_julian_day(day).unwrap());
    vec![
        (Type::String, text(LOOKALIKE)),
        (Type::String, text("[ ='é]?x[a-c\",;|\n\r ]{0,6}")),
        (Type::Integer, integers()),
        (
            Type::Float,
            floats
                .prop_map(|text| Value::Float(text.parse().unwrap()))
                .boxed(),
        ),
        (Type::Boolean, any::<bool>().prop_map(Value::from).boxed()),
        (Type::Date, (2_000_000..3_000_000).prop_map(day).boxed()),
        (
            Type::Timestamp,
            times
                .prop_map(|text| Value::Timestamp(text.parse().unwrap()))
                .boxed(),
        ),
        (
            Type::Json,
            json.prop_map(|text| Value::Json(text.parse().unwrap()))
                .boxed(),
        ),
        (Type::Array(ElementType::Integer), array(integers())),
        (
            Type::Array(ElementType::String),
            array(text(r#"[a1"\\ é]{1,3}"#)),
        ),
    ]
}

fn tables() -> impl Strategy<Value = Table> {
    let columns = proptest::sample::subsequence(types_and_cells(), 1..6);
    columns.prop_flat_map(|columns| {
        let (types, cells): (Vec<_>, Vec<_>) = columns.into_iter().unzip();
        let row: Vec<_> = cells.into_iter().map(proptest::option::of).collect();
        vec(row, 1..5).prop_map(move |rows| {
            let mut table = Table::builder("t").column("id", Type::Integer);
            for (at, ty) in types.iter().enumerate() {
                table = table.column(format!("c{at}"), ty.clone());
            }
            for row in rows {
                let cells = row.into_iter().map(Option::unwrap_or_default);
                table = table.row(std::iter::once(Value::from(1)).chain(cells));
            }
            table.build().unwrap()
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn written_tables_read_back(table in tables(), tabs: bool, raw_text: bool) {
        let (mut out, delimiter) = (Vec::new(), if tabs { b'\t' } else { b',' });
        let sink = CsvSink::new(&mut out, CsvOptions { delimiter, raw_text });
        let options = PipelineOptions { table: None, strict: false, threads: NonZeroUsize::MIN };
        let mut source = MemorySource::new(vec![table.clone()]);
        convert(&mut source, sink, options, &mut Diagnostics::new()).unwrap();

        let csv = CsvReadOptions { raw_text, ..CsvReadOptions::default() };
        let outcome = read_csv(str::from_utf8(&out).unwrap(), &csv, &ImportOptions::default());
        prop_assert_eq!(outcome.rows().collect::<Vec<_>>(), table.rows().collect::<Vec<_>>());
    }

    #[test]
    fn the_second_pass_reads_all_that_the_first_accepts(
        cells in vec(
            r"[-−+ ]?[0-9]{0,3}([.,' ][0-9]{3}){0,2}([.,][0-9]{0,3})?(e[0-9]{1,3})?|[0-3]?[0-9][/.](Mar|[01]?[0-9])[/.](20)?26( 1?[0-9]:30( PM)?Z?)?|\[[ 1,]{0,4}\]",
            1..3,
        ),
        decimal_mark in proptest::sample::select(&[None, Some(DecimalMark::Point), Some(DecimalMark::Comma)]),
        date_order in proptest::sample::select(&[None, Some(DateOrder::DayFirst), Some(DateOrder::MonthFirst)]),
    ) {
        let options = ImportOptions { decimal_mark, date_order, zone: Some(Zone::UTC), ..ImportOptions::default() };
        let outcome = column(&cells.iter().map(String::as_str).collect::<Vec<_>>(), &options);
        prop_assert!(!outcome.diagnostics.has_errors(), "{}", outcome.diagnostics);
        prop_assert_eq!(outcome.rows().filter_map(|row| row.get(0)).count(), cells.len());
    }
}

#[test]
fn late_rows_count_on_any_number_of_threads() {
    let usual = format!("1,03/04/2026,2,NA,{}\n", "text ".repeat(20));
    let text = format!(
        "f,d,s,i,note\n{}1.5,13/04/2026,x,4,\n",
        usual.repeat(12_000)
    );
    let outcomes = [1, 2, 5].map(|threads| {
        let options = ImportOptions {
            threads: NonZeroUsize::new(threads).unwrap(),
            schema: vec![Column::new("i", Type::Integer)],
            ..ImportOptions::default()
        };
        read_with(&text, &options)
    });
    let [one, others @ ..] = &outcomes;
    assert!(one.batches.len() > 2);
    assert!(one.column(0).starts_with("f: 1 /") && one.column(1).starts_with("D: 2026-04-03 /"));
    assert_eq!(
        one.remarks(),
        "respelled@2:3 assumed-null@2:16 stray-value@12002:16"
    );
    assert!(one.rows().map(|row| row.number()).eq(1..=12_001));
    for other in others {
        assert!(one.rows().eq(other.rows()));
        assert!(one.diagnostics.iter().eq(other.diagnostics.iter()));
    }
}
