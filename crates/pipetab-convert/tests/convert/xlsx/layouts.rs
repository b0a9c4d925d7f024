//! Where people put a table in a sheet, and sheets in a workbook.

use pipetab_convert::plumbing::ImportOptions;
use rust_xlsxwriter::{Chart, ChartType, Format, Workbook};

use super::{assert_found, read, read_with, typed, typed_and, with_rows};

const CLEAN: &str = "bin:s,stock:i / top,4 / low,7";

#[test]
fn a_table_may_start_anywhere_and_its_rows_keep_their_numbers() {
    let outcome = read(&typed(&["", "", "||bin|stock", "||top|4", "||low|7"]));
    outcome.assert(CLEAN, &[]);
    let lines: Vec<_> = outcome.tables[0].rows().map(|row| row.line()).collect();
    assert_eq!(lines, [Some(4), Some(5)]);
}

#[test]
fn titles_above_the_header_are_skipped() {
    let kinds: [&[&str]; 4] = [
        &["Stock"],
        &["Stock in March", ""],
        &["Stock", "All sites", ""],
        &["Stock", "Exported:|46000~yyyy-mm-dd", ""],
    ];
    for titles in kinds {
        let rows = [titles, &["bin|stock", "top|4", "low|7"]].concat();
        read(&typed(&rows)).assert(CLEAN, &[("title", "Sheet1!A1")]);
    }
    read(&typed(&["Stock by year", "", "bin|2025|2026", "top|4|5"]))
        .assert("bin:s,2025:i,2026:i / top,4,5", &[("title", "row 3")]);
}

#[test]
fn a_header_is_not_taken_for_a_title() {
    read(&typed(&["|town", "a|Oslo", "b|Bergen"])).assert(
        "column_1:s,town:s / a,Oslo / b,Bergen",
        &[("unnamed-column", "A1")],
    );
    read(&typed(&["home town", "", "Oslo", "Bergen"]))
        .assert("home town:s / Oslo / Bergen", &[("empty-row", "A2")]);
}

#[test]
fn empty_rows_and_columns_are_skipped() {
    read(&typed(&[
        "bin||stock",
        "top||4",
        "",
        "",
        "low||7",
        "||~0.00",
    ]))
    .assert(
        CLEAN,
        &[("empty-column", "B1"), ("empty-row", "A3: skipped 2")],
    );
}

#[test]
fn headers_are_trimmed_and_made_to_differ() {
    read(&typed(&[" bin|stock\u{a0}", "top|4", "low|7"])).assert(CLEAN, &[("padded-header", "A1")]);
    let twins = read(&typed(&["bin|bin ", "top|low"]));
    twins.assert(
        "bin:s,bin_2:s / top,low",
        &[("duplicate-column", "Sheet1!B1")],
    );
}

#[test]
fn a_missing_header_is_noticed() {
    read(&typed(&["top|4", "low|7"])).assert("top:s,4:i / low,7", &[("value-in-header", "B1")]);
}

#[test]
fn a_row_of_totals_is_kept_and_announced() {
    read(&typed(&["bin|stock", "top|4", "Total:|4"]))
        .assert("bin:s,stock:i / top,4 / Total:,4", &[("total-row", "A3")]);
}

#[test]
fn merged_cells_are_announced() {
    let bytes = typed_and(&["bin|stock", "|4", "|7"], |sheet| {
        sheet
            .merge_range(1, 0, 2, 0, "top", &Format::new())
            .unwrap();
    });
    read(&bytes).assert("bin:s,stock:i / top,4 / ∅,7", &[("merged-cells", "A2:A3")]);
}

#[test]
fn the_lower_of_two_rows_of_headings_names_the_columns() {
    let bytes = typed_and(&["", "|width|height|depth", "top|4|5|6"], |sheet| {
        sheet
            .merge_range(0, 0, 1, 0, "bin", &Format::new())
            .unwrap();
        sheet
            .merge_range(0, 1, 0, 3, "size", &Format::new())
            .unwrap();
    });
    read(&bytes).assert(
        "bin:s,width:i,height:i,depth:i / top,4,5,6",
        &[("title", "row 2")],
    );
}

#[test]
fn a_cell_in_the_far_corner_is_one_cell() {
    let outcome = read(&with_rows(
        r#"<row r="1048576"><c r="XFD1048576"><v>7</v></c></row>"#,
    ));
    assert_eq!(outcome.shown(), "a:s,column_2:i / ∅,7");
}

#[test]
fn each_sheet_with_values_is_a_table() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "bin").unwrap();
    workbook.add_worksheet();
    workbook
        .add_worksheet()
        .set_hidden(true)
        .write(0, 0, "cost")
        .unwrap();
    let mut chart = Chart::new(ChartType::Bar);
    chart.add_series().set_values("Sheet1!$A$1:$A$2");
    workbook
        .add_chartsheet()
        .insert_chart(0, 0, &chart)
        .unwrap();
    let bytes = workbook.save_to_buffer().unwrap();

    let all = read(&bytes);
    assert_eq!(all.names(), ["Sheet1", "Sheet3"]);
    let notices = [
        ("skipped-sheet", "Sheet2"),
        ("hidden-sheet", "Sheet3"),
        ("skipped-sheet", "chart"),
    ];
    assert_found(&all.found, &notices);

    let pick = |name: &str| {
        let options = ImportOptions {
            table: Some(name.to_owned()),
            ..ImportOptions::default()
        };
        read_with(&bytes, &options, false)
    };
    let unknown = pick("Sheet9");
    assert_eq!(unknown.names(), ["Sheet1", "Sheet2", "Sheet3"]);
    assert_found(&unknown.found, &[]);
    assert_found(&pick("Sheet2").found, &[("no-tables", "is empty")]);
    assert_found(
        &read(&typed(&[])).found,
        &[("skipped-sheet", ""), ("no-tables", "")],
    );
}
