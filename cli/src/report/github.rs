//! The report for GitHub Actions: workflow commands, which become annotations on the lines.

use std::io::{self, Write};

use pipetab_core::plumbing::escape_controls;
use pipetab_core::{Diagnostics, Severity};

use super::{Limit, Reporter, Summary, with_help};
use crate::failure::Failure;
use crate::input::Input;
use crate::terminal;

pub(super) struct Github;

impl Reporter for Github {
    fn file(&mut self, out: &mut dyn Write, path: &str, found: &Diagnostics) -> io::Result<()> {
        for diagnostic in found.iter() {
            let command = match diagnostic.severity() {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Info => "notice",
            };
            let title = property(diagnostic.code().as_str());
            let file = property(path.strip_prefix("./").unwrap_or(path));
            write!(out, "::{command} title={title},file={file}")?;
            // The log shows only the message, so that names the place again.
            let mut place = escape_controls(path).into_owned();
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
        Limit::MaxErrors
            .omitted(path, found)
            .map_or(Ok(()), |note| writeln!(out, "::notice::{}", data(&note)))
    }

    fn unchecked(
        &mut self,
        out: &mut dyn Write,
        _: Option<&Input>,
        failure: &Failure,
    ) -> io::Result<()> {
        let message = with_help(&failure.to_string(), failure.help().as_deref());
        writeln!(out, "::error title=pipetab::{}", data(&message))
    }

    fn finish(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
        out.flush()?;
        if summary.checked > 0 {
            terminal::message("note", &summary.to_string());
        }
        Ok(())
    }
}

/// The runner decodes only these three, so other control characters are spelled as in any report.
fn data(text: &str) -> String {
    let text = text.replace('%', "%25");
    escape_controls(&text.replace('\r', "%0D").replace('\n', "%0A")).into_owned()
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
