//! Converts tables to and from data frames, for the packages in other languages.
//!
//! This is not public API, because that would tie the library to one version of Arrow for good.

mod write;

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use pipetab_convert::plumbing::{ArrowExporter, ArrowRows};
use pipetab_core::plumbing::{Batch, Origin, ordered};
use pipetab_core::{Diagnostics, Schema};

use crate::error::{Error, ErrorKind, Result};
use crate::input::Input;
use crate::options::Options;

pub use write::{Frame, write_frames};

/// A whole table, in the batches in which it was read.
#[derive(Debug)]
pub struct LoadedTable {
    /// The header of the file that the table came from.
    pub origin: Origin,
    /// Its name and columns.
    pub schema: Arc<Schema>,
    /// Its rows.
    pub batches: Vec<Batch>,
}

/// Reads all tables of an input, and returns them with the warnings.
pub fn load(input: Input, options: &Options) -> Result<(Vec<LoadedTable>, Diagnostics)> {
    let (mut reader, mut tables) = (crate::read(input, options)?, Vec::new());
    while let Some(schema) = reader.next_table()? {
        let (schema, mut batches) = (Arc::new(schema.clone()), Vec::new());
        loop {
            match reader.next_batches()? {
                more if more.is_empty() => break,
                more => batches.extend(more),
            }
        }
        tables.push(LoadedTable {
            origin: reader.origin().clone(),
            schema,
            batches,
        });
    }
    Ok((tables, reader.warnings().clone()))
}

/// Converts the batches of one table to Arrow record batches, using all cores.
#[derive(Debug)]
pub struct ArrowExport {
    name: PathBuf,
    exporter: Arc<ArrowExporter>,
    threads: NonZeroUsize,
    strict: bool,
    found: Diagnostics,
    has_offset_notice: bool,
}

impl ArrowExport {
    /// Prepares to export `table`. `name` is the name of the input that it comes from.
    pub fn new(name: &Path, origin: &Origin, table: &Schema, options: &Options) -> Self {
        Self {
            name: name.to_owned(),
            exporter: ArrowExporter::new(origin, table, options.lossy).into(),
            threads: options.thread_count(),
            strict: options.strict,
            found: options.empty_diagnostics(),
            has_offset_notice: false,
        }
    }

    /// The schema of every record batch.
    pub fn schema(&self) -> &SchemaRef {
        self.exporter.schema()
    }

    /// Warnings about the values that [`Options::lossy`] has changed so far.
    pub fn warnings(&self) -> &Diagnostics {
        &self.found
    }

    /// Converts `batches`. Fails if Arrow cannot hold one of their values.
    pub fn export(&mut self, batches: &[Batch]) -> Result<Vec<RecordBatch>> {
        let (mut rest, mut exported, blank) = (batches.iter(), Vec::new(), self.found.fork());
        let exporter = self.exporter();
        let Ok(()) = ordered::<_, _, Infallible>(
            self.threads,
            || Ok(rest.next().map(|batch| (batch, batch.text_bytes()))),
            |batch| {
                let mut found = blank.fork();
                (exporter.export(batch, &mut found), found)
            },
            |(rows, found)| {
                exported.push(self.accept(rows));
                self.found.absorb(found);
                Ok(())
            },
        );
        if self.found.fail(self.strict) {
            let error = Error::judging(ErrorKind::Invalid, &self.name, "does not fit Arrow");
            return Err(error.with_diagnostics(&self.name, self.found.clone()));
        }
        Ok(exported)
    }

    pub(crate) fn exporter(&self) -> Arc<ArrowExporter> {
        Arc::clone(&self.exporter)
    }

    /// Takes converted rows, which must come in order. Only the first notice about a time zone
    /// offset is kept.
    pub(crate) fn accept(&mut self, rows: ArrowRows) -> RecordBatch {
        let notice = rows.offset_notice.filter(|_| !self.has_offset_notice);
        self.has_offset_notice |= notice.is_some();
        self.found.extend(notice);
        rows.batch
    }
}
