//! `cargo xtask compat`: no library has lost anything that the last release made public.

use std::process::Command;

use crate::workspace::{self, LIBRARIES};
use crate::{Result, process};

/// The commit of the last release.
pub(crate) const RELEASE: &str = "0856e9b";

pub(crate) fn run(release: Option<&str>) -> Result {
    let release = release.unwrap_or(RELEASE);
    process::require("git", "git")?;
    if process::output(workspace::cargo().args(["semver-checks", "--version"])).is_err() {
        let install = ["install", "--locked", "cargo-semver-checks"];
        process::run(workspace::cargo().args(install))?;
    }
    git(&["rev-parse", "--verify", &format!("{release}^{{commit}}")])?;
    let mut check = workspace::cargo();
    // This hides the `plumbing` modules, which carry no promise.
    check.env("RUSTDOCFLAGS", "--cfg promised_only");
    // A break is never allowed, whatever the version number says.
    check.args(["semver-checks", "--release-type", "minor"]);
    check.args(["--default-features", "--baseline-rev", release]);
    for library in LIBRARIES {
        let name = format!("^name = \"{library}\"$");
        match git(&["grep", "--quiet", &name, release, "--", "*/Cargo.toml"]) {
            Ok(_) => _ = check.args(["--package", library]),
            Err(_) => println!("{library} is new since {release}"),
        }
    }
    process::run(&mut check)
}

pub(crate) fn git(arguments: &[&str]) -> Result<String> {
    process::output(
        Command::new("git")
            .current_dir(workspace::root())
            .args(arguments),
    )
}
