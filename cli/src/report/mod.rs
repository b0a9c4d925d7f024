//! Showing diagnostics. Each report format has a file of its own.

mod concise;
mod human;
mod json;
mod summary;

use std::io::{self, BufWriter, Write};

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{escape_controls, plural};

pub(crate) use json::JsonDiagnostic;
pub(crate) use summary::Summary;

use crate::input::Input;
use crate::terminal;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum ReportFormat {
    /// Each mistake with its source line, a caret and a hint
    Human,
    /// One line each: `path:line:column: severity[code]: message`
    Concise,
    /// One array of objects
    Json,
}

impl ReportFormat {
    pub(crate) fn reporter(self, colour: bool) -> Box<dyn Reporter> {
        match self {
            Self::Human => Box::new(human::Human::new(colour)),
            Self::Concise => Box::new(concise::Concise),
            Self::Json => Box::new(json::Json::default()),
        }
    }
}

/// Writes one report on any number of files.
pub(crate) trait Reporter {
    /// Adds a file, which may be clean. Control characters in `path` are not yet escaped.
    fn file(&mut self, out: &mut dyn Write, path: &str, found: &Diagnostics) -> io::Result<()>;

    /// Ends the report.
    fn finish(&mut self, _: &mut dyn Write, _: &Summary) -> io::Result<()> {
        Ok(())
    }
}

/// Shows the diagnostics of a command whose result is something else.
pub(crate) fn to_stderr(path: &str, found: &Diagnostics) {
    let mut reporter = human::Human::new(terminal::has_colour(&io::stderr()));
    // If this fails there is nowhere left to say so.
    let _ = reporter.file(&mut BufWriter::new(io::stderr()), path, found);
}

/// Does `work` on `input`, and shows the diagnostics that it gathers, however it ends.
pub(crate) fn on_stderr<T>(input: &Input, work: impl FnOnce(&mut Diagnostics) -> T) -> T {
    let mut found = Diagnostics::new();
    let outcome = work(&mut found);
    to_stderr(&input.name(), &found);
    outcome
}

/// The sentence that counts what `--max-errors` left out, if anything.
fn omitted(path: &str, found: &Diagnostics) -> Option<String> {
    (found.omitted() > 0).then(|| {
        let more = plural(found.omitted(), "more diagnostic");
        let path = escape_controls(path);
        format!("{path}: {more} not shown; `--max-errors 0` shows all")
    })
}
