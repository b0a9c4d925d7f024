//! Arrow's arrays as a table.
//!
//! A [`layout`] says what the values of a column mean, and [`table`] picks the column's type from
//! that. [`source`] cuts batches of [`mod@column`]s into chunks, of which [`rows`] makes rows on any
//! thread. [`stream`] does all this for a `RecordBatchReader`.

mod cell_check;
pub(crate) mod column;
pub(crate) mod error;
pub(crate) mod layout;
pub(crate) mod period;
mod rows;
pub(crate) mod source;
mod spell;
mod stream;
pub(crate) mod table;
pub(crate) mod value_type;

pub use stream::arrow_source;
