//! All that the command uses beyond the public API of its libraries.

// For messages that read like the library's own.
pub(crate) use pipetab::plumbing::{Position, did_you_mean, escape_controls, plural, quote};

// For drawing tables.
pub(crate) use pipetab::plumbing::{cell_text, find_column, grid};

// The thread pool for many files, and what the panic hook asks.
pub(crate) use pipetab::plumbing::{is_catching_panic, ordered};

#[cfg(feature = "lsp")]
pub(crate) use pipetab_lsp as lsp;
