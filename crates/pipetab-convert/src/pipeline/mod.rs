//! The loop that carries the selected tables from a source to a sink.

pub(crate) mod each_table;
pub(crate) mod memory;
pub(crate) mod retype;
pub(crate) mod sink;

use std::io;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};

use pipetab_core::plumbing::{Event, Origin, Source, StreamError, TableStart, pump, quote};
use pipetab_core::{Diagnostics, Schema};

use sink::{Capacity, Encoder, Sink};

/// The options of a conversion that apply to every format.
#[derive(Debug, Clone, Copy)]
pub struct PipelineOptions<'a> {
    /// The one table to convert, or `None` for all.
    pub table: Option<&'a str>,
    /// Whether a warning fails the conversion as an error does.
    pub strict: bool,
    /// The most threads to use. The output does not depend on it.
    pub threads: NonZeroUsize,
}

/// An [`Event`] whose rows have been encoded on a worker thread.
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
    sink: S,
    options: PipelineOptions<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<(), ConvertError> {
    let mut pipeline = Pipeline::new(sink, options);
    pipeline.carry(source, diagnostics)?;
    pipeline.finish(diagnostics)
}

/// Like [`convert`], but takes its source in several parts.
#[derive(Debug)]
pub struct Pipeline<S> {
    sink: S,
    table: Option<String>,
    strict: bool,
    threads: NonZeroUsize,
    selection: Selection,
    in_table: bool,
}

impl<S: Sink> Pipeline<S> {
    /// A conversion that has not started.
    pub fn new(sink: S, options: PipelineOptions<'_>) -> Self {
        Self {
            sink,
            table: options.table.map(str::to_owned),
            strict: options.strict,
            threads: options.threads,
            selection: Selection::default(),
            in_table: false,
        }
    }

    /// The sink.
    pub fn sink_mut(&mut self) -> &mut S {
        &mut self.sink
    }

    /// Converts all of `source`, which continues where the previous source ended.
    pub fn carry(
        &mut self,
        source: &mut dyn Source,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), ConvertError> {
        let (encoder, table) = (self.sink.encoder(), self.table.as_deref());
        // Rows are still encoded after an error in the input, since that finds more mistakes.
        let pointless = AtomicBool::new(self.selection.has_failed(S::CAPACITY));
        let encode = |event, found: &mut Diagnostics| match event {
            Event::Origin(origin) => EncodedEvent::Origin(origin),
            Event::Table(table) => EncodedEvent::Table(table),
            Event::Rows(_) if pointless.load(Ordering::Relaxed) => EncodedEvent::Skipped,
            Event::Rows(batch) if !includes(table, batch.schema()) => EncodedEvent::Skipped,
            Event::Rows(batch) => EncodedEvent::Rows(encoder.encode(batch, found)),
        };
        let write = |encoded, found: &mut Diagnostics| {
            if let EncodedEvent::Table(start) = &encoded
                && !self.selection.meet(start, table)
            {
                return Ok(());
            }
            if self.selection.has_failed(S::CAPACITY) {
                pointless.store(true, Ordering::Relaxed);
                return Ok(());
            }
            if found.fail(self.strict) {
                return Ok(());
            }
            write_event(&mut self.sink, encoded, &mut self.in_table, found)
                .map_err(ConvertError::Write)
        };
        pump(source, self.threads, diagnostics, encode, write)
    }

    /// Ends the output, unless the conversion has failed.
    pub fn finish(mut self, diagnostics: &mut Diagnostics) -> Result<(), ConvertError> {
        // Check this first, because a table whose header has errors would be reported as missing.
        if diagnostics.fail(self.strict) {
            return Err(ConvertError::Invalid);
        }
        self.selection.finish(self.table, S::CAPACITY)?;
        if self.in_table {
            self.sink.review_table(diagnostics);
        } else {
            self.sink.review_absence(diagnostics);
        }
        if diagnostics.fail(self.strict) {
            return Err(ConvertError::Invalid);
        }
        if self.in_table {
            self.sink.end_table().map_err(ConvertError::Write)?;
        }
        self.sink.finish().map_err(ConvertError::Write)
    }
}

fn write_event<S: Sink>(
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

/// Whether a table is among those asked for: the one named, or else all.
pub(crate) fn includes(wanted: Option<&str>, schema: &Schema) -> bool {
    wanted.is_none_or(|name| name == schema.name())
}

/// The tables seen so far. Errors are held until the end, so that they can name every table.
#[derive(Debug, Default)]
struct Selection {
    names: Vec<String>,
    selected: usize,
    encrypted: Option<String>,
}

impl Selection {
    /// Records a table, and returns whether it is selected.
    fn meet(&mut self, table: &TableStart, wanted: Option<&str>) -> bool {
        let name = table.schema.name();
        self.names.push(name.to_owned());
        let selected = includes(wanted, &table.schema);
        self.selected += usize::from(selected);
        if selected && table.encrypted {
            self.encrypted.get_or_insert_with(|| name.to_owned());
        }
        selected
    }

    /// Whether `finish` will fail, whatever tables follow.
    fn has_failed(&self, capacity: Capacity) -> bool {
        self.overflows(capacity) || self.encrypted.is_some()
    }

    fn overflows(&self, capacity: Capacity) -> bool {
        capacity == Capacity::OneTable && self.selected > 1
    }

    fn finish(self, wanted: Option<String>, capacity: Capacity) -> Result<(), SelectionError> {
        if self.overflows(capacity) {
            return Err(SelectionError::Several { tables: self.names });
        }
        if let Some(name) = self.encrypted {
            return Err(SelectionError::Encrypted { name });
        }
        if let Some(name) = wanted
            && self.selected == 0
        {
            let tables = self.names;
            return Err(SelectionError::Unknown { name, tables });
        }
        Ok(())
    }
}

/// Why a conversion failed. Any output written so far must be discarded.
#[derive(Debug, thiserror::Error)]
pub enum ConvertError {
    /// The source failed, or one of its stages.
    #[error(transparent)]
    Read(#[from] StreamError),
    /// The sink's writer failed.
    #[error(transparent)]
    Write(io::Error),
    /// The input is invalid, and the diagnostics say why.
    #[error("the input is invalid")]
    Invalid,
    /// The input is valid, but the requested tables cannot be converted.
    #[error(transparent)]
    Selection(#[from] SelectionError),
}

/// Why the requested tables cannot be converted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum SelectionError {
    /// No table has the name.
    #[error("there is no table {}; the input has {}", quote(.name), list(.tables))]
    Unknown {
        /// The name that was asked for.
        name: String,
        /// The names of the input's tables.
        tables: Vec<String>,
    },
    /// The output holds one table, but the input has several and none was selected.
    #[error("this output format holds one table, but the input has {}", list(.tables))]
    Several {
        /// The names of the input's tables.
        tables: Vec<String>,
    },
    /// The rows of a selected table are ciphertext.
    #[error("table {} is encrypted, so its rows cannot be read", quote(.name))]
    Encrypted {
        /// The table's name.
        name: String,
    },
}

fn list(tables: &[String]) -> String {
    const MOST: usize = 50;
    let mut names: Vec<_> = tables.iter().take(MOST).map(|name| quote(name)).collect();
    if tables.len() > MOST {
        names.push(format!("{} more", tables.len() - MOST));
    }
    match names.as_slice() {
        [] => "no tables".to_owned(),
        [only] => format!("only {only}"),
        [most @ .., last] => format!("{} and {last}", most.join(", ")),
    }
}
