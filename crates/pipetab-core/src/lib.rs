//! What the DWD, DTL and TDAT crates share: [diagnostics](Diagnostic), [limits], and the
//! table model ([`Schema`], [`Row`], [`Value`], [`Table`]).
//!
//! Each format crate re-exports the types that it uses, so few programs name this crate.
//!
//! ```
//! use pipetab_core::{Table, Type, Value};
//!
//! let parts = Table::builder("parts")
//!     .column("sku", Type::String)
//!     .column("stock", Type::Integer)
//!     .row([Value::from("A-1"), Value::from(120)])
//!     .build()?;
//!
//! let stock = parts.row(0).and_then(|row| row.get("stock"));
//! assert_eq!(stock, Some(Value::Integer(120)));
//! # Ok::<(), pipetab_core::RowError>(())
//! ```

mod appender;
mod diagnostic;
mod error;
mod host;
pub mod limits;
mod model;
mod scalar;
#[cfg(feature = "spool")]
mod spool;
mod stream;
mod text;

pub use diagnostic::{
    Applicability, Code, Diagnostic, Diagnostics, Edit, Fix, Location, OptionHint, Severity,
};
pub use error::{BuildError, ParseValueError, ReadError, RowError, WriteError};
pub use model::{
    Column, ColumnIndex, ElementType, Float, Json, Row, Schema, Table, TableBuilder, Timestamp,
    Type, Value,
};
pub use time::{Date, OffsetDateTime};
pub use uuid::Uuid;

/// The parts from which readers, checks and writers are built.
///
/// **This module carries no promise.** It changes in any release, so pipetab's own crates, which it
/// is for, pin the exact version. The same goes for every method that the
/// documentation hides.
///
/// Data moves through four layers:
///
/// | Layer | Start with | What it does |
/// |---|---|---|
/// | Text | [`BlockReader`](plumbing::BlockReader) | Cuts bytes into blocks of whole lines. A [`Line`](plumbing::Line) can point a diagnostic at its own parts |
/// | Format | [`Grammar`](plumbing::Grammar), [`RowGrammar`](plumbing::RowGrammar) | The first finds tables in file order, and the second checks their rows on any thread |
/// | Rows | [`Batch`](plumbing::Batch) | Holds checked cells as spans of their block, and knows their [places](plumbing::CellPlaces) |
/// | Stream | [`Source`](plumbing::Source), [`Stage`](plumbing::Stage) | Yields and changes tables of any format. [`pump`](plumbing::pump) drains one on all cores, in order |
#[cfg_attr(promised_only, doc(hidden))]
pub mod plumbing {
    pub use crate::appender::{Appender, Snippet};
    pub use crate::diagnostic::{
        CodeSpec, Example, Message, NamedDiagnostic, Place, did_you_mean, did_you_mean_value,
        escape_controls, misspelled, nearest, option, plural, quote,
    };
    pub use crate::host::{IS_HOSTED, set_zones, zone_offset};
    pub use crate::model::{
        Batch, CellPlaces, Cells, InstantKey, Span, SplitLine, TableSet, ValueKey,
    };
    pub use crate::scalar::{boolean, datetime, json, number, quick, uuid};
    #[cfg(feature = "spool")]
    pub use crate::spool::{Spool, SpoolCipher, SpoolError, SpoolReader, encrypt_spools, read_at};
    pub use crate::stream::{
        Chunk, ColumnCells, Cursor, Event, FailedRows, FollowUp, Grammar, Origin, Part, Role,
        RowGrammar, RowSteps, Run, Scanned, Scanner, Source, Stage, Staged, StreamError,
        TableCount, TableNames, TableStart, check, lock, ordered, pump, read_by_column,
    };
    pub use crate::text::{
        BLOCK_SIZE, Block, BlockReader, Line, Position, TextCodes, conflict, lexer, markdown, simd,
        starts_character,
    };
}
