//! Read, check and write DWD (Data With Direction): a rule as metadata and a four-valued truth
//! table, one pipe-delimited record a line.
//!
//! ```
//! use dwd::{Document, Truth};
//!
//! let rule: Document = "\
//! |rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|
//! |ruledata_version|1.0.0|
//! |in_effect.1.country|NO|
//! |INDEX|DATA|1|2|
//! |W1.1|A|1|2|
//! |W2.1|Input Condition|1|
//! |W2.2|Output Assertion|2|
//! |W3.1|The vessel is under sail|1|
//! |W3.2|Harbour dues are waived|2|
//! |T_W1.1_W2.1_W3.1|01|1|
//! |T_W1.1_W2.2_W3.2|01|2|
//! ".parse()?;
//!
//! #[derive(serde::Deserialize)]
//! struct Region {
//!     country: String,
//! }
//!
//! let regions: Vec<Region> = rule.metadata().deserialize_at("in_effect")?;
//! assert_eq!(regions[0].country, "NO");
//!
//! let table = rule.truth_table().unwrap();
//! let cell = table.cell("T_W1.1_W2.2_W3.2").unwrap();
//! assert_eq!(cell.value(), Truth::True);
//! assert_eq!(table.row(cell.id().expression()).unwrap().label(), "Harbour dues are waived");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Document`] holds a whole file, and [`Builder`] makes one. [`Reader`] streams records, and
//! [`validate`] only reports.

mod analysis;
mod builder;
pub mod codes;
mod comparison;
mod conversion;
mod decision;
mod document;
mod error;
mod evaluation;
mod facts;
mod grid;
mod id;
mod identity;
mod import;
mod json;
mod layout;
mod lookup;
mod members;
mod metadata;
mod read;
mod record;
mod sentence;
mod sniff;
mod spelling;
mod suggestion;
mod table;
mod truth;
mod write;

pub use pipetab_core::{
    Applicability, Code, Diagnostic, Diagnostics, Edit, Fix, Location, ReadError, RowError,
    Severity, WriteError, limits,
};
pub use semver::Version;
pub use uuid::Uuid;

pub use analysis::{Analysis, Disagreement, Inputs, Redundancy, TooHard};
pub use builder::Builder;
pub use decision::{DecisionTable, Expression, Scenario};
pub use document::Document;
pub use error::{BuildError, MetadataError, ParseError};
pub use evaluation::{
    Assertion, Condition, Conflict, Evaluation, Evaluator, Matched, Missing, Undetermined,
};
pub use facts::{Fact, FactValue, Facts, FactsReader};
pub use grid::GridStyle;
pub use id::{CellId, RowId, RowKind};
pub use lookup::{Dimension, Key, LookupEntry, LookupError, LookupTable};
pub use metadata::Metadata;
pub use read::{Reader, validate};
pub use record::{Cell, Entry, Index, Record, Row};
pub use table::{Form, TruthTable};
pub use truth::{Mark, Truth};

/// What pipetab's command line is built on.
///
/// This is not public API: it changes without notice, and that crate pins the exact version.
#[doc(hidden)]
pub mod plumbing {
    pub use crate::document::read;
    pub use crate::grid::{Summary, grids, left_behind, summary};
    pub use crate::identity::{Identity, identify};
    pub use crate::import::{is_grid_header, read_grid, read_json};
    pub use crate::json::write_json;
    pub use crate::layout::format;
    pub use crate::read::check;
    pub use crate::read::frame::field_spans;
    pub use crate::sentence::readable;
    pub use crate::sniff::sniff;
}
