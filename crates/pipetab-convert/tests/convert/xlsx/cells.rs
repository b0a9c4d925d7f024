//! What cells hold, and the types of their columns.

use pipetab_convert::plumbing::{ImportOptions, TypeSet};
use pipetab_core::{Column, Type};

use super::{assert_found, read, read_with, typed, with_replacement, with_rows};

#[test]
fn numbers_are_integers_until_one_has_a_fraction() {
    read(&typed(&["a|b|c", "1|2|true", "-3~0.00|0.1~0%|false"]))
        .assert("a:i,b:f,c:b / 1,2,true / -3,0.1,false", &[]);
}

#[test]
fn text_stays_text() {
    let warning = |cell| ("stored-as-text", cell);
    read(&typed(&[
        "a|b|c|d|e",
        "'12|'true|'4111111111111111|2026-03-01~@|03/04/2026",
    ]))
    .assert(
        "a:s,b:s,c:s,d:s,e:s / 12,true,4111111111111111,2026-03-01,03/04/2026",
        &["A2", "B2", "C2", "E2"].map(warning),
    );
}

#[test]
fn a_mixed_column_is_text_and_its_odd_cell_is_named() {
    read(&typed(&["a", "'1", "2.5", "3"])).assert(
        "a:s / 1 / 2.5 / 3",
        &[("mixed-column", "Sheet1!A2: `1` is text")],
    );
    read(&typed(&["a", "1", "2", "true"]))
        .assert("a:s / 1 / 2 / true", &[("mixed-column", "Sheet1!A4")]);
}

#[test]
fn leading_zeros_that_a_format_shows_are_kept() {
    read(&typed(&[
        "a|b|c",
        "501~00000|12345~000\\-000|7~00.0",
        "10001~00000",
    ]))
    .assert(
        "a:s,b:s,c:i / 00501,012-345,7 / 10001,∅,∅",
        &[("leading-zeros", "A2"), ("leading-zeros", "B2")],
    );
}

#[test]
fn an_identifier_that_was_rounded_is_noticed() {
    read(&typed(&["a|b", "4111111111111110|1e18"])).assert(
        "a:i,b:i / 4111111111111110,1000000000000000000",
        &[("rounded-number", "A2")],
    );
}

#[test]
fn dates_follow_the_date_system() {
    let bytes = typed(&[
        "a",
        "1~d/m/yy",
        "59~mmm-yy",
        "61~yyyy-mm-dd",
        "46082~[$-409]d\\ mmmm",
    ]);
    read(&bytes).assert(
        "a:D / 1900-01-01 / 1900-02-28 / 1900-03-01 / 2026-03-01",
        &[],
    );
    let from_1904 = with_replacement(
        &bytes,
        "xl/workbook.xml",
        "<workbookPr ",
        "<workbookPr date1904=\"1\" ",
    );
    read(&from_1904).assert(
        "a:D / 1904-01-02 / 1904-02-29 / 1904-03-02 / 2030-03-02",
        &[],
    );
    read(&with_rows(
        r#"<row r="2"><c t="d"><v>2026-03-01</v></c></row>"#,
    ))
    .assert("a:D / 2026-03-01", &[]);
}

#[test]
fn times_of_day_and_durations_are_text() {
    read(&typed(&[
        "a|b",
        "0.395833333333333~h:mm|1.5~[h]:mm:ss",
        "0~h:mm|0.0000028935~[h]:mm:ss.00",
    ]))
    .assert("a:s,b:s / 09:30:00,36:00:00 / 00:00:00,00:00:00.25", &[]);
}

#[test]
fn a_date_with_a_time_needs_a_zone() {
    // A format that hides the time does not drop it.
    let bytes = typed(&["a", "46082.3958333333~yyyy-mm-dd", "46083~yyyy-mm-dd"]);
    read(&bytes).assert(
        "a:s / 2026-03-01T09:30:00 / 2026-03-02",
        &[("no-zone", "--assume-tz")],
    );
    let mut options = ImportOptions {
        type_set: TypeSet::Tdat,
        ..ImportOptions::default()
    };
    read_with(&bytes, &options, false).assert(
        "a:T / 2026-03-01T09:30:00Z / 2026-03-02T00:00:00Z",
        &[("assumed-utc", "`a`")],
    );
    options.zone = Some("+01:00".parse().unwrap());
    read_with(&bytes, &options, false).assert(
        "a:T / 2026-03-01T09:30:00+01:00 / 2026-03-02T00:00:00+01:00",
        &[],
    );
}

#[test]
fn formulas_give_their_saved_results() {
    let rows = r#"<row r="2"><c><f>1+1</f><v>2</v></c></row>
        <row r="3"><c t="str"><f>" "</f><v> </v></c></row>
        <row r="4"><c t="str"><f>""</f><v></v></c></row>"#;
    read(&with_rows(rows)).assert("a:i / 2 / ∅", &[("blank-text", "A3")]);
}

#[test]
fn a_cell_without_a_value_is_never_a_silent_null() {
    let bytes = with_rows(
        r#"<row r="2"><c><f>1+1</f><v/></c></row><row r="3"><c t="e"><f>1/0</f><v>#DIV/0!</v></c></row>
        <row r="4"><c><v>4</v></c></row>"#,
    );
    assert_found(
        &read(&bytes).found,
        &[
            ("uncalculated-formula", "Sheet1!A2"),
            ("error-cell", "#DIV/0!"),
        ],
    );
    let lossy = ImportOptions {
        lossy: true,
        ..ImportOptions::default()
    };
    read_with(&bytes, &lossy, false).assert(
        "a:i / ∅ / ∅ / 4",
        &[("lost-cell", "A2"), ("lost-cell", "A3")],
    );
}

#[test]
fn a_schema_overrides_a_column() {
    let schema = vec![
        Column::new("a", Type::Integer),
        Column::new("b", Type::String),
        Column::new("c", Type::Date),
    ];
    let options = ImportOptions {
        schema,
        ..ImportOptions::default()
    };
    let read = |rows| read_with(&typed(rows), &options, false);
    read(&["a|b|c", "'1|2|46082~yyyy-mm-dd hh:mm", "7~000"])
        .assert("a:i,b:s,c:D / 1,2,2026-03-01 / 7,∅,∅", &[]);
    assert_found(&read(&["a|b|c", "1.5"]).found, &[("misfit", "Sheet1!A2")]);
    assert_found(&read(&["a|b"]).found, &[("unknown-column", "`c`")]);
}

#[test]
fn a_grid_is_all_text() {
    read_with(
        &typed(&["id|1|2", "W1|true|1~00", "W2|0.5"]),
        &ImportOptions::default(),
        true,
    )
    .assert("id:s,1:s,2:s / W1,true,01 / W2,0.5,∅", &[]);
}
