//! The PyPI package pandas reads our Parquet files, and we read its Parquet and JSON.

use super::{Scratch, agree, parquet};
use crate::Result;
use crate::venv;

pub(super) fn check(scratch: &Scratch) -> Result {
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
    parquet::we_read(scratch, "pandas", r#"{"month":"2026-02","year":2020}"#)?;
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
