//! What `fmt` and `fix` share: going through the files, and replacing their text.

mod totals;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use pipetab::{Compression, ErrorKind, Format, Input, Options, Result, Rewrite, RewriteStatus};

use crate::failure::{Status, usage};
use crate::input::InputFile;
use crate::options::format_parser;
use crate::output::{self, Output, PUBLIC, Pipe, Target, naming};
use crate::plumbing::{Config, check_layout, escape_controls};
use crate::{schedule, walk};
use totals::Totals;

pub(crate) use totals::Wording;

// The arguments that say what to rewrite.
#[derive(Debug, clap::Args)]
pub(crate) struct Files {
    /// Files, folders, or - for standard input [default: piped input, or else the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The format of the input [default: detected from the extension or content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_parser(Format::NATIVE))]
    from: Option<Format>,
}

/// What to do with a file that would change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Write,
    /// Print the file's name.
    Check,
    Diff,
}

/// A command that rewrites files.
pub(crate) struct Rewriter<'a> {
    pub(crate) files: &'a Files,
    pub(crate) mode: Mode,
    pub(crate) wording: Wording,
    pub(crate) function: fn(Input, &Options) -> Result<Rewrite>,
}

/// A file that has been processed, and is waiting to be reported in order.
struct Finished {
    file: InputFile,
    status: RewriteStatus,
    /// Whether a check failed on a file whose lines end in CRLF.
    has_crlf: bool,
    /// `None` if the file was only checked.
    rewrite: Option<Rewrite>,
    stdout: Stdout,
}

/// What to print for a file.
enum Stdout {
    Bytes(Vec<u8>),
    NewText,
}

impl Rewriter<'_> {
    pub(crate) fn run(&self, config: &Config, mut options: Options) -> Result<Status> {
        options.from = self.files.from;
        options.ignore.clone_from(&config.ignore);
        let mut totals = Totals::new(self.wording, self.mode);
        let written = schedule::run(
            walk::find(&self.files.paths, config),
            &options,
            |file, options| self.rewrite(file?, options),
            |group| group.into_iter().try_for_each(|it| report(it, &mut totals)),
        );
        written.map_err(output::stdout_failed)?;
        Ok(totals.close())
    }

    fn rewrite(&self, file: InputFile, options: &Options) -> Result<Finished> {
        let path = path_to_replace(&file).filter(|_| self.mode == Mode::Write);
        let target = path.map(output::lock);
        let ((status, has_crlf), rewrite) = match self.mode {
            Mode::Check => (check_layout(file.input(), options)?, None),
            _ => {
                (self.function)(file.input(), options).map(|it| ((it.status(), false), Some(it)))?
            }
        };
        let stdout = match (self.mode, &rewrite, &target) {
            (Mode::Write, _, None) => Stdout::NewText,
            _ if status != RewriteStatus::Changed => Stdout::Bytes(Vec::new()),
            (Mode::Write, Some(it), Some(target)) => {
                replace(target, it, options).map(|()| Stdout::Bytes(Vec::new()))?
            }
            (_, Some(it), _) if io::stdout().is_terminal() => {
                Stdout::Bytes(for_screen(&it.diff()?))
            }
            (_, Some(it), _) => Stdout::Bytes(it.diff()?),
            (_, None, _) => {
                let name = file.name().to_string_lossy();
                Stdout::Bytes(format!("{}\n", escape_controls(&name)).into())
            }
        };
        Ok(Finished {
            file,
            status,
            has_crlf,
            rewrite,
            stdout,
        })
    }
}

/// Escapes the control characters in a diff, for a terminal. A diff that is piped keeps them, so
/// that it still works as a patch.
fn for_screen(diff: &[u8]) -> Vec<u8> {
    const HEADER_LINES: usize = 2;
    let diff = String::from_utf8_lossy(diff);
    let lines = diff.split('\n').enumerate().map(|(at, line)| match at {
        ..HEADER_LINES => line.into(),
        _ => escape_controls(line),
    });
    Vec::from_iter(lines).join("\n").into()
}

fn report(finished: Result<Finished>, totals: &mut Totals) -> io::Result<()> {
    match finished {
        Ok(finished) => {
            let mut out = Pipe::new(io::stdout());
            match (&finished.stdout, &finished.rewrite) {
                (Stdout::Bytes(bytes), _) => out.write_all(bytes)?,
                (Stdout::NewText, rewrite) => {
                    let written = rewrite.iter().try_for_each(|it| it.write_text(&mut out));
                    written.map_err(|error| match error.io_error() {
                        Some(cause) => io::Error::new(cause.kind(), cause.to_string()),
                        None => io::Error::other(error),
                    })?;
                }
            }
            out.flush()?;
            finished
                .rewrite
                .iter()
                .for_each(|it| totals.list_fixes(&finished.file, it));
            totals.add(&finished.file, finished.status);
            if finished.has_crlf {
                totals.add_crlf(&finished.file);
            }
        }
        Err(error) if error.kind() == ErrorKind::Invalid => totals.add_invalid(&error),
        Err(error) => totals.add_failure(&error),
    }
    Ok(())
}

/// Returns the path to write back to, or `None` for standard input, a pipe or a descriptor.
fn path_to_replace(file: &InputFile) -> Option<&Path> {
    let descriptors = ["/dev/stdin", "/dev/fd", "/proc/self/fd"];
    let is_descriptor = |path: &Path| descriptors.iter().any(|place| path.starts_with(place));
    file.path().filter(|it| it.is_file() && !is_descriptor(it))
}

fn replace(target: &Target, rewrite: &Rewrite, options: &Options) -> Result<()> {
    let (path, name) = (target.path(), target.path().display());
    let mut output = Output::file(target, PUBLIC, options)?;
    if is_misnamed(path).map_err(|error| output.failed(error))? {
        return Err(usage(
            format!("skipped {name}: it is compressed, but not as its name says"),
            "end its name in `.gz` or `.zst`, or unpack it",
        ));
    }
    let written = rewrite.write_text(&mut output);
    written.map_err(|error| naming(path, error))?;
    output.flush().map_err(|error| output.failed(error))?;
    // This goes by the content, since two quick writes can have the same time stamp.
    if !rewrite.was_made_from(Input::path(path)) {
        return Err(usage(
            format!("{name} changed after it was read, and was not overwritten"),
            "run the command again",
        ));
    }
    output.commit()
}

/// Whether the file's compression differs from what its name says. Reading detects compression from
/// the first bytes, but writing goes by the name.
fn is_misnamed(path: &Path) -> io::Result<bool> {
    let mut start = Vec::new();
    File::open(path)?.take(4).read_to_end(&mut start)?;
    Ok(Compression::of_content(&start) != Compression::of_path(path))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_file_that_changed_meanwhile_is_not_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.tdat");
        fs::write(&path, "one").unwrap();
        let rewrite = pipetab::format(Input::path(&path), &Options::default()).unwrap();
        fs::write(&path, "two\n").unwrap();
        let target = crate::output::lock(&path);
        let error = replace(&target, &rewrite, &Options::default()).unwrap_err();
        assert!(error.to_string().contains("changed after it was read"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "two\n");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
