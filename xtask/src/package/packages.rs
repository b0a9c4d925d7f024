//! What `cargo package` builds, unpacked to stand in for a registry.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Site;
use crate::workspace::LIBRARIES;
use crate::{Result, process};

const METADATA: [&str; 6] = [
    "categories",
    "description",
    "keywords",
    "license",
    "readme",
    "rust-version",
];

/// Every member of the workspace has the same.
const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) struct Packages {
    folder: PathBuf,
}

impl Packages {
    pub(super) fn build(site: &Site) -> Result<Self> {
        let packages = Self {
            folder: site.new_folder("packages")?,
        };
        let mut cargo = site.cargo(&site.clone_folder(), "package");
        // The installations compile every package, so verifying would do it twice.
        process::output(cargo.args(["--locked", "--no-verify"]))?;
        for name in all() {
            let archive = site.target.join(format!("package/{name}-{VERSION}.crate"));
            let mut tar = Command::new("tar");
            // With today's times: Cargo takes a file that is older than its last build for unchanged.
            process::output(tar.current_dir(&packages.folder).arg("-xzmf").arg(archive))?;
            check_contents(&packages.path(name), &site.clone_folder())
                .map_err(|error| format!("{name}: {error}"))?;
        }
        let lock = packages.path("pipetab").join("Cargo.lock");
        fs::write(&lock, with_patched_siblings(&fs::read_to_string(&lock)?))?;
        Ok(packages)
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}-{VERSION}"))
    }

    /// Has `cargo` take our libraries from here, not from crates.io.
    pub(super) fn patch(&self, cargo: &mut Command) {
        for name in siblings() {
            let path = self.path(name);
            let patch = format!("patch.crates-io.{name}.path='{}'", path.display());
            cargo.args(["--config", &patch]);
        }
    }
}

pub(super) fn all() -> impl Iterator<Item = &'static str> {
    siblings().chain(["pipetab"])
}

/// The packages that the binary's depends on.
fn siblings() -> impl Iterator<Item = &'static str> {
    LIBRARIES
        .into_iter()
        .chain(["pipetab-convert", "pipetab-feel", "pipetab-lsp"])
}

fn check_contents(package: &Path, repository: &Path) -> Result {
    let read = |name| {
        fs::read_to_string(package.join(name)).map_err(|error| format!("no {name}: {error}"))
    };
    // Where git makes no symbolic links, a licence holds only a path.
    for licence in ["LICENSE-APACHE", "LICENSE-MIT"] {
        if read(licence)? != fs::read_to_string(repository.join(licence))? {
            return Err(format!("{licence} is not the repository's").into());
        }
    }
    read("README.md")?;
    let manifest = read("Cargo.toml")?;
    let is_missing = |key: &&str| !manifest.contains(&format!("\n{key} = "));
    match METADATA.into_iter().find(is_missing) {
        Some(key) => Err(format!("the manifest has no `{key}`").into()),
        None => Ok(()),
    }
}

/// A patched package is locked without a source. All else stays, so `--locked` holds it.
fn with_patched_siblings(lock: &str) -> String {
    let mut is_sibling = false;
    let lines = lock.split_inclusive('\n').filter(|line| {
        match line.trim_end().split_once(" = ") {
            Some(("name", name)) => is_sibling = siblings().any(|it| it == name.trim_matches('"')),
            Some(("source" | "checksum", _)) => return !is_sibling,
            _ => {}
        }
        true
    });
    lines.collect()
}
