//! The report for people: each diagnostic drawn with its source line.

use std::io::{self, Write};

use miette::{GraphicalReportHandler, GraphicalTheme};
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Report, escape_controls};

use super::{Limit, Reporter, Summary};

pub(super) struct Human {
    handler: GraphicalReportHandler,
    limit: Limit,
}

impl Human {
    pub(super) fn new(colour: bool, limit: Limit) -> Self {
        let theme = match colour {
            true => GraphicalTheme::unicode(),
            false => GraphicalTheme::unicode_nocolor(),
        };
        // Wrapping is left to the terminal, so that a search of a log finds whole messages.
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false);
        Self { handler, limit }
    }
}

impl Reporter for Human {
    fn file(&mut self, out: &mut dyn Write, path: &str, found: &Diagnostics) -> io::Result<()> {
        let path = &*escape_controls(path);
        for diagnostic in found.iter() {
            let mut drawing = String::new();
            self.handler
                .render_report(&mut drawing, &Report { diagnostic, path })
                .map_err(io::Error::other)?;
            // miette parts the code from its message; here a blank line parts diagnostics only.
            writeln!(out, "{}", drawing.replacen("\n\n", "\n", 1))?;
        }
        self.limit
            .omitted(path, found)
            .map_or(Ok(()), |note| writeln!(out, "{note}\n"))
    }

    fn finish(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
        match summary.checked {
            0 => Ok(()),
            _ => writeln!(out, "{summary}"),
        }
    }
}
