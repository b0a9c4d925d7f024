//! What callers rely on beyond behaviour.

use std::fmt::Debug;
use std::fs::File;

use pipetab::*;

fn sent<T: Send + Debug>() {}
fn shared<T: Send + Sync + Debug>() {}
fn error<T: std::error::Error + Send + Sync + 'static>() {}

/// It fails by not compiling, as it would if a dependency took one of these traits away.
#[test]
fn types_cross_threads_and_errors_fit_a_box() {
    sent::<(Input, Reader, Cases, Reporter<File>, Compressor<File>)>();
    shared::<(
        Options,
        Config,
        Filter,
        Validation,
        Rewrite,
        TableFiles,
        TableStats,
        Explanation,
        Editing,
        Appended,
    )>();
    error::<Error>();
}
