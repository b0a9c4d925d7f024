//! Read, check and write TDAT, the minimal typed table format.
//!
//! | To | Use |
//! |---|---|
//! | hold a file in memory | [`Document`], read or made by a [`DocumentBuilder`] |
//! | stream a file of any size | [`Reader`] and [`Writer`] |
//! | list a file's mistakes | [`validate`] |
//!
//! ```
//! use serde::{Deserialize, Serialize};
//! use tdat::{Document, Table, Value};
//!
//! #[derive(Serialize, Deserialize)]
//! struct Part {
//!     sku: String,
//!     stock: Option<u32>,
//! }
//!
//! let document: Document = r#"
//! parts
//! |sku:s     |stock:i
//! |"bolt-m4" |120
//! |"nut-m4"  |
//! "#
//! .parse()?;
//! let parts = document.table("parts").ok_or("no such table")?;
//! assert_eq!(parts.row(0).and_then(|row| row.get("stock")), Some(Value::Integer(120)));
//!
//! let mut parts: Vec<Part> = parts.deserialize().collect::<Result<_, _>>()?;
//! parts.retain(|part| part.stock.is_some());
//!
//! let in_stock = Document::builder().table(Table::from_rows("in_stock", parts)?).build()?;
//! assert_eq!(in_stock.to_text()?, "in_stock\n|sku:s|stock:i\n|\"bolt-m4\"|120\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod codes;
mod document;
mod layout;
mod read;
mod reader;
mod syntax;
mod writer;

pub use document::{Document, DocumentBuilder};
pub use pipetab_core::{
    Applicability, BuildError, Code, Column, ColumnIndex, Date, Diagnostic, Diagnostics, Edit,
    ElementType, Fix, Float, Json, Location, OffsetDateTime, ParseValueError, ReadError, Row,
    RowError, Schema, Severity, Table, TableBuilder, Timestamp, Type, Uuid, Value, WriteError,
    limits,
};
pub use reader::{Reader, validate};
pub use writer::Writer;

/// The halves of the reader, and the functions that spell lines.
///
/// **This module carries no promise.** It changes in any release, so pipetab's own crates, which it
/// is for, pin the exact version.
///
/// [`scanner`](plumbing::scanner) drives the grammar [`Outline`](plumbing::Outline), which tells
/// names, headers and rows apart in file order. Each [`Header`](plumbing::Header) then checks its
/// rows on any thread. [`Reader`] and [`Document`] are built on the two. The functions that write
/// keep no state, so any thread can spell rows.
#[cfg_attr(promised_only, doc(hidden))]
pub mod plumbing {
    pub use crate::layout::{ColumnWidths, write_layout};
    pub use crate::read::{Header, Outline, scanner};
    pub use crate::writer::{write_header, write_row};
}
