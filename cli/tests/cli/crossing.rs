//! `pipetab convert` to DTL and TDAT, into folders and archives, and there and back.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::sandbox::{DTL_HEADERS, GOOD, GOOD_JSON, Sandbox, assert_has};

const EVERY_TYPE: &str = "T|id:u,s:s,i:i,f:f,b:b,d:D,t:T,j:j,a:a(s),e:e(on,off)|2|S0|W0|C0\n\
    0b9f6c1e-52d4-4a7b-8c3e-1f2a3b4c5d6e|say \"hi\"|-7|2.50|1|2024-02-29|2025-01-01T01:30+04:00|{\"k\":[1.10]}|x,y|on\n\
    ||0|||||||\n";

fn every_type() -> Sandbox {
    Sandbox::new().with("t.dtl", format!("{DTL_HEADERS}\n{EVERY_TYPE}"))
}

#[test]
fn tdat_gets_text_for_the_types_that_it_lacks_and_utc_for_offsets() {
    let sandbox = every_type();
    let run = sandbox.run("convert t.dtl --to tdat --strict").exits(0);
    let row = r#"|"0b9f6c1e-52d4-4a7b-8c3e-1f2a3b4c5d6e"|"say \"hi\""|-7|2.50|true|"2024-02-29"|2024-12-31T21:30:00|"{\"k\":[1.10]}"|"[\"x\",\"y\"]"|"on""#;
    assert_eq!(
        run.stdout,
        format!("T\n|id:s|s:s|i:i|f:f|b:b|d:s|t:t|j:s|a:s|e:s\n{row}\n|||0|||||||\n")
    );
    assert_eq!(run.stderr.matches("convert/type-as-text").count(), 5);
    assert_has(
        &run.stderr,
        "table `T`, row 1, column `t`: TDAT times have no offset",
    );

    let back = sandbox
        .pipe(
            run.stdout,
            "convert --to dtl --schema id:u,d:D,j:j,a:a(s),e:e(on,off)",
        )
        .exits(0);
    assert!(
        back.stdout
            .ends_with(&EVERY_TYPE.replace("2025-01-01T01:30+04:00", "2024-12-31T21:30:00Z")),
        "{}",
        back.stdout
    );
}

#[test]
fn typed_json_brings_back_the_very_file() {
    let sandbox = every_type();
    let json = sandbox
        .run("convert t.dtl --to json --with-schema")
        .exits(0)
        .stdout;
    assert_eq!(
        sandbox.pipe(json, "convert --to dtl").exits(0).stdout,
        sandbox.read("t.dtl").replace("^hash", "^none")
    );
}

#[test]
fn what_dtl_cannot_hold_is_refused_or_announced() {
    let tdat = "t\n|s:s|n:i\n|\"a|b\"|1\n|\"c|d\\ne\"|2\n|\"#f00\"|3\n|\"\"|4\n";
    let sandbox = Sandbox::new().with("t.tdat", tdat).with("old.dtl", "kept");
    let run = sandbox.run("convert t.tdat -o old.dtl").exits(1);
    assert_eq!(sandbox.read("old.dtl"), "kept");
    assert_eq!(run.stderr.matches("convert/unrepresentable").count(), 4);
    assert_has(&run.stderr, "t.tdat:5:1: table `t`, row 3, column `s`");

    let run = sandbox.run("convert t.tdat --to dtl --lossy").exits(0);
    assert!(
        run.stdout
            .ends_with("t|s:s,n:i|4|S0|W0|C0\na¦b|1\nc¦d e|2\n\u{a0}#f00|3\n|4\n"),
        "{}",
        run.stdout
    );
    assert_has(
        &run.stderr,
        "it is written as `¦` (likewise in 1 later row)",
    );
    assert_has(&run.stderr, "convert/empty-string");
    assert_eq!(
        sandbox
            .run("convert t.tdat --to dtl --lossy --strict")
            .exits(1)
            .stdout,
        ""
    );
    sandbox
        .pipe("t\n|n:i\n|\n", "convert --to dtl --lossy")
        .exits_saying(1, "as a blank line");
}

#[test]
fn names_are_adjusted_without_colliding() {
    let sandbox = Sandbox::new().with("price list.csv", "net (EUR),a b,a_b,\"x,y\"\n1,2,3,4\n");
    let tdat = sandbox
        .shell("pipetab convert 'price list.csv' --to tdat")
        .exits(0);
    assert_eq!(
        tdat.stdout,
        "price_list\n|net_(EUR):i|a_b_2:i|a_b:i|x,y:i\n|1|2|3|4\n"
    );
    assert_eq!(tdat.stderr.matches("convert/renamed").count(), 3);
    let dtl = sandbox
        .shell("pipetab convert 'price list.csv' --to dtl")
        .exits(0);
    assert_has(&dtl.stdout, "\nPRICE LIST|net [EUR]:i,a b:i,a_b:i,x_y:i|1|");
    let companion = sandbox
        .pipe(r#"{"HASH_T":[{"row":1,"hash":"x"}]}"#, "convert --to dtl")
        .exits(0);
    assert_has(&companion.stdout, "\n_HASH_T|");
}

#[test]
fn dtl_needs_a_table_and_a_column() {
    let sandbox = Sandbox::new();
    assert_has(
        &sandbox
            .pipe("", "convert --from tdat --to dtl")
            .exits(1)
            .stderr,
        "no tables",
    );
    let run = sandbox
        .pipe("bins\n", "convert --from tdat --to dtl")
        .exits(0);
    assert_has(&run.stdout, "bins|_:s|0|");
    assert_has(&run.stderr, "convert/placeholder-column");
}

#[test]
fn a_folder_gets_a_file_for_each_table_or_nothing() {
    let tables = "a\n|n:i\n|1\n../A\n|n:i\n|2\nA\n|n:i\n|3\n";
    let sandbox = Sandbox::new()
        .with("t.tdat", tables)
        .with("bad.tdat", format!("{tables}|x\n"));
    assert_has(
        &sandbox.run("convert t.tdat --to csv").exits(2).stderr,
        "-o FOLDER/",
    );
    sandbox
        .run("convert bad.tdat --to csv -o out/")
        .exits_saying(1, "bad.tdat:10:2");
    sandbox.shell("test ! -e out").exits(0);
    sandbox.run("convert t.tdat --to csv -o out/").exits(0);
    assert_eq!(
        ["out/a.csv", "out/_._A.csv", "out/A_2.csv"].map(|name| sandbox.read(name)),
        ["n\n1\n", "n\n2\n", "n\n3\n"]
    );
}

#[test]
fn archives_go_both_ways() {
    let sandbox = Sandbox::new().with("t.tdat", GOOD);
    let zstd = cfg!(feature = "zstd").then_some("t.json.zst");
    for name in ["t.csv.gz", "t.dtl.gz"].into_iter().chain(zstd) {
        sandbox.run(&format!("convert t.tdat -o {name}")).exits(0);
        assert_eq!(
            sandbox
                .run(&format!("convert {name} --to json"))
                .exits(0)
                .stdout,
            GOOD_JSON
        );
    }
    assert_eq!(sandbox.shell("gzip -dc t.csv.gz").exits(0).stdout, "n\n1\n");
}

#[test]
fn piped_input_is_told_by_its_content() {
    let sandbox = Sandbox::new().with("t.tdat", "t\n|n:i|s:s\n|1|\"a\"\n|2|\"b\"\n");
    let expected = sandbox.run("convert t.tdat --to ndjson").exits(0).stdout;
    let binary = [
        ("parquet", cfg!(feature = "parquet")),
        ("xlsx", cfg!(feature = "xlsx")),
    ];
    let binary = binary
        .into_iter()
        .filter_map(|(format, built)| built.then_some(format));
    for format in ["csv", "tsv", "json", "ndjson", "dtl"]
        .into_iter()
        .chain(binary)
    {
        let script = format!("pipetab convert t.tdat --to {format} | pipetab convert --to ndjson");
        assert_eq!(sandbox.shell(&script).exits(0).stdout, expected, "{format}");
    }
}

#[test]
fn an_endless_line_does_not_fill_the_disk() {
    let run = Sandbox::new()
        .shell("tr '\\0' x < /dev/zero | pipetab convert --from csv --to dtl")
        .exits(1);
    assert_has(&run.stderr, "limit of 16 MiB");
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn tdat_comes_back_through_dtl(rows in prop::collection::vec(
        (any::<i64>(), r#"("[ -!$-\[\]-{é😀]{1,6}")?"#, r"(-?[1-9]\.[0-9]{1,20}(e-?[1-9])?)?", "(true|false)?", r"(2024-02-29T23:59:59(\.[0-9]{1,12})?)?"),
        0..20,
    )) {
        let rows: String = rows.iter().map(|(i, s, f, b, t)| format!("|{i}|{s}|{f}|{b}|{t}\n")).collect();
        let tdat = format!("t\n|i:i|s:s|f:f|b:b|t:t\n{rows}");
        let sandbox = Sandbox::new();
        let dtl = sandbox.pipe(&tdat, "convert --to dtl --strict").exits(0).stdout;
        prop_assert_eq!(sandbox.pipe(dtl, "convert --to tdat --strict").exits(0).stdout, tdat);
    }
}
