//! Depth, width, and numbers that promise more than the file holds.

use super::{DTL_READERS, DWD_READERS, IMPORTERS, TDAT_READERS, dtl, dwd, numbered};
use crate::dtl::sealed_files;
use crate::sandbox::{RULE, Sandbox, assert_has};

#[test]
fn deep_json_is_refused_wherever_it_stands() {
    let deep = "[".repeat(20_000) + &"]".repeat(20_000);
    let object = format!("{{\"a\":{deep}}}");
    let issue = "dtl token issue --kind id --key test-ed25519.hex --algorithm ed25519 \
                 --secret test-secret.key --claims";
    let rule = include_str!("../../../../fixtures/examples/parking-permit.dwd");
    let mut sandbox = sealed_files().with("rule.dwd", rule);
    for (commands, name, text) in [
        (DTL_READERS, "cell.dtl", dtl("a:j", 1, &format!("{deep}\n"))),
        (
            DWD_READERS,
            "label.dwd",
            dwd(1, &format!("|W1|{deep}|1|\n")),
        ),
        (
            DWD_READERS,
            "links.dwd",
            format!("{RULE}|linked_rules_or_lookups|{deep}|\n"),
        ),
        (IMPORTERS, "rows.json", format!("[{object}]")),
        (IMPORTERS, "rows.ndjson", object.clone()),
        (&["convert --to dwd"], "rule.json", object.clone()),
        (&["dwd eval rule.dwd --facts"], "facts.json", object.clone()),
        (&[issue], "claims.json", format!("{{\"USER\":[{object}]}}")),
    ] {
        sandbox = sandbox.with(name, text);
        sandbox.assert_refuses(commands, name, "limit of 128 levels");
    }
}

#[test]
fn one_column_too_many_is_refused() {
    const COLUMNS: usize = 65_537;
    let names = |separator, suffix| numbered(COLUMNS, separator, |n| format!("c{n}{suffix}"));
    for (command, name, text) in [
        ("validate", "wide.dtl", dtl(&names(",", ":i"), 0, "")),
        (
            "validate",
            "wide.tdat",
            format!("t\n|{}\n", names("|", ":i")),
        ),
        ("stats", "wide.csv", names(",", "")),
        (
            "stats",
            "wide.json",
            format!("[{{\"{}}}]", names(",\"", "\":1")),
        ),
    ] {
        let sandbox = Sandbox::new().with(name, text);
        sandbox.assert_refuses(&[command], name, "65,536");
    }
    let sandbox = Sandbox::new().with("wide.dwd", dwd(1_048_577, ""));
    sandbox.assert_refuses(&["validate"], "wide.dwd", "1,048,576");
}

#[test]
fn a_key_has_at_most_64_segments() {
    let rule = |segments| format!("{RULE}|{}|x|\n", vec!["a"; segments].join("."));
    let json = format!(
        r#"{{"rule_id":"0b9d6c1e-52aa-4f07-8c3d-6e1f7a904b25","ruledata_version":"1.0.0",{}"a":"x"{}"#,
        "\"a\":{".repeat(64),
        "}".repeat(65)
    );
    let sandbox = Sandbox::new()
        .with("64.dwd", rule(64))
        .with("65.dwd", rule(65));
    let sandbox = sandbox.with("65.json", json);
    sandbox.capped("convert --to json 64.dwd").exits(0);
    sandbox.assert_refuses(DWD_READERS, "65.dwd", "limit of 64 segments");
    sandbox.assert_refuses(&["convert --to dwd"], "65.json", "64 segments");
}

#[test]
fn a_declared_row_count_reserves_nothing() {
    for count in ["4000000000", "18446744073709551615", &"9".repeat(40)] {
        let sandbox = Sandbox::new().with("short.dtl", dtl("a:i", count, "1\n"));
        for commands in [DTL_READERS, TDAT_READERS] {
            sandbox.assert_refuses(commands, "short.dtl", "dtl/row-count-mismatch");
        }
    }
}

#[test]
fn a_huge_array_index_is_only_a_key() {
    let sandbox = Sandbox::new().with("sparse.dwd", format!("{RULE}|a.4000000000|x|\n"));
    let run = sandbox.capped("convert --to ndjson sparse.dwd").exits(0);
    assert_has(&run.stdout, r#""a":{"4000000000":"x"}"#);
    assert_has(&run.stderr, "dwd/irregular-array");
}

#[test]
fn a_huge_column_number_reserves_nothing() {
    let rule = |column: u64| dwd(1, &format!("|W1|A|{column}|\n"));
    let sandbox = Sandbox::new().with("far.dwd", rule(u32::MAX.into()));
    let sandbox = sandbox.with("past.dwd", rule(1 << 32));
    let run = sandbox.capped("convert --to ndjson far.dwd").exits(0);
    assert_has(&run.stdout, "[4294967295]");
    sandbox.assert_refuses(&["dwd expand"], "far.dwd", "4294967295");
    sandbox.assert_refuses(
        DWD_READERS,
        "past.dwd",
        "largest column number is 4294967295",
    );
}

#[test]
fn an_expansion_past_100_million_cells_is_refused() {
    let rows = numbered(5_000, "", |n| format!("|W1.{n}|A|1|\n"));
    let sandbox = Sandbox::new().with("sparse.dwd", dwd(20_001, &format!("|W1|S|1|\n{rows}")));
    sandbox.assert_refuses(&["dwd expand"], "sparse.dwd", "limit of 100 million");
}
