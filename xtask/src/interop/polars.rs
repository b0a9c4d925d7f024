//! The PyPI package polars reads our Parquet files, and we read its own.

use std::path::Path;

use super::{Scratch, parquet};
use crate::Result;
use crate::venv;

const THEIRS: &str = r#"{"small":-65,"huge":"1267650600228229401496703205376","price":0.5,"state":"used","sizes":[4,5]}"#;

pub(super) fn check(scratch: &Scratch) -> Result {
    exchange(scratch, &venv::python_with(&["polars>=2", "tzdata"])?)
}

/// Up to 1.40, it refuses a footer with a column order that it does not know.
pub(super) fn check_older(scratch: &Scratch) -> Result {
    exchange(
        scratch,
        &venv::python_in("polars-1.35-venv", &["polars==1.35.*", "tzdata"])?,
    )
}

fn exchange(scratch: &Scratch, python: &Path) -> Result {
    parquet::it_reads(scratch, python, include_str!("polars.py"))?;
    parquet::we_read(scratch, "polars", THEIRS)
}
