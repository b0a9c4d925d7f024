//! A program that only reads DTL compiles nothing heavy.

use super::Site;
use crate::{Result, process};

/// How the names of the crates for cryptography, arguments, Arrow and terminals begin.
const HEAVY: &str = "aes argon2 blake chacha cipher crypto curve25519 digest ed25519 k256 sha ssh \
                     zeroize clap arrow parquet \
                     anstream anstyle console crossterm indicatif owo-colors supports- term";

pub(super) fn check(site: &Site) -> Result {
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
