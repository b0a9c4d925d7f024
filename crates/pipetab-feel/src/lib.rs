//! Typed values, DMN's simple unary tests on them, and exact sums. These are the parts of FEEL that
//! a DWD rule uses, and they know nothing of rules or files.
//!
//! This crate has no public API. Programs reach it through `pipetab-dwd`.

mod literal;
mod sum;
mod syntax;
mod unary;

/// The items that `pipetab-dwd` is built from. A cell of a sheet is read as a
/// [`Test`](plumbing::Test) if it is a condition, and as a [`Literal`](plumbing::Literal) if it is
/// an output.
///
/// **Nothing here is promised.** Any release may change or remove it, so that crate pins this one's
/// exact version.
#[cfg_attr(promised_only, doc(hidden))]
pub mod plumbing {
    pub use crate::literal::{Kind, Literal, quoted};
    pub use crate::sum::{can_add, sum};
    pub use crate::syntax::{Dialect, no_order, split_list};
    pub use crate::unary::{Item, Operator, Test};
}
