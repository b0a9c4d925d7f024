//! The PyPI package frictionless finds the same faulty rows as our constraints, in seeded tables.

use std::collections::BTreeSet;
use std::fmt::Write as _;

use fastrand::Rng;
use serde_json::Value;

use super::{Scratch, agree};
use crate::{Result, venv};

const SEEDS: u64 = 5;
const ORDERS: usize = 3000;
const PARTS: usize = 200;

/// `frictionless.py` states the same as a Table Schema. Warnings leave the exit status at 0.
const CONFIG: &str = r#"
[[table]]
files = "sales.dtl"
severity = "warning"
key = ["id"]
unique = [["sku", "price"], ["placed"]]
references = [{ columns = ["sku"], file = "parts.tdat" }, { columns = ["follows"], to = ["id"] }]

[table.columns]
qty = { required = true, values = "[1..100]" }
price = { values = ">= 0" }
sku = { pattern = '[A-Z]-\d{3}' }
country = { values = "NO, SE, DK" }
due = { values = "[2026-01-01..2026-12-31]" }
"#;

const TYPES: &str = "id:i,sku:s,qty:i,price:f,country:s,due:D,placed:T,follows:i";

/// Each of our codes that the faults have to draw.
const CODES: [&str; 5] = ["broken-reference", "duplicate", "null", "pattern", "value"];

pub(super) fn check(scratch: &Scratch) -> Result {
    let python = venv::python_in("frictionless-venv", &["frictionless>=5,<6"])?;
    scratch.write("faulty_rows.py", include_str!("frictionless.py"))?;
    scratch.write("pipetab.toml", CONFIG)?;
    let parts = String::from_iter((0..PARTS).map(|part| format!("A-{part:03}\n")));
    scratch.write("parts.csv", format!("sku\n{parts}"))?;
    scratch.pipetab("convert parts.csv -o parts.tdat")?;
    for seed in 1..=SEEDS {
        scratch.write("sales.csv", sales(&mut Rng::with_seed(seed)))?;
        scratch.pipetab(&format!("convert sales.csv --schema {TYPES} -o sales.dtl"))?;
        let header = scratch.read("sales.dtl")?.lines().count() - ORDERS;
        let report = scratch.pipetab("validate sales.dtl --output-format json --max-errors 0")?;
        let mut faults = BTreeSet::new();
        for found in serde_json::from_str::<Vec<Value>>(&report)? {
            let code = found["code"].as_str().ok_or("no code")?;
            let line = found["line"].as_u64().ok_or("no line")?;
            faults.insert((line - header as u64, code.replace("constraint/", "")));
        }
        if let Some(code) = CODES
            .iter()
            .find(|code| faults.iter().all(|fault| fault.1 != **code))
        {
            return Err(format!("seed {seed} plants no fault for `{code}`").into());
        }
        let ours = Vec::from_iter(faults.iter().map(|(row, code)| format!("{row}:{code}")));
        agree(
            &format!("both find the same {} faults with seed {seed}", ours.len()),
            &ours.join(" "),
            &scratch.run(&python, "faulty_rows.py")?,
        )?;
    }
    Ok(())
}

/// Rows as CSV, in which about one cell in a hundred is null, wrong, or just at a bound.
fn sales(random: &mut Rng) -> String {
    let mut text = "id,sku,qty,price,country,due,placed,follows\n".to_owned();
    for row in 1..=ORDERS {
        let earlier = random.usize(1..=row);
        let moment = |row: usize, hour: usize, zone| {
            format!("2026-03-01T{hour:02}:{:02}:{:02}{zone}", row / 60, row % 60)
        };
        let (number, same_moment) = (earlier.to_string(), moment(earlier, 10, "+01:00"));
        let cells: [(String, &[&str]); 8] = [
            (row.to_string(), &["", &number]),
            (
                format!("A-{:03}", random.usize(..PARTS)),
                &["", "B-001", "A-0011", "a-001"],
            ),
            (
                random.u32(1..=100).to_string(),
                &["", "0", "1", "100", "101"],
            ),
            (
                format!("{}.5{}", random.u32(..300), "0".repeat(random.usize(..3))),
                &["", "0", "-0.01"],
            ),
            (
                ["NO", "SE", "DK"][random.usize(..3)].to_owned(),
                &["", "no", "FI"],
            ),
            (
                format!("2026-{:02}-15", random.u8(1..=12)),
                &["", "2025-12-31", "2026-12-31", "2027-01-01"],
            ),
            (moment(row, 9, "Z"), &["", &same_moment]),
            (random.usize(1..=ORDERS).to_string(), &["", "0"]),
        ];
        let cells = cells.map(|(usual, odd)| match random.u8(..100) {
            0 => odd[random.usize(..odd.len())].to_owned(),
            _ => usual,
        });
        let _ = writeln!(text, "{}", cells.join(","));
    }
    text
}
