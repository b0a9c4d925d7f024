//! The loop that carries tables from a source to a sink.

pub(crate) mod each_table;
pub(crate) mod error;
pub(crate) mod memory;
pub(crate) mod retype;
pub(crate) mod selection;
pub(crate) mod sink;

use std::io;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};

use pipetab_core::plumbing::{Event, Origin, Source, TableStart, pump};
use pipetab_core::{Diagnostics, Severity};

use crate::pipeline::error::ConvertError;
use crate::pipeline::selection::Selection;
use crate::pipeline::sink::{Encoder, Sink};

/// What holds for a conversion to any format.
#[derive(Debug, Clone, Copy)]
pub struct Options<'a> {
    /// The one table to convert, or `None` for all.
    pub table: Option<&'a str>,
    /// Whether a warning fails the conversion as an error does.
    pub strict: bool,
    /// The most threads to use. The output does not depend on it.
    pub threads: NonZeroUsize,
}

impl Options<'_> {
    fn refuses(&self, diagnostics: &Diagnostics) -> bool {
        diagnostics.has_errors() || (self.strict && diagnostics.count(Severity::Warning) > 0)
    }
}

/// An [`Event`] after its parallel half.
enum EncodedEvent<R> {
    Origin(Origin),
    Table(TableStart),
    Rows(R),
    Skipped,
}

/// Writes the selected tables of `source` to `sink`.
///
/// After the first error nothing more is written, but the rest of the source is still checked.
pub fn convert<S: Sink>(
    source: &mut dyn Source,
    mut sink: S,
    options: Options<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<(), ConvertError> {
    let encoder = sink.encoder();
    let mut selection = Selection::new(options.table, S::CAPACITY);
    let mut in_table = false;
    // Rows are still encoded after an error in the input, since that finds more mistakes.
    let pointless = AtomicBool::new(false);
    let encode = |event, found: &mut Diagnostics| match event {
        Event::Origin(origin) => EncodedEvent::Origin(origin),
        Event::Table(table) => EncodedEvent::Table(table),
        Event::Rows(_) if pointless.load(Ordering::Relaxed) => EncodedEvent::Skipped,
        Event::Rows(batch) if !selection::includes(options.table, batch.schema()) => {
            EncodedEvent::Skipped
        }
        Event::Rows(batch) => EncodedEvent::Rows(encoder.encode(batch, found)),
    };
    let write = |encoded, found: &mut Diagnostics| {
        if matches!(&encoded, EncodedEvent::Table(table) if !selection.meet(table)) {
            return Ok(());
        }
        if selection.has_failed() {
            pointless.store(true, Ordering::Relaxed);
            return Ok(());
        }
        if options.refuses(found) {
            return Ok(());
        }
        write_step(&mut sink, encoded, &mut in_table, found).map_err(ConvertError::Write)
    };
    pump(source, options.threads, diagnostics, encode, write)?;

    // This comes first, because a table whose header has errors looks as if it were not there.
    if options.refuses(diagnostics) {
        return Err(ConvertError::Invalid);
    }
    selection.finish()?;
    match in_table {
        true => sink.review_table(diagnostics),
        false => sink.review_absence(diagnostics),
    }
    if options.refuses(diagnostics) {
        return Err(ConvertError::Invalid);
    }
    if in_table {
        sink.end_table().map_err(ConvertError::Write)?;
    }
    sink.finish().map_err(ConvertError::Write)
}

fn write_step<S: Sink>(
    sink: &mut S,
    encoded: EncodedEvent<<S::Encoder as Encoder>::Rows>,
    in_table: &mut bool,
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    match encoded {
        EncodedEvent::Origin(origin) => sink.start(&origin),
        EncodedEvent::Table(table) => {
            if std::mem::replace(in_table, true) {
                sink.review_table(diagnostics);
                sink.end_table()?;
            }
            sink.start_table(&table, diagnostics)
        }
        EncodedEvent::Rows(rows) => {
            sink.review_rows(&rows, diagnostics);
            sink.write_rows(rows)
        }
        EncodedEvent::Skipped => Ok(()),
    }
}
