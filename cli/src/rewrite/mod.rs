//! What `fmt` and `fix` share: going through the files, and replacing their text.

mod save;
mod totals;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use pipetab::{ErrorKind, Format, Input, Options, Result, Rewrite, RewriteStatus};

use totals::Totals;
pub(crate) use totals::Wording;

use crate::failure::Status;
use crate::input::InputFile;
use crate::options::format_parser;
use crate::output::{self, Pipe};
use crate::plumbing::{Config, escape_controls};
use crate::{schedule, walk};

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
        let path = save::path_to_replace(&file).filter(|_| self.mode == Mode::Write);
        let target = path.map(output::lock);
        let (status, rewrite) = match self.mode {
            Mode::Check => (pipetab::check_format(file.input(), options)?, None),
            _ => (self.function)(file.input(), options).map(|it| (it.status(), Some(it)))?,
        };
        let stdout = match (self.mode, &rewrite, &target) {
            (Mode::Write, _, None) => Stdout::NewText,
            _ if status != RewriteStatus::Changed => Stdout::Bytes(Vec::new()),
            (Mode::Write, Some(it), Some(target)) => {
                save::replace(target, it, options).map(|()| Stdout::Bytes(Vec::new()))?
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
        }
        Err(error) if error.kind() == ErrorKind::Invalid => totals.add_invalid(&error),
        Err(error) => totals.add_failure(&error),
    }
    Ok(())
}
