//! The C interface.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use super::{copy_into, dist_folder, tool};
use crate::workspace::{self, Profile};
use crate::{Result, process};

fn source(name: &str) -> PathBuf {
    workspace::root().join("bindings/c").join(name)
}

/// Builds the shared library, and gives its path.
pub(super) fn library(profile: Profile) -> Result<PathBuf> {
    // With the command selected too, the two share their dependencies.
    let build = "build --locked --package pipetab --package pipetab-c --lib --profile";
    process::run(
        workspace::cargo()
            .args(build.split(' '))
            .arg(profile.name()),
    )?;
    Ok(profile
        .folder()?
        .join(format!("{DLL_PREFIX}pipetab_c{DLL_SUFFIX}")))
}

fn cbindgen() -> Result<Command> {
    let mut cbindgen = tool("cbindgen", "0.29.4", "cbindgen")?;
    cbindgen.current_dir(source(""));
    cbindgen.args("--config cbindgen.toml --output pipetab.h src/ffi.rs".split(' '));
    Ok(cbindgen)
}

pub(crate) fn write_header() -> Result {
    process::run(&mut cbindgen()?)
}

/// Puts the library and its header into `target/dist`.
pub(super) fn dist() -> Result<PathBuf> {
    let (library, folder) = (library(Profile::Release)?, dist_folder("c")?);
    copy_into(&folder, &library)?;
    copy_into(&folder, &source("pipetab.h"))?;
    Ok(folder)
}

/// Checks that the header is current, and runs the tests under valgrind.
pub(super) fn check() -> Result {
    let before = std::fs::read(source("pipetab.h"))?;
    write_header()?;
    if std::fs::read(source("pipetab.h"))? != before {
        return Err("bindings/c/pipetab.h was out of date, and has been written anew".into());
    }
    process::require("valgrind", "valgrind")?;
    let folder = TempDir::new()?;
    for file in [
        library(Profile::Debug)?,
        source("pipetab.h"),
        source("tests/test.c"),
        workspace::root().join("fixtures/released/c.h"),
    ] {
        copy_into(folder.path(), &file)?;
    }
    let run = |program: &str, arguments: &str| {
        let mut command = Command::new(program);
        command.current_dir(&folder).args(arguments.split(' '));
        process::run(command.env("PIPETAB_CHECKOUT", workspace::root()))
    };
    run(
        "cc",
        "-std=c11 -pedantic -Wall -Wextra -Wconversion -Werror -g -pthread test.c -o test \
         -L. -lpipetab_c -Wl,-rpath,$ORIGIN",
    )?;
    run(
        "valgrind",
        "--quiet --error-exitcode=1 --leak-check=full ./test",
    )
}
