//! Each limit, met under caps on memory and processor time.
//!
//! The caps are far above what an unoptimised build needs. They turn a hang or a blow-up into a
//! failure, and say nothing of speed.

mod errors;
mod lines;
#[cfg(feature = "parquet")]
mod parquet;
mod scale;
mod sealed;
mod shapes;
mod writing;
#[cfg(feature = "xlsx")]
mod xlsx;

use crate::sandbox::{DTL_HEADERS, RULE, Run, Sandbox};

/// `ulimit -d` counts the memory that can be written to. `-v` would also count what the allocator
/// only reserves for each thread.
const MEMORY_MIB: u32 = 256;
const SECONDS: u32 = 120;
/// Of any one file, temporary ones included.
const FILE_MIB: u32 = 128;

/// One command for each way in which a format is read.
const TDAT_READERS: &[&str] = &["validate", "convert --to json", "show", "fmt", "fix"];
const DWD_READERS: &[&str] = &["validate", "convert --to json", "fmt", "dwd expand"];
const DTL_READERS: &[&str] = &["validate", "stats", "dtl seal --mode S1", "dtl verify"];
const IMPORTERS: &[&str] = &["convert --to dtl"];

impl Sandbox {
    /// Runs a script in which `capped` is `pipetab` under the caps, and gives its last status.
    fn under_caps(&self, memory_mib: u32, script: &str) -> Run {
        self.under_both_caps(memory_mib, FILE_MIB, script)
    }

    fn under_both_caps(&self, memory_mib: u32, file_mib: u32, script: &str) -> Run {
        let (memory, file) = (memory_mib * 1024, file_mib * 1024);
        self.shell(&format!(
            "set +o pipefail
             capped() (ulimit -c 0 -d {memory} -f {file} -t {SECONDS}; pipetab --threads 2 \"$@\")
             {script}"
        ))
    }

    fn capped(&self, arguments: &str) -> Run {
        self.under_caps(MEMORY_MIB, &format!("capped {arguments}"))
    }

    /// Each of `commands` refuses `file` in these words.
    #[track_caller]
    fn assert_refuses(&self, commands: &[&str], file: &str, words: &str) {
        for command in commands {
            let arguments = format!("{command} {file}");
            assert_refusal(&self.capped(&arguments), &arguments, words);
        }
    }
}

#[track_caller]
fn assert_refusal(run: &Run, case: &str, words: &str) {
    let report = format!("{}{}", run.stdout, run.stderr);
    // A long message is wrapped behind a bar.
    let report = Vec::from_iter(report.split_whitespace().filter(|&word| word != "│")).join(" ");
    assert_eq!(run.status, Some(1), "{case}: {report:.2000}");
    assert!(report.contains(words), "{case}: {report:.2000}");
}

/// `count` pieces, numbered from 1, with `separator` between them.
fn numbered(count: usize, separator: &str, piece: impl Fn(usize) -> String) -> String {
    Vec::from_iter((1..=count).map(piece)).join(separator)
}

/// A DTL file of one table.
fn dtl(fields: &str, count: impl std::fmt::Display, rows: &str) -> String {
    format!("{DTL_HEADERS}T|{fields}|{count}|S0|W0|C0\n{rows}")
}

/// A DWD file whose `INDEX` has so many columns.
fn dwd(columns: usize, rows: &str) -> String {
    let index = numbered(columns, "|", |column| column.to_string());
    format!("{RULE}|INDEX|DATA|{index}|\n{rows}")
}

#[test]
fn the_cap_on_memory_bites() {
    let sandbox = Sandbox::new();
    let endless = "capped validate --from tdat /dev/zero";
    assert_refusal(&sandbox.under_caps(MEMORY_MIB, endless), endless, "limit");
    let starved = sandbox.under_caps(12, endless);
    assert!(starved.stderr.contains("memory"), "{starved:?}");
}

#[test]
fn more_threads_than_memory_allows_are_not_started() {
    let sandbox = Sandbox::new().with("long.tdat", crate::sandbox::long_table());
    for cap in ["-v 300000", "-v 1000000", "-d 200000"] {
        for command in ["validate", "convert -o out.json.gz", "fmt --diff"] {
            let script = format!("ulimit -c 0 {cap}; pipetab {command} --threads 1000 long.tdat");
            sandbox.shell(&script).exits(0);
        }
    }
}
