//! The Python environment of the tools and peers that come from PyPI.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Result, process, workspace};

/// The Python of the environment in `folder`.
pub(crate) fn interpreter(folder: &Path) -> PathBuf {
    match cfg!(windows) {
        true => folder.join("Scripts/python.exe"),
        false => folder.join("bin/python"),
    }
}

/// An interpreter that has these packages. Its environment stays in the target folder.
pub(crate) fn python_with(packages: &[&str]) -> Result<PathBuf> {
    python_in("peers-venv", packages)
}

/// The same in an environment of its own, for a version that cannot stand beside the current one.
pub(crate) fn python_in(name: &str, packages: &[&str]) -> Result<PathBuf> {
    let venv = workspace::target()?.join(name);
    let system = if cfg!(windows) { "python" } else { "python3" };
    let python = interpreter(&venv);
    let pip = || {
        let mut pip = Command::new(&python);
        pip.args(["-m", "pip", "--disable-pip-version-check"]);
        pip
    };
    // Asking pip also finds an environment that was left half made.
    if process::output(pip().arg("--version")).is_err() {
        process::require(system, "python3-venv")?;
        let create = ["-m", "venv", "--clear"];
        process::run(Command::new(system).args(create).arg(&venv))?;
    }
    process::run(pip().args(["install", "--quiet"]).args(packages))?;
    Ok(python)
}
