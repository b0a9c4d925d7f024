use pipetab_convert::plumbing::CsvReadOptions;

use super::{read, read_with};

const CLEAN: &str = "bin/stock + A1/4 + B2/∅";

/// A test for each file: its name, its text, its grid, and the notices that it draws.
macro_rules! files {
    ($($name:ident: $text:expr => $grid:expr, $codes:expr;)+) => {$(
        #[test]
        fn $name() {
            let outcome = read($text);
            assert_eq!(outcome.grid(), $grid);
            let codes: &[&str] = &$codes;
            assert_eq!(outcome.codes(), codes);
        }
    )+};
}

files! {
    plain: "bin,stock\nA1,4\nB2,\n" => CLEAN, [];
    crlf: "bin,stock\r\nA1,4\r\nB2,\r\n" => CLEAN, [];
    lone_cr: "bin,stock\rA1,4\rB2,\r" => CLEAN, [];
    no_final_line_break: "bin,stock\nA1,4\nB2," => CLEAN, [];
    ctrl_z: "bin,stock\r\nA1,4\r\nB2,\r\n\x1A" => CLEAN, [];
    quoted: "\"bin\",\"stock\"\n\"A1\",\"4\"\n\"B2\",\n" => CLEAN, [];
    semicolons: "bin;stock\nA1;4\nB2;\n" => CLEAN, ["dialect"];
    tabs: "bin\tstock\nA1\t4\nB2\t\n" => CLEAN, ["dialect"];
    pipes: "bin|stock\nA1|4\nB2|\n" => CLEAN, ["dialect"];
    sep_line: "sep=:\r\nbin:stock\r\nA1:4\r\nB2:\r\n" => CLEAN, ["dialect"];
    quoted_sep_line: "\"sep=;\";\nbin;stock\nA1;4\nB2;\n" => CLEAN, ["dialect"];
    spaces_after_delimiters: "bin, stock\nA1, \"4\"\nB2, \n" => CLEAN, ["dialect"];
    padded_header: "bin , stock \nA1,4\nB2,\n" => CLEAN, ["padded-header"];
    empty_rows: "\nbin,stock\n\nA1,4\n,\n  \nB2,\n,,,\n" => CLEAN, ["empty-row"];
    empty_columns: "bin,stock,,\nA1,4,,\nB2,,,\n" => CLEAN, ["empty-column"];
    delimiter_after_each_row: "bin,stock\nA1,4,\nB2,,\n" => CLEAN, ["empty-column"];
    delimiter_after_the_header: "bin,stock,\nA1,4\nB2,\n" => CLEAN, ["empty-column"];

    title: "Stock\nbin,stock\nA1,4\nB2,\n" => CLEAN, ["title"];
    padded_title: "Stock report,\n,\nbin,stock\nA1,4\nB2,\n" => CLEAN, ["title"];
    title_with_a_comma: "Stock, March\n\nbin;stock\nA1;4\nB2;\n" => CLEAN, ["dialect", "title"];
    comments: "# Exported: 1 May, 2026\n# Source: depot\nbin,stock\nA1,4\nB2,\n" => CLEAN, ["title"];
    title_over_text: "Depot list\na,b,c\nx,y,z\n" => "a/b/c + x/y/z", ["title"];
    title_over_years: "By year,,\n\nbin,2025,2026\nA1,4,5\n" => "bin/2025/2026 + A1/4/5", ["title"];
    labels_above_the_header: "Depot:,north\n\na,b,c\n1,2,3\n" => "a/b/c + 1/2/3", ["title"];

    one_column: "full name\nnorth depot\n\nsouth\n" => "full name + north depot + south", ["empty-row"];
    one_column_with_semicolons: "all tags\na;b;c\nd;e;f\n" => "all tags + a;b;c + d;e;f", ["ambiguous-delimiter"];
    hash_in_the_header: "#,bin\nx,y\nz,1\n" => "#/bin + x/y + z/1", [];
    index_column: ",stock\nA1,4\nB2,5\n" => "column_1/stock + A1/4 + B2/5", ["unnamed-column"];
    names_left_out: "bin,,column_2\nx,y,z\n" => "bin/column_2_/column_2 + x/y/z", ["unnamed-column"];
    only_one_name: "bin code,\nx,y\nz,w\n" => "bin code/column_2 + x/y + z/w", ["unnamed-column"];
    header_alone: "bin,stock" => "bin/stock", [];
    pipes_in_a_quoted_name: "bin,\"a|b|c\"\n" => "bin/a|b|c", [];
    tabs_in_quotes_throughout: "bin,\"a\t\tb\"\nA1,\"x\t\ty\"\n" => "bin/a\t\tb + A1/x\t\ty", [];
    commas_in_quotes_throughout: "bin;\"a,b,c\"\nA1;\"x,y,z\"\n" => "bin/a,b,c + A1/x,y,z", ["dialect"];
    decimal_commas: "bin;price\nA1;1,50\n" => "bin/price + A1/1,50", ["dialect"];
    empty_strings_are_not_null: "a,b\n\"\",\n" => "a/b + /∅", [];
    quotes_within_values: "a,b\n2\" nail,\"say \"\"x\"\",\r\ny\"\n" => "a/b + 2\" nail/say \"x\",\r\ny", [];
    spaces_in_values: "a,b\n x , y\n" => "a/b +  x / y", [];
    ditto_marks: "a,b\n1,\"\n2,\"\n" => "a/b + 1/\n2,", ["joined-rows"];
    guarded_formulas: "'=a,b\n'=1+1,'tis\n" => "=a/b + =1+1/'tis", [];
}

#[test]
fn a_value_far_down_keeps_an_unnamed_column() {
    let outcome = read(format!("a,b,\n{}1,2,late\n", "1,2,\n".repeat(50_000)));
    assert_eq!(outcome.codes(), ["unnamed-column"]);
    assert!(outcome.grid().ends_with("1/2/late"));
}

#[test]
fn options_outrank_what_the_file_suggests() {
    let options = CsvReadOptions {
        delimiter: Some(b','),
        raw_text: true,
        ..CsvReadOptions::default()
    };
    let outcome = read_with("a;b,c\n'=1;2,3\n", options);
    assert_eq!(outcome.grid(), "a;b/c + '=1;2/3");
    assert!(outcome.diagnostics.is_empty());
}

#[test]
fn rows_know_their_lines() {
    let table = read("sep=,\r\nStock list\r\n\r\na,b\r\n1,\"x\r\ny\"\r\n\r\n2,z\r3,z").table;
    let lines: Vec<_> = table.unwrap().rows().filter_map(|row| row.line()).collect();
    assert_eq!(lines, [5, 8, 9]);
}
