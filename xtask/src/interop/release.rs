//! The last release reads what we write, although it knows no recipients.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use super::{Scratch, agree};
use crate::compat::{RELEASE, git};
use crate::{Result, process, workspace};

pub(super) fn check(scratch: &Scratch) -> Result {
    let release = build()?;
    for (algorithm, file) in [
        ("ed25519", "me.pem"),
        ("aes256", "data.key"),
        ("age", "me.age"),
    ] {
        scratch.pipetab(&format!("dtl keygen --algorithm {algorithm} -o {file}"))?;
    }
    let opening = "sealed.dtl --secret data.key --key me.pem.pub";
    let step = |command: &str, what: &str| {
        scratch.pipetab(&format!("dtl {command} --key me.pem"))?;
        scratch.run(&release, &format!("dtl verify {opening}"))?;
        agree(
            &format!("{RELEASE} verifies and opens, by its secret, a file {what}"),
            &scratch.pipetab("dtl open sealed.dtl --identity me.age --key me.pem.pub")?,
            &scratch.run(&release, &format!("dtl open {opening}"))?,
        )
    };
    step(
        "seal orders.dtl --mode S2,W2 --secret data.key --recipient me.age.pub -o sealed.dtl",
        "that also has recipients",
    )?;
    scratch.write(
        "new.dtl",
        scratch.read("orders.dtl")?.replace("|paid|", "|shipped|"),
    )?;
    step(
        "edit sealed.dtl --with new.dtl --identity me.age",
        "that was edited",
    )?;
    step(
        "append sealed.dtl orders.dtl --table ORDERS --identity me.age",
        "that was appended to",
    )?;
    step("rekey sealed.dtl --secret data.key", "that was rekeyed")
}

/// Builds the release from git, without its optional formats, and gives the binary's path.
fn build() -> Result<PathBuf> {
    process::require("git", "git")?;
    let folder = workspace::target()?.join(format!("release-{RELEASE}"));
    let (sources, archive) = (folder.join("sources"), folder.join("sources.tar"));
    fs::create_dir_all(&sources)?;
    git(&["archive", "--output", &archive.to_string_lossy(), RELEASE])?;
    process::run(
        Command::new("tar")
            .arg("-xf")
            .arg(&archive)
            .current_dir(&sources),
    )?;
    let mut cargo = workspace::cargo();
    cargo.args([
        "build",
        "--locked",
        "--package",
        "pipetab",
        "--no-default-features",
    ]);
    process::run(cargo.arg("--target-dir").arg(&folder).current_dir(&sources))?;
    Ok(folder.join(format!("debug/pipetab{}", env::consts::EXE_SUFFIX)))
}
