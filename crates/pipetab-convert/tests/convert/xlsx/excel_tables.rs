//! Excel Tables, ranges, and what other programs leave in a workbook.

use pipetab_convert::plumbing::{ImportOptions, TableLayout};
use rust_xlsxwriter::{Format, Formula, Table, Workbook, Worksheet};

use super::{assert_found, read, read_with, typed};

fn workbook(fill: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    fill(workbook.add_worksheet());
    workbook.save_to_buffer().unwrap()
}

fn with_stock(sheet: &mut Worksheet) {
    sheet.write_row(2, 1, [4, 5]).unwrap();
    let table = Table::new().set_name("Stock").set_total_row(true);
    sheet.add_table(1, 1, 3, 2, &table).unwrap();
    sheet
        .write(3, 1, "All")
        .unwrap()
        .write(0, 0, "March")
        .unwrap();
}

#[test]
fn an_excel_table_is_found_by_name_or_as_the_only_one() {
    const STOCK: &str = "Column1:i,Column2:i / 4,5";
    let totals = ("excel-table", "totals");
    read(&workbook(with_stock)).assert(STOCK, &[totals, ("outside-table", "A1")]);
    let two = workbook(|sheet| {
        with_stock(sheet);
        sheet.add_table(1, 5, 2, 5, &Table::new()).unwrap();
    });
    let options = ImportOptions {
        table: Some("Stock".into()),
        ..ImportOptions::default()
    };
    let mut picked = read_with(&two, &options, false);
    picked.tables.retain(|table| table.name() == "Stock");
    picked.assert(STOCK, &[totals]);
    assert!(
        read(&two)
            .found
            .iter()
            .any(|one| one.message().contains("2 Excel Tables"))
    );
}

#[test]
fn the_options_pick_the_cells() {
    let bytes = typed(&["x|title", "x|top|4", "x|#note", "x|low|n.a.", "x|Sum|4"]);
    let layout = TableLayout {
        no_header: true,
        skip_rows: Some(1),
        skip_footer: 1,
        comment: Some(b'#'),
        range: "B:C".parse().ok(),
    };
    let options = ImportOptions {
        layout,
        nulls: vec!["n.a.".into()],
        ..ImportOptions::default()
    };
    read_with(&bytes, &options, false).assert(
        "column_1:s,column_2:i / top,4 / low,∅",
        &[("empty-row", "")],
    );
}

#[test]
fn a_zero_in_place_of_a_result_is_not_taken_for_one() {
    let formulas = |result| {
        workbook(|sheet| {
            sheet
                .write(0, 0, "n")
                .unwrap()
                .write(1, 0, Formula::new("1+1"))
                .unwrap();
            sheet
                .write(2, 0, Formula::new("1+2").set_result(result))
                .unwrap();
        })
    };
    let uncalculated = [
        ("uncalculated-formula", "A2"),
        ("uncalculated-formula", "A3"),
    ];
    assert_found(&read(&formulas("0")).found, &uncalculated);
    read(&formulas("3")).assert("n:i / 0 / 3", &[("doubtful-formula", "A2")]);
}

#[test]
fn hidden_leftovers_and_escapes_do_not_come_through() {
    let bytes = workbook(|sheet| {
        sheet
            .set_name("a_x0020_b")
            .unwrap()
            .write_row(0, 0, ["bin", "n"])
            .unwrap();
        sheet
            .merge_range(1, 0, 2, 0, "top", &Format::new())
            .unwrap();
        sheet
            .write(2, 0, "stale")
            .unwrap()
            .write_column(1, 1, [1, 2])
            .unwrap();
    });
    let outcome = read(&bytes);
    outcome.assert("bin:s,n:i / top,1 / ∅,2", &[("merged-cells", "A2")]);
    // The writer has stored its first underscore as `_x005F_`.
    assert_eq!(outcome.names(), ["a_x0020_b"]);
}

#[test]
fn a_format_for_codes_holds_for_its_whole_column() {
    let codes = typed(&["zip", "21391234~00000-0000", "941051234~00000-0000"]);
    read(&codes).assert(
        "zip:s / 02139-1234 / 94105-1234",
        &[("leading-zeros", "A2")],
    );
}

#[test]
fn times_in_the_archive_may_disagree() {
    let mut bytes = typed(&["n", "4"]);
    let headers = Vec::from_iter(memchr::memmem::find_iter(&bytes, b"PK\x03\x04"));
    headers.into_iter().for_each(|at| bytes[at + 10] ^= 1);
    read(&bytes).assert("n:i / 4", &[]);
}
