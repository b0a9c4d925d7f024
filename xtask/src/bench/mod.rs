//! `cargo xtask bench`: times and peak memory of the release build, with a file for each suite.

mod data;
mod decisions;
mod engines;
mod files;
mod js;
mod measure;
mod python;
mod rules;
mod sealing;
mod tables;

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use crate::workspace::{self, Profile};
use crate::{Result, choice};

type Suite = fn(&Bench) -> Result;

const SUITES: &[(&str, Suite)] = &[
    ("orders", tables::orders),
    ("shapes", tables::shapes),
    ("scale", tables::scale),
    ("rewriting", tables::rewriting),
    ("sealing", sealing::run),
    ("lookup", tables::lookup),
    ("rules", rules::run),
    ("files", files::run),
    // A child's peak memory starts from that of this process, which this suite makes large.
    ("decisions", decisions::run),
    ("python", python::run),
    ("js", js::run),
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
