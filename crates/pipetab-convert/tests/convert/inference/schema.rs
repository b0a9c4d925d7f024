use std::io;

use pipetab_convert::plumbing::{DecimalMark, ImportOptions, MemorySource, Zone, retype};
use pipetab_core::plumbing::{Chunk, FollowUp, Source};
use pipetab_core::{Column, Diagnostics, ElementType, Table, Type, Value};

use super::{Outcome, check, column, read_with};

fn typed(ty: Type) -> ImportOptions {
    ImportOptions {
        schema: vec![Column::new("x", ty)],
        ..ImportOptions::default()
    }
}

fn sides() -> Type {
    Type::Enum(vec!["east".into(), "NA".into()])
}

#[test]
fn a_given_type_reads_every_spelling() {
    check(
        &typed(Type::String),
        &[(&["1,50", " 7", "NA"], "s: 1,50 /  7 / NA", "")],
    );
    check(
        &typed(Type::Integer),
        &[
            (&["007", "+47", "12.0", "=\"5\""], "i: 7 / 47 / 12 / 5", ""),
            (&["1,234"], "i: 1234", ""),
            (&["1", "NA", "-"], "i: 1 / ∅ / ∅", "assumed-null@3:1"),
        ],
    );
    check(
        &typed(Type::Float),
        &[(&["1,234", "1,5"], "f: 1.234 / 1.5", "")],
    );
    check(
        &typed(Type::Boolean),
        &[(&["1", "N", "wahr"], "b: true / false / true", "")],
    );
    check(
        &typed(Type::Date),
        &[
            (
                &["03/04/2026", "13/04/2026"],
                "D: 2026-04-03 / 2026-04-13",
                "",
            ),
            (
                &["20260331", "2026-03-31 00:00"],
                "D: 2026-03-31 / 2026-03-31",
                "",
            ),
        ],
    );
    let utc = ImportOptions {
        zone: Some(Zone::UTC),
        ..typed(Type::Timestamp)
    };
    check(&utc, &[(&["2026-03-31"], "T: 2026-03-31T00:00:00Z", "")]);
    check(
        &typed(sides()),
        &[(
            &["east ", "NA", "NULL"],
            "e(east,NA): east / NA / ∅",
            "assumed-null@4:1",
        )],
    );
    check(
        &typed(Type::Array(ElementType::Integer)),
        &[(&["1,200", "[3, 4]"], "a(i): [1,200] / [3,4]", "")],
    );
}

#[test]
fn a_cell_that_does_not_fit_is_an_error_at_its_place() {
    for (ty, cell, words) in [
        (
            Type::Integer,
            "1.234",
            "`1.234` is not an integer: it has a fraction",
        ),
        (Type::Integer, "9223372036854775808", "64 bits"),
        (Type::Float, "1e999", "range of a double"),
        (Type::Float, "nan", "not a float"),
        (Type::Date, "2026-02-30", "no such day"),
        (Type::Date, "2026-03-31 09:30", "time of day"),
        (Type::Json, "{a}", "key must be a string"),
        (sides(), "East", "did you mean `east`?"),
        (sides(), "eats", "mend the value"),
        (Type::Array(ElementType::Integer), "[null]", "null"),
    ] {
        let outcome = read_with(&format!("é,x\nü,{cell}\n"), &typed(ty));
        assert_eq!(outcome.remarks(), "misfit@2:3", "{cell}");
        assert!(outcome.wording().contains(words), "{}", outcome.wording());
        assert!(outcome.batches.is_empty());
    }
}

#[test]
fn a_missing_flag_is_one_error_however_many_rows_need_it() {
    for (ty, cell, flag) in [
        (Type::Float, "1,234", "--decimal"),
        (Type::Date, "03/04/2026", "--date-order"),
        (Type::Date, "31/03/26", "--date-order"),
        (Type::Timestamp, "2026-03-31 09:30", "--assume-tz"),
    ] {
        let outcome = column(&vec![cell; 40_000], &typed(ty));
        assert_eq!(outcome.remarks(), "unsettled@2:1");
        assert!(outcome.wording().contains(flag));
    }
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    let outcome = read_with("X,y\n1,2\n", &typed(Type::String));
    assert_eq!(outcome.remarks(), "unknown-column@1:1");
    assert!(outcome.wording().ends_with("did you mean `X`?"));
}

fn table(name: &str, column: &str, ty: Type, cell: Value<'_>) -> Table {
    let tags = Value::Array(vec![Value::from("a")]);
    let table = Table::builder(name).column(column, ty);
    let table = table.column("tags", Type::Array(ElementType::String));
    table.row([cell, tags]).build().unwrap()
}

fn retyped(tables: Vec<Table>, options: &ImportOptions) -> Outcome {
    let mut outcome = Outcome::default();
    outcome.drain(
        retype(Box::new(MemorySource::new(tables)), options),
        options,
    );
    outcome
}

#[test]
fn other_sources_are_retyped_across_tables() {
    let float = Value::Float("1.234".parse().unwrap());
    let tables = vec![
        table("a", "x", Type::String, "1.234".into()),
        table("b", "other", Type::String, "kept".into()),
        table("c", "x", Type::Integer, 7.into()),
    ];
    let comma = |ty| ImportOptions {
        decimal_mark: Some(DecimalMark::Comma),
        ..typed(ty)
    };
    let outcome = retyped(tables, &comma(Type::Float));
    assert_eq!(outcome.column(0), "f: 1234 / kept / 7");
    assert_eq!(outcome.column(1), r#"a(s): ["a"] / ["a"] / ["a"]"#);
    let refused = retyped(
        vec![table("d", "x", Type::Float, float)],
        &comma(Type::Integer),
    );
    assert!(
        refused
            .wording()
            .starts_with("table `d`, row 1, column `x`: `1.234` is not an integer")
    );
}

#[test]
fn only_the_wanted_table_is_retyped() {
    let tables = || {
        vec![
            table("a", "x", Type::String, "text".into()),
            table("b", "x", Type::String, "7".into()),
            table("c", "xx", Type::String, "7".into()),
        ]
    };
    let only = |name: &str| ImportOptions {
        table: Some(name.into()),
        ..typed(Type::Integer)
    };
    assert_eq!(retyped(tables(), &only("b")).remarks(), "");
    assert_eq!(retyped(tables(), &only("c")).remarks(), "unknown-column");
}

#[test]
fn follow_ups_survive_retyping() {
    struct Failing(bool);
    impl Source for Failing {
        fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
            let follow_up: FollowUp = Box::new(|_| Err(io::Error::other("in the sequel").into()));
            let chunk = Chunk::with_follow_up(0, |_| (Vec::new(), Some(follow_up)));
            Ok(std::mem::take(&mut self.0).then_some(chunk))
        }
    }
    let options = typed(Type::String);
    let mut source = retype(Box::new(Failing(true)), &options);
    let outcome =
        pipetab_core::plumbing::check(&mut source, options.threads, &mut Diagnostics::new());
    assert_eq!(outcome.unwrap_err().to_string(), "in the sequel");
}

#[test]
fn commas_in_given_text_cast_no_doubt_on_other_columns() {
    for ty in [Type::String, Type::Array(ElementType::Integer)] {
        let outcome = read_with("x,y\n\"1,5\",1.234\n", &typed(ty));
        assert_eq!(outcome.column(1), "f: 1.234");
    }
}
