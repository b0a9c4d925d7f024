//! Read, check and write DWD (Data With Direction): a rule as metadata and a four-valued truth
//! table, one pipe-delimited record a line.
//!
//! | To | Use |
//! |---|---|
//! | hold a file in memory | [`Document`], read or made by a [`DocumentBuilder`] |
//! | go record by record | [`Reader`] and [`Writer`] |
//! | list a file's mistakes | [`validate`] |
//! | make a rule from a sheet or from DMN | [`Document::from_grid`], [`Document::from_dmn`], [`Document::declare`] |
//! | ask where and when it holds | [`Document::is_in_effect`] |
//! | run a rule on facts | [`Document::evaluator`] |
//! | find gaps and conflicts | [`Document::decision_table`], then [`DecisionTable::analyze`] |
//! | look a value up | [`Document::lookup_table`] |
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

// Three layers, each of which uses only those before it: `file`, `rule`, `exchange`.
pub mod codes;
mod exchange;
mod file;
mod rule;

pub use pipetab_core::{
    Applicability, BuildError, Code, Diagnostic, Diagnostics, Edit, Fix, Location, ParseValueError,
    ReadError, Severity, WriteError, limits,
};
pub use semver::Version;
pub use uuid::Uuid;

pub use exchange::grid::GridStyle;
pub use file::{
    Cell, CellId, Document, DocumentBuilder, Entry, Form, Index, Mark, Metadata, MetadataError,
    Reader, Record, Row, RowId, RowKind, Truth, TruthTable, Writer,
};
pub use rule::analysis::{
    Analysis, Disagreement, Inputs, Overlap, Redundancy, Restriction, WorkLimitError,
};
pub use rule::decision::{DecisionTable, Expression, Scenario};
pub use rule::declare::DeclaredValues;
pub use rule::declared::HitPolicy;
pub use rule::evaluation::{
    Answer, Assertion, Condition, Conflict, Evaluation, Evaluator, Matched, Missing, Outputs,
    TestFailure, TestReport, Undetermined,
};
pub use rule::facts::{Fact, FactValue, Facts};
pub use rule::facts_reader::FactsReader;
pub use rule::lookup::{Dimension, Key, LookupEntry, LookupError, LookupTable};
pub use rule::period::Moment;
pub use rule::validate::validate;

/// The table model that DTL and TDAT use. [`Document::to_grids`] returns a rule in these types.
pub mod model {
    pub use pipetab_core::{
        Column, ColumnIndex, Date, ElementType, Float, Json, OffsetDateTime, Row, RowError, Schema,
        Table, TableBuilder, Timestamp, Type, Value,
    };
}

/// The parts from which pipetab's library and language server are built.
///
/// **Nothing here is promised.** Any release may change or remove it, so those crates pin this
/// one's exact version. The same goes for every method that the documentation hides.
///
/// Most of these functions do what a method of [`Document`] does, but report into the caller's
/// [`Diagnostics`], which may ignore some codes or hold the findings of other files.
///
/// | Layer | Job | Items |
/// |---|---|---|
/// | The file | Recognising, reading and laying out | `sniff`, `read`, `reader_with_block_size`, `field_spans`, `format` |
/// | The rule | Checking, declaring, testing and looking up | `check`, `identify`, `readable`, `Declarations`, `Tester`, `read_for_lookup` |
/// | The ways in | Importing | `read_grid`, `read_json`, `read_dmn` |
/// | The ways out | Exporting, and saying what is left behind | `write_json`, `summary`, `omission_notice`, `sheet_notice` |
#[cfg_attr(promised_only, doc(hidden))]
pub mod plumbing {
    /// The error for a file that has no table to show.
    pub const NO_GRID: crate::Code = crate::codes::NO_GRID;
    /// The error for a model that cannot be read.
    pub const INVALID_DMN: crate::Code = crate::codes::INVALID_DMN;

    pub use crate::exchange::dmn::{DmnTables, read_dmn};
    pub use crate::exchange::grid::{
        RuleSummary, omission_notice, read_grid, sheet_notice, summary,
    };
    pub use crate::exchange::json::{read_json, write_json};
    pub use crate::file::document::read;
    pub use crate::file::read::frame::{field_spans, sniff};
    pub use crate::file::read::reader_with_block_size;
    pub use crate::file::write::format;
    pub use crate::rule::declare::Declarations;
    pub use crate::rule::evaluation::Tester;
    pub use crate::rule::label::readable;
    pub use crate::rule::lookup::read_for_lookup;
    pub use crate::rule::validate::{Identity, check, identify};
}
