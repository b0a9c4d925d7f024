//! Running other programs.

use std::io;
use std::process::{Command, Output, Stdio};

use crate::Result;

/// Runs `command` where the user can watch it.
pub(crate) fn run(command: &mut Command) -> Result {
    let status = command.status();
    match status.map_err(|error| format!("cannot start {command:?}: {error}"))? {
        status if status.success() => Ok(()),
        status => Err(format!("{command:?} failed with {status}").into()),
    }
}

/// What `command` prints, without the whitespace around it. A failure carries its messages.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    Ok(String::from_utf8(capture(command)?.stdout)?
        .trim()
        .to_owned())
}

/// Runs a quiet Cargo. Denying warnings through `RUSTFLAGS` would rebuild every dependency.
pub(crate) fn run_without_warnings(command: &mut Command) -> Result {
    let output = capture(command)?;
    let messages = String::from_utf8_lossy(&output.stderr);
    match messages.lines().any(|line| line.starts_with("warning")) {
        true => Err(format!("{command:?} gave warnings:\n{messages}").into()),
        false => Ok(()),
    }
}

fn capture(command: &mut Command) -> Result<Output> {
    let output = command.stdin(Stdio::null()).output();
    let output = output.map_err(|error| format!("cannot start {command:?}: {error}"))?;
    if !output.status.success() {
        let messages = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{command:?} failed with {}:\n{messages}", output.status).into());
    }
    Ok(output)
}

/// Installs `program` with apt if it is missing, and asks the user where that cannot be done.
pub(crate) fn require(program: &str, debian_packages: &str) -> Result {
    // Not every program knows this option, but only its absence matters.
    match Command::new(program).arg("--version").output() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        started => return Ok(started.map(drop)?),
    }
    let apt = |arguments: &[&str]| run(Command::new("apt-get").arg("-qq").args(arguments));
    let mut install = vec!["install", "-y", "--no-install-recommends"];
    install.extend(debian_packages.split(' '));
    let installed = apt(&["update"]).and_then(|()| apt(&install));
    installed.map_err(|_| {
        format!("`{program}` is not on the PATH; install it (Debian: {debian_packages})").into()
    })
}
