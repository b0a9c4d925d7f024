//! What the peers that read and write Parquet have in common.

use std::path::Path;

use super::{Scratch, agree};
use crate::{Result, workspace};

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
