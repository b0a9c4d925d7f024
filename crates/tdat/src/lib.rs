//! Read, check and write TDAT, the minimal typed table format.
//!
//! | To | Use |
//! |---|---|
//! | hold a file in memory | [`Document`], whose [`Table`]s come from [`Table::builder`] or [`Table::from_rows`] |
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
//! let mut text = Vec::new();
//! Document::from_iter([Table::from_rows("in_stock", parts)?]).write(&mut text)?;
//! assert_eq!(text, b"in_stock\n|sku:s|stock:i\n|\"bolt-m4\"|120\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod codes;
mod document;
mod layout;
mod read;
mod reader;
mod spell;
mod syntax;
mod writer;

pub use document::Document;
pub use pipetab_core::{
    Applicability, Code, Column, ColumnIndex, Diagnostic, Diagnostics, Edit, Fix, Float, Location,
    ParseValueError, ReadError, Row, RowError, Schema, Severity, Table, TableBuilder, Timestamp,
    Type, Value, WriteError, limits,
};
pub use reader::{Reader, validate};
pub use writer::Writer;

/// What pipetab's own crates need beyond the public API. It changes without notice.
#[doc(hidden)]
pub mod plumbing {
    pub use crate::layout::format;
    pub use crate::read::{Header, Outline, cell_spans, column_spans, scanner};
    pub use crate::spell::{write_header, write_row};
}
