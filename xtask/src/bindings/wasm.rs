//! The WebAssembly module of the TypeScript package.

use std::fs;
use std::path::Path;

use super::{js, tool};
use crate::{Result, process, toolchain, workspace};

const TARGET: &str = "wasm32-unknown-unknown";

/// Writes the module, and the JavaScript that loads it, into `folder`. It does nothing if they are
/// newer than what Cargo built.
pub(super) fn generate(folder: &Path) -> Result {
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
    let mut optimise = js::npx("wasm-opt -Oz");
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
