//! Converts lists of dicts to tables. A column's type comes from the Python types of its values,
//! never from what a string looks like.

use std::borrow::Cow;
use std::sync::Arc;

use pipetab::plumbing::Batch;
use pipetab::{Column, Float, RowError, Schema, Type, Value, limits};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{
    PyBool, PyDate, PyDateTime, PyDict, PyFloat, PyInt, PyList, PyString, PyTuple, PyType,
};

use serde_json::json;

use crate::errors;

const BATCH_ROWS: usize = 4096;

/// The kinds of value that a table can hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    String,
    Boolean,
    Integer,
    Float,
    Timestamp,
    Date,
    Uuid,
    List,
    Dict,
}

impl Kind {
    pub(crate) fn of(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        static UUID: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        static INTEGRAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let py = value.py();
        // The order matters, since a bool is also an int, and a datetime is also a date.
        Ok(match value {
            it if it.is_none() => Self::Null,
            it if it.is_instance_of::<PyString>() => Self::String,
            it if it.is_instance_of::<PyBool>() => Self::Boolean,
            it if it.is_instance_of::<PyInt>() => Self::Integer,
            it if it.is_instance_of::<PyFloat>() => Self::Float,
            it if it.is_instance_of::<PyList>() || it.is_instance_of::<PyTuple>() => Self::List,
            it if it.is_instance_of::<PyDict>() => Self::Dict,
            it if it.is_instance_of::<PyDateTime>() => Self::Timestamp,
            it if it.is_instance_of::<PyDate>() => Self::Date,
            it if it.is_instance(DECIMAL.import(py, "decimal", "Decimal")?)? => Self::Float,
            it if it.is_instance(UUID.import(py, "uuid", "UUID")?)? => Self::Uuid,
            // This covers NumPy's integers, for example.
            it if it.is_instance(INTEGRAL.import(py, "numbers", "Integral")?)? => Self::Integer,
            it => {
                let name = it.get_type().fully_qualified_name()?;
                return Err(PyValueError::new_err(format!("no column holds a {name}")));
            }
        })
    }
}

pub(crate) fn as_list<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(value.py(), value.extract::<Vec<Bound<'py, PyAny>>>()?)
}

/// Spells a number as JSON does. `str` is not enough, since a subclass may override it.
pub(crate) fn digits(value: &Bound<'_, PyAny>) -> PyResult<String> {
    let not_finite = || PyValueError::new_err(format!("{value} is no number that a file can hold"));
    if let Ok(number) = value.cast::<PyFloat>() {
        let number = Float::try_from(number.value()).map_err(|_| not_finite())?;
        return Ok(number.to_string());
    }
    let text = match value.hasattr("__index__")? {
        true => value.call_method0("__index__")?.str()?.to_string(),
        false => value.str()?.to_string(),
    };
    match text.ends_with(|c: char| c.is_ascii_digit()) && !text.contains("NaN") {
        true => Ok(text),
        false => Err(not_finite()),
    }
}

/// The text of a string, a date, a timestamp or a UUID.
pub(crate) fn text<'a>(value: &'a Bound<'_, PyAny>, kind: Kind) -> PyResult<Cow<'a, str>> {
    Ok(match kind {
        Kind::String => value.cast::<PyString>()?.to_str()?.into(),
        Kind::Timestamp if value.call_method0("utcoffset")?.is_none() => {
            let problem = format!("{value} has no time zone; give it a `tzinfo`");
            return Err(PyValueError::new_err(problem));
        }
        Kind::Timestamp | Kind::Date => {
            let text: String = value.call_method0("isoformat")?.extract()?;
            let in_utc = text.strip_suffix("+00:00").map(|local| format!("{local}Z"));
            in_utc.unwrap_or(text).into()
        }
        _ => value.str()?.to_string().into(),
    })
}

/// The type that fits all of a column's values so far.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Shape {
    Single(Kind),
    ListOf(Kind),
    Json,
}

impl Shape {
    fn of(value: &Bound<'_, PyAny>) -> PyResult<Self> {
        match Kind::of(value)? {
            Kind::Dict => return Ok(Self::Json),
            Kind::List => {}
            kind => return Ok(Self::Single(kind)),
        }
        let mut shape = Self::ListOf(Kind::Null);
        for item in as_list(value)? {
            // DTL arrays have no escapes, so a list with such a string has to be JSON.
            let is_plain =
                |it: Cow<'_, str>| !it.is_empty() && !it.contains([',', '|', '[', ']', '\n', '\r']);
            let next = match Kind::of(&item)? {
                Kind::String if !is_plain(text(&item, Kind::String)?) => Self::Json,
                Kind::Null | Kind::List | Kind::Dict | Kind::Uuid => Self::Json,
                kind => Self::ListOf(kind),
            };
            shape = shape.and(next).unwrap_or(Self::Json);
        }
        Ok(shape)
    }

    fn and(self, other: Self) -> Option<Self> {
        let common = |a: Kind, b: Kind| match (a, b) {
            (Kind::Null, kind) | (kind, Kind::Null) => Some(kind),
            (Kind::Integer, Kind::Float) | (Kind::Float, Kind::Integer) => Some(Kind::Float),
            _ => (a == b).then_some(a),
        };
        match (self, other) {
            (Self::Single(Kind::Null), shape) | (shape, Self::Single(Kind::Null)) => Some(shape),
            (Self::Single(a), Self::Single(b)) => common(a, b).map(Self::Single),
            (Self::Single(_), _) | (_, Self::Single(_)) => None,
            (Self::ListOf(a), Self::ListOf(b)) => {
                Some(common(a, b).map_or(Self::Json, Self::ListOf))
            }
            _ => Some(Self::Json),
        }
    }

    fn ty(self) -> Type {
        match self {
            Self::Single(Kind::Boolean) => Type::Boolean,
            Self::Single(Kind::Integer) => Type::Integer,
            Self::Single(Kind::Float) => Type::Float,
            Self::Single(Kind::Date) => Type::Date,
            Self::Single(Kind::Timestamp) => Type::Timestamp,
            Self::Single(Kind::Uuid) => Type::Uuid,
            Self::Single(_) => Type::String,
            Self::ListOf(kind) => Self::Single(kind)
                .ty()
                .as_element()
                .map_or(Type::Json, Type::Array),
            Self::Json => Type::Json,
        }
    }
}

/// The rows of the table `name`.
pub(crate) struct Dicts<'a, 'py> {
    name: &'a str,
    py: Python<'py>,
    rows: Vec<Bound<'py, PyDict>>,
}

impl<'a, 'py> Dicts<'a, 'py> {
    pub(crate) fn new(name: &'a str, rows: &Bound<'py, PyAny>) -> PyResult<Self> {
        let not_dicts = |_| {
            PyTypeError::new_err(format!(
                "table {name:?} is neither a list of dicts nor a data frame"
            ))
        };
        let dicts = rows
            .try_iter()?
            .map(|row| row?.cast_into().map_err(not_dicts));
        Ok(Self {
            name,
            py: rows.py(),
            rows: dicts.collect::<PyResult<_>>()?,
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Infers a column for each key, in the order in which the keys first appear.
    pub(crate) fn infer_columns(&self) -> PyResult<Vec<Column>> {
        let (positions, mut shapes) = (PyDict::new(self.py), Vec::<(String, Shape)>::new());
        for (at, row) in self.rows.iter().enumerate() {
            for (key, value) in row.copy()? {
                let position = match positions.get_item(&key)? {
                    Some(position) => position.extract()?,
                    None => {
                        let not_text =
                            |_| self.refuse(at, None, format!("the key {key} is no str"));
                        shapes.push((key.extract().map_err(not_text)?, Shape::Single(Kind::Null)));
                        positions.set_item(key, shapes.len() - 1)?;
                        shapes.len() - 1
                    }
                };
                let (name, shape) = &mut shapes[position];
                let next = Shape::of(&value).map_err(|error| self.locate(at, name, error))?;
                *shape = shape.and(next).ok_or_else(|| {
                    let (found, earlier) = (next.ty().noun(), shape.ty().noun());
                    let reason = format!("this is {found}, but an earlier row has {earlier}");
                    self.refuse(at, Some(name), reason)
                })?;
            }
        }
        let columns = shapes.into_iter();
        Ok(columns
            .map(|(name, shape)| Column::new(name, shape.ty()))
            .collect())
    }

    /// Converts the rows to batches. `schema` must have a column for each key.
    pub(crate) fn batches(&self, schema: &Arc<Schema>) -> PyResult<Vec<Batch>> {
        let columns = schema.columns();
        let keys = Vec::from_iter(columns.iter().map(|it| PyString::new(self.py, it.name())));
        let mut batches = Vec::new();
        for (number, rows) in self.rows.chunks(BATCH_ROWS).enumerate() {
            let first = number * BATCH_ROWS;
            let mut batch = Batch::new(Arc::clone(schema), first as u64 + 1);
            for (at, row) in (first..).zip(rows) {
                let items = keys.iter().map(|key| row.get_item(key));
                let items = items.collect::<PyResult<Vec<_>>>()?;
                if items.iter().flatten().count() < row.len() {
                    let is_known =
                        |key: &Bound<'_, PyAny>| schema.position(&key.to_string()).is_some();
                    let key = row
                        .keys()
                        .iter()
                        .find(|key| !is_known(key))
                        .map(|it| it.to_string());
                    return Err(self.refuse(
                        at,
                        key.as_deref(),
                        "the table has no such field".into(),
                    ));
                }
                let values = items.iter().zip(columns).map(|(item, column)| match item {
                    Some(item) => {
                        value(item, column.ty()).map_err(|it| self.locate(at, column.name(), it))
                    }
                    None => Ok(Value::Null),
                });
                let pushed = batch.push_values(values.collect::<PyResult<Vec<_>>>()?);
                pushed.map_err(|error| errors::raise(self.py, error.into()))?;
            }
            batches.push(batch);
            self.py.check_signals()?;
        }
        Ok(batches)
    }

    /// Adds the row and column to a `ValueError`.
    fn locate(&self, row: usize, column: &str, error: PyErr) -> PyErr {
        match error.is_instance_of::<PyValueError>(self.py) {
            true => self.refuse(row, Some(column), error.value(self.py).to_string()),
            false => error,
        }
    }

    fn refuse(&self, row: usize, column: Option<&str>, reason: String) -> PyErr {
        let error = RowError::new(self.name, row as u64 + 1, column, reason);
        errors::raise(self.py, error.into())
    }
}

/// Converts `item` for a column of type `ty`. The batch checks later whether the value fits.
fn value<'a>(item: &'a Bound<'_, PyAny>, ty: &Type) -> PyResult<Value<'a>> {
    let unfit = |error: pipetab::dtl::ParseValueError| PyValueError::new_err(error.to_string());
    Ok(match (Kind::of(item)?, ty) {
        (Kind::Null, _) => Value::Null,
        (Kind::Boolean, _) => item.is_truthy()?.into(),
        (Kind::Float, _) | (Kind::Integer, Type::Float) => {
            Value::Float(digits(item)?.parse().map_err(unfit)?)
        }
        (Kind::Integer, _) => match item.extract::<i64>() {
            Err(error) if error.is_instance_of::<PyOverflowError>(item.py()) => {
                let problem = "the integer does not fit in 64 bits; make it a Decimal or a str";
                return Err(PyValueError::new_err(problem));
            }
            number => number?.into(),
        },
        (Kind::List, Type::Array(element)) => {
            let items = as_list(item)?.into_iter();
            let values = items.map(|item| match Kind::of(&item)? {
                // Do not recurse: a nested list is rejected anyway, and it may contain itself.
                Kind::List => Ok(Value::Array(Vec::new())),
                _ => Ok(value(&item, element.as_type())?.into_owned()),
            });
            Value::Array(values.collect::<PyResult<_>>()?)
        }
        (Kind::List | Kind::Dict, _) => Value::Json(exact_json(item)?.parse().map_err(unfit)?),
        (kind, _) => Value::String(text(item, kind)?),
    })
}

/// Appends `value` as JSON. Unlike `json.dumps`, it can write a `Decimal` with every digit.
fn write_json(value: &Bound<'_, PyAny>, depth: usize, out: &mut String) -> PyResult<()> {
    if depth > limits::JSON_DEPTH {
        return Err(PyValueError::new_err("it is nested too deeply"));
    }
    match Kind::of(value)? {
        Kind::Null => out.push_str("null"),
        Kind::Boolean => out.push_str(if value.is_truthy()? { "true" } else { "false" }),
        Kind::Integer | Kind::Float => out.push_str(&digits(value)?),
        Kind::List => {
            out.push('[');
            for (at, item) in as_list(value)?.iter().enumerate() {
                out.push_str(if at > 0 { "," } else { "" });
                write_json(&item, depth + 1, out)?;
            }
            out.push(']');
        }
        Kind::Dict => {
            out.push('{');
            for (at, (key, item)) in value.cast::<PyDict>()?.iter().enumerate() {
                let not_text = |_| PyValueError::new_err("a key of a dict has to be a str");
                let key = key.cast::<PyString>().map_err(not_text)?;
                out.push_str(if at > 0 { "," } else { "" });
                out.extend([&*json!(key.to_str()?).to_string(), ":"]);
                write_json(&item, depth + 1, out)?;
            }
            out.push('}');
        }
        kind => out.push_str(&json!(text(value, kind)?).to_string()),
    }
    Ok(())
}

/// Writes facts or claims as JSON.
#[pyfunction]
pub(crate) fn exact_json(value: &Bound<'_, PyAny>) -> PyResult<String> {
    let mut json = String::new();
    write_json(value, 0, &mut json).map(|()| json)
}
