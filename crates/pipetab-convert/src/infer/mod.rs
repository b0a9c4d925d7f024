//! From untyped text to typed columns.
//!
//! Each cell has a [`Shape`]. Those of a column add up to its [`Evidence`], from which a
//! [`Verdict`] follows: a [`Reader`] for its cells, and at most one remark for the user.

pub(crate) mod codes;
mod evidence;
mod misfit;
mod moment;
mod number;
mod reader;
mod remark;
mod shape;
mod verdict;
mod words;

pub(crate) use evidence::Evidence;
pub(crate) use misfit::{Misfits, Reported, unknown_column};
pub(crate) use reader::Reader;
pub(crate) use shape::{Shape, Traits};
pub(crate) use verdict::{Habits, Verdict};
