//! Streaming tables out of text.
//!
//! Reading has two halves. A [`Scanner`] goes through the file in order and finds what depends on
//! earlier lines: headers, and which table each row belongs to. Checking the rows of a block
//! depends on nothing else, so [`pump`] does that on all cores, and a [`Cursor`] on demand.

mod by_column;
mod cursor;
mod ordered;
mod scan;
mod source;
mod stage;

pub use by_column::{ColumnCells, FailedRows, RowSteps, read_by_column};
pub use cursor::Cursor;
pub use ordered::{lock, ordered};
pub use scan::{Grammar, Part, Role, RowGrammar, Run, Scanned, Scanner, TableCount, TableNames};
pub use source::{Chunk, Event, FollowUp, Origin, Source, StreamError, TableStart, check, pump};
pub use stage::{Stage, Staged};
