//! `cargo xtask bench`: times and peak memory of the release build, with a file for each suite.

mod changes;
mod constraints;
mod data;
mod decisions;
mod engines;
mod files;
mod measure;
mod rules;
mod sealing;
mod tables;

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use crate::bindings::js;
use crate::bindings::python::Installed;
use crate::workspace::{self, Profile};
use crate::{Result, choice, process};
use data::Dataset;
use tables::ROWS;

type Suite = fn(&Bench) -> Result;

const SUITES: &[(&str, Suite)] = &[
    ("orders", tables::orders),
    ("shapes", tables::shapes),
    ("scale", tables::scale),
    ("rewriting", tables::rewriting),
    ("constraints", constraints::run),
    ("changes", changes::run),
    ("sealing", sealing::run),
    ("lookup", tables::lookup),
    ("rules", rules::run),
    ("files", files::run),
    // A child's peak memory starts from that of this process, which this suite makes large.
    ("decisions", decisions::run),
    ("python", python_package),
    ("js", js_package),
    ("dotnet", |_| crate::bindings::dotnet::bench()),
];

/// The program under test, and a folder for data that is kept between runs.
struct Bench {
    pipetab: PathBuf,
    folder: PathBuf,
}

impl Bench {
    /// A pipetab command in the data folder. `arguments` are parted by spaces.
    fn pipetab(&self, arguments: &str) -> Command {
        let mut command = Command::new(&self.pipetab);
        command
            .current_dir(&self.folder)
            .args(arguments.split_whitespace());
        command
    }
}

/// Runs the suites with these names, or all of them. `PIPETAB_BINARY` names another build to time.
pub(crate) fn run(names: &[&str]) -> Result {
    let suites = choice::by_name("suite", SUITES, names)?;
    let bench = Bench {
        pipetab: match env::var_os("PIPETAB_BINARY") {
            Some(path) => fs::canonicalize(path)?,
            None => workspace::build_pipetab(Profile::Release)?,
        },
        folder: workspace::target()?.join("bench"),
    };
    fs::create_dir_all(&bench.folder)?;
    for (name, suite) in suites {
        println!("\n## {name}\n");
        suite(&bench)?;
    }
    Ok(())
}

fn js_package(bench: &Bench) -> Result {
    Dataset::orders("few-orders", ROWS / 10).write(&bench.folder)?;
    let project = js::installed()?;
    let script = project.path().join("bench.mjs");
    fs::write(&script, include_str!("js.mjs"))?;
    let mut node = Command::new("node");
    node.arg("--expose-gc")
        .arg(script)
        .arg(bench.folder.join("few-orders"));
    process::run(node.env("NODE_PATH", workspace::root().join("node_modules")))
}

fn python_package(bench: &Bench) -> Result {
    Dataset::orders("orders", ROWS).write(&bench.folder)?;
    Dataset::orders("few-orders", ROWS / 10).write(&bench.folder)?;
    let installed = Installed::new(Profile::Release, &["pyarrow", "orjson"])?;
    let mut python = installed.command();
    python.args(["-c", include_str!("python.py"), "orders", "few-orders"]);
    process::run(python.current_dir(&bench.folder))
}
