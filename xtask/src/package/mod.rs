//! `cargo xtask package`: the last commit installs, and works, outside the checkout.

mod binary;
mod libraries;
mod packages;
mod tree;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use tempfile::TempDir;

use crate::workspace::{self, Profile};
use crate::{Result, process};
use packages::Packages;

pub(crate) fn run(profile: Profile) -> Result {
    process::require("git", "git")?;
    process::require("tar", "tar")?;
    let site = Site::new(profile)?;
    println!("Checking commit {}", site.commit);

    step("pipetab-dtl has no heavy dependency", || tree::check(&site))?;
    let packages = step("the packages are complete", || Packages::build(&site))?;
    step("it installs from git", || binary::from_git(&site))?;
    step("it installs from the packages", || {
        binary::from_packages(&site, &packages)
    })?;
    step("it installs without default features", || {
        binary::without_features(&site, &packages)
    })?;
    for library in workspace::LIBRARIES {
        step(&format!("a new project uses {library}"), || {
            libraries::check(&site, &packages, library)
        })?;
    }
    Ok(())
}

fn step<T>(claim: &str, check: impl FnOnce() -> Result<T>) -> Result<T> {
    let start = Instant::now();
    let value = check().inspect_err(|_| println!("  FAILED: {claim}"))?;
    println!("  ok: {claim} ({:.1?})", start.elapsed());
    Ok(value)
}

/// A temporary folder with a clone of the repository, where neither uncommitted files nor the
/// checkout's Cargo configuration can help a build.
struct Site {
    folder: TempDir,
    commit: String,
    profile: Profile,
    /// All builds share it, so that each dependency compiles once.
    target: PathBuf,
}

impl Site {
    fn new(profile: Profile) -> Result<Self> {
        let folder = TempDir::new()?;
        let git = || {
            let mut git = Command::new("git");
            git.current_dir(&folder);
            git
        };
        let root = workspace::root();
        process::output(git().args(["clone", "--quiet"]).arg(root).arg("clone"))?;
        let commit = process::output(git().args(["-C", "clone", "rev-parse", "HEAD"]))?;
        Ok(Self {
            folder,
            commit,
            profile,
            target: workspace::target()?.join("package-check"),
        })
    }

    fn clone_folder(&self) -> PathBuf {
        self.folder.path().join("clone")
    }

    fn new_folder(&self, name: &str) -> Result<PathBuf> {
        let folder = self.folder.path().join(name);
        fs::create_dir_all(&folder)?;
        Ok(folder)
    }

    /// Cargo in `folder`, printing nothing but errors and the compiler's warnings.
    fn cargo(&self, folder: &Path, subcommand: &str) -> Command {
        let mut cargo = workspace::cargo();
        cargo
            .current_dir(folder)
            .args([subcommand, "--quiet", "--color=never"])
            .env("CARGO_TARGET_DIR", &self.target)
            .env("CARGO_INCREMENTAL", "0")
            .env("CARGO_PROFILE_DEV_DEBUG", "false");
        cargo
    }

    /// As [`Self::cargo`], for a subcommand that takes a profile.
    fn build(&self, folder: &Path, subcommand: &str) -> Command {
        let mut cargo = self.cargo(folder, subcommand);
        cargo.args(["--profile", self.profile.name()]);
        cargo
    }
}
