//! `validate` on a tree of 10,000 small files, and on one of them.

use std::fs;

use super::Bench;
use super::measure::measure;
use crate::{Result, process};

const FILES: usize = 10_000;
const FILES_IN_A_FOLDER: usize = 100;
const ROWS: usize = 20;

pub(super) fn run(bench: &Bench) -> Result {
    for number in 0..FILES {
        let folder = bench
            .folder
            .join(format!("files/{}", number / FILES_IN_A_FOLDER));
        let (extension, text) = match number % 3 {
            0 => ("dtl", dtl(number)),
            1 => ("tdat", tdat(number)),
            _ => ("dwd", dwd(number)),
        };
        fs::create_dir_all(&folder)?;
        fs::write(folder.join(format!("{number}.{extension}")), text)?;
    }
    // A run that skipped files, or had something to report, would time other work.
    let summary = process::output(&mut bench.pipetab("validate files"))?;
    if summary != format!("Checked {FILES} files: no errors.") {
        return Err(format!("the tree of small files gave:\n{summary}").into());
    }
    println!("| Input | Milliseconds | MiB |\n|---|--:|--:|");
    for (name, arguments) in [
        ("10,000 small files", "validate files"),
        ("The same, on one thread", "validate files --threads 1"),
        ("One small DTL file", "validate files/0/0.dtl"),
        ("One small TDAT file", "validate files/0/1.tdat"),
        ("One small DWD file", "validate files/0/2.dwd"),
    ] {
        let ours = measure(&mut bench.pipetab(arguments), 0)?;
        let milliseconds = ours.seconds * 1000.0;
        println!("| {name} | {milliseconds:.1} | {:.0} |", ours.mebibytes);
    }
    Ok(())
}

fn dtl(number: usize) -> String {
    let row = |row| format!("{row}|part {number}|{row}.50|2024-05-{row:02}\n");
    format!(
        "@dtlv1.0^dtWEB^pShop^c0^s0^w0^hash\n@sec^none^0x0^none^0\n\
         PARTS|id:i,name:s,price:f,added:D|{ROWS}|S0|W0|C0\n{}",
        String::from_iter((1..=ROWS).map(row))
    )
}

fn tdat(number: usize) -> String {
    let row = |row| format!("|{row}|\"part {number}\"|{row}.50|true\n");
    let rows = String::from_iter((1..=ROWS).map(row));
    format!("parts\n|id:i|name:s|price:f|stocked:b\n{rows}")
}

fn dwd(number: usize) -> String {
    let mut text = format!(
        "|rule_id|0b9d6c1e-52aa-4f07-8c3d-{number:012x}|\n|ruledata_version|1.0.0|\n\
         |INDEX|DATA|1|2|3|4|5|6|\n|W1|COLUMNHEADER|1|2|3|4|5|6|\n\
         |W1.1|A|1|3|5|\n|W1.2|B|2|4|6|\n|W2|Function|1|2|3|4|5|6|\n\
         |W2.1|Input Condition|1|2|3|4|\n|W2.2|Output Assertion|5|6|\n\
         |W3|Expression|1|2|3|4|5|6|\n|W3.1|the vessel is laden|1|2|\n\
         |W3.2|the berth is free|3|4|\n|W3.3|dues are owed|5|6|\n"
    );
    text.extend((0..6).map(|at| {
        let (scenario, function, expression) = (at % 2 + 1, at / 4 + 1, at / 2 + 1);
        let (value, column) = (at % 2, at + 1);
        format!("|T_W1.{scenario}_W2.{function}_W3.{expression}|0{value}|{column}|\n")
    }));
    text
}
