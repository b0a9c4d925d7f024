//! Testing the cells of a column: `--where`, and the `values` of a constraint.

use std::ops::{Bound, RangeBounds};
use std::str::FromStr;

use pipetab_core::plumbing::{ValueKey, did_you_mean, did_you_mean_value, quote};
use pipetab_core::{Column, Json, Row, Schema, Type};
use pipetab_feel::plumbing::{Dialect, Item, Literal, Operator, Test};

use crate::error::{Error, ErrorKind, Result};

/// A test of one column. It is parsed from `COLUMN=VALUE`, from a comparison such as `qty>=100`, or
/// from `COLUMN in TEST`, as in `qty in [1..10]` and `country in NO, SE`.
///
/// Cells are compared by type, so `1.5` matches `1.50`, and a time matches the same moment in any
/// zone. `COLUMN=""` matches the empty string. Only `COLUMN=` matches null, and `COLUMN!=` matches
/// every other cell.
///
/// If a table has a column that is named as all that stands before the first `=`, the filter asks
/// for that column's value. So a column named `qty>` can still be tested.
///
/// ```
/// use pipetab::{Filter, Input, Options};
///
/// let mut reader = pipetab::read(Input::bytes("id,price\n1,1.50\n2,3\n"), &Options::default())?;
/// let table = &reader.read_tables()?[0];
/// let matches = "price=1.5".parse::<Filter>()?.matcher(table.schema())?;
/// assert_eq!(table.rows().filter(|&row| matches(row)).count(), 1);
/// # Ok::<(), pipetab::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Filter {
    /// The text read as a column and a value. At least one of the two readings is set.
    equality: Option<(String, String)>,
    /// The text read as a column and a test, or the advice for a test that cannot be parsed.
    comparison: Option<(String, Result<Test, String>)>,
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let equality = text.split_once('=');
        let equality = equality.map(|(column, value)| (column.to_owned(), value.to_owned()));
        let problem = match (equality, comparison(text)) {
            (None, None) => "write a column, `=` and a value, as in `state=open`, \
                 or a test such as `qty>=100` or `qty in [1..10]`"
                .to_owned(),
            (None, Some((_, Err(advice)))) => advice,
            (equality, comparison) => {
                return Ok(Self {
                    equality,
                    comparison,
                });
            }
        };
        Err(Error::new(ErrorKind::Usage, problem))
    }
}

/// Splits `text` at a sign or an `in` that stands before any `=`.
fn comparison(text: &str) -> Option<(String, Result<Test, String>)> {
    let marks = ["=", "<", ">", "!=", "≤", "≥", "≠", " in "];
    let at = marks.iter().filter_map(|mark| text.find(mark)).min()?;
    let (column, rest) = text.split_at(at);
    if rest.starts_with('=') {
        return None;
    }
    let test = match rest.trim_end() {
        "!=" => Ok(Test::any_of(Vec::new()).negation()),
        _ => {
            let test = rest.strip_prefix(" in ").unwrap_or(rest).trim();
            // A list may stand in brackets, as it does in SQL.
            let list = test
                .strip_prefix('(')
                .and_then(|list| list.strip_suffix(')'));
            parse_test(list.filter(|list| !list.contains("..")).unwrap_or(test))
        }
    };
    Some((column.trim_end().to_owned(), test))
}

/// Parses a test as a rule's sheet has it. The error is advice.
pub(crate) fn parse_test(text: &str) -> Result<Test, String> {
    let test = Test::parse(text, Dialect::Sheet)?;
    test.ok_or_else(|| "write a test, such as `>= 0`, `[1..10]` or `NO, SE`".to_owned())
}

impl Filter {
    /// The name of the column.
    pub fn column(&self) -> &str {
        match &self.comparison {
            Some((column, Ok(_))) => column,
            _ => self.possible_columns().next().unwrap_or_default(),
        }
    }

    /// The column of each way to read the filter, with the way that comes first at the front.
    pub(crate) fn possible_columns(&self) -> impl Iterator<Item = &str> {
        let equal = self.equality.iter().map(|(column, _)| column.as_str());
        equal.chain(self.comparison.iter().map(|(column, _)| column.as_str()))
    }

    /// The name of the column that it tests in a table with this schema.
    pub(crate) fn column_in(&self, schema: &Schema) -> &str {
        let mut columns = self.possible_columns();
        let known = columns.find(|name| schema.position(name).is_some());
        known.unwrap_or_else(|| self.column())
    }

    /// Returns a function that tests the rows of a table with this schema.
    ///
    /// # Errors
    ///
    /// Fails if there is no such column, or if a value does not fit the column's type.
    pub fn matcher(&self, schema: &Schema) -> Result<impl Fn(Row<'_>) -> bool + use<>> {
        let position = find_column(schema, self.column_in(schema))?;
        let column = &schema.columns()[position];
        let test = match (&self.equality, &self.comparison) {
            (Some((name, value)), _) if name == column.name() => CellTest::equal_to(value, column)?,
            (_, Some((_, Ok(test)))) => CellTest::new(test, column)?,
            (_, Some((_, Err(advice)))) => return Err(Error::new(ErrorKind::Usage, advice)),
            (_, None) => unreachable!("the column comes from one of the two readings"),
        };
        let column_type = column.ty().clone();
        Ok(move |row: Row<'_>| {
            // A row of another table never matches.
            let column = row.schema().columns().get(position);
            column.map(Column::ty) == Some(&column_type)
                && test.holds(&ValueKey::of_cell(row, position))
        })
    }
}

/// A test whose values have been read as those of a column's type.
pub(crate) struct CellTest {
    negated: bool,
    /// The values that are listed one by one, in order.
    listed: Vec<ValueKey<'static>>,
    /// The bounds of each other alternative, and whether it matches what lies within them.
    ranges: Vec<([Bound<ValueKey<'static>>; 2], bool)>,
}

impl CellTest {
    /// Fails if `test` has a value that `column` cannot hold, or needs an order that it lacks.
    pub(crate) fn new(test: &Test, column: &Column) -> Result<Self> {
        let (name, mut ty) = (column.name(), column.ty());
        if *ty == Type::Integer {
            // An integer can be compared with 1.5.
            ty = &Type::Float;
        }
        let has_order = matches!(ty, Type::Float | Type::Date | Type::Timestamp);
        let is_array = matches!(ty, Type::Array(_));
        if (test.items.iter()).any(|item| is_array || item.orders() && !has_order) {
            let (name, noun, test) = (quote(name), ty.noun(), quote(&test.to_string()));
            return Err(Error::usage(
                format!("column {name} holds {noun}, which {test} cannot test"),
                "only numbers, dates and timestamps have an order, and an array takes no test",
            ));
        }
        let key = |value: &Literal<'_>| key_of(name, ty, &value.text, "");
        let bound = |end| match end {
            Bound::Included(value) => key(value).map(Bound::Included),
            Bound::Excluded(value) => key(value).map(Bound::Excluded),
            Bound::Unbounded => Ok(Bound::Unbounded),
        };
        let (mut listed, mut ranges) = (Vec::new(), Vec::new());
        for item in &test.items {
            if let Item::Compare(Operator::Eq, value) = item {
                listed.push(key(value)?);
            } else {
                let [low, high] = item.bounds();
                let is_within = !matches!(item, Item::Compare(Operator::Ne, _));
                ranges.push(([bound(low)?, bound(high)?], is_within));
            }
        }
        listed.sort();
        Ok(Self {
            negated: test.negated,
            listed,
            ranges,
        })
    }

    fn equal_to(value: &str, column: &Column) -> Result<Self> {
        let or_else = ", or none for null; a list or an interval stands after ` in `";
        let key = |ty, text: &str| key_of(column.name(), ty, text, or_else);
        let wanted = match column.ty() {
            _ if value.is_empty() => ValueKey::Null,
            Type::Array(element) => {
                let texts = elements(value);
                let keys = texts.iter().map(|text| key(element.as_type(), text));
                ValueKey::Array(keys.collect::<Result<_>>()?)
            }
            ty => key(ty, unquoted(value))?,
        };
        Ok(Self {
            negated: false,
            listed: vec![wanted],
            ranges: Vec::new(),
        })
    }

    /// Whether it matches `cell`. Null matches only if it is listed.
    #[inline]
    pub(crate) fn holds(&self, cell: &ValueKey<'_>) -> bool {
        let listed: &[ValueKey<'_>] = &self.listed;
        let is_listed = listed.binary_search(cell).is_ok();
        if matches!(cell, ValueKey::Null) {
            return is_listed;
        }
        let is_in_range = self.ranges.iter().any(|([low, high], is_within)| {
            RangeBounds::<ValueKey<'_>>::contains(&(low.as_ref(), high.as_ref()), cell)
                == *is_within
        });
        (is_listed || is_in_range) != self.negated
    }
}

/// Rejects a value that no cell of this type could have, since that must be a typing mistake.
fn key_of(column: &str, ty: &Type, text: &str, or_else: &str) -> Result<ValueKey<'static>> {
    let fits = match ty {
        Type::Json => text.parse::<Json<'_>>().is_ok(),
        Type::Enum(values) => values.iter().any(|value| value == text),
        _ => true,
    };
    if fits && let Some(key) = ValueKey::parse(ty, text) {
        return Ok(key.into_owned());
    }
    let example = match ty {
        Type::Integer => "42",
        Type::Float => "1.5",
        Type::Boolean => "true",
        Type::Date => "2026-03-31",
        Type::Timestamp => "2026-03-31T09:30:00Z",
        Type::Uuid => "0b9d6c1e-52aa-4f07-8c3d-6e1f7a904b25",
        Type::Json => r#"{"a":1}"#,
        Type::Enum(values) => values.first().map_or("", String::as_str),
        _ => "",
    };
    let values = ty.enum_values().unwrap_or_default();
    let help = did_you_mean_value(text, values.iter().map(String::as_str));
    Err(Error::usage(
        format!(
            "column {} cannot hold {}, which is not {}",
            quote(column),
            quote(text),
            ty.noun()
        ),
        help.unwrap_or_else(|| format!("write a value such as {}{or_else}", quote(example))),
    ))
}

/// The position of a column.
///
/// # Errors
///
/// Fails if the table has no such column. The error's help suggests the closest name, or lists the
/// columns.
pub fn find_column(schema: &Schema, name: &str) -> Result<usize> {
    const LISTED: usize = 20;
    schema.position(name).ok_or_else(|| {
        let names = schema.columns().iter().map(Column::name);
        let help = did_you_mean(name, names.clone()).unwrap_or_else(|| {
            let listed: Vec<_> = names.clone().take(LISTED).map(quote).collect();
            match names.len() {
                0 => "it has no columns".to_owned(),
                1..=LISTED => format!("it has {}", listed.join(", ")),
                _ => format!("it has {}, …", listed.join(", ")),
            }
        });
        let table = quote(schema.name());
        Error::usage(format!("table {table} has no column {}", quote(name)), help)
    })
}

/// `text` without the double quotes around it, if it has them.
fn unquoted(text: &str) -> &str {
    let inner = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inner.unwrap_or(text)
}

/// Splits an array into its elements. It may be written as `show` prints it, or as in DTL.
fn elements(text: &str) -> Vec<String> {
    serde_json::from_str(text).unwrap_or_else(|_| {
        let inner = text
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        let elements = inner.unwrap_or(text).split(',');
        elements.map(|element| element.trim().to_owned()).collect()
    })
}
