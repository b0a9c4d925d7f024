//! Read, check and write DTL: typed, pipe-delimited tables under two header lines.
//!
//! | To | Use |
//! |---|---|
//! | hold a file in memory | [`Document`], read or made by a [`DocumentBuilder`] |
//! | stream a file of any size | [`Reader`] and [`Writer`] |
//! | list a file's mistakes | [`validate`] |
//!
//! ```
//! use dtl::{Document, Table};
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Debug, PartialEq, Serialize, Deserialize)]
//! struct Part {
//!     sku: String,
//!     stock: Option<u32>,
//!     tags: Vec<String>,
//! }
//!
//! let text = "\
//! @dtlv1.0^dtWEB^pStore^c0^s0^w0^none
//! @sec^none^0x0^none^0
//!
//! PARTS|sku:s,stock:i,tags:a(s)|2|S0|W0|C0
//! A-1|120|steel,zinc
//! B-2||brass
//! ";
//!
//! // Stream rows into your own type.
//! let mut reader = dtl::Reader::new(text.as_bytes());
//! let parts: Vec<Part> = reader.deserialize().collect::<Result<_, _>>()?;
//! assert_eq!(parts[1].stock, None);
//!
//! // Or hold the whole file, look around, and write it again.
//! let mut document: Document = text.parse()?;
//! let first = document.table("PARTS").and_then(|table| table.row(0)).unwrap();
//! assert_eq!(first.get("stock"), Some(120.into()));
//!
//! document.insert(Table::from_rows("PARTS", &parts)?);
//! assert_eq!(document.to_text()?, text);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! This crate has no cryptography. It recognises ciphertext and the companion tables that hold
//! hashes and signatures, but checks no checksum, hash or signature. A file that reads without
//! error is valid, but not verified. To verify it, use the `dtl-security` crate.

pub mod codes;
mod companion;
mod document;
mod header;
mod layout;
mod modes;
mod raw;
mod read;
mod reader;
mod write;
mod writer;

pub use document::{Document, DocumentBuilder};
pub use header::Header;
pub use modes::{Modes, Security, Web3};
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
/// [`scanner`](plumbing::scanner) drives the grammar [`Dtl`](plumbing::Dtl), which finds the
/// headers and the runs of rows in file order. Each [`TableHeader`](plumbing::TableHeader) then
/// checks its rows on any thread. [`Reader`] and [`Document`] are built on the two. Sealing also
/// needs the lines as they are written, which [`pieces`](plumbing::pieces) gives. The functions
/// that write keep no state, so any thread can spell rows.
#[cfg_attr(promised_only, doc(hidden))]
pub mod plumbing {
    /// A warning that sealing and verifying leave out, since they handle that case themselves.
    pub const NOT_SEALED: crate::Code = crate::codes::NOT_SEALED;
    /// An error that `fix` corrects only when it is the only one.
    pub const ROW_COUNT_MISMATCH: crate::Code = crate::codes::ROW_COUNT_MISMATCH;
    /// The info that explains a wrong row count, so that `fix` leaves the count alone.
    pub const HEADING_ROW: crate::Code = crate::codes::HEADING_ROW;

    pub use crate::companion::Companion;
    pub use crate::header::{UNSEALED, UNSIGNED};
    pub use crate::layout::{Piece, pieces, push_line, write_layout};
    pub use crate::raw::{RawTable, raw_tables};
    pub use crate::read::{
        Checksum, Dtl, FirstLine, HeaderField, SecondLine, TableHeader, is_table_header,
        opened_scanner, parse_schema, scanner,
    };
    pub use crate::write::{
        Loss, LossKind, check_column, plain_rows, write_file_header, write_row, write_table_header,
    };
}
