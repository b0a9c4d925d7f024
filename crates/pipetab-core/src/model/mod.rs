//! The table model: what every reader yields and every writer takes.

mod batch;
mod key;
mod places;
mod push;
mod row;
mod schema;
mod serde;
mod spelled;
mod table;
mod value;

pub use batch::{Batch, Cells, Span};
pub use key::{InstantKey, ValueKey};
pub use places::{CellPlaces, SplitLine};
pub use row::Row;
pub use schema::{Column, ColumnIndex, ElementType, Schema, Type};
pub use spelled::{Float, Json, Timestamp};
pub use table::{Table, TableBuilder, TableSet};
pub use value::Value;
