//! What must hold for any input, as one function for each fuzz target. A finding is a panic.

mod credentials;
mod imports;
mod readers;
mod sealing;
mod spans;

pub use credentials::keys;
pub use imports::{csv, json};
pub use readers::{dtl, dwd, tdat};
pub use sealing::sealed;
