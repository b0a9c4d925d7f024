//! What the user can say about input that does not state its own types.

use std::num::NonZeroUsize;

use pipetab_core::Column;

use crate::input::zone::Zone;

/// How to read CSV, JSON, xlsx or Parquet as tables.
#[derive(Debug, Clone)]
pub struct ImportOptions {
    /// The name of a table that has none.
    pub name: String,
    /// The one table that is wanted, so that a reader may pass over the others.
    pub table: Option<String>,
    /// Columns whose types the user gave.
    pub schema: Vec<Column>,
    /// The types that the output has.
    pub type_set: TypeSet,
    /// Settles dates such as `03/04/2026`.
    pub date_order: Option<DateOrder>,
    /// Settles numbers such as `1,234`.
    pub decimal_mark: Option<DecimalMark>,
    /// The zone of times that have none.
    pub zone: Option<Zone>,
    /// Whether a value that the table model cannot hold may be replaced, with a warning.
    pub lossy: bool,
    /// The most threads to use. No result depends on it.
    pub threads: NonZeroUsize,
}

/// The types that are worth inferring.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum TypeSet {
    /// All of DTL's but enums.
    #[default]
    Full,
    /// Strings, integers, floats, booleans and times.
    Tdat,
}

/// Which comes first in a date that ends in its year.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DateOrder {
    /// `31/03/2026`
    DayFirst,
    /// `03/31/2026`
    MonthFirst,
}

/// What parts a number's fraction from the rest. The other mark may then group its digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl Default for ImportOptions {
    fn default() -> Self {
        Self {
            name: "table".to_owned(),
            table: None,
            schema: Vec::new(),
            type_set: TypeSet::default(),
            date_order: None,
            decimal_mark: None,
            zone: None,
            lossy: false,
            threads: NonZeroUsize::MIN,
        }
    }
}

impl ImportOptions {
    /// The zone in which to read a time that has none. Without one, such times stay text.
    ///
    /// TDAT writes no zone either, so there a time passes through as it stands.
    pub fn local_zone(&self) -> Option<Zone> {
        let unchanged = (self.type_set == TypeSet::Tdat).then_some(Zone::UTC);
        self.zone.clone().or(unchanged)
    }
}
