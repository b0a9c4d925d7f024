//! The report for programs: one array, with a diagnostic a line.

use std::io::{self, Write};

use pipetab_core::{Diagnostic, Diagnostics, Location};
use serde::Serialize;

use super::{Limit, Reporter, Summary};
use crate::terminal;

#[derive(Default)]
pub(super) struct Json {
    started: bool,
}

/// A diagnostic, as every JSON report gives it.
#[derive(Serialize)]
pub(crate) struct JsonDiagnostic<'a> {
    path: &'a str,
    line: Option<u64>,
    column: Option<u64>,
    end_line: Option<u64>,
    end_column: Option<u64>,
    severity: &'a str,
    code: &'a str,
    message: &'a str,
    help: Option<&'a str>,
}

impl<'a> JsonDiagnostic<'a> {
    pub(crate) fn new(path: &'a str, diagnostic: &'a Diagnostic) -> Self {
        let location = diagnostic.location();
        Self {
            path,
            line: location.map(Location::line),
            column: location.map(Location::column),
            end_line: location.map(Location::line),
            end_column: location.map(Location::end_column),
            severity: diagnostic.severity().as_str(),
            code: diagnostic.code().as_str(),
            message: diagnostic.message(),
            help: diagnostic.help(),
        }
    }
}

impl Reporter for Json {
    fn file(&mut self, out: &mut dyn Write, path: &str, found: &Diagnostics) -> io::Result<()> {
        for diagnostic in found.iter() {
            out.write_all(if self.started { b",\n  " } else { b"[\n  " })?;
            self.started = true;
            serde_json::to_writer(&mut *out, &JsonDiagnostic::new(path, diagnostic))?;
        }
        if let Some(note) = Limit::MaxErrors.omitted(path, found) {
            terminal::message("note", &note);
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write, _: &Summary) -> io::Result<()> {
        out.write_all(if self.started { b"\n]\n" } else { b"[]\n" })
    }
}
