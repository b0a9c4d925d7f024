//! From bytes to lines and tokens.

mod block;
mod encoding;
pub mod lexer;
mod line;
pub mod simd;

pub use block::{BLOCK_SIZE, Block, BlockReader, TextCodes};
pub use line::Line;
