//! A Parquet file, or a folder of them, as one table.
//!
//! The `parquet` crate decodes the [`footer`], the [`pages`] and their values, and the Arrow bridge
//! turns its arrays into rows. That crate trusts the sizes that a file declares, so most of this
//! module enforces the [`limits`]. [`schema`] and [`levels`] prevent it from changing a value.

mod budget;
mod dataset;
mod delta;
mod error;
mod folder;
pub(super) mod footer;
mod levels;
mod limits;
mod pages;
mod row_groups;
mod schema;
mod thrift;

use std::io;
use std::path::Path;

use self::dataset::{Dataset, DatasetReader, Opened};
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::Source;

use super::codes::PARQUET;
use crate::arrow::import::error::ImportError;
use crate::arrow::import::source::ColumnSource;
use crate::arrow::import::table::TypeChooser;
use crate::input::options::ImportOptions;
use crate::input::seekable::Seekable;
use crate::pipeline::retype::retype;

/// Opens the table in a Parquet file. Returns `None` after reporting an error.
pub fn parquet_source(
    input: Seekable,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    source(Dataset::of_file(input, options), options, diagnostics)
}

/// Like [`parquet_source`], but for all Parquet files in a folder. Subfolders such as `year=2026`
/// become columns.
pub fn parquet_folder_source(
    folder: &Path,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    source(Dataset::of_folder(folder, options), options, diagnostics)
}

fn source(
    opened: Result<Opened, ImportError>,
    options: &ImportOptions,
    found: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    let source = opened.and_then(|(dataset, layouts)| {
        let chooser = TypeChooser {
            options,
            codes: PARQUET,
            read_column: &|at| Box::new(DatasetReader::new(&dataset, at..at + 1)),
            sees_all_rows: true,
        };
        let batches = DatasetReader::new(&dataset, 0..layouts.len());
        let table = chooser.choose(layouts, dataset.note.as_deref(), found)?;
        Ok(ColumnSource::new(table, batches, Some(dataset.rows)))
    });
    match source {
        Ok(source) => Ok(Some(retype(Box::new(source), options))),
        Err(error) => error.report(PARQUET, found).map(|()| None),
    }
}
