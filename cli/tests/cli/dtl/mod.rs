//! `pipetab dtl`, and sealed files in the other commands.

#[cfg(unix)]
mod append;
#[cfg(unix)]
mod edit;
mod frozen;
#[cfg(unix)]
mod guards;
#[cfg(unix)]
mod keygen;
#[cfg(all(unix, feature = "age"))]
mod merge;
mod open;
#[cfg(all(unix, feature = "age"))]
mod recipients;
#[cfg(unix)]
mod replacing;
mod seal;
#[cfg(unix)]
mod secrets;
mod token;
mod verify;

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

/// A word of `plain.dtl` that stands only in a row.
const PLAINTEXT: &str = "saffron";

/// The options that sign as one of two people.
#[cfg(unix)]
const FIRST: &str = "--key test-ssh";
#[cfg(unix)]
const SECOND: &str = "--key test-secp256k1.hex --algorithm secp256k1";

/// A copy of `fixtures/sealed/v1`, whose README says what each file is.
pub(crate) fn sealed_files() -> Sandbox {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/sealed/v1");
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.fold(Sandbox::new(), |sandbox, entry| {
        let content = fs::read(entry.path()).unwrap();
        sandbox.with(entry.file_name().to_str().unwrap(), content)
    })
}

#[track_caller]
fn assert_lacks(text: &str, part: &str) {
    assert!(!text.contains(part), "{part:?} is in:\n{text}");
}

#[track_caller]
fn json(text: &str) -> serde_json::Value {
    serde_json::from_str(text).unwrap()
}
