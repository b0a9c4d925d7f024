//! `pipetab stats`

use serde_json::{Value, json};

use crate::dtl::sealed_files;
use crate::sandbox::{DTL_HEADERS, RULE, Sandbox, assert_has};

const JSON: &str = "stats --output-format json";

const LOTS: &str = "\
LOTS|id:i,kg:f,ok:b,grade:e(b,a,c),day:D,at:T,spice:s,tags:a(s),extra:j|4|S0|W0|C0
9007199254740993|9.50|1|a|2026-05-04|2026-03-01T09:00+09:00|山椒|x,y|{}
-12|1e1|1|a|2025-12-31|2026-03-01T01:00:00.50Z|mace|[]|
9007199254740992|10.0|0|b||2026-02-28T20:00:00.5000000001-05:00|mace|z|
|-0.250|||2026-01-01||||
";

fn lots() -> String {
    format!("{DTL_HEADERS}{LOTS}")
}

/// The columns of the first table.
fn columns(input: &str, options: &str) -> Value {
    let run = Sandbox::new().pipe(input, &format!("{JSON} {options}"));
    let mut all: Value = serde_json::from_str(&run.exits(0).stdout).unwrap();
    all["tables"][0]["columns"].take()
}

/// The figures for a column of these texts.
fn text_column(name: &str, values: &[&str]) -> Value {
    let rows: String = values
        .iter()
        .map(|it| format!("|{}\n", json!(it)))
        .collect();
    columns(&format!("t\n|{name}:s\n{rows}"), "--from tdat")[0].take()
}

#[test]
fn json_has_exact_figures_for_each_type() {
    let expected = r#"{"tables":[
  {"table":"LOTS","rows":4,"columns":[
    {"name":"id","type":"i","nulls":1,"min":-12,"max":9007199254740993},
    {"name":"kg","type":"f","nulls":0,"min":-0.250,"max":1e1},
    {"name":"ok","type":"b","nulls":1,"values":[{"value":true,"count":2},{"value":false,"count":1}]},
    {"name":"grade","type":"e(b,a,c)","nulls":1,"values":[{"value":"b","count":1},{"value":"a","count":2},{"value":"c","count":0}]},
    {"name":"day","type":"D","nulls":1,"min":"2025-12-31","max":"2026-05-04"},
    {"name":"at","type":"T","nulls":1,"min":"2026-03-01T09:00+09:00","max":"2026-02-28T20:00:00.5000000001-05:00"},
    {"name":"spice","type":"s","nulls":1,"min_length":2,"max_length":4,"empty":0,"values":[{"value":"mace","count":2},{"value":"山椒","count":1}],"suggested_schema":"spice:e(mace,山椒)"},
    {"name":"tags","type":"a(s)","nulls":1,"min_length":0,"max_length":2,"empty":1},
    {"name":"extra","type":"j","nulls":3}
  ]}
]}
"#;
    assert_eq!(Sandbox::new().pipe(lots(), JSON).exits(0).stdout, expected);
}

#[test]
fn people_get_an_aligned_table_with_controls_escaped() {
    let input = "t\n|n:i|note:s|port:s\n|7|\"\\u001b[2J\"|\"St John's\"\n|-3|\"\"|\n";
    let expected = r#"t
column  type     nulls  range                       values
──────  ───────  ─────  ──────────────────────────  ─────────────────────
n       integer      0  -3 to 7
note    string       0  0 to 4 characters, 1 empty  "" (1), \u{1b}[2J (1)
port    string       1  9 characters                St John's (1)
2 rows
Could be enums: --schema 'port:e(St John'\''s)'
"#;
    let run = Sandbox::new().pipe(input, "stats --from tdat").exits(0);
    assert_eq!(run.stdout, expected);
}

#[test]
fn a_table_without_rows_has_the_same_keys() {
    let expected = json!([
        {"name":"at","type":"T","nulls":0,"min":null,"max":null},
        {"name":"s","type":"s","nulls":0,"min_length":null,"max_length":null,"empty":0,
         "values":[],"suggested_schema":null},
    ]);
    assert_eq!(columns("t\n|at:t|s:s\n", "--from tdat"), expected);
    let run = Sandbox::new().pipe("", JSON).exits(0);
    assert_eq!(run.stdout, "{\"tables\":[]}\n");
}

#[test]
fn text_is_counted_up_to_ten_short_values() {
    let letters: Vec<_> = "a b c d e f g h i j k".split(' ').collect();
    let ten = text_column("s", &letters[..10]);
    assert_eq!(ten["suggested_schema"], "s:e(a,b,c,d,e,f,g,h,i,j)");
    assert_eq!(text_column("s", &letters)["values"], Value::Null);
    let long = "x".repeat(1025);
    assert_eq!(text_column("s", &[&long[1..]])["values"][0]["count"], 1);
    let too_long = text_column("s", &["a", &long]);
    assert_eq!(too_long["values"], Value::Null);
    assert_eq!(too_long["max_length"], 1025);
}

#[test]
fn only_enums_that_dtl_can_hold_are_suggested() {
    let values = ["", "a,b", "a|b", "(a)", "a\nb"].map(|value| ("s", value));
    for (name, value) in values.into_iter().chain([("a,b", "fine")]) {
        let column = text_column(name, &[value]);
        assert_eq!(column["values"], json!([{"value": value, "count": 1}]));
        assert_eq!(column["suggested_schema"], Value::Null, "{name} {value}");
    }
}

#[test]
fn batches_merge_alike_on_any_number_of_threads() {
    let mut input = "t\n|n:i|one:f|few:s|drifting:s|at:t\n".to_owned();
    for n in 0..22_000 {
        let (one, few, drifting) = (if n == 0 { "1.00" } else { "1" }, n % 2, n / 2000);
        let at = format!("2026-01-01T00:00:00.{n:05}");
        input += &format!("|{}|{one}|\"{few}\"|\"{drifting}\"|{at}\n", 9000 - n);
    }
    let sandbox = Sandbox::new().with("t.tdat", input);
    let [one, four] = [1, 4].map(|n| sandbox.run(&format!("{JSON} t.tdat --threads {n}")));
    assert_eq!(one.stdout, four.stdout);
    for part in [
        r#""rows":22000,"#,
        r#""min":-12999,"max":9000}"#,
        r#""min":1.00,"max":1.00}"#,
        r#"[{"value":"0","count":11000},{"value":"1","count":11000}]"#,
        r#""min_length":1,"max_length":2,"empty":0,"values":null"#,
        r#""max":"2026-01-01T00:00:00.21999Z""#,
    ] {
        assert_has(&one.stdout, part);
    }
}

#[test]
fn a_table_can_be_picked() {
    let input = "a\n|n:i\n|1\n\nb\n|m:i\n|2\n";
    assert_eq!(columns(input, "--from tdat")[0]["name"], "n");
    assert_eq!(columns(input, "--from tdat --table b")[0]["name"], "m");
    let sandbox = Sandbox::new();
    sandbox
        .pipe(input, "stats --from tdat --table c")
        .exits_saying(2, "there is no table `c`");
}

#[test]
fn invalid_input_gives_no_figures() {
    let run = Sandbox::new().run("stats bad.tdat").exits(1);
    assert_eq!(run.stdout, "");
    assert_has(&run.stderr, "bad.tdat:3:2");
}

#[test]
fn a_rule_is_its_grid() {
    let rule = format!(
        "{RULE}|INDEX|DATA|1|\n|W1.1|A|1|\n|W2.1|Input|1|\n|W3.1|It rains|1|\n\
         |T_W1.1_W2.1_W3.1|01|1|\n"
    );
    let scenario = columns(&rule, "--from dwd")[3].take();
    assert_eq!(scenario["name"], "A");
    assert_eq!(scenario["values"], json!([{"value": "01", "count": 1}]));
    assert_eq!(scenario["suggested_schema"], Value::Null);
}

#[test]
fn a_sealed_file_reads_like_the_plain_one_given_its_secret() {
    let sandbox = sealed_files();
    for command in ["stats", JSON, "show"] {
        let plain = sandbox.run(&format!("{command} plain.dtl")).exits(0);
        assert_has(&plain.stdout, "saffron");
        let opened = sandbox.run(&format!("{command} s2-key.dtl --secret test-secret.key"));
        assert_eq!(opened.exits(0).stdout, plain.stdout);
        let closed = sandbox.run(&format!("{command} s2-key.dtl"));
        assert_eq!(
            closed.exits_saying(2, "table `LOTS` is encrypted").stdout,
            ""
        );
    }
}
