//! Making a rule from a grid or from JSON.

mod grid;
mod json;
mod layout;
mod lookup;
mod rule_text;
mod sheet;

use pipetab_core::{Diagnostics, Table};

pub use grid::read_grid;
pub use json::read as read_json;

use crate::Document;

impl Document {
    /// A new rule from a grid such as [`to_grids`](Self::to_grids) gives, with a random `rule_id`
    /// and version 1.0.0.
    ///
    /// Headings may have any letter case and padding, and `id` is optional. Blank cells are absent.
    /// `1` and `0` are read as `01` and `00`, and [`warnings`](Self::warnings) says so.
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
    /// For each heading, row or cell that makes no sense, and past 65,536 cells.
    pub fn from_grid(grid: &Table) -> Result<Self, Diagnostics> {
        let mut found = Diagnostics::new();
        Self::concluded(read_grid(grid, &mut found), found)
    }

    /// A rule from JSON: what [`to_json`](Self::to_json) gives, which comes back as the same rule;
    /// or lists of `input_conditions` and `output_assertions`, or of `input` and `output`, whose
    /// elements have `scenarios`.
    ///
    /// [`warnings`](Self::warnings) names whatever could not be kept.
    ///
    /// # Errors
    ///
    /// For each mistake, with its line and column in `json`.
    pub fn from_json(json: &str) -> Result<Self, Diagnostics> {
        let mut found = Diagnostics::new();
        Self::concluded(self::json::parse(json, &mut found), found)
    }
}
