//! The public API of `dtl_security`.

mod exposure;
mod forgeries;
mod keys;
mod legacy;
mod oddities;
mod sealing;
mod surface;
mod tokens;
mod ward;
