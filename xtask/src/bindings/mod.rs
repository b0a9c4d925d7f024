//! The packages in other languages: `cargo xtask dist` builds them, and `cargo xtask bindings`
//! installs them outside the checkout and checks them.

pub(crate) mod c;
pub(crate) mod dotnet;
pub(crate) mod js;
pub(crate) mod playground;
pub(crate) mod python;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::workspace::{self, Profile};
use crate::{Result, choice, process};

struct Package {
    dist: fn() -> Result<PathBuf>,
    check: fn() -> Result,
}

#[rustfmt::skip]
const PACKAGES: &[(&str, Package)] = &[
    ("python", Package { dist: || python::wheel(Profile::Release), check: python::check }),
    ("js", Package { dist: js::tarball, check: js::check }),
    ("playground", Package { dist: playground::site, check: playground::check }),
    ("c", Package { dist: c::dist, check: c::check }),
    ("dotnet", Package { dist: dotnet::dist, check: dotnet::check }),
];

/// Builds the packages with these names, or all of them.
pub(crate) fn dist(names: &[&str]) -> Result {
    for (_, package) in choice::by_name("package", PACKAGES, names)? {
        println!("Built {}", (package.dist)()?.display());
    }
    Ok(())
}

/// Checks the packages with these names, or all of them.
pub(crate) fn check(names: &[&str]) -> Result {
    for (name, package) in choice::by_name("package", PACKAGES, names)? {
        println!("\n## {name}\n");
        (package.check)()?;
    }
    Ok(())
}

/// A new and empty folder in `target/dist`.
fn dist_folder(name: &str) -> Result<PathBuf> {
    let folder = workspace::target()?.join("dist").join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

/// Copies `file` into `folder`, under its own name.
fn copy_into(folder: &Path, file: &Path) -> Result {
    fs::copy(
        file,
        folder.join(file.file_name().ok_or("a file has no name")?),
    )?;
    Ok(())
}

/// Tells tests where the checkout is, for its fixtures, and the command to compare with.
fn with_checkout(tests: &mut Command) -> Result<&mut Command> {
    let command = workspace::build_pipetab(Profile::Debug)?;
    Ok(tests
        .env("PIPETAB_CHECKOUT", workspace::root())
        .env("PIPETAB_BINARY", command))
}

/// A program from crates.io, which is installed in the target folder if it is not there.
fn tool(package: &str, version: &str, program: &str) -> Result<Command> {
    let root = workspace::target()?.join("tools");
    let path = root.join("bin").join(program);
    let installed = process::output(Command::new(&path).arg("--version"));
    if !installed.is_ok_and(|it| it.ends_with(version)) {
        // It runs for a moment, so optimising it would not pay.
        let install = [
            "install",
            "--debug",
            package,
            "--version",
            version,
            "--bin",
            program,
        ];
        process::run(workspace::cargo().args(install).arg("--root").arg(root))?;
    }
    Ok(Command::new(path))
}
