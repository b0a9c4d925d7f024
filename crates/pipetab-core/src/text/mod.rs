//! From bytes to lines and tokens.

mod block;
pub mod conflict;
pub mod lexer;
mod line;
pub mod markdown;
mod position;
pub mod simd;

pub use block::{BLOCK_SIZE, Block, BlockReader, TextCodes};
pub use line::Line;
pub use position::{Position, starts_character};
