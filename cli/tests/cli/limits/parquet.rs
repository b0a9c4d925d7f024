//! Parquet files that are damaged, or that swell.

use super::IMPORTERS;
use crate::sandbox::Sandbox;

const PARTS: &[u8] = include_bytes!("../../../../fixtures/parquet/v1/parts.parquet");
/// One list of 6,000 equal strings of 100,000 bytes, each stored as a prefix of the one before.
const PREFIXES: &[u8] = include_bytes!("../../../../fixtures/parquet/pyarrow/prefixes.parquet");

#[test]
fn a_row_that_would_swell_is_not_decoded() {
    let sandbox = Sandbox::new().with("swelling.parquet", PREFIXES);
    sandbox.assert_refuses(IMPORTERS, "swelling.parquet", "limit of 512 MiB");
}

#[test]
fn damage_is_an_error() {
    let huge_footer = [&PARTS[..PARTS.len() - 8], b"\xff\xff\xff\x7fPAR1"].concat();
    let mut bad_page = PARTS.to_vec();
    bad_page[4..24].fill(0xFF);
    for file in [&PARTS[..PARTS.len() / 2], &huge_footer, &bad_page] {
        let sandbox = Sandbox::new().with("bad.parquet", file);
        sandbox.assert_refuses(IMPORTERS, "bad.parquet", "parquet/damaged");
    }
}

#[test]
fn endless_input_of_another_kind_is_not_copied() {
    Sandbox::new().assert_refuses(IMPORTERS, "--from parquet /dev/zero", "error[parquet/");
}
