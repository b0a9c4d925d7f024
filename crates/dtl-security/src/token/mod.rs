//! DTLAuth tokens.

mod kind;
mod requirements;

pub use kind::Kind;
pub(crate) use requirements::Requirements;
