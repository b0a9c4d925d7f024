//! Rewriting files in place.

mod sealed;

pub(crate) use sealed::is_sealed;
