//! The PyPI package pyarrow reads our Parquet files, and we read its own in every layout.

use super::{Scratch, parquet};
use crate::Result;
use crate::venv;

pub(super) fn check(scratch: &Scratch) -> Result {
    let python = venv::python_with(&["pyarrow>=21"])?;
    parquet::it_reads(scratch, &python, include_str!("pyarrow.py"))?;
    let expected = parquet::fixture("pyarrow/types.ndjson")?;
    ["none", "snappy", "gzip", "zstd", "lz4", "delta"]
        .iter()
        .try_for_each(|layout| parquet::we_read(scratch, layout, &expected))
}
