//! Making a table of serialized rows: adding each to a batch, and inferring their columns.

use std::collections::HashMap;
use std::sync::Arc;

use serde::Serialize;

use super::SerdeError;
use super::field_value::{self, FieldValue};
use super::fields::{self, FieldReceiver};
use crate::diagnostic::did_you_mean;
use crate::model::{Batch, Span};
use crate::{Column, ElementType, RowError, Schema, Table, Type, Value};

impl Table {
    /// Adds a row: a struct or a map by column name, a tuple or a sequence by position.
    ///
    /// A column with no matching field is null. Each field must fit its column as for
    /// [`Table::push`], and any map, struct or sequence fits a JSON column.
    ///
    /// # Errors
    ///
    /// Fails if a field has no column or does not fit it. NaN, infinity and integers beyond 64 bits
    /// fit no number column. The table stays as it was.
    pub fn push_serialized<T: Serialize + ?Sized>(&mut self, row: &T) -> Result<(), RowError> {
        self.rows.push_serialized(row)
    }
}

impl Batch {
    /// Adds a row as [`Table::push_serialized`] does. On an error, the batch gains no row.
    pub fn push_serialized<T: Serialize + ?Sized>(&mut self, row: &T) -> Result<(), RowError> {
        let schema = Arc::clone(self.schema());
        let width = schema.columns().len();
        let mut filler = Filler {
            batch: self,
            schema: &schema,
            cells: vec![None; width],
            next: 0,
        };
        let (outcome, cells) = (fields::split(row, &mut filler), filler.cells);
        match outcome {
            Err(error) => return Err(self.refuse_row(error.column.as_deref(), error.reason)),
            Ok(Some(count)) if count != width => return Err(self.refuse_count(count)),
            Ok(_) => {}
        }
        for cell in cells {
            self.push(cell.unwrap_or(Span::NULL));
        }
        self.end_row(0);
        Ok(())
    }
}

/// Gathers a row's cells, since fields may come in any order.
struct Filler<'a> {
    batch: &'a mut Batch,
    schema: &'a Schema,
    cells: Vec<Option<Span>>,
    /// The column of the next unnamed field.
    next: usize,
}

impl Filler<'_> {
    fn store<T: Serialize + ?Sized>(&mut self, column: usize, field: &T) -> Result<(), SerdeError> {
        let ty = self.schema.columns()[column].ty();
        let cell = self
            .batch
            .store_value(ty, &field_value::value_of(field, ty)?)
            .map_err(SerdeError::new)?;
        match self.cells[column].replace(cell) {
            None => Ok(()),
            Some(_) => Err(SerdeError::new("two fields have this name")),
        }
    }
}

impl FieldReceiver for Filler<'_> {
    fn named<T: Serialize + ?Sized>(&mut self, name: &str, field: &T) -> Result<(), SerdeError> {
        let column = self.schema.position(name).ok_or_else(|| {
            let hint = did_you_mean(name, self.schema.columns().iter().map(Column::name));
            let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
            SerdeError::new(format!("the table has no such column{hint}"))
        })?;
        self.store(column, field)
    }

    fn unnamed<T: Serialize + ?Sized>(&mut self, field: &T) -> Result<(), SerdeError> {
        // Extra fields are refused at the end, when their number is known.
        let Some(column) = self.schema.columns().get(self.next) else {
            return Ok(());
        };
        self.next += 1;
        self.store(self.next - 1, field)
            .map_err(|error| error.in_column(column.name()))
    }
}

impl Table {
    /// Makes a table from structs or maps, with a column for each field in order of first
    /// appearance.
    ///
    /// Each column gets a type that holds all its values. A mix of integers and floats makes a
    /// float column, sequences of one scalar type make an array column, and other nested values
    /// make a JSON column. A column with only nulls is a string column.
    ///
    /// The content of a string is never examined, so a field makes a timestamp column only if it is
    /// a [`Timestamp`](crate::Timestamp). For dates, UUIDs and enums, give a schema to
    /// [`Table::new`] and use [`Table::push_serialized`].
    ///
    /// ```
    /// # use pipetab_core::{Table, Type};
    /// #[derive(serde::Serialize)]
    /// struct Bin {
    ///     kg: Option<f64>,
    /// }
    ///
    /// let bins = Table::from_rows("bins", [Bin { kg: None }, Bin { kg: Some(2.5) }])?;
    /// assert_eq!(bins.schema().columns()[0].ty(), &Type::Float);
    /// # Ok::<(), pipetab_core::RowError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if no single type holds all the values of a column, and wherever
    /// [`Table::push_serialized`] would fail.
    pub fn from_rows<T: Serialize>(
        name: impl Into<String>,
        rows: impl IntoIterator<Item = T>,
    ) -> Result<Self, RowError> {
        let (name, rows) = (name.into(), Vec::from_iter(rows));
        let mut inferred = SeenColumns::default();
        for (number, row) in (1..).zip(&rows) {
            fields::split(row, &mut inferred).map_err(|error| {
                RowError::new(&name, number, error.column.as_deref(), error.reason)
            })?;
        }
        let columns = inferred
            .columns
            .into_iter()
            .map(|(name, seen)| Column::new(name, seen.into_type()));
        let mut table = Self::new(Schema::new(name, columns));
        rows.iter().try_for_each(|row| table.push_serialized(row))?;
        Ok(table)
    }
}

#[derive(Default)]
struct SeenColumns {
    columns: Vec<(String, Seen)>,
    positions: HashMap<String, usize>,
}

/// What a column has held so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Seen {
    Nothing,
    Scalars(ElementType),
    /// The type of the elements is unknown while all arrays are empty.
    Arrays(Option<ElementType>),
    Json,
}

fn widen(one: ElementType, other: ElementType) -> Option<ElementType> {
    use ElementType::{Float, Integer};
    match (one, other) {
        (Integer, Float) | (Float, Integer) => Some(Float),
        _ => (one == other).then_some(one),
    }
}

impl Seen {
    fn of(value: &Value<'_>) -> Self {
        Self::Scalars(match value {
            Value::Null => return Self::Nothing,
            Value::Integer(_) => ElementType::Integer,
            Value::Float(_) => ElementType::Float,
            Value::Boolean(_) => ElementType::Boolean,
            Value::Timestamp(_) => ElementType::Timestamp,
            Value::Array(elements) => {
                return match elements
                    .iter()
                    .map(Self::of)
                    .try_fold(Self::Nothing, Self::join)
                {
                    Some(Self::Nothing) => Self::Arrays(None),
                    Some(Self::Scalars(element)) => Self::Arrays(Some(element)),
                    _ => Self::Json,
                };
            }
            _ => ElementType::String,
        })
    }

    /// The type that holds the values of both, if there is one.
    fn join(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Nothing, seen) | (seen, Self::Nothing) => Some(seen),
            (Self::Scalars(one), Self::Scalars(other)) => widen(one, other).map(Self::Scalars),
            (Self::Scalars(_), _) | (_, Self::Scalars(_)) => None,
            (Self::Arrays(None), seen) | (seen, Self::Arrays(None)) => Some(seen),
            (Self::Arrays(Some(one)), Self::Arrays(Some(other))) => {
                Some(widen(one, other).map_or(Self::Json, |element| Self::Arrays(Some(element))))
            }
            (Self::Json, _) | (_, Self::Json) => Some(Self::Json),
        }
    }

    fn into_type(self) -> Type {
        match self {
            Self::Nothing => Type::String,
            Self::Scalars(ty) => ty.as_type().clone(),
            Self::Arrays(element) => Type::Array(element.unwrap_or(ElementType::String)),
            Self::Json => Type::Json,
        }
    }
}

impl FieldReceiver for SeenColumns {
    fn named<T: Serialize + ?Sized>(&mut self, name: &str, field: &T) -> Result<(), SerdeError> {
        let found = match FieldValue::of(field)? {
            FieldValue::Plain(value) => Seen::of(&value),
            FieldValue::Nested => Seen::Json,
            FieldValue::Wide(digits) => return Err(super::field_value::out_of_range(&digits)),
        };
        let Some(&position) = self.positions.get(name) else {
            self.positions.insert(name.to_owned(), self.columns.len());
            self.columns.push((name.to_owned(), found));
            return Ok(());
        };
        let (_, seen) = &mut self.columns[position];
        *seen = seen.join(found).ok_or_else(|| {
            let (here, before) = (found.into_type().noun(), seen.into_type().noun());
            SerdeError::new(format!("this is {here}, but an earlier row has {before}"))
        })?;
        Ok(())
    }

    fn unnamed<T: Serialize + ?Sized>(&mut self, _: &T) -> Result<(), SerdeError> {
        Err(SerdeError::new(
            "columns need names, so a row must be a struct or a map",
        ))
    }
}
