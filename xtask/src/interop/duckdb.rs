//! The PyPI package duckdb reads our Parquet files, and we read its own.

use super::{Scratch, parquet};
use crate::Result;
use crate::venv;

const THEIRS: &str = concat!(
    r#"{"big":"18446744073709551615","price":-19.90,"seen":"2026-03-01T08:30:00Z","#,
    r#""local":"2026-03-01T09:30:00.123456789","clock":"09:30:00","took":"P14M3DT4.5S","#,
    r#""id":"0b5c1a52-7d0e-4f4b-9a51-3e2f6d8c9b10","state":"used","sizes":[4,5],"#,
    r#""bin":{"row":1,"holds":{"nut":2}}}"#,
);

pub(super) fn check(scratch: &Scratch) -> Result {
    // DuckDB needs pytz to hand over timestamps with a zone.
    let python = venv::python_with(&["duckdb>=1.3", "pytz"])?;
    parquet::it_reads(scratch, &python, include_str!("duckdb.py"))?;
    parquet::we_read(scratch, "v1", THEIRS)?;
    parquet::we_read(scratch, "v2", THEIRS)
}
