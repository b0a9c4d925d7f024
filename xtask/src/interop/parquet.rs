//! The peers that read and write Parquet.

use std::path::Path;

use super::{Scratch, agree};
use crate::{Result, process, venv, workspace};

/// The table `PARTS`, which has every type, as `parquet_rows.py` shows Python's values.
const PARTS: &str = "\
id name price metric due seen lot extra state sizes finishes checks
9223372036854775807 'Hex bolt M4 \\xd7 20 \\U0001f529' 0.1 True date:2026-03-06 \
moment:2026-03-02T09:15:00.123456+00:00 '0b5c1a52-7d0e-4f4b-9a51-3e2f6d8c9b10' \
'{\"pack\":[1.10,null]}' 'used' [4,-5] ['zinc','black'] [moment:2026-01-01T00:00:00+00:00]
-9223372036854775808 '007' -2.5e-300 False date:1500-01-01 \
moment:1500-01-01T23:59:59.500000+00:00 'ffffffff-ffff-4fff-8fff-ffffffffffff' \
'[]' 'new' [] [] []
0 None None None None None None None None None None None";

/// Has `script` show our file, and then write the files that [`we_read`] takes.
pub(super) fn it_reads(scratch: &Scratch, python: &Path, script: &str) -> Result {
    scratch.write("parts.dtl", fixture("v1/parts.dtl")?)?;
    scratch.write("parquet_rows.py", include_str!("parquet_rows.py"))?;
    scratch.write("peer.py", script)?;
    scratch.pipetab("convert parts.dtl -o ours.parquet")?;
    let rows = scratch.run(python, "peer.py")?.replace("\r\n", "\n");
    agree("it reads our values and their types", PARTS, &rows)
}

/// Compares the rows in the peer's `NAME.parquet` with `expected`, which is NDJSON.
pub(super) fn we_read(scratch: &Scratch, name: &str, expected: &str) -> Result {
    let rows = scratch.pipetab(&format!("convert {name}.parquet --to ndjson"))?;
    agree(&format!("we read its {name} file"), &rows, expected.trim())
}

pub(super) fn fixture(name: &str) -> Result<String> {
    let path = workspace::root().join("fixtures/parquet").join(name);
    Ok(std::fs::read_to_string(path)?)
}

/// The PyPI package pyarrow reads our Parquet files, and we read its own in every layout.
pub(super) fn pyarrow(scratch: &Scratch) -> Result {
    let python = venv::python_with(&["pyarrow>=21"])?;
    it_reads(scratch, &python, include_str!("pyarrow.py"))?;
    let expected = fixture("pyarrow/types.ndjson")?;
    ["none", "snappy", "gzip", "zstd", "lz4", "delta"]
        .iter()
        .try_for_each(|layout| we_read(scratch, layout, &expected))
}

/// The PyPI package pandas reads our Parquet files, and we read its Parquet and JSON.
pub(super) fn pandas(scratch: &Scratch) -> Result {
    let python = venv::python_with(&["pandas>=2.2", "pyarrow>=21"])?;
    scratch.write("ours.csv", "full,gaps,price\n1,9007199254740993,0.5\n2,,\n")?;
    scratch.pipetab("convert ours.csv -o ours.parquet")?;
    scratch.write("peer.py", include_str!("pandas.py"))?;
    let theirs = scratch.run(&python, "peer.py")?;
    agree(
        "it reads integers with nulls exactly",
        "int64 Int64 float64 9007199254740993",
        &theirs,
    )?;
    we_read(scratch, "pandas", r#"{"month":"2026-02","year":2020}"#)?;
    ["columns", "split", "records"]
        .iter()
        .try_for_each(|shape| {
            let rows = scratch.pipetab(&format!("convert {shape}.json --to csv"))?;
            agree(
                &format!("we read its JSON as {shape}"),
                &rows,
                "id,bin\n1,top\n2,",
            )
        })
}

const POLARS_ROWS: &str = r#"{"small":-65,"huge":"1267650600228229401496703205376","price":0.5,"state":"used","sizes":[4,5]}"#;

/// The PyPI package polars reads our Parquet files, and we read its own.
pub(super) fn polars(scratch: &Scratch) -> Result {
    exchange(scratch, &venv::python_with(&["polars>=2", "tzdata"])?)
}

/// Up to 1.40, it refuses a footer with a column order that it does not know.
pub(super) fn older_polars(scratch: &Scratch) -> Result {
    exchange(
        scratch,
        &venv::python_in("polars-1.35-venv", &["polars==1.35.*", "tzdata"])?,
    )
}

fn exchange(scratch: &Scratch, python: &Path) -> Result {
    it_reads(scratch, python, include_str!("polars.py"))?;
    we_read(scratch, "polars", POLARS_ROWS)
}

const DUCKDB_ROWS: &str = concat!(
    r#"{"big":"18446744073709551615","price":-19.90,"seen":"2026-03-01T08:30:00Z","#,
    r#""local":"2026-03-01T09:30:00.123456789","clock":"09:30:00","took":"P14M3DT4.5S","#,
    r#""id":"0b5c1a52-7d0e-4f4b-9a51-3e2f6d8c9b10","state":"used","sizes":[4,5],"#,
    r#""bin":{"row":1,"holds":{"nut":2}}}"#,
);

/// The PyPI package duckdb reads our Parquet files, and we read its own.
pub(super) fn duckdb(scratch: &Scratch) -> Result {
    // DuckDB needs pytz to hand over timestamps with a zone.
    let python = venv::python_with(&["duckdb>=1.3", "pytz"])?;
    it_reads(scratch, &python, include_str!("duckdb.py"))?;
    we_read(scratch, "v1", DUCKDB_ROWS)?;
    we_read(scratch, "v2", DUCKDB_ROWS)
}

const SPARK_ROWS: &str = concat!(
    r#"{"small":-7,"price":19.90,"day":"2026-03-01","seen":"1969-12-31T23:59:59.000001Z","#,
    r#""sizes":[4,5],"bins":[{"row":1,"holds":{"nut":2}}]}"#,
);

/// Spark, in local mode from the PyPI package pyspark, reads our Parquet files, and we read its own.
pub(super) fn spark(scratch: &Scratch) -> Result {
    process::require("java", "default-jre-headless")?;
    let python = venv::python_with(&["pyspark>=4,<5"])?;
    it_reads(scratch, &python, include_str!("spark.py"))?;
    we_read(scratch, "standard", SPARK_ROWS)?;
    we_read(scratch, "legacy", SPARK_ROWS)
}
