//! `cargo xtask package`: the last commit installs, and works, outside the checkout.

mod binary;
mod packages;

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

    step("pipetab-dtl has no heavy dependency", || check_tree(&site))?;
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
            check_libraries(&site, &packages, library)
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

/// One project for each library, so that none gets by on a feature that another turns on.
fn check_libraries(site: &Site, packages: &Packages, library: &str) -> Result {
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

/// How the names of the crates for cryptography, arguments, Arrow and terminals begin.
const HEAVY: &str = "aes argon2 blake chacha cipher crypto curve25519 digest ed25519 k256 sha ssh \
                     zeroize clap arrow parquet \
                     anstream anstyle console crossterm indicatif owo-colors supports- term";

fn check_tree(site: &Site) -> Result {
    if heavy_dependencies(site, "pipetab")?.is_empty() {
        return Err("not even the binary seems to have one, so this check is broken".into());
    }
    match &heavy_dependencies(site, "pipetab-dtl")?[..] {
        [] => Ok(()),
        heavy => Err(format!("it depends on {}", heavy.join(", ")).into()),
    }
}

fn heavy_dependencies(site: &Site, package: &str) -> Result<Vec<String>> {
    let mut cargo = site.cargo(&site.clone_folder(), "tree");
    cargo.args(["--locked", "--edges=no-dev", "--prefix=none", "-p", package]);
    let tree = process::output(&mut cargo)?;
    let is_heavy = |line: &&str| HEAVY.split(' ').any(|start| line.starts_with(start));
    Ok(tree.lines().filter(is_heavy).map(str::to_owned).collect())
}
