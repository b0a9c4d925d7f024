//! The public API of `dtl_security`.

mod keys;
mod tokens;
