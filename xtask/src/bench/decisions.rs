//! `dwd eval` on a sheet of 20 inputs by 50 rows, beside GoRules' zen-engine.

use std::fs::{self, File};
use std::io::{BufWriter, Write as _};
use std::process::Command;

use fastrand::Rng;
use serde_json::{Map, Value, json};

use super::Bench;
use super::measure::{Measurement, measure};
use crate::{Result, process, venv};

const INPUTS: usize = 20;
const ROWS: usize = 50;
const CASES: usize = 100_000;
const WORDS: [&str; 6] = ["north", "south", "east", "west", "inland", "coast"];

pub(super) fn run(bench: &Bench) -> Result {
    let mut random = Rng::with_seed(1);
    let rows = Vec::from_iter((1..=ROWS).map(|row| tests(row, &mut random)));
    fs::write(bench.folder.join("sheet.csv"), sheet(&rows))?;
    fs::write(bench.folder.join("zen.json"), zen_model(&rows).to_string())?;
    for (name, count) in [("cases.ndjson", CASES), ("more-cases.ndjson", 10 * CASES)] {
        let mut file = BufWriter::new(File::create(bench.folder.join(name))?);
        (0..count).try_for_each(|_| writeln!(file, "{}", case(&mut random)))?;
        file.flush()?;
    }
    process::output(&mut bench.pipetab("convert sheet.csv -o sheet.dwd --hit-policy first"))?;
    let ours = |cases| {
        bench.pipetab(&format!(
            "dwd eval sheet.dwd --facts {cases} --output-format json"
        ))
    };
    let mut zen = Command::new(venv::python_with(&["zen-engine"])?);
    zen.current_dir(&bench.folder).args([
        "-c",
        include_str!("decisions.py"),
        "zen.json",
        "cases.ndjson",
    ]);

    // Measured first, since a child's peak memory starts from that of this process.
    let own = measure(&mut ours("cases.ndjson"), 0)?;
    let more = measure(&mut ours("more-cases.ndjson"), 0)?;
    let theirs = measure(&mut zen, 0)?;
    zen.stdout(std::process::Stdio::piped());
    compare(
        &process::output(&mut ours("cases.ndjson"))?,
        &process::output(&mut zen)?,
    )?;

    let processor = |it: Measurement| it.seconds * it.cores;
    println!("| Engine | Cases | Seconds | Processor seconds | MiB |\n|---|--:|--:|--:|--:|");
    for (name, cases, it) in [
        ("pipetab", CASES, own),
        ("pipetab", 10 * CASES, more),
        ("zen-engine", CASES, theirs),
    ] {
        println!(
            "| {name} | {cases} | {:.3} | {:.3} | {:.0} |",
            it.seconds,
            processor(it),
            it.mebibytes
        );
    }
    println!(
        "\nThe answers agree. pipetab is {:.1} times as fast, and {:.1} times in processor time.",
        theirs.seconds / own.seconds,
        processor(theirs) / processor(own)
    );
    Ok(())
}

fn compare(ours: &str, theirs: &str) -> Result {
    let mut agreed = 0;
    for (own, other) in ours.lines().zip(theirs.lines()) {
        let (own, other): (Value, Value) =
            (serde_json::from_str(own)?, serde_json::from_str(other)?);
        agreed += usize::from(own["result"] == other);
    }
    match agreed {
        CASES => Ok(()),
        _ => Err(format!("the engines agree on only {agreed} of {CASES} cases").into()),
    }
}

/// The cells of a row, in the notation that both engines share. The last row matches any case.
fn tests(row: usize, random: &mut Rng) -> [String; INPUTS] {
    let mut cells = [const { String::new() }; INPUTS];
    for _ in 0..if row == ROWS { 0 } else { 6 } {
        let (input, low) = (random.usize(..INPUTS), random.u32(10..60));
        let [one, other] = [(); 2].map(|()| WORDS[random.usize(..WORDS.len())]);
        cells[input] = match (input % 4, random.u8(..3)) {
            (0 | 1, 0) => format!("< {}", low + 30),
            (0 | 1, 1) => format!(">= {low}"),
            (0 | 1, _) => format!("[{low}..{})", low + 40),
            (2, _) => format!("\"{one}\", \"{other}\""),
            _ => random.bool().to_string(),
        };
    }
    cells
}

fn case(random: &mut Rng) -> Value {
    let fact = |input: usize| match input % 4 {
        0 | 1 => json!(random.u32(..100)),
        2 => json!(WORDS[random.usize(..WORDS.len())]),
        _ => json!(random.bool()),
    };
    let names = (0..INPUTS).map(|input| format!("fact{input}"));
    Value::Object(names.zip((0..INPUTS).map(fact)).collect())
}

fn sheet(rows: &[[String; INPUTS]]) -> String {
    let mut csv = String::from_iter((0..INPUTS).map(|input| format!("if fact{input},")));
    csv += "then fee,then band\n";
    for (cells, number) in rows.iter().zip(1..) {
        csv.extend(
            cells
                .iter()
                .map(|cell| format!("\"{}\",", cell.replace('"', "\"\""))),
        );
        csv += &format!("{number},{}\n", WORDS[number % WORDS.len()]);
    }
    csv
}

/// The same table as a graph of three nodes.
fn zen_model(rows: &[[String; INPUTS]]) -> Value {
    let column = |name: String| json!({"id": name, "name": name, "field": name});
    let names = || (0..INPUTS).map(|input| format!("fact{input}"));
    let rule = |(cells, number): (&[String; INPUTS], usize)| {
        let mut rule = Map::from_iter(names().zip(cells.iter().map(|cell| json!(cell))));
        rule.insert("_id".into(), json!(number.to_string()));
        rule.insert("fee".into(), json!(number.to_string()));
        rule.insert(
            "band".into(),
            json!(format!("\"{}\"", WORDS[number % WORDS.len()])),
        );
        rule
    };
    let table = json!({
        "hitPolicy": "first",
        "inputs": Vec::from_iter(names().map(column)),
        "outputs": [column("fee".into()), column("band".into())],
        "rules": Vec::from_iter(rows.iter().zip(1..).map(rule)),
    });
    json!({
        "nodes": [
            {"id": "in", "name": "in", "type": "inputNode"},
            {"id": "table", "name": "table", "type": "decisionTableNode", "content": table},
            {"id": "out", "name": "out", "type": "outputNode"},
        ],
        "edges": [
            {"id": "1", "sourceId": "in", "targetId": "table"},
            {"id": "2", "sourceId": "table", "targetId": "out"},
        ],
    })
}
