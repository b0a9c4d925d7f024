//! `diff` beside qsv and DuckDB, `merge` beside `git merge-file`, and how both grow.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::process::Command;

use super::Bench;
use super::data::Dataset;
use super::engines::Engines;
use super::measure::{Measurement, in_turn, measure, once};
use crate::Result;

const ROWS: usize = 1_000_000;

/// Each side changes one row in this many, which is 5,000 of a million.
const STEP: usize = 200;

pub(super) fn run(bench: &Bench) -> Result {
    let sets = [
        Dataset::orders("keyed", ROWS),
        Dataset::orders("few-keyed", ROWS / 10),
    ];
    for data in &sets {
        data.write(&bench.folder)?;
        for (side, step, offset) in [("ours", STEP, 0), ("theirs", STEP, STEP / 2), ("all", 1, 0)] {
            for extension in ["dtl", "csv"] {
                change_rows(bench, data.name, extension, side, |row| {
                    row % step == offset
                })?;
            }
        }
    }
    let peer = |line: &str| {
        let words = Vec::from_iter(line.split(' '));
        let mut command = Command::new(words[0]);
        command.current_dir(&bench.folder).args(&words[1..]);
        command
    };
    let show = |name: &str, it: Measurement| {
        println!("| {name} | {:.3} | {:.0} |", it.seconds, it.mebibytes)
    };
    println!(
        "| {ROWS} rows, {} changed on each side | Seconds | MiB |\n|---|--:|--:|",
        ROWS / STEP
    );
    let mut diff = bench.pipetab("diff keyed.dtl keyed-ours.dtl --by field0 --no-config");
    let (ours, (_, seconds)) =
        Engines::start(bench, &sets[0])?.beside("diff", || once(&mut diff, 1))?;
    show("`pipetab diff`", ours);
    println!("| A join in DuckDB | {seconds:.3} | |");
    match measure(
        &mut peer("qsv diff --delimiter | keyed.csv keyed-ours.csv"),
        0,
    ) {
        Ok(theirs) => show("`qsv diff`", theirs),
        Err(error) => println!("| `qsv diff` did not run, and has to be on PATH: {error} | | |"),
    }
    let mut merge =
        bench.pipetab("merge keyed.dtl keyed-ours.dtl keyed-theirs.dtl --by field0 --no-config");
    let mut git = peer("git merge-file -p keyed-ours.dtl keyed.dtl keyed-theirs.dtl");
    let [ours, theirs] = in_turn([&mut || once(&mut merge, 0), &mut || once(&mut git, 0)])?;
    show("`pipetab merge`", ours);
    show("`git merge-file`", theirs);

    println!("\n| Job | Seconds for a tenth | Seconds | Ratio | MiB |\n|---|--:|--:|--:|--:|");
    let jobs = [
        ("diff X.dtl X-ours.dtl --by field0", 1),
        ("diff X.dtl X-ours.dtl", 1),
        ("diff X.dtl X-all.dtl --by field0", 1),
        ("diff X.dtl X-all.dtl", 1),
        ("merge X.dtl X-ours.dtl X-theirs.dtl --by field0", 0),
        ("merge X.dtl X-ours.dtl X-theirs.dtl", 0),
        ("merge X.dtl X-all.dtl X-theirs.dtl --by field0", 0),
        ("update X.dtl X-ours.csv --by field0 -o -", 0),
    ];
    for (job, status) in jobs {
        let [mut large, mut small] = sets
            .each_ref()
            .map(|data| bench.pipetab(&(job.replace('X', data.name) + " --no-config")));
        let [large, small] = in_turn([&mut || once(&mut large, status), &mut || {
            once(&mut small, status)
        }])?;
        let ratio = large.seconds / small.seconds;
        println!(
            "| `{job}` | {:.3} | {:.3} | {ratio:.1} | {:.0} |",
            small.seconds, large.seconds, large.mebibytes
        );
    }
    Ok(())
}

/// Writes `NAME-SIDE.EXTENSION`, with a new name in each row that `is_picked` by its key.
fn change_rows(
    bench: &Bench,
    name: &str,
    extension: &str,
    side: &str,
    is_picked: impl Fn(usize) -> bool,
) -> Result {
    let old = File::open(bench.folder.join(format!("{name}.{extension}")))?;
    let mut new = BufWriter::new(File::create(
        bench.folder.join(format!("{name}-{side}.{extension}")),
    )?);
    for line in BufReader::new(old).lines() {
        let line = line?;
        match line.split_once('|') {
            Some((key, rest)) if key.parse().is_ok_and(&is_picked) => {
                writeln!(new, "{key}|New {rest}")?
            }
            _ => writeln!(new, "{line}")?,
        }
    }
    Ok(new.flush()?)
}
