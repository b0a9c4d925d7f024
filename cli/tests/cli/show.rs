//! `pipetab show`

use crate::sandbox::{DTL_HEADERS, RULE, Sandbox, assert_has};

const SHOP: &str = "\
stock
|n:i|name:s|price:f|seen:t
|7|\"日本茶\"|1.50|2026-03-01T09:30:00
|12|\"\"|20|
|-3||0.5|
|4|\"null\"|15e-1|
|5|\"a\\u001b[2J\"||

depots
|city:s
|\"Oslo\"
";

fn shop() -> Sandbox {
    Sandbox::new().with("shop.tdat", SHOP)
}

/// A rule whose scenarios `S1`, `S2`… take turns to need the condition true and false.
fn rule(scenarios: usize) -> String {
    let columns: String = (1..=2 * scenarios).map(|at| format!("{at}|")).collect();
    let mut text = format!(
        "{RULE}|metadata.rule.title|Harbour dues|\n|in_effect.1.country|NO|\n\
         |INDEX|DATA|{columns}\n|W2.1|Input|{columns}\n|W2.2|Output|{columns}\n\
         |W3.1|The vessel is under sail for the whole of its passage through the fjord|{columns}\n\
         |W3.2|Dues are waived|{columns}\n"
    );
    for at in 1..=scenarios {
        let other = at + scenarios;
        text += &format!("|W1.{at}|S{at}|{at}|{other}|\n");
        text += &format!("|T_W1.{at}_W2.1_W3.1|0{}|{at}|\n", at % 2);
        text += &format!("|T_W1.{at}_W2.2_W3.2|10|{other}|\n");
    }
    text
}

#[test]
fn cells_line_up_and_null_stands_apart() {
    let run = shop()
        .run("show shop.tdat --table stock --columns name,n")
        .exits(0);
    let expected = r#"stock
name         n
──────────  ──
日本茶       7
""          12
null        -3
"null"       4
a\u{1b}[2J   5
5 rows
"#;
    assert_eq!(run.stdout, expected);
}

#[test]
fn filters_compare_by_type() {
    for (filters, matches) in [
        ("price=1.5", 2),
        ("price=1.5 --where n=007", 1),
        ("name=", 1),
        ("name=\"\"", 1),
        ("seen=", 4),
        ("seen=2026-03-01T10:30+01:00", 1),
        ("name=tea", 0),
    ] {
        let run = shop()
            .run(&format!("show shop.tdat --where {filters}"))
            .exits(0);
        assert_has(&run.stdout, &format!("\n{matches} of 5 rows matched\n"));
        assert_has(&run.stderr, "left out 1 table");
    }
    let dtl = format!("{DTL_HEADERS}T|ok:b,ns:a(i)|3|S0|W0|C0\n1|1,2\n1|1\n0|1,2\n");
    let run = Sandbox::new().pipe(dtl, "show --where ok=true --where ns=[1,2]");
    assert_has(&run.exits(0).stdout, "true  [1,2]\n1 of 3 rows matched");
}

#[test]
fn a_slip_in_the_request_shows_nothing() {
    for (request, message) in [
        ("--columns n,prise", "did you mean `price`?"),
        ("--where citty=Oslo --table depots", "did you mean `city`?"),
        ("--where n=seven", "not an integer"),
        ("--where n", "state=open"),
        ("--table stok", "did you mean `stock`?"),
    ] {
        let run = shop().run(&format!("show shop.tdat {request}")).exits(2);
        assert_has(&run.stderr, message);
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn rows_past_the_limit_are_counted_and_checked() {
    let rows: String = (1..=150).map(|n| format!("|{n}\n")).collect();
    let table = format!("t\n|n:i\n{rows}");
    let sandbox = Sandbox::new();
    assert_has(
        &sandbox.pipe(&table, "show").stdout,
        "\n100\n150 rows, 50 left out",
    );
    assert_has(
        &sandbox.pipe(&table, "show --limit 0").stdout,
        "\n150\n150 rows\n",
    );
    let run = sandbox.pipe(table + "|x\n", "show --limit 1").exits(1);
    assert_eq!(run.stdout, "");
}

#[test]
fn every_row_of_several_pages_is_shown() {
    let rows: String = (0..120_000).map(|n| format!("|{n}\n")).collect();
    let run = Sandbox::new().pipe(format!("t\n|n:i\n{rows}"), "show --limit 0");
    let numbers = run
        .stdout
        .lines()
        .filter_map(|it| it.trim().parse::<u32>().ok());
    assert!(numbers.eq(0..120_000));
}

#[test]
fn a_rule_is_its_grid() {
    let run = Sandbox::new().pipe(rule(2), "show").exits(0);
    assert!(run.stdout.starts_with("Harbour dues\nIn effect: NO\n\n"));
    assert_has(
        &run.stdout,
        "\nInputs\nW3.1  The vessel is under sail for the whole of its passage through the fjord  T   F\n",
    );
    assert_has(&run.stdout, "\nOutputs\nW3.2  Dues are waived ");
    assert_has(&run.stdout, "T true (01)");
}

#[cfg(unix)]
#[test]
fn a_narrow_screen_loses_no_scenario() {
    let sandbox = Sandbox::new().with("r.dwd", rule(30));
    for width in [20, 41, 60, 120] {
        let run = sandbox
            .shell(&format!("COLUMNS={width} pipetab show r.dwd"))
            .exits(0);
        assert!(
            run.stdout.lines().all(|it| it.chars().count() <= width),
            "{}",
            run.stdout
        );
        let count = |word| {
            run.stdout
                .split_whitespace()
                .filter(|it| *it == word)
                .count()
        };
        // The legend has one of each.
        assert_eq!([count("T"), count("F"), count("?")], [16, 16, 31]);
        assert_eq!(count("S30"), 1);
    }
}

#[test]
fn metadata_alone_is_listed() {
    let run = Sandbox::new().pipe(RULE, "show").exits(0);
    assert_has(&run.stdout, "ruledata_version  1.0.0\n");
}

#[test]
fn a_lookup_table_has_a_row_for_each_value() {
    let lookup = format!(
        "{RULE}|INDEX|DATA|1|2|\n|K1|size|1|2|\n|K1.1|small|1|\n|K1.2|large|2|\n\
         |V_K1.1|4.50|1|\n|V_K1.2|9.00|2|\n"
    );
    let run = Sandbox::new().pipe(lookup, "show").exits(0);
    assert_has(
        &run.stdout,
        "size   value\n─────  ─────\nsmall  4.50\nlarge  9.00\n",
    );
}
