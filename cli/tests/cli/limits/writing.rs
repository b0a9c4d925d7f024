//! No writer passes a limit of its reader in silence.

use super::assert_refusal;
use crate::sandbox::{DTL_HEADERS, Sandbox};

const MIB: usize = 1024 * 1024;

#[test]
fn sealing_counts_the_companion_tables() {
    let table = |n| format!("{}{n}|a:i|0|S0|W0|C0\n", "T".repeat(13 * MIB));
    let text = format!("{DTL_HEADERS}{}", String::from_iter((0..5).map(table)));
    let sandbox = Sandbox::new().with("t.dtl", text);
    let run = sandbox.run("dtl seal t.dtl --mode S1 -o sealed.dtl");
    assert_refusal(&run, "seal", "with its companion tables, the names");
    assert!(!sandbox.path("sealed.dtl").exists());
}

#[test]
fn a_row_that_grows_past_the_limit_is_pointed_out() {
    let row = format!("\"{}\"", "x".repeat(16 * MIB - 4));
    let text = format!("{DTL_HEADERS}T|v:s|2|S0|W0|C0\nshort\n{row}\n");
    let sandbox = Sandbox::new().with("t.dtl", text);
    for name in ["out.csv", "out.json", "out.ndjson"] {
        let run = sandbox.run(&format!("convert t.dtl --strict -o {name}"));
        assert_refusal(&run, name, "row 2 of table `T` is written longer");
        assert!(!sandbox.path(name).exists());
    }
}

#[test]
#[cfg(feature = "xlsx")]
fn a_workbook_that_packs_too_well_is_still_read_back() {
    let rows = (0..1100).map(|n| format!("{n}{}\n", "x".repeat(32_000)));
    let text = format!(
        "{DTL_HEADERS}T|v:s|1100|S0|W0|C0\n{}",
        String::from_iter(rows)
    );
    let sandbox = Sandbox::new().with("t.dtl", &text);
    sandbox.run("convert t.dtl -o t.xlsx").exits(0);
    let back = sandbox.run("convert t.xlsx --to dtl").exits(0).stdout;
    assert!(back.lines().skip(3).eq(text.lines().skip(2)));
}
