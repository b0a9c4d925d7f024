//! The layouts of a report: for people, one line each, for GitHub Actions, and as JSON.

use std::io::{self, Write};
use std::path::Path;

use miette::{GraphicalReportHandler, GraphicalTheme};
use pipetab_core::plumbing::{NamedDiagnostic, escape_controls};
use pipetab_core::{Diagnostics, Severity};
use serde::ser::{SerializeMap, Serializer};

use super::{Layout, Reason, Totals, printable, with_help};

pub(super) struct Human {
    handler: GraphicalReportHandler,
}

impl Human {
    pub(super) fn new(colour: bool) -> Self {
        let theme = match colour {
            true => GraphicalTheme::unicode(),
            false => GraphicalTheme::unicode_nocolor(),
        };
        // Wrapping is left to the terminal, so that a search of a log finds whole messages.
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        Self { handler }
    }
}

impl Layout for Human {
    fn file(&mut self, out: &mut dyn Write, name: &Path, found: &Diagnostics) -> io::Result<()> {
        let path = &printable(name);
        for diagnostic in found.iter() {
            let mut drawing = String::new();
            self.handler
                .render_report(&mut drawing, &NamedDiagnostic { diagnostic, path })
                .map_err(io::Error::other)?;
            // Remove the blank line that miette puts after the code, so that blank lines only
            // separate diagnostics.
            writeln!(out, "{}", drawing.replacen("\n\n", "\n", 1))?;
        }
        Ok(())
    }

    fn note(&mut self, out: &mut dyn Write, _: &Path, note: String) -> io::Result<Option<String>> {
        writeln!(out, "{note}\n").map(|()| None)
    }

    fn finish(&mut self, out: &mut dyn Write, totals: &Totals) -> io::Result<()> {
        match totals.checked {
            0 => Ok(()),
            _ => writeln!(out, "{totals}"),
        }
    }
}

pub(super) struct Concise;

impl Layout for Concise {
    fn file(&mut self, out: &mut dyn Write, name: &Path, found: &Diagnostics) -> io::Result<()> {
        let path = printable(name);
        for diagnostic in found.iter() {
            match diagnostic.location() {
                Some(location) => write!(out, "{path}:{location}")?,
                None => write!(out, "{path}")?,
            }
            let (severity, code) = (diagnostic.severity(), diagnostic.code());
            writeln!(out, ": {severity}[{code}]: {diagnostic}")?;
        }
        Ok(())
    }

    fn note(&mut self, out: &mut dyn Write, _: &Path, note: String) -> io::Result<Option<String>> {
        writeln!(out, "{note}").map(|()| None)
    }
}

pub(super) struct Github;

impl Layout for Github {
    fn file(&mut self, out: &mut dyn Write, name: &Path, found: &Diagnostics) -> io::Result<()> {
        let path = &*name.to_string_lossy();
        for diagnostic in found.iter() {
            let command = match diagnostic.severity() {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Info => "notice",
            };
            let title = property(diagnostic.code().as_str());
            let file = property(path.strip_prefix("./").unwrap_or(path));
            write!(out, "::{command} title={title},file={file}")?;
            // The log shows only the message, so the message repeats the location.
            let mut place = printable(name);
            if let Some(at) = diagnostic.location() {
                let (line, column, end) = (at.line(), at.column(), at.end_column());
                write!(
                    out,
                    ",line={line},endLine={line},col={column},endColumn={end}"
                )?;
                place = format!("{place}:{at}");
            }
            let message = with_help(diagnostic.message(), diagnostic.help());
            writeln!(out, "::{}", data(&format!("{place}: {message}")))?;
        }
        Ok(())
    }

    fn note(&mut self, out: &mut dyn Write, _: &Path, note: String) -> io::Result<Option<String>> {
        writeln!(out, "::notice::{}", data(&note)).map(|()| None)
    }

    fn unchecked(
        &mut self,
        out: &mut dyn Write,
        _: Option<&Path>,
        (message, help): Reason<'_>,
    ) -> io::Result<()> {
        writeln!(
            out,
            "::error title=pipetab::{}",
            data(&with_help(message, help))
        )
    }
}

/// Escapes a message. The runner decodes only `%25`, `%0D` and `%0A`, so other control characters
/// are escaped as in the other reports.
fn data(text: &str) -> String {
    let text = text.replace('%', "%25");
    escape_controls(&text.replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

#[derive(Default)]
pub(super) struct Json {
    started: bool,
}

impl Layout for Json {
    fn file(&mut self, out: &mut dyn Write, name: &Path, found: &Diagnostics) -> io::Result<()> {
        for diagnostic in found.iter() {
            out.write_all(if self.started { b",\n  " } else { b"[\n  " })?;
            self.started = true;
            let mut serializer = serde_json::Serializer::new(&mut *out);
            let mut object = serializer.serialize_map(None)?;
            object.serialize_entry("path", &name.to_string_lossy())?;
            diagnostic.serialize_finding(&mut object)?;
            object.end()?;
        }
        Ok(())
    }

    fn note(&mut self, _: &mut dyn Write, _: &Path, note: String) -> io::Result<Option<String>> {
        Ok(Some(note))
    }

    fn finish(&mut self, out: &mut dyn Write, _: &Totals) -> io::Result<()> {
        out.write_all(if self.started { b"\n]\n" } else { b"[]\n" })
    }
}
