//! The JSON shapes, and picking tables.

use serde_json::{Value, json};

use crate::sandbox::{DOUBTFUL, DTL_HEADERS, RULE, Sandbox, assert_has, long_table};

const SHOP: &str = "sales\n|at:t|n:i\n|2026-03-01T09:30:00.250|1e3\n||\n\nreturns\n|why:s\n";

fn converted(input: &str, arguments: &str) -> String {
    let run = Sandbox::new().pipe(input, &format!("convert {arguments}"));
    run.exits(0).stdout
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn json_has_one_row_a_line() {
    let expected = r#"{
  "sales": [
    {"at":"2026-03-01T09:30:00.250Z","n":1000},
    {"at":null,"n":null}
  ],
  "returns": []
}
"#;
    assert_eq!(converted(SHOP, "--to json"), expected);
}

#[test]
fn the_schema_of_tdat_has_its_own_type_letters() {
    let expected = json!({"format": "tdat", "tables": [
        {
            "table": "sales",
            "schema": [{"name": "at", "type": "t"}, {"name": "n", "type": "i"}],
            "rows": [{"at": "2026-03-01T09:30:00.250Z", "n": 1000}, {"at": null, "n": null}],
            "count": 2,
        },
        {"table": "returns", "schema": [{"name": "why", "type": "s"}], "rows": [], "count": 0},
    ]});
    assert_eq!(
        parsed(&converted(SHOP, "--to json --with-schema")),
        expected
    );
    let empty = parsed(&converted("", "--to json --with-schema"));
    assert_eq!(empty, json!({"format": "tdat", "tables": []}));
}

#[test]
fn the_schema_of_dtl_comes_with_its_header() {
    let dtl = format!("{DTL_HEADERS}T|k:e(a,b),at:a(T)|1|S0|W0|C0\nb|\n");
    let expected = json!({
        "format": "dtl", "version": "1.0", "domain": "dtWEB", "profile": "pShop",
        "tables": [{
            "table": "T",
            "schema": [{"name": "k", "type": "e(a,b)"}, {"name": "at", "type": "a(T)"}],
            "rows": [{"k": "b", "at": null}],
            "count": 1,
        }],
    });
    assert_eq!(
        parsed(&converted(&dtl, "--to json --with-schema")),
        expected
    );
}

#[test]
fn values_keep_their_spelling() {
    let dtl = format!(
        "{DTL_HEADERS}T|f:f,s:s,b:a(b),at:T,j:j|1|S0|W0|C0\n\
         1.10|a\"\\|1,0|2026-03-01T09:30+01:00|[1.10,\r123456789012345678901234567890]\n"
    );
    let expected = concat!(
        r#"{"f":1.10,"s":"a\"\\","b":[true,false],"at":"2026-03-01T09:30+01:00","#,
        r#""j":[1.10,123456789012345678901234567890]}"#,
        "\n"
    );
    assert_eq!(converted(&dtl, "--to ndjson"), expected);
}

#[test]
fn a_long_table_is_whole_on_any_number_of_threads() {
    let (table, key) = (long_table(), "n".repeat(100));
    let rows: Vec<_> = (0..60_000).map(|n| format!("{{\"{key}\":{n}}}")).collect();
    let expected = format!("{{\n  \"t\": [\n    {}\n  ]\n}}\n", rows.join(",\n    "));
    for threads in [1, 3] {
        assert!(converted(&table, &format!("--to json --threads {threads}")) == expected);
    }
}

#[test]
fn ndjson_needs_one_table() {
    let run = Sandbox::new().pipe(SHOP, "convert --to ndjson").exits(2);
    assert_eq!(run.stdout, "");
    assert_has(&run.stderr, "`sales` and `returns`");
    assert_has(&run.stderr, "--table");
    assert_eq!(
        converted(SHOP, "--to ndjson --table sales").lines().count(),
        2
    );
}

#[test]
fn a_table_is_picked_by_name() {
    let picked = converted(SHOP, "--to json --table returns");
    assert_eq!(parsed(&picked), json!({"returns": []}));
    let run = Sandbox::new().pipe(SHOP, "convert --to json --table sale");
    let message = run.exits(2).stderr;
    assert_has(&message, "`sales` and `returns`");
    assert_has(&message, "did you mean `sales`?");
}

#[test]
fn every_error_is_reported_also_in_other_tables() {
    let input = "a\n|n:i\n|1\nb\n|n:i\n|x\n|y\n";
    let run = Sandbox::new().pipe(input, "convert --to json --table a");
    let run = run.exits(1);
    assert_eq!(run.stdout, "");
    assert_has(&run.stderr, "<stdin>:6:2");
    assert_has(&run.stderr, "<stdin>:7:2");
}

#[test]
fn a_rule_as_ndjson_is_one_line() {
    let line = converted(RULE, "--to ndjson");
    assert_eq!(line.find('\n'), Some(line.len() - 1));
    assert_eq!(parsed(&line), parsed(&converted(RULE, "--to json")));
}

#[test]
fn warnings_go_to_standard_error_and_fail_when_strict() {
    let sandbox = Sandbox::new();
    let run = sandbox.pipe(DOUBTFUL, "convert --to ndjson").exits(0);
    assert_eq!(run.stdout, "{\"n\":1}\n");
    assert_has(&run.stderr, "warning[");
    let strict = sandbox.pipe(DOUBTFUL, "convert --to ndjson --strict");
    assert_eq!(strict.exits(1).stdout, "");
}

#[test]
fn arguments_that_make_no_sense_are_refused() {
    let sandbox = Sandbox::new().with("a.dwd", RULE);
    for (arguments, hint) in [
        ("good.tdat", "--to"),
        ("good.tdat -o out.txt", "--to"),
        ("good.tdat --to ndjson --with-schema", "--to json"),
        ("good.tdat --to json --ignore input/corrupt-archive", "lose"),
        ("a.dwd --to json --table t", "--table"),
    ] {
        let run = sandbox.run(&format!("convert {arguments}")).exits(2);
        assert_has(&run.stderr, hint);
    }
}

#[test]
fn ciphertext_is_never_passed_off_as_data() {
    let sandbox = Sandbox::new().with("a.dtl", include_str!("encrypted.dtl"));
    for arguments in ["--to json", "--to ndjson --table BEDS"] {
        let run = sandbox.run(&format!("convert a.dtl {arguments}")).exits(2);
        assert_eq!(run.stdout, "");
        assert_has(&run.stderr, "`BEDS` is encrypted");
    }
}

#[cfg(all(unix, feature = "parquet"))]
#[test]
fn a_folder_of_parquet_files_is_one_table_with_its_partitions() {
    let script = r#"
        mkdir -p s/year=2026/at=a%2Fb s/year=2025/at=__HIVE_DEFAULT_PARTITION__; touch s/_SUCCESS
        echo '{"id":1}' | pipetab convert -o s/year=2025/at=__HIVE_DEFAULT_PARTITION__/part-0.parquet
        echo '{"n":7,"id":3}' | pipetab convert -o s/year=2026/at=a%2Fb/part-10.parquet
        echo '{"id":2}' | pipetab convert -o s/year=2026/at=a%2Fb/part-2.parquet
        pipetab convert s --to csv --out-delimiter ';' --bom"#;
    let run = Sandbox::new().shell(script).exits(0);
    assert_eq!(
        run.stdout,
        "\u{feff}id;n;year;at\n1;;2025;\n2;;2026;a/b\n3;7;2026;a/b\n"
    );
}
