//! A Parquet file as one table.
//!
//! The `parquet` crate decodes the [`footer`], the [`pages`] and their values, and the bridge to
//! Arrow makes rows of its arrays. The crate trusts the sizes that a file declares, so most of what
//! is here holds it to the [`limits`]. [`schema`] and [`levels`] keep it from changing a value.

mod budget;
mod codec;
mod delta;
mod durations;
mod error;
mod footer;
mod levels;
mod limits;
mod pages;
mod row_groups;
mod run_length;
mod schema;
mod thrift;
mod value_type;

use std::io;
use std::sync::Arc;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::Source;

use self::row_groups::{ParquetFile, RowGroupReader};
use super::codes::PARQUET;
use crate::arrow::import::error::ImportError;
use crate::arrow::import::source::ColumnSource;
use crate::arrow::import::table::TypeChooser;
use crate::arrow::metadata;
use crate::input::options::ImportOptions;
use crate::input::seekable::Seekable;
use crate::pipeline::retype::retype;

/// The table in a Parquet file, or `None` if `diagnostics` has been told why there is none.
pub fn parquet_source(
    input: Seekable,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    match open(input, options, diagnostics) {
        Ok(source) => Ok(Some(retype(Box::new(source), options))),
        Err(error) => error.report(PARQUET, diagnostics).map(|()| None),
    }
}

fn open(
    input: Seekable,
    options: &ImportOptions,
    found: &mut Diagnostics,
) -> Result<ColumnSource<RowGroupReader>, ImportError> {
    let footer = Arc::new(footer::read(&input)?);
    let rows = footer::count_rows(&footer)?;
    let (layouts, columns) = schema::columns(&footer, options)?;
    let count = columns.len();
    if count == 0 && rows > 0 {
        let reason = "the file has rows but no columns";
        return Err(ImportError::Columns(reason.to_owned()));
    }
    let file = Arc::new(ParquetFile {
        input,
        footer: Arc::clone(&footer),
        columns,
    });
    let chooser = TypeChooser {
        options,
        codes: PARQUET,
        read_column: &|at| Box::new(RowGroupReader::new(&file, at..at + 1)),
        sees_all_rows: true,
    };
    let table = chooser.choose(layouts, footer::key_value(&footer, metadata::KEY), found)?;
    let batches = RowGroupReader::new(&file, 0..count);
    Ok(ColumnSource::new(table, batches, Some(rows)))
}
