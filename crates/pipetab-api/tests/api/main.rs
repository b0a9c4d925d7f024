//! The library, called as a program would call it. The tests of the command cover the rest.

mod changes;
mod constraints;
mod converting;
mod importing;
mod merging;
mod options;
mod reading;
mod results;
mod sealed;
mod surface;

use std::path::{Path, PathBuf};

use pipetab::{Diagnostics, Options};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../fixtures")
        .join(name)
}

fn options(json: serde_json::Value) -> Options {
    serde_json::from_value(json).unwrap()
}

fn codes(found: &Diagnostics) -> Vec<&'static str> {
    found.iter().map(|it| it.code().as_str()).collect()
}
