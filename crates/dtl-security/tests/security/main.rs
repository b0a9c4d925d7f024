//! The public API of `dtl_security`.

mod keys;
