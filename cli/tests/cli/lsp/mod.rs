//! `pipetab lsp`, over its real standard input and output.

mod cells;
mod checking;
mod editor;
mod edits;
mod protocol;

use crate::sandbox::{DTL_HEADERS, RULE};

/// A DTL file whose rows start on line 3, counting from 0.
fn orders(rows: &[&str]) -> String {
    let (count, rows) = (rows.len(), rows.join("\n"));
    format!("{DTL_HEADERS}ORDERS|item:s,state:e(open,shut),paid:b|{count}|S0|W0|C0\n{rows}\n")
}

/// A rule with `last` as its line 7, counting from 0.
fn rule(last: &str) -> String {
    format!(
        "{RULE}|INDEX|DATA|1|\n|W1|COLUMNHEADER|1|\n|W1.1|Calm|1|\n|W2.1|Input Condition|1|\n\
         |W3.1|{{\"noun\":\"sail|mast\",\"state\":\"is up\"}}|1|\n{last}\n"
    )
}
