//! Showing diagnostics. Each report format has a file of its own.

mod concise;
mod github;
mod human;
mod json;
mod sarif;
mod summary;

use std::io::{self, BufWriter, Write};

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{escape_controls, plural};

pub(crate) use json::JsonDiagnostic;
pub(crate) use summary::Summary;

use crate::failure::Failure;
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
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

impl ReportFormat {
    pub(crate) fn reporter(self, colour: bool) -> Box<dyn Reporter> {
        match self {
            Self::Human => Box::new(human::Human::new(colour, Limit::MaxErrors)),
            Self::Concise => Box::new(concise::Concise),
            Self::Json => Box::new(json::Json::default()),
            Self::Github => Box::new(github::Github),
            Self::Sarif => Box::new(sarif::Sarif::default()),
        }
    }
}

/// What bounds the number of diagnostics that a command shows.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Limit {
    MaxErrors,
    /// The command has no option for it.
    Fixed,
}

/// Writes one report on any number of files.
pub(crate) trait Reporter: Send {
    /// Adds a file, which may be clean. Control characters in `path` are not yet escaped.
    fn file(&mut self, out: &mut dyn Write, path: &str, found: &Diagnostics) -> io::Result<()>;

    /// The same, for a format that needs the path's very bytes.
    fn input(&mut self, out: &mut dyn Write, input: &Input, found: &Diagnostics) -> io::Result<()> {
        self.file(out, &input.name(), found)
    }

    /// Adds why something could not be checked, which standard error also says.
    fn unchecked(&mut self, _: &mut dyn Write, _: Option<&Input>, _: &Failure) -> io::Result<()> {
        Ok(())
    }

    /// Ends the report.
    fn finish(&mut self, _: &mut dyn Write, _: &Summary) -> io::Result<()> {
        Ok(())
    }
}

/// Shows the diagnostics of a command whose result is something else.
pub(crate) fn to_stderr(path: &str, found: &Diagnostics) {
    to_stderr_within(Limit::Fixed, path, found);
}

/// The same, for a command whose `limit` the user may be able to lift.
pub(crate) fn to_stderr_within(limit: Limit, path: &str, found: &Diagnostics) {
    let mut reporter = human::Human::new(terminal::has_colour(&io::stderr()), limit);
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

/// A message, with its help on a second line.
fn with_help(message: &str, help: Option<&str>) -> String {
    let message = escape_controls(message);
    match help {
        Some(help) => format!("{message}\nhelp: {}", escape_controls(help)),
        None => message.into_owned(),
    }
}

impl Limit {
    /// The sentence that counts what it left out, if anything.
    fn omitted(self, path: &str, found: &Diagnostics) -> Option<String> {
        let hint = match self {
            Self::MaxErrors => "`--max-errors 0` shows all",
            Self::Fixed => "mend these, and run it again",
        };
        (found.omitted() > 0).then(|| {
            let more = plural(found.omitted(), "more diagnostic");
            format!("{}: {more} not shown; {hint}", escape_controls(path))
        })
    }
}
