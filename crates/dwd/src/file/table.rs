//! The truth table of a document.

use std::str::FromStr;
use std::sync::OnceLock;

use pipetab_core::ParseValueError;

use super::id::identity;
use super::record::{Cell, Index, Row};
use super::spelled;

/// How the rows of a table show which columns they mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// A truth value for every column: `|K1.1|North|01|00|01|`.
    Array,
    /// The numbers of the columns that hold `01`: `|K1.1|North|1|3|`.
    Coordinates,
}

impl Form {
    /// `array` or `coordinates`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Array => "array",
            Self::Coordinates => "coordinates",
        }
    }
}

impl FromStr for Form {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        let mut forms = [Self::Array, Self::Coordinates].into_iter();
        let form = forms.find(|form| form.as_str() == text);
        form.ok_or_else(|| ParseValueError::new(text, "`array` or `coordinates`"))
    }
}

spelled!(Form);

/// The columns, rows and cells of a rule or a lookup table.
#[derive(Debug, Clone)]
pub struct TruthTable {
    index: Index,
    rows: Vec<Row>,
    cells: Vec<Cell>,
    rows_by_id: ById,
    cells_by_id: ById,
}

impl TruthTable {
    pub(crate) fn new(index: Index, rows: Vec<Row>, cells: Vec<Cell>) -> Self {
        Self {
            index,
            rows,
            cells,
            rows_by_id: ById::default(),
            cells_by_id: ById::default(),
        }
    }

    pub(crate) fn with_rows(self, mut rows: Vec<Row>) -> Self {
        rows.extend(self.rows);
        rows.sort_by_key(Row::line);
        Self::new(self.index, rows, self.cells)
    }

    /// The form of its rows.
    pub fn form(&self) -> Form {
        match self.rows.first().and_then(Row::values) {
            Some(_) => Form::Array,
            None => Form::Coordinates,
        }
    }

    /// The `INDEX` line.
    pub fn index(&self) -> &Index {
        &self.index
    }

    /// The column numbers that `INDEX` gives.
    pub fn columns(&self) -> &[u32] {
        self.index.columns()
    }

    /// All rows, in file order.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The row with this id. A value row is found by both `V_K…` and `T_K…`.
    pub fn row(&self, id: &str) -> Option<&Row> {
        let by_id = &self.rows_by_id;
        by_id
            .find(&self.rows, |row| identity(row.id.as_str()), identity(id))
            .filter(|_| !id.starts_with('_'))
    }

    /// All cells, in file order.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The cell with this id.
    pub fn cell(&self, id: &str) -> Option<&Cell> {
        let by_id = &self.cells_by_id;
        by_id.find(&self.cells, |cell| cell.id.as_str(), id)
    }
}

impl PartialEq for TruthTable {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && self.rows == other.rows && self.cells == other.cells
    }
}

impl Eq for TruthTable {}

/// Positions sorted by id. They are made on first use, since a conversion never needs them.
#[derive(Debug, Clone, Default)]
struct ById(OnceLock<Vec<usize>>);

impl ById {
    fn find<'a, T>(&self, all: &'a [T], id: fn(&T) -> &str, wanted: &str) -> Option<&'a T> {
        let sorted = self.0.get_or_init(|| {
            let mut positions: Vec<_> = (0..all.len()).collect();
            positions.sort_unstable_by_key(|&at| id(&all[at]));
            positions
        });
        let found = sorted.binary_search_by_key(&wanted, |&at| id(&all[at]));
        Some(&all[sorted[found.ok()?]])
    }
}
