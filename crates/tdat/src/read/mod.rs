//! The grammar: [`outline`] finds tables in file order, and [`row`] checks rows on any thread.

mod cells;
mod fast;
mod header;
mod name;
mod outline;
mod row;
mod scalar;
mod string;

use std::io::Read;

use pipetab_core::plumbing::Scanner;

pub(crate) use fast::each_row;
pub use header::Header;
pub use outline::Outline;

/// Makes a scanner for TDAT at the start of `input`. All reading of TDAT goes through it.
pub fn scanner<R: Read>(input: R) -> Scanner<R, Outline> {
    Scanner::new(input, Outline::default())
}
