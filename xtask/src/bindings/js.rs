//! The TypeScript package.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::{copy_into, tool, with_checkout};
use crate::{Result, process, toolchain, workspace};

fn source() -> PathBuf {
    workspace::root().join("bindings/js")
}

/// One of Node's commands in the checkout. `arguments` are parted by spaces.
fn node_command(name: &str, arguments: &str) -> Command {
    let extension = if cfg!(windows) { ".cmd" } else { "" };
    let mut command = Command::new(format!("{name}{extension}"));
    command
        .current_dir(workspace::root())
        .args(arguments.split(' '));
    command
}

/// A tool that `package.json` names.
pub(super) fn npx(arguments: &str) -> Command {
    node_command("npx", &format!("--no -- {arguments}"))
}

fn install_tools() -> Result {
    process::require("npm", "nodejs npm")?;
    let time = |name| {
        fs::metadata(workspace::root().join(name))
            .and_then(|it| it.modified())
            .ok()
    };
    match time("node_modules/.package-lock.json") >= time("package-lock.json") {
        true => Ok(()),
        false => process::run(&mut node_command(
            "npm",
            "ci --no-audit --no-fund --ignore-scripts",
        )),
    }
}

/// Builds the package where it stands, which is where the playground finds it.
pub(super) fn build() -> Result {
    install_tools()?;
    build_wasm(&source().join("generated"))?;
    process::run(Command::new("node").arg("build.mjs").current_dir(source()))
}

/// Packs it into `target/dist`.
pub(super) fn tarball() -> Result<PathBuf> {
    build()?;
    let folder = workspace::target()?.join("dist");
    fs::create_dir_all(&folder)?;
    let mut pack = node_command(
        "npm",
        "pack --silent --workspace pipetab --pack-destination",
    );
    Ok(folder.join(process::output(pack.arg(&folder))?))
}

/// A new project outside the checkout, with the tarball installed in it.
pub(crate) fn installed() -> Result<TempDir> {
    let (tarball, project) = (tarball()?, TempDir::new()?);
    fs::write(project.path().join("package.json"), r#"{"private": true}"#)?;
    let mut install = node_command("npm", "install --silent --offline --no-audit --no-fund");
    process::run(install.arg(tarball).current_dir(&project))?;
    Ok(project)
}

/// Runs the linter and the formatter's check on `folder`, tests included.
pub(super) fn lint(folder: &Path) -> Result {
    process::run(npx("biome ci --error-on-warnings").arg(folder))
}

/// Building it has run the type checker on its source.
pub(super) fn check() -> Result {
    let project = installed()?;
    lint(Path::new("bindings/js"))?;
    lint(Path::new("xtask"))?;
    process::require("chromium", "chromium")?;
    for entry in fs::read_dir(source().join("tests"))? {
        copy_into(project.path(), &entry?.path())?;
    }
    let mut node = Command::new("node");
    process::run(with_checkout(
        node.args(["--test", "--test-reporter=spec"])
            .current_dir(&project),
    )?)
}

const TARGET: &str = "wasm32-unknown-unknown";

/// Writes the module, and the JavaScript that loads it, into `folder`. It does nothing if they are
/// newer than what Cargo built.
pub(super) fn build_wasm(folder: &Path) -> Result {
    let (mut cargo, target) = toolchain::cargo_for(TARGET)?;
    cargo.args(["build", "--locked", "--package", "pipetab-js"]);
    process::run(cargo.args(["--profile", "wasm", "--target", TARGET]))?;
    let built = target.join(TARGET).join("wasm/pipetab_js.wasm");
    let optimised = folder.join("pipetab.wasm");
    let time = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
    if time(&optimised) > time(&built) {
        return Ok(());
    }

    let mut bindgen = tool("wasm-bindgen-cli", &bindgen_version()?, "wasm-bindgen")?;
    bindgen.args(["--target=web", "--omit-default-module-path"]);
    // With it, a module that ran out of memory can be replaced.
    bindgen.arg("--experimental-reset-state-function");
    process::run(bindgen.arg("--out-dir").arg(folder).arg(built))?;
    let mut optimise = npx("wasm-opt -Oz");
    process::run(
        optimise
            .arg(folder.join("pipetab_js_bg.wasm"))
            .arg("-o")
            .arg(optimised),
    )
}

/// The command has to match the crate exactly.
fn bindgen_version() -> Result<String> {
    let id = process::output(workspace::cargo().args(["pkgid", "wasm-bindgen"]))?;
    let (_, version) = id.rsplit_once('@').ok_or("wasm-bindgen has no version")?;
    Ok(version.to_owned())
}
