//! Explanations for a terminal.

use std::io::{self, Write};

use clap::builder::styling::Style;

use super::Entry;
use super::example::Notation;
use crate::layout::{BOLD, Screen};
use crate::terminal;

/// Prose is hard to follow in longer lines.
const WIDEST: usize = 100;

pub(super) fn entry(entry: &Entry) -> io::Result<String> {
    let screen = Screen {
        width: Some(terminal::width().map_or(WIDEST, |width| width.min(WIDEST))),
        colour: terminal::has_colour(&io::stdout()),
    };
    let mut out = Vec::new();
    let heading = format!("{}[{}]: {}", entry.severity, entry.code, entry.summary);
    screen.paragraph(&mut out, &heading, BOLD)?;
    for paragraph in entry.explanation.split("\n\n") {
        writeln!(out)?;
        screen.paragraph(&mut out, paragraph, Style::new())?;
    }
    if let Some(example) = &entry.example {
        // Shell is neither indented nor wrapped, and headings are comments, so that all can be pasted.
        for (heading, text) in example.parts() {
            writeln!(out)?;
            screen.paragraph(&mut out, &format!("# {heading}"), BOLD)?;
            match example.notation {
                Notation::Shell => write!(out, "{text}")?,
                Notation::Words => screen.paragraph(&mut out, text.trim_end(), Style::new())?,
            }
        }
    }
    String::from_utf8(out).map_err(io::Error::other)
}

/// One line a code, however narrow the terminal, for `grep`.
pub(super) fn list(entries: &[Entry]) -> String {
    let width = entries.iter().map(|it| it.code.len()).max().unwrap_or(0);
    let line = |it: &Entry| format!("{:width$}  {:7}  {}\n", it.code, it.severity, it.summary);
    entries.iter().map(line).collect()
}
