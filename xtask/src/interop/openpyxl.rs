//! The PyPI package openpyxl reads our workbooks, and we read its own.

use super::{Scratch, agree};
use crate::Result;
use crate::venv;

const PACKAGES: &[&str] = &["openpyxl>=3.1,<4"];

const OURS: &str = concat!(
    r#"{"text":"=1+1","count":7,"price":19.5,"open":true,"day":"2026-03-01"}"#,
    "\n",
    r#"{"text":"007","count":9007199254740993,"price":null,"open":false,"day":"1899-12-31"}"#,
);

/// Each cell's type and value, as `workbooks.py` shows them.
const OURS_AS_CELLS: &str = "stock, frozen at A2
s:text s:count s:price s:open s:day
s:=1+1 n:7 n:19.5 b:True d:2026-03-01 00:00:00
s:007 s:9007199254740993 n:None b:False s:1899-12-31";

const THEIRS_AS_ROWS: &str = concat!(
    r#"{"zip":"00501","count":7,"price":0.1,"open":true,"day":"2026-03-01","#,
    r#""seen":"2026-03-01T09:30:00.25Z","starts":"09:30:00","took":"36:00:00"}"#,
);

pub(super) fn check(scratch: &Scratch) -> Result {
    let python = venv::python_with(PACKAGES)?;
    scratch.write("workbooks.py", include_str!("openpyxl.py"))?;
    let peer = |arguments: &str| scratch.run(&python, &format!("workbooks.py {arguments}"));

    scratch.write("stock.ndjson", OURS)?;
    scratch.pipetab("convert stock.ndjson --schema day:D -o ours.xlsx")?;
    agree(
        "it reads our cells and their types",
        OURS_AS_CELLS,
        &peer("show ours.xlsx")?,
    )?;

    scratch.pipetab("convert orders.dtl -o orders.xlsx")?;
    peer("resave orders.xlsx")?;
    let orders = |file: &str| scratch.pipetab(&format!("convert {file} --table ORDERS --to csv"));
    scratch.pipetab("convert orders.dtl -o untouched.xlsx")?;
    agree(
        "our workbook survives its saving",
        &orders("untouched.xlsx")?,
        &orders("orders.xlsx")?,
    )?;

    for dates in ["1900", "1904", "iso"] {
        peer(&format!("write theirs.xlsx {dates}"))?;
        let rows = scratch.pipetab("convert theirs.xlsx --assume-tz UTC --to ndjson")?;
        agree(
            &format!("we read its workbook with {dates} dates"),
            &rows,
            THEIRS_AS_ROWS,
        )?;
    }
    Ok(())
}
