//! What the writer adjusts, announces and refuses.

use pipetab_core::{Column, Schema, Table, Type, Value};

use super::{SHEET, assert_found, read, with_part, write};

fn column<'a>(ty: Type, values: impl IntoIterator<Item = Value<'a>>) -> Table {
    let table = Table::builder("t").column("a", ty);
    values
        .into_iter()
        .fold(table, |table, value| table.row([value]))
        .build()
        .unwrap()
}

#[test]
fn text_is_never_a_formula_and_the_header_is_frozen() {
    let (bytes, _) = write(vec![column(Type::String, ["=1+1".into(), "{=A1}".into()])]);
    let mut xml = String::new();
    with_part(&bytes, SHEET, |part| {
        xml = String::from_utf8_lossy(part).into_owned()
    });
    assert!(
        !xml.contains("<f") && xml.contains(r#"state="frozen""#),
        "{xml}"
    );
    read(&bytes).assert("a:s / =1+1 / {=A1}", &[]);
}

#[test]
fn values_that_a_cell_would_change_are_text_and_come_back() {
    let float = |text: &str| Value::Float(text.parse().unwrap());
    let cases = [
        (
            Type::Integer,
            [
                999_999_999_999_999_i64.into(),
                1_000_000_000_000_001_i64.into(),
            ],
            "a:i / 999999999999999 / 1000000000000001",
        ),
        (
            Type::Float,
            [float("0.1"), float("0.10000000000000000001")],
            "a:f / 0.1 / 0.10000000000000000001",
        ),
        (
            Type::Date,
            ["1900-03-01".into(), "1900-02-28".into()],
            "a:D / 1900-03-01 / 1900-02-28",
        ),
    ];
    for (ty, values, shown) in cases {
        let (bytes, found) = write(vec![column(ty, values)]);
        assert_found(&found, &[("written-as-text", "row 2, column `a`")]);
        read(&bytes).assert(shown, &[]);
    }
}

#[test]
fn what_will_not_come_back_is_announced_once() {
    let (_, found) = write(vec![column(
        Type::String,
        [Value::Null, "".into(), "".into()],
    )]);
    assert_found(&found, &[("null-row", "row 1"), ("empty-string", "row 2")]);
}

#[test]
fn sheet_names_are_made_allowed_and_distinct() {
    let long = "é".repeat(40);
    let names = ["Stock", "STOCK", "in/out?", "'", "history", &long, &long];
    let table = |name| Table::new(Schema::new(name, [Column::new("a", Type::String)]));
    let (bytes, found) = write(names.map(table).into());
    assert_found(&found, &[("renamed-sheet", ""); 6]);
    let (first, second) = ("é".repeat(31), "é".repeat(29) + "_2");
    assert_eq!(
        read(&bytes).names(),
        [
            "Stock",
            "STOCK_2",
            "in_out_",
            "Sheet",
            "history_2",
            &first,
            &second
        ]
    );
}

#[test]
fn the_limits_of_a_sheet_are_errors() {
    let cell = |text: String| write(vec![column(Type::String, [text.into()])]).1;
    assert_found(&cell("é".repeat(32_767)), &[]);
    assert_found(
        &cell("𝄞".repeat(16_384)),
        &[("sheet-limit", "row 1, column `a`: it has 32768")],
    );

    let columns = (0..16_385).map(|at| Column::new(at.to_string(), Type::Integer));
    assert_found(
        &write(vec![Table::new(Schema::new("t", columns))]).1,
        &[("sheet-limit", "16,384")],
    );

    let (_, found) = write(vec![column(Type::Integer, vec![Value::Null; 1_048_577])]);
    assert_found(
        &found,
        &[("null-row", ""), ("sheet-limit", "row 1048576: it is past")],
    );
}

#[test]
fn a_workbook_needs_a_table() {
    assert_found(&write(Vec::new()).1, &[("no-tables", "")]);
}

#[test]
fn the_bytes_do_not_depend_on_the_clock() {
    let workbook = || write(vec![column(Type::String, ["top".into(), "low".into()])]).0;
    assert_eq!(workbook(), workbook());
    with_part(&workbook(), "docProps/core.xml", |part| {
        assert_eq!(
            String::from_utf8_lossy(part).matches("1980-01-01T").count(),
            2
        );
    });
}
