//! The report for editors and `grep`: one line a diagnostic.

use std::io::{self, Write};

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::escape_controls;

use super::{Limit, Reporter};

pub(super) struct Concise;

impl Reporter for Concise {
    fn file(&mut self, out: &mut dyn Write, path: &str, found: &Diagnostics) -> io::Result<()> {
        let path = escape_controls(path);
        for diagnostic in found.iter() {
            match diagnostic.location() {
                Some(location) => write!(out, "{path}:{location}")?,
                None => write!(out, "{path}")?,
            }
            let (severity, code) = (diagnostic.severity(), diagnostic.code());
            writeln!(out, ": {severity}[{code}]: {diagnostic}")?;
        }
        Limit::MaxErrors
            .omitted(&path, found)
            .map_or(Ok(()), |note| writeln!(out, "{note}"))
    }
}
