//! Reading and converting tables, beside the CSV engines.

use std::fs;
use std::io::{self, Write as _};

use super::Bench;
use super::data::{Dataset, Kind};
use super::engines::Fastest;
use super::measure::{Measurement, measure, measure_piped};
use crate::Result;

pub(super) const ROWS: usize = 2_000_000;

const HEADINGS: &str =
    "| Command | Seconds | MiB | Fastest peer | Seconds | Ratio |\n|---|--:|--:|---|--:|--:|";

fn print_row(command: &str, ours: Measurement, (engine, theirs): (&str, f64)) {
    let Measurement {
        seconds, mebibytes, ..
    } = ours;
    println!(
        "| `{command}` | {seconds:.3} | {mebibytes:.0} | {engine} | {theirs:.3} | {:.2} |",
        seconds / theirs
    );
}

/// Times `command` on the DTL and on the TDAT, whose name stands for `FILE`.
fn compare(bench: &Bench, data: &Dataset, command: &str, peer: (&str, f64)) -> Result {
    for extension in ["dtl", "tdat"] {
        let command = command.replace("FILE", &format!("{}.{extension}", data.name));
        print_row(&command, measure(&mut bench.pipetab(&command), 0)?, peer);
    }
    Ok(())
}

/// Two million orders.
pub(super) fn orders(bench: &Bench) -> Result {
    let data = Dataset::orders("orders", ROWS);
    data.write(&bench.folder)?;
    crate::process::output(&mut bench.pipetab("convert orders.dtl -o orders.parquet"))?;
    let jobs = ["read", "ndjson", "parquet", "infer", "from-parquet"];
    let peers = Fastest::measure(bench, &data, &jobs)?;
    println!("{HEADINGS}");
    compare(bench, &data, "validate FILE", peers.at("read")?)?;
    compare(
        bench,
        &data,
        "convert FILE --to ndjson",
        peers.at("ndjson")?,
    )?;
    compare(bench, &data, "convert FILE --to json", peers.at("ndjson")?)?;
    compare(
        bench,
        &data,
        "convert FILE --to parquet",
        peers.at("parquet")?,
    )?;
    for (command, job) in [
        ("convert orders.parquet --to dtl", "from-parquet"),
        ("convert orders.csv --to dtl", "infer"),
    ] {
        let ours = measure(&mut bench.pipetab(command), 0)?;
        print_row(command, ours, peers.at(job)?);
    }
    for (command, job) in [("validate -", "read"), ("convert - --to ndjson", "ndjson")] {
        let ours = measure_piped(
            &mut bench.pipetab(command),
            &bench.folder.join("orders.dtl"),
        )?;
        print_row(
            &format!("cat orders.dtl \\| {command}"),
            ours,
            peers.at(job)?,
        );
    }
    Ok(())
}

/// Tables of other shapes, so that tuning does not fit one.
pub(super) fn shapes(bench: &Bench) -> Result {
    let orders = Dataset::orders("many", ROWS / 2);
    let table = |name, columns, rows| Dataset {
        name,
        columns,
        rows,
        tables: 1,
    };
    println!("{HEADINGS}");
    for data in [
        table("wide", orders.columns.repeat(125), 8_000),
        table("escaped", vec![Kind::Serial, Kind::Prose], 80_000),
        table("numbers", [Kind::Count, Kind::Price].repeat(6), ROWS / 2),
        Dataset {
            tables: 100_000,
            ..orders.clone()
        },
    ] {
        data.write(&bench.folder)?;
        let peers = Fastest::measure(bench, &data, &["read", "ndjson"])?;
        compare(bench, &data, "validate FILE", peers.at("read")?)?;
        compare(bench, &data, "convert FILE --to json", peers.at("ndjson")?)?;
    }
    Ok(())
}

/// What ten times the rows cost.
pub(super) fn scale(bench: &Bench) -> Result {
    Dataset::orders("tenth", ROWS / 10).write(&bench.folder)?;
    Dataset::orders("orders", ROWS).write(&bench.folder)?;
    println!(
        "| Command | Seconds | MiB | Ten times the rows | MiB | Ratio |\n|---|--:|--:|--:|--:|--:|"
    );
    for command in [
        "validate FILE.dtl",
        "validate FILE.tdat",
        "convert FILE.dtl --to json",
        "convert FILE.tdat --to json",
        "convert FILE.dtl --to parquet",
        "convert FILE.csv --to dtl",
        "dtl seal FILE.dtl --mode S1",
    ] {
        let on = |name| measure(&mut bench.pipetab(&command.replace("FILE", name)), 0);
        let (few, many) = (on("tenth")?, on("orders")?);
        let figures = |of: Measurement| format!("{:.3} | {:.0}", of.seconds, of.mebibytes);
        println!(
            "| `{command}` | {} | {} | {:.1} |",
            figures(few),
            figures(many),
            many.seconds / few.seconds
        );
    }
    Ok(())
}

/// A DWD lookup table of a million values, near the most that its columns allow.
pub(super) fn lookup(bench: &Bench) -> Result {
    const KEYS: usize = 1000;
    // Written as it is made, since a child's peak memory starts from that of this process.
    let mut grid = io::BufWriter::new(fs::File::create(bench.folder.join("fares.csv"))?);
    writeln!(grid, "From,To,value")?;
    for value in 0..KEYS * KEYS {
        let (from, to) = (value / KEYS, value % KEYS);
        writeln!(grid, "port {from},port {to},{}.50", value % 97)?;
    }
    grid.flush()?;
    crate::process::output(&mut bench.pipetab("convert fares.csv -o fares.dwd"))?;
    println!("| Command | Seconds | MiB |\n|---|--:|--:|");
    for command in [
        "validate fares.dwd",
        "convert fares.dwd --to json",
        "dwd lookup fares.dwd --key K1=K1.7 --key K2=K2.9",
    ] {
        let Measurement {
            seconds, mebibytes, ..
        } = measure(&mut bench.pipetab(command), 0)?;
        println!("| `{command}` | {seconds:.3} | {mebibytes:.0} |");
    }
    Ok(())
}
