//! The C# library, built with Mono.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{c, copy_into, dist_folder, with_checkout};
use crate::workspace::{self, Profile};
use crate::{Result, process};

/// Compiles the C# files of a folder of `bindings/dotnet`. The compiler's warnings are the linter.
fn compile(sources: &str, into: &Path, arguments: &str) -> Result {
    process::require("mcs", "mono-mcs")?;
    let files = fs::read_dir(workspace::root().join("bindings/dotnet").join(sources))?;
    let files = files
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<_>>>()?;
    let mut mcs = Command::new("mcs");
    mcs.args([
        "-langversion:7",
        "-codepage:utf8",
        "-warn:4",
        "-warnaserror",
    ]);
    process::run(mcs.args(arguments.split(' ')).args(files).current_dir(into))
}

fn build(profile: Profile, folder: &Path) -> Result {
    copy_into(folder, &c::library(profile)?)?;
    // With `-doc`, a public member that has no comment is a warning.
    compile(
        "src",
        folder,
        "-target:library -define:TRACE -optimize -doc:Pipetab.xml -out:Pipetab.dll",
    )
}

/// Puts `Pipetab.dll` and the native library into `target/dist`.
pub(super) fn dist() -> Result<PathBuf> {
    let folder = dist_folder("dotnet")?;
    build(Profile::Release, &folder).map(|()| folder)
}

pub(super) fn check() -> Result {
    let folder = TempDir::new()?;
    build(Profile::Debug, folder.path())?;
    compile("tests", folder.path(), "-r:Pipetab.dll -out:Tests.exe")?;
    process::run(with_checkout(
        Command::new("mono").arg("Tests.exe").current_dir(&folder),
    )?)
}

/// Runs its benchmark.
pub(crate) fn bench() -> Result {
    let folder = TempDir::new()?;
    build(Profile::Release, folder.path())?;
    compile("bench", folder.path(), "-r:Pipetab.dll -out:Bench.exe")?;
    process::run(Command::new("mono").arg("Bench.exe").current_dir(&folder))
}
