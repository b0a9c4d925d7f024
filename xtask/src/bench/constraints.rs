//! Checking constraints, beside DuckDB's count of the rows that break them.

use std::fs;

use super::Bench;
use super::data::Dataset;
use super::engines::Engines;
use super::measure::{measure, once};
use crate::Result;

const ROWS: usize = 1_000_000;

const KEY: &str = "key = ['field0']";
const RANGE: &str = "columns.field2.values = '[-5..500]'";
const PATTERN: &str = r"columns.field1.pattern = '\w+ \w+'";
const WIDE_KEY: &str = "unique = [['field0', 'field5']]";
const REFERENCE: &str = "references = [{ columns = ['field0'], file = 'keyed.tdat' }]";

/// A name, the lines of the block, and the job in which DuckDB checks the same.
const CHECKS: &[(&str, &[&str], Option<&str>)] = &[
    ("A key and a range", &[KEY, RANGE], Some("constraints")),
    ("A range", &[RANGE], None),
    ("A pattern", &[PATTERN], None),
    ("A key of a number and a time", &[WIDE_KEY], None),
    ("A reference to as many rows", &[REFERENCE], None),
];

pub(super) fn run(bench: &Bench) -> Result {
    let data = Dataset::orders("keyed", ROWS);
    data.write(&bench.folder)?;
    let plain = measure(&mut bench.pipetab("validate keyed.dtl --no-config"), 0)?;
    println!(
        "| Constraints on {ROWS} rows | Seconds | MiB | More bytes for each row | DuckDB | Ratio |"
    );
    println!("|---|--:|--:|--:|--:|--:|");
    println!(
        "| None | {:.3} | {:.0} | | | |",
        plain.seconds, plain.mebibytes
    );
    let mut engines = Engines::start(bench, &data)?;
    for &(name, lines, job) in CHECKS {
        let block = format!("[[table]]\nfiles = 'keyed.dtl'\n{}\n", lines.join("\n"));
        fs::write(bench.folder.join("constraints.toml"), block)?;
        let mut validate = bench.pipetab("validate keyed.dtl --config constraints.toml");
        let (ours, beside) = match job {
            Some(job) => {
                let (ours, (_, theirs)) = engines.beside(job, || once(&mut validate, 0))?;
                (ours, format!("{theirs:.3} | {:.2}", ours.seconds / theirs))
            }
            None => (measure(&mut validate, 0)?, "|".to_owned()),
        };
        let (seconds, mebibytes) = (ours.seconds, ours.mebibytes);
        let bytes = (mebibytes - plain.mebibytes).max(0.0) * f64::from(1 << 20) / ROWS as f64;
        println!("| {name} | {seconds:.3} | {mebibytes:.0} | {bytes:.0} | {beside} |");
    }
    Ok(())
}
