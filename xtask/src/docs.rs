//! `cargo xtask docs`: the pages that the binary writes about itself, all that is made from the
//! declaration of the options, and the chart.

use std::fs;
use std::process::Command;

use crate::workspace::{self, Profile};
use crate::{Result, chart, process};

const PAGES: [(&str, &[&str]); 2] = [
    ("docs/commands.md", &["man", "--markdown"]),
    (
        "docs/diagnostics.md",
        &["explain", "--output-format", "markdown"],
    ),
];

pub(crate) fn run() -> Result {
    let pipetab = workspace::build_pipetab(Profile::Debug)?;
    for (page, arguments) in PAGES {
        let text = process::output(Command::new(&pipetab).args(arguments))?;
        fs::write(workspace::root().join(page), text + "\n")?;
        println!("Wrote {page}");
    }
    // These tests make the page of options and the packages' types, which saves xtask from having
    // to build the library.
    let tests = [
        "test",
        "--locked",
        "--package",
        "pipetab",
        "--test",
        "cli",
        "options::",
    ];
    process::run(workspace::cargo().args(tests).env("PIPETAB_BLESS", "1"))?;
    let figures = fs::read_to_string(workspace::root().join(chart::FIGURES))?;
    fs::write(
        workspace::root().join(chart::PICTURE),
        chart::draw(&figures)?,
    )?;
    println!("Wrote {}", chart::PICTURE);
    Ok(())
}
