//! Constraints from a configuration that is given as text, and the tests of `where`.

use std::collections::HashMap;

use pipetab::{Config, ErrorKind, Format, Input, Options, Severity};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::{codes, options};

const HEADERS: &str = "@dtlv1.0^dtWEB^pShop^c0^s0^w0^none\n@sec^none^0x0^none^0\n";

/// DTL whose rows start on line 4.
fn dtl(schema: &str, rows: &[&str]) -> String {
    let (count, rows) = (
        rows.len(),
        String::from_iter(rows.iter().map(|row| format!("{row}\n"))),
    );
    format!("{HEADERS}T|{schema}|{count}|S0|W0|C0\n{rows}")
}

fn config(block: &str) -> Config {
    format!("[[table]]\nfiles = 'a.dtl'\n{block}")
        .parse()
        .unwrap()
}

/// Each diagnostic as its line and its short code.
fn check(config: Config, input: Input) -> String {
    let mut options = Options::default();
    options.config = Some(config);
    let checked = pipetab::validate(input.name("a.dtl"), &options).unwrap();
    let found = checked.diagnostics().iter().map(|found| {
        let line = found.location().map_or(0, |at| at.line());
        format!(
            "{line}:{}",
            found.code().as_str().split_once('/').unwrap().1
        )
    });
    Vec::from_iter(found).join(" ")
}

#[test]
fn each_constraint_finds_its_rows() {
    #[rustfmt::skip]
    let cases: &[(&str, &str, &[&str], &str)] = &[
        ("key = ['a', 'b']", "a:i,b:s", &["1|x", "1|y", "1|", "1|x", "1|"], "6:null 7:duplicate 8:null"),
        ("unique = [['a']]", "a:f,b:i", &["0|1", "-0.0|1", "1e2|1", "100|1", "1e200|1", "1e-56|1"], "5:duplicate 7:duplicate"),
        ("unique = [['a']]", "a:f", &["1.00000000000000000001", "1", "1.000000000000000000010"], "6:duplicate"),
        ("unique = [['a', 'b']]", "a:a(i),b:a(i)", &["1,2|3", "1|2,3", "1,2|3"], "6:duplicate"),
        ("columns.a.values = '> 1.5'", "a:i,b:i", &["1|1", "2|1", "|1"], "4:value"),
        ("columns.a.values = 'not(2, [5..7))'", "a:i", &["2", "5", "7"], "4:value 5:value"),
        ("columns.a.values = '007, 12, NO'", "a:s", &["007", "12", "NO", "7"], "7:value"),
        ("columns.a.values = '< 2026-01-01T00:00:00+01:00'", "a:T", &["2025-12-31T23:30:00Z"], "4:value"),
        ("columns.a.pattern = 'a|ab'", "a:s", &["ab", "abc", "cab"], "5:pattern 6:pattern"),
        (r"columns.a.pattern = '.*\bé\w'", "a:s", &["x éa", "xéa"], "5:pattern"),
        ("columns.a.values = '(-2..2), 9'", "a:i,b:i", &["-2|1", "-1|1", "1|1", "2|1", "9|1", "|1"], "4:value 7:value"),
        ("key = ['a']", "a:i", &["-9223372036854775808", "-1", "1", "9223372036854775807", "-9223372036854775808", "-1", "0"], "8:duplicate 9:duplicate"),
        ("min-rows = 3", "a:i", &["1", "2"], "3:too-few-rows"),
        ("references = [{ columns = ['b'], to = ['a'] }]", "a:i,b:f", &["1|2.0", "2|3", "4|"], "5:broken-reference"),
        // What does not fit the table is never passed over.
        ("columns.a.values = '> 1'", "a:s", &["x"], "3:wrong-type"),
        ("columns.a.values = 'x'", "a:i", &["1"], "3:wrong-type"),
        ("columns.a.values = '< 2026-01-01'", "a:T", &[], "3:wrong-type"),
        ("columns.a.pattern = '1'", "a:i", &["1"], "3:wrong-type"),
        ("references = [{ columns = ['b'], to = ['a'] }]", "a:i,b:s", &[], "3:wrong-type"),
        ("references = [{ columns = ['a'], to = ['c'] }]", "a:i", &[], "3:absent-column"),
        ("references = [{ columns = ['a'], table = 'U' }]", "a:i", &[], "3:absent-table"),
        ("references = [{ columns = ['a'], file = 'b.dtl' }]", "a:i", &[], "3:unchecked-reference"),
        ("key = ['c']\ncolumns.c = {}", "a:i", &[], "3:absent-column"),
        ("name = 'U'", "a:i", &[], "0:absent-table"),
        // A row that cannot be read is not also reported as missing.
        ("min-rows = 2\nreferences = [{ columns = ['b'], to = ['a'] }]", "a:i,b:i", &["1|x", "2|1"], "4:invalid-integer"),
    ];
    for (block, schema, rows, expected) in cases {
        let text = dtl(schema, rows);
        assert_eq!(
            check(config(block), Input::bytes(&*text)),
            *expected,
            "{block}"
        );
        let stream = Input::reader(std::io::Cursor::new(text));
        assert_eq!(
            check(config(block), stream),
            *expected,
            "{block} in a stream"
        );
    }
}

#[test]
fn a_reference_picks_the_only_table_or_else_its_namesake() {
    let referring = |other: &str| {
        let config = config("references = [{ columns = ['a'], file = './b.tdat' }]");
        check(
            config.with_file("b.tdat", other),
            Input::bytes(dtl("a:i", &["1", "2"])),
        )
    };
    assert_eq!(referring("u\n|a:i\n|1\n"), "5:broken-reference");
    assert_eq!(
        referring("u\n|a:i\n|1\n\nT\n|a:i\n|2\n"),
        "4:broken-reference"
    );
    assert_eq!(referring("u\n|a:i\n|1\n\nv\n|a:i\n|2\n"), "3:absent-table");
    assert_eq!(referring("u\n|a:i\n|1\n|x\n"), "3:unchecked-reference");
}

#[test]
fn a_table_past_the_limit_is_refused_at_its_header() {
    let text = format!("{HEADERS}T|a:i|50000001|S0|W0|C0\n1\n1\n");
    let found = check(config("key = ['a']"), Input::bytes(text));
    assert!(
        found.contains("3:too-many-keys") && !found.contains("duplicate"),
        "{found}"
    );
}

#[test]
fn an_input_that_no_block_matches_does_not_pass() {
    let options = options(json!({"config": "[[table]]\nfiles = 'a.dtl'\nkey = ['a']"}));
    let input = || Input::bytes(dtl("a:i", &["1", "1"]));
    for (input, words) in [
        (input(), "has no name"),
        (input().name("b.dtl"), "pipetab.toml:2:9: "),
    ] {
        let error = pipetab::validate(input, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Usage);
        assert!(error.message().contains(words), "{error}");
    }
}

#[test]
fn the_settings_of_the_configuration_apply() {
    let block = "[[table]]\nfiles = 'a.dtl'\nkey = ['a']\nseverity = 'warning'";
    for (settings, warnings, passes) in [
        ("", 1, true),
        ("strict = true", 1, false),
        ("strict = true\nignore = ['constraint/duplicate']", 0, true),
    ] {
        let options = options(json!({"config": format!("{settings}\n{block}")}));
        let input = Input::bytes(dtl("a:i", &["1", "1"])).name("a.dtl");
        let checked = pipetab::validate(input, &options).unwrap();
        assert_eq!(checked.diagnostics().count(Severity::Warning), warnings);
        assert_eq!(checked.passed(), passes, "{settings}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn duplicates_are_those_of_a_plain_map_on_any_threads(ids in prop::collection::vec(0..200_000_u32, 9000)) {
        let rows = Vec::from_iter(ids.iter().map(|id| format!("{id}|{}", "x".repeat(60))));
        let text = dtl("a:i,b:s", &Vec::from_iter(rows.iter().map(String::as_str)));
        let (mut first, mut expected) = (HashMap::new(), Vec::new());
        for (line, id) in (4_u64..).zip(&ids) {
            let earlier = *first.entry(id).or_insert(line);
            if earlier != line {
                expected.push((line, format!("`a` = `{id}` is a duplicate of the row on line {earlier}")));
            }
        }
        for threads in [1, 4] {
            let mut options = options(json!({"threads": threads, "max_errors": 0}));
            options.config = Some(config("key = ['a']"));
            let checked = pipetab::validate(Input::bytes(&*text).name("a.dtl"), &options).unwrap();
            let found = checked.diagnostics().iter();
            let found = found.map(|found| (found.location().unwrap().line(), found.message().to_owned()));
            prop_assert_eq!(&Vec::from_iter(found), &expected);
        }
    }
}

#[test]
fn where_takes_tests_and_keeps_what_an_equals_sign_meant() {
    let csv = "id,qty,land,n>,note\n1,99,NO,5,\"NO, SE\"\n2,100,SE,6,a<b\n3,,DK,7,\n";
    let ids = |filter: &str| {
        let (options, mut out) = (
            options(json!({"where": [filter], "columns": "id"})),
            Vec::new(),
        );
        let warnings = pipetab::convert(
            Input::bytes(csv).name("a.csv"),
            Format::Csv,
            &mut out,
            &options,
        )?;
        assert_eq!(codes(&warnings), [""; 0]);
        Ok::<_, pipetab::Error>(String::from_utf8(out).unwrap()[3..].replace('\n', ""))
    };
    for (filter, expected) in [
        ("qty>=100", "2"),
        ("qty < 100", "1"),
        ("qty!=99", "2"),
        ("qty!=", "12"),
        ("qty in [99..100)", "1"),
        ("land in NO, DK", "13"),
        ("land in (NO, DK)", "13"),
        ("qty in (99..101)", "2"),
        ("land in not(NO, DK)", "2"),
        ("note=NO, SE", "1"),
        ("note=a<b", "2"),
        ("n>=6", "2"),
    ] {
        assert_eq!(ids(filter).unwrap(), expected, "{filter}");
    }
    for (filter, words) in [
        ("land>=5", "cannot test"),
        ("qty>=x", "have an order"),
        ("qyt>=1", "no column `qyt`"),
    ] {
        let error = ids(filter).unwrap_err();
        assert!(error.message().contains(words), "{filter}: {error}");
    }
}
