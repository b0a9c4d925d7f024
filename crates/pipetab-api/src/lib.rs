//! Validate, read, convert, format and fix DWD, DTL and TDAT files, and read or write CSV, JSON,
//! xlsx and Parquet. The `pipetab` command is built on this library.
//!
//! Each function takes an [`Input`] and [`Options`], and fails with an [`Error`].
//!
//! ```
//! use pipetab::{Format, Input, Options};
//!
//! let csv = Input::bytes("sku,stock\nA-1,120\n").name("parts.csv");
//! let mut dtl = Vec::new();
//! pipetab::convert(csv, Format::Dtl, &mut dtl, &Options::default())?;
//!
//! let mut reader = pipetab::read(Input::bytes(dtl), &Options::default())?;
//! let row = reader.next_row()?.unwrap();
//! assert_eq!(row.get("stock"), Some(120.into()));
//! # Ok::<(), pipetab::Error>(())
//! ```
//!
//! | To | Call |
//! |---|---|
//! | Find every mistake in a file | [`validate`] |
//! | Check keys, ranges and references too | [`validate`] with a [`Config`] |
//! | Go through the rows of a file in any format, sealed or not | [`read`] |
//! | Write a file, or your own tables, in another format | [`convert`], [`convert_each`], [`write()`] |
//! | Give a file its canonical layout, or mend it | [`format()`], [`fix`] |
//! | Sum up each column | [`stats`] |
//! | Check or decrypt a sealed file | [`verify`], [`open_sealed`], [`digest`] |
//! | Seal a file, or record an anchor in it | [`seal`], [`seal_to_file`], [`anchor`] |
//! | Change a sealed file | [`edit`], [`append`], [`rekey`] |
//! | Make or check a token | [`issue_token`], [`verify_token`] |
//! | Load a [`Rule`], to evaluate, test or analyse it | [`read_rule`], [`read_lookup`] |
//! | Read the facts of many cases | [`read_cases`] |
//! | Show diagnostics | [`render`], [`Reporter`], [`explain`] |
//!
//! Types that belong to one format are in that format's crate: [`dwd`], [`dtl`] or [`tdat`]. Keys
//! and secrets are in [`dtl_security`].
//!
//! The library prints nothing, reads no configuration file unless you load one, and leaves no
//! thread running between calls. When it needs a working copy of more than 2 MiB, it uses an unnamed file in the system's
//! temporary folder.
//!
//! # Features
//!
//! `age`, `parquet`, `xlsx` and `zstd` are on by default. Without them the library builds for
//! `wasm32-unknown-unknown`, where it runs on one thread and keeps all working copies in memory.
//! Your program must then give the `getrandom` crate a source of randomness, for example by
//! enabling its `wasm_js` feature.

mod change;
mod codes;
mod compression;
mod config;
mod constraints;
mod content;
mod convert;
mod error;
mod explain;
mod filter;
mod format;
#[cfg(feature = "arrow")]
mod frames;
mod input;
mod job;
mod operations;
mod options;
#[cfg(not(target_family = "wasm"))]
mod output;
mod read;
mod report;
mod rewrite;
mod rules;
mod sealing;
mod select;
mod stats;
mod validate;

pub use pipetab_core::{
    Applicability, Code, Column, ColumnIndex, Date, Diagnostic, Diagnostics, Edit, ElementType,
    Fix, Float, Json, Location, OffsetDateTime, OptionHint, Row, RowError, Schema, Severity, Table,
    TableBuilder, Timestamp, Type, Uuid, Value, limits,
};
pub use {dtl, dtl_security, dwd, tdat};

pub use change::{Diff, Merged, Updated, diff, merge, update};
pub use codes::{codes, parse_code};
pub use compression::{Compression, Compressor};
pub use config::Config;
pub use convert::{TableFile, TableFiles, convert, convert_each, write};
pub use error::{Error, ErrorKind, Result};
pub use explain::{Example, Explanation, Notation, explain};
pub use filter::Filter;
pub use format::Format;
pub use input::Input;
pub use options::{
    CellRange, DateOrder, DecimalMark, Delimiter, Encoding, JsonPointer, Layout, Marker, Options,
    Orient, Quote, SealModes, TimeZone, parse_columns, parse_rows, parse_schema,
};
pub use read::{Reader, read};
pub use report::{ReportFormat, Reporter, Totals, render};
pub use rewrite::{Guess, Rewrite, RewriteStatus, check_format, fix, format};
pub use rules::{Cases, Rule, read_cases, read_lookup, read_rule};
pub use sealing::append::{Appended, append};
pub use sealing::tokens::{issue_token, verify_token};
pub use sealing::verify::{digest, open_sealed, verify};
pub use sealing::{Editing, anchor, edit, rekey, seal, seal_to_file};
pub use stats::{ColumnStats, Lengths, TableStats, stats};
pub use validate::{Validation, validate};

/// What pipetab's own command, language server and packages need beyond the public API.
///
/// **Nothing in this module is promised.** It can change in any release, so do not use it in your
/// own program. It is documented for those who work on pipetab: [`Call`](plumbing::Call) is the
/// entry point of the packages, and [`declared`](plumbing::declared) lists the options.
#[cfg_attr(promised_only, doc(hidden))]
pub mod plumbing {
    pub use pipetab_convert::plumbing::{cell_text, is_catching_panic, is_exact_double};
    pub use pipetab_core::plumbing::{
        Batch, Origin, Position, datetime, did_you_mean, escape_controls, json, ordered, plural,
        quote,
    };

    pub use crate::change::{fit_keys, merge_resolving, review_text, write_both_sides};
    pub use crate::codes::ROUNDED;
    pub use crate::config::{Excludes, config_schema};
    pub use crate::constraints::suggest_constraints;
    pub use crate::filter::find_column;
    pub use crate::format::NativeFormat;
    pub use crate::operations::{Call, Reply, output_format, report};
    pub use crate::options::{
        Declared, Given, Group, Language, MOST_KEY_BYTES, Shape, Spelling, declared, set_option,
    };
    pub use crate::rewrite::check_layout;
    pub use crate::rules::Decisions;
    pub use crate::sealing::verify::is_sealed;

    /// Replacing a file, or writing to a stream.
    #[cfg(not(target_family = "wasm"))]
    pub mod output {
        pub use crate::output::{FileId, Output, PRIVATE, PUBLIC, Pipe, Target, create_new};
    }

    /// Passing tables to and from the data frames of another language.
    #[cfg(feature = "arrow")]
    pub mod frames {
        pub use crate::frames::{ArrowExport, Frame, LoadedTable, load, write_frames};
    }

    /// Drawing the grid of a rule.
    pub mod grid {
        pub use dwd::plumbing::summary;
        pub use pipetab_convert::plumbing::{FIRST_SCENARIO, LEGEND, LEGEND_NOTE, is_decision};
    }
}

/// The examples of the guide are tests too.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/rust.md")]
struct Guide;
