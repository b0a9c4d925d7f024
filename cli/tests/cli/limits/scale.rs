//! Files that are large but within the limits. Quadratic work on them would pass the cap on time.

use super::{MEMORY_MIB, dtl, dwd, numbered};
use crate::dtl::sealed_files;
use crate::sandbox::{DTL_HEADERS, Sandbox};

const COLUMNS: usize = 60_000;
const TABLES: usize = 100_000;

fn wide() -> Sandbox {
    let fields = numbered(COLUMNS, ",", |n| format!("c{n}:i"));
    let row = numbered(COLUMNS, "|", |n| n.to_string());
    sealed_files().with("wide.dtl", dtl(&fields, 1, &format!("{row}\n")))
}

#[test]
fn many_columns_pass_through_each_text_format() {
    let sandbox = wide();
    for (from, to) in [
        ("dtl", "tdat"),
        ("tdat", "csv"),
        ("csv", "json"),
        ("json", "ndjson"),
    ] {
        sandbox
            .capped(&format!("convert wide.{from} -o wide.{to}"))
            .exits(0);
    }
    let members = numbered(COLUMNS, ",", |n| format!("\"c{n}\":{n}"));
    assert!(sandbox.read("wide.ndjson") == format!("{{{members}}}\n"));
}

#[test]
fn many_columns_are_shown_and_summed_up() {
    let sandbox = wide();
    for command in ["show", "stats --output-format json"] {
        let run = sandbox.capped(&format!("{command} wide.dtl")).exits(0);
        assert!(run.stdout.contains("c60000"), "{command}");
    }
}

#[test]
fn many_columns_are_sealed_and_opened() {
    let (sandbox, secret) = (wide(), "--secret test-secret.key");
    sandbox
        .capped(&format!(
            "dtl seal wide.dtl --mode S2 {secret} -o sealed.dtl"
        ))
        .exits(0);
    let run = sandbox.capped(&format!("dtl open sealed.dtl {secret}"));
    assert!(run.exits(0).stdout.contains("|59999|60000\n"));
}

#[test]
fn a_rule_has_many_columns() {
    let columns = numbered(COLUMNS, "|", |n| n.to_string());
    let sandbox = Sandbox::new().with("wide.dwd", dwd(COLUMNS, &format!("|W1|A|{columns}|\n")));
    let run = sandbox.capped("dwd expand wide.dwd").exits(0);
    assert_eq!(run.stdout.matches("|01").count(), COLUMNS);
}

fn many() -> Sandbox {
    let tables = numbered(TABLES, "", |n| format!("T{n}|a:i|0|S0|W0|C0\n"));
    Sandbox::new().with("many.dtl", format!("{DTL_HEADERS}{tables}"))
}

#[test]
fn many_tables_are_converted() {
    let sandbox = many();
    sandbox.capped("convert many.dtl -o many.tdat").exits(0);
    let run = sandbox.capped("convert many.tdat --to json").exits(0);
    assert_eq!(run.stdout.matches("\"T").count(), TABLES);
}

#[test]
fn many_tables_are_sealed() {
    let run = many().under_caps(2 * MEMORY_MIB, "capped dtl seal many.dtl --mode S1");
    assert_eq!(run.exits(0).stdout.matches("HASH_T").count(), TABLES);
}
