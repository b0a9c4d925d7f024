//! What `fmt` and `fix` share: going through the files, and putting new text in their place.

mod diff;
mod mend;
mod original;
mod recode;
mod sealed;
mod tally;

use std::collections::BTreeMap;
use std::io::{self, Cursor, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::escape_controls;

pub(crate) use mend::Mender;
pub(crate) use sealed::is_sealed;
pub(crate) use tally::Wording;

use self::original::Original;
use self::tally::Tally;
use crate::config::Config;
use crate::failure::{Failure, Status};
use crate::input::{self, Format, Input};
use crate::output::{self, Pipe};
use crate::{report, schedule, terminal};

// The arguments that say what to rewrite.
#[derive(Debug, clap::Args)]
pub(crate) struct Files {
    /// Files, folders, or - for standard input [default: piped input, else this folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The format of the input [default: by extension, else by content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    from: Option<Format>,
}

/// What becomes of a change.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Write,
    /// The file is listed.
    Check,
    Diff,
}

/// The whole of a file, unpacked, and the means to check it.
#[derive(Debug, Clone)]
pub(crate) struct Draft {
    pub(crate) format: Format,
    pub(crate) bytes: Arc<[u8]>,
    threads: NonZeroUsize,
}

impl Draft {
    /// The same file with another text.
    pub(crate) fn with_text(&self, text: impl Into<Vec<u8>>) -> Self {
        let bytes = text.into().into();
        Self { bytes, ..*self }
    }

    /// Adds what `validate` would report.
    pub(crate) fn check(&self, mut found: Diagnostics) -> io::Result<Diagnostics> {
        let bytes = Box::new(Cursor::new(Arc::clone(&self.bytes)));
        self.format.check(bytes, self.threads, &mut found)?;
        Ok(found)
    }

    fn is_sealed(&self) -> bool {
        is_sealed(self.format, &String::from_utf8_lossy(&self.bytes))
    }
}

/// What a command makes of a file.
pub(crate) enum Revision {
    /// Its text, which may be as it was.
    Text(Draft),
    /// It has errors that leave nothing to write.
    Invalid,
    Sealed,
}

/// What there is to say about a file.
#[derive(Default)]
pub(crate) struct Remarks {
    /// What is still wrong.
    pub(crate) found: Diagnostics,
    /// How many fixes of each code were applied.
    pub(crate) fixed: BTreeMap<&'static str, u64>,
    /// How many more `--unsafe` would apply.
    pub(crate) guesses: u64,
}

/// A command that rewrites files.
pub(crate) struct Rewrite<'a, R> {
    pub(crate) files: &'a Files,
    pub(crate) mode: Mode,
    pub(crate) wording: Wording,
    pub(crate) revise: R,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Fate {
    Changed,
    Unchanged,
    Invalid,
    Sealed,
}

/// A file that has been dealt with, and waits for its turn to be reported.
struct Finished {
    name: String,
    fate: Result<Fate, Failure>,
    remarks: Remarks,
    stdout: Vec<u8>,
}

impl<R: Fn(&Draft, &mut Remarks) -> io::Result<Revision> + Sync> Rewrite<'_, R> {
    pub(crate) fn run(&self, config: &Config, threads: NonZeroUsize) -> Result<Status, Failure> {
        let mut tally = Tally::new(self.wording, self.mode);
        let written = schedule::run(
            input::find(&self.files.paths, config),
            threads,
            |found, threads| self.finish(found, threads),
            |group| group.into_iter().try_for_each(|it| it.report(&mut tally)),
        );
        written.map_err(output::stdout_failed)?;
        Ok(tally.close())
    }

    fn finish(&self, found: Result<Input, Failure>, threads: NonZeroUsize) -> Finished {
        let (mut remarks, mut stdout) = (Remarks::default(), Vec::new());
        let name = found.as_ref().map(Input::name).unwrap_or_default().into();
        let fate = match found.and_then(|it| self.rewrite(&it, threads, &mut remarks, &mut stdout))
        {
            Err(Failure::Invalid { .. }) => Ok(Fate::Invalid),
            fate => fate,
        };
        Finished {
            name,
            fate,
            remarks,
            stdout,
        }
    }

    fn rewrite(
        &self,
        input: &Input,
        threads: NonZeroUsize,
        remarks: &mut Remarks,
        stdout: &mut Vec<u8>,
    ) -> Result<Fate, Failure> {
        let original = Original::read(input, self.files.from, threads, &mut remarks.found)?;
        let old = &original.draft;
        let revision = match old.is_sealed() {
            true => Ok(Revision::Sealed),
            false => (self.revise)(old, remarks),
        };
        let (fate, new) = match revision.map_err(|error| input.failed(error, &mut remarks.found))? {
            Revision::Invalid => return Ok(Fate::Invalid),
            Revision::Sealed => (Fate::Sealed, old.clone()),
            Revision::Text(new) if new.bytes == old.bytes => (Fate::Unchanged, new),
            Revision::Text(new) => (Fate::Changed, new),
        };
        match self.mode {
            Mode::Write if original.is_stream() => stdout.extend_from_slice(&new.bytes),
            _ if fate != Fate::Changed => {}
            Mode::Write => original.replace(&new.bytes)?,
            Mode::Check => stdout.extend(format!("{}\n", escape_controls(&input.name())).bytes()),
            Mode::Diff => {
                let on_screen = io::stdout().is_terminal();
                *stdout = diff::unified(&input.name(), &old.bytes, &new.bytes, on_screen);
            }
        }
        Ok(fate)
    }
}

impl Finished {
    fn report(self, tally: &mut Tally) -> io::Result<()> {
        let mut out = Pipe::new(io::stdout());
        out.write_all(&self.stdout)?;
        out.flush()?;
        let fate = match self.fate {
            Ok(fate) => fate,
            // The remarks are about a text that was never written.
            Err(failure) => {
                tally.fail(&failure);
                return Ok(());
            }
        };
        tally.add(&self.name, fate, &self.remarks);
        if !self.remarks.found.is_empty() {
            report::to_stderr(&self.name, &self.remarks.found);
        }
        let reason = match fate {
            Fate::Sealed => "it is sealed, and a change could void its proofs",
            Fate::Invalid => "it has errors",
            Fate::Changed | Fate::Unchanged => return Ok(()),
        };
        terminal::message("note", &format!("skipped {}: {reason}", self.name));
        Ok(())
    }
}
