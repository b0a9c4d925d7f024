//! The ways in and out: a rule as a grid, a sheet or JSON, and from those and DMN.

pub(crate) mod dmn;
pub(crate) mod grid;
pub(crate) mod json;
mod layout;
mod rule_text;

use pipetab_core::{Diagnostic, Diagnostics, Table};

use self::dmn::{DmnTables, read_dmn};
use self::grid::read_grid;
use crate::codes;
use crate::file::Document;
use crate::rule::declare::Declarations;
use crate::rule::listed;

impl Document {
    /// Makes a new rule, with a random `rule_id` and version 1.0.0, from a grid like those of
    /// [`to_grids`](Self::to_grids). It also reads a [sheet](Self::to_sheet), which has the hit
    /// policy `unique` until another is [declared](Self::declare).
    ///
    /// Headings may have any letter case and padding, and the column `id` is optional. A blank cell
    /// is left out. `1` and `0` are read as `01` and `00`, which is noted in
    /// [`warnings`](Self::warnings).
    ///
    /// ```
    /// use dwd::model::{Table, Type};
    /// use dwd::{Document, Truth};
    ///
    /// let grid = Table::builder("dues")
    ///     .column("function", Type::String)
    ///     .column("expression", Type::String)
    ///     .column("A", Type::String)
    ///     .row(["input".into(), "is under sail".into(), "01".into()])
    ///     .row(["output".into(), "pays dues".into(), "00".into()])
    ///     .build()?;
    ///
    /// let rule = Document::from_grid(&grid)?;
    /// let table = rule.decision_table()?;
    /// assert_eq!(table.assertions()[0].value(0), Some(Truth::False.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails with a diagnostic for each heading, row or cell that cannot be read, or if the rule
    /// would need more than 1,048,576 columns.
    pub fn from_grid(grid: &Table) -> Result<Self, Diagnostics> {
        let mut found = Diagnostics::new();
        Self::concluded(read_grid(grid, Declarations::default(), &mut found), found)
    }

    /// A new rule from a decision table of DMN 1.1 to 1.5, with its hit policy, declared values and
    /// default outputs. `table` is the name of its decision, and may be left out if there is only
    /// one.
    ///
    /// # Errors
    ///
    /// Fails if the XML is malformed or has a DTD, if a cell holds more than a simple unary test or
    /// a plain value, or if `table` does not select exactly one table.
    pub fn from_dmn(xml: &str, table: Option<&str>) -> Result<Self, Diagnostics> {
        let mut found = Diagnostics::new();
        match read_dmn(xml, table, Declarations::default(), &mut found) {
            Ok(rule) => Self::concluded(rule, found),
            Err(DmnTables(names)) => {
                let message = "it is not clear which table is meant";
                let help = format!("name one of {}", listed(names.iter().map(String::as_str)));
                let error = Diagnostic::new(codes::INVALID_DMN, message);
                Err(error.with_help(help).into())
            }
        }
    }

    /// Makes a rule from JSON. The output of [`to_json`](Self::to_json) comes back as the same
    /// rule. It also reads an object with the lists `input_conditions` and `output_assertions`, or
    /// `input` and `output`, whose elements have `scenarios`.
    ///
    /// [`warnings`](Self::warnings) names whatever could not be kept.
    ///
    /// # Errors
    ///
    /// Fails with a diagnostic for each mistake, giving its line and column in `json`.
    pub fn from_json(json: &str) -> Result<Self, Diagnostics> {
        let mut found = Diagnostics::new();
        Self::concluded(json::parse(json, &mut found), found)
    }
}
