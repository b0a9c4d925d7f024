//! `cargo xtask interop`: pipetab against other implementations.

mod age;
mod eth_account;
mod frictionless;
mod openpyxl;
mod openssh;
mod openssl;
mod parquet;
mod release;
mod scratch;
mod spark_folder;

use scratch::Scratch;

use crate::{Result, choice, workspace};

type Check = fn(&Scratch) -> Result;

const PEERS: &[(&str, Check)] = &[
    ("openssl", openssl::check),
    ("openssh", openssh::check),
    ("age", age::check),
    ("release", release::check),
    ("eth-account", eth_account::check),
    ("frictionless", frictionless::check),
    ("openpyxl", openpyxl::check),
    ("pyarrow", parquet::pyarrow),
    ("pandas", parquet::pandas),
    ("polars", parquet::polars),
    ("polars-1.35", parquet::older_polars),
    ("duckdb", parquet::duckdb),
    ("spark", parquet::spark),
    ("spark-folder", spark_folder::check),
];

/// Checks the peers with these names, or all of them. One failure does not stop the rest.
pub(crate) fn run(names: &[&str]) -> Result {
    let peers = choice::by_name("peer", PEERS, names)?;
    let pipetab = workspace::build_pipetab(workspace::Profile::Debug)?;
    let mut failed = Vec::new();
    for (name, check) in peers {
        println!("{name}");
        if let Err(error) = check(&Scratch::new(&pipetab)?) {
            println!("  FAILED: {error}");
            failed.push(*name);
        }
    }
    match failed.is_empty() {
        true => Ok(()),
        false => Err(format!("these peers failed: {}", failed.join(", ")).into()),
    }
}

/// Reports `claim`, which holds if pipetab and the peer give the same.
fn agree(claim: &str, ours: &str, theirs: &str) -> Result {
    if ours.is_empty() || ours != theirs {
        return Err(format!("{claim}\n    pipetab: {ours}\n    peer:    {theirs}").into());
    }
    passed(claim);
    Ok(())
}

fn passed(claim: &str) {
    println!("  ok: {claim}");
}
