//! Spark, in local mode from the PyPI package pyspark, reads our Parquet files, and we read its own.

use super::{Scratch, parquet};
use crate::venv;
use crate::{Result, process};

const THEIRS: &str = concat!(
    r#"{"small":-7,"price":19.90,"day":"2026-03-01","seen":"1969-12-31T23:59:59.000001Z","#,
    r#""sizes":[4,5],"bins":[{"row":1,"holds":{"nut":2}}]}"#,
);

pub(super) fn check(scratch: &Scratch) -> Result {
    process::require("java", "default-jre-headless")?;
    let python = venv::python_with(&["pyspark>=4,<5"])?;
    parquet::it_reads(scratch, &python, include_str!("spark.py"))?;
    parquet::we_read(scratch, "standard", THEIRS)?;
    parquet::we_read(scratch, "legacy", THEIRS)
}
