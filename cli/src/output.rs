//! Where a command's result goes: standard output, or a file that the library replaces.

use std::io::{self, Write};
use std::path::Path;

pub(crate) use pipetab::plumbing::output::*;
use pipetab::{Error, ErrorKind, Options, Result};

use crate::failure::usage;
use crate::{keys, progress, terminal};

const STDOUT: &str = "standard output";

/// The error for a failure in writing to standard output.
pub(crate) fn stdout_failed(error: io::Error) -> Error {
    Error::write(STDOUT, error)
}

/// Writes a short result to standard output.
pub(crate) fn print(text: &str) -> Result<()> {
    let mut out = Pipe::new(io::stdout());
    let written = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    written.map_err(stdout_failed)
}

/// If `error` is a write error from the library, puts the name of `output` in its message.
pub(crate) fn naming(output: impl AsRef<Path>, error: Error) -> Error {
    match (error.kind(), error.io_error(), error.input_name()) {
        (ErrorKind::Write, Some(cause), input) => {
            let named = Error::write(output, io::Error::new(cause.kind(), cause.to_string()));
            named.with_diagnostics(input.unwrap_or(Path::new("")), error.diagnostics().clone())
        }
        _ => error,
    }
}

/// Locks the file at `path`, and says so if that means waiting for another command.
pub(crate) fn lock(path: &Path) -> Target {
    Target::lock(path, || {
        let name = path.display();
        let note = format!("waiting for another command to finish with {name}");
        terminal::message("note", &note);
    })
}

/// Locks the file that `-o` names. Returns `None` for standard output.
///
/// Call it before reading any input. Load the keys first, so that it can refuse to overwrite one.
pub(crate) fn target(path: Option<&Path>) -> Result<Option<Target>> {
    let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
        return Ok(None);
    };
    forbid_key_file(path)?;
    Ok(Some(lock(path)))
}

/// Locks and opens the file at `path`, or opens standard output. A new file gets `mode`.
pub(crate) fn open(path: Option<&Path>, mode: u32, options: &Options) -> Result<Output> {
    start(target(path)?.as_ref(), mode, options)
}

/// Like `open`, for a file that is locked already.
pub(crate) fn start(target: Option<&Target>, mode: u32, options: &Options) -> Result<Output> {
    match target {
        Some(target) => Output::file(target, mode, options),
        None => stdout(options),
    }
}

pub(crate) fn stdout(options: &Options) -> Result<Output> {
    progress::make_way_for_stdout();
    Output::stream(STDOUT, terminal::widened(io::stdout()), options)
}

/// Fails if writing to `path` would destroy a key that this run has read.
pub(crate) fn forbid_key_file(path: &Path) -> Result<()> {
    if !keys::is_key_file(path) {
        return Ok(());
    }
    let name = path.display();
    Err(usage(
        format!("{name} is one of this command's key, secret or passphrase files"),
        "the output would destroy it; name another file with `-o`",
    ))
}
