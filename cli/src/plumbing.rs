//! All that the command uses beyond the public API of its libraries.

// For messages that read like the library's own.
pub(crate) use pipetab::plumbing::{did_you_mean, escape_controls, plural, quote};

// For the flags that are made from the declaration of the options.
pub(crate) use pipetab::plumbing::{Declared, Group, Shape, declared, set_option};

// For `pipetab.toml`, whose settings and lists of files are hidden members.
pub(crate) use pipetab::Config;
pub(crate) use pipetab::plumbing::suggest_constraints;

// For saying why `fmt --check` fails.
pub(crate) use pipetab::plumbing::check_layout;

// For git, and for telling which files need keys.
pub(crate) use pipetab::plumbing::{
    NativeFormat, fit_keys, is_sealed, merge_resolving, review_text, write_both_sides,
};

// For evaluating many cases.
pub(crate) use pipetab::plumbing::Decisions;

// For drawing tables.
pub(crate) use pipetab::plumbing::{cell_text, find_column, grid};

// For checking many files in parallel, and for the panic hook.
pub(crate) use pipetab::plumbing::{is_catching_panic, ordered};

#[cfg(feature = "lsp")]
pub(crate) use pipetab_lsp as lsp;
