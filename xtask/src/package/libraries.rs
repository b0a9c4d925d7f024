//! A new project, made of what a library's README shows.

use std::fs;

use super::{Packages, Site};
use crate::{Result, process};

/// One project for each library, so that none gets by on a feature that another turns on.
pub(super) fn check(site: &Site, packages: &Packages, library: &str) -> Result {
    let readme = fs::read_to_string(packages.path(library).join("README.md"))?;
    let name = format!("uses-{library}");
    let project = site.new_folder(&name)?;
    let dependencies = code_block(&readme, "toml")?;
    let manifest = format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n{dependencies}");
    fs::write(project.join("Cargo.toml"), manifest)?;
    fs::create_dir(project.join("src"))?;
    fs::write(project.join("src/main.rs"), code_block(&readme, "rust")?)?;

    let mut cargo = site.build(&project, "run");
    packages.patch(&mut cargo);
    process::run_without_warnings(&mut cargo)
}

fn code_block<'a>(markdown: &'a str, language: &str) -> Result<&'a str> {
    let rest = markdown.split_once(&format!("```{language}\n"));
    let block = rest.and_then(|(_, rest)| rest.split_once("```"));
    Ok(block
        .ok_or(format!("the README has no {language} block"))?
        .0)
}
