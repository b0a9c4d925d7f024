//! `cargo xtask wasm`: the library builds for WebAssembly, and works there.

use std::process::Command;

use crate::{Result, process, workspace};

const TARGET: &str = "wasm32-unknown-unknown";

/// Runs the module that its argument names. It gets no imports, so it can reach nothing outside.
const RUNNER: &str = "\
    const module = new WebAssembly.Module(require('fs').readFileSync(process.argv[1])); \
    process.exitCode = new WebAssembly.Instance(module).exports.main()";

pub(crate) fn run() -> Result {
    process::require("node", "nodejs")?;
    let mut cargo = cargo("test")?;
    cargo.args(["--package", "pipetab-api", "--no-default-features"]);
    cargo.args(["--test", "wasm"]);
    for setting in [
        format!("runner=['node', '--eval', {RUNNER:?}]"),
        // A binding chooses where random bytes come from. The test needs none.
        r#"rustflags=['--cfg', 'getrandom_backend="unsupported"']"#.to_owned(),
    ] {
        cargo.args(["--config", &format!("target.{TARGET}.{setting}")]);
    }
    process::run(&mut cargo)?;
    println!("The library works in WebAssembly.");
    Ok(())
}

/// Cargo for the target: rustup's if that can be had, and otherwise Debian's.
fn cargo(subcommand: &str) -> Result<Command> {
    let add_target = process::output(Command::new("rustup").args(["target", "add", TARGET]));
    let mut cargo = match add_target {
        Ok(_) => workspace::cargo(),
        Err(error) => {
            eprintln!("{error}\nBuilding with Debian's packages instead.");
            debian_cargo()?
        }
    };
    cargo.args([subcommand, "--locked", "--target", TARGET]);
    Ok(cargo)
}

/// Debian has no standard library for the target, so its compiler builds one from the sources.
fn debian_cargo() -> Result<Command> {
    process::require("wasm-ld-22", "lld-22")?;
    process::require("/usr/bin/cargo", "rustc-web cargo-web rust-web-src")?;
    let mut cargo = Command::new("/usr/bin/cargo");
    cargo
        .current_dir(workspace::root())
        .env("RUSTC", "/usr/bin/rustc")
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_TARGET_DIR", workspace::target()?.join("debian"))
        .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", "wasm-ld-22")
        .arg("-Zbuild-std=std,panic_abort");
    Ok(cargo)
}
