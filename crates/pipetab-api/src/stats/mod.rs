//! Statistics for each column of each table.

mod batch;

use std::cmp::{Ordering, Reverse};
use std::io;
use std::sync::Arc;

use dtl::plumbing::{check_column, parse_schema};
use dwd::GridStyle;
use pipetab_convert::plumbing::{Capacity, MemorySource, Sink, is_number};
use pipetab_core::plumbing::{TableStart, ValueKey, datetime};
use pipetab_core::{Column, Diagnostics, Schema, Type};
use serde::ser::{Error as _, Serialize, SerializeMap, Serializer};
use serde_json::json;
use serde_json::value::RawValue;

use crate::content::{self, Content};
use crate::error::Result;
use crate::input::Input;
use crate::job::Job;
use crate::options::Options;
use batch::{BatchColumn, BatchCounter, BatchStats, MOST_VALUES};

pub use batch::Lengths;

/// Checks an input in any format, and calls `take` with the statistics of each table as soon as
/// that table ends. Returns the warnings and infos. A rule is read as its grids.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let mut tables = Vec::new();
/// let csv = Input::bytes("id,total\n1,120.00\n2,\n3,9.50\n");
/// pipetab::stats(csv, &Options::default(), |table| Ok(tables.push(table)))?;
/// let total = &tables[0].columns[1];
/// assert_eq!((total.nulls, total.min.as_deref()), (1, Some("9.50")));
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails as [`convert`](crate::convert) does. An error from `take` is reported as
/// [`ErrorKind::Write`](crate::ErrorKind::Write).
pub fn stats(
    input: Input,
    options: &Options,
    mut take: impl FnMut(TableStats) -> io::Result<()> + Send,
) -> Result<Diagnostics> {
    let counted = Job::new(&input.name, options).run(|job| {
        // No schema applies to a rule, so none is suggested.
        let (mut source, suggests) = match content::open(input, None, job)? {
            Content::Tables(source) => (source, true),
            Content::Rule(rule) => match rule.to_grids(GridStyle::Readable) {
                Ok(grids) => (Box::new(MemorySource::new(grids)) as _, false),
                Err(errors) => return Err(job.refused_for(errors, "cannot be read as a grid")),
            },
        };
        let sink = StatsSink {
            take: &mut take,
            suggests,
            table: None,
        };
        job.carry(&mut source, sink)
    });
    counted.map(|((), warnings)| warnings)
}

/// The statistics of one table. With serde_json, they serialize as `pipetab stats` prints them.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct TableStats {
    /// The table's name.
    #[serde(rename = "table")]
    pub name: String,
    /// The number of rows.
    pub rows: u64,
    /// The statistics of each column.
    pub columns: Vec<ColumnStats>,
}

/// The statistics of one column. Nulls are counted in `nulls`, and affect no other field.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnStats {
    /// Its name and type.
    pub column: Column,
    /// The number of nulls.
    pub nulls: u64,
    /// The lowest number, date or timestamp. Values are compared exactly, and the first spelling in
    /// the input is kept.
    pub min: Option<String>,
    /// The highest number, date or timestamp, found in the same way.
    pub max: Option<String>,
    /// The lengths of the column's strings or arrays.
    pub lengths: Option<Lengths>,
    /// Each boolean, enum value or string with its count. Strings are sorted with the most frequent
    /// first. This is `None` for a string column with more than ten distinct values, or a very long
    /// one.
    pub values: Option<Vec<(String, u64)>>,
    /// A field for [`Options::schema`] that would make this string column an enum, such as
    /// `state:e(open,paid)`.
    pub suggested_schema: Option<String>,
}

impl Serialize for ColumnStats {
    /// The set of members depends only on the column's type.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ty = self.column.ty();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", self.column.name())?;
        map.serialize_entry("type", &ty.to_string())?;
        map.serialize_entry("nulls", &self.nulls)?;
        if is_number(ty) || matches!(ty, Type::Date | Type::Timestamp) {
            for (key, value) in [("min", &self.min), ("max", &self.max)] {
                match value {
                    Some(digits) if is_number(ty) => {
                        let number: &RawValue =
                            serde_json::from_str(digits).map_err(S::Error::custom)?;
                        map.serialize_entry(key, number)?;
                    }
                    text => map.serialize_entry(key, text)?,
                }
            }
        }
        if matches!(ty, Type::String | Type::Array(_)) {
            map.serialize_entry("min_length", &self.lengths.map(|it| it.min))?;
            map.serialize_entry("max_length", &self.lengths.map(|it| it.max))?;
            map.serialize_entry("empty", &self.lengths.map_or(0, |it| it.empty))?;
        }
        if matches!(ty, Type::String | Type::Boolean | Type::Enum(_)) {
            let entry = |(value, count): &(String, u64)| match ty {
                Type::Boolean => json!({ "value": value == "true", "count": count }),
                _ => json!({ "value": value, "count": count }),
            };
            let values = self.values.as_ref();
            let values = values.map(|values| Vec::from_iter(values.iter().map(entry)));
            map.serialize_entry("values", &values)?;
        }
        if *ty == Type::String {
            map.serialize_entry("suggested_schema", &self.suggested_schema)?;
        }
        map.end()
    }
}

/// A sink that computes statistics. It holds those of only one table at a time.
struct StatsSink<'a> {
    take: &'a mut (dyn FnMut(TableStats) -> io::Result<()> + Send),
    /// Whether to suggest enums.
    suggests: bool,
    table: Option<RunningTable>,
}

impl Sink for StatsSink<'_> {
    type Encoder = BatchCounter;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> BatchCounter {
        BatchCounter
    }

    fn start_table(&mut self, table: &TableStart, _: &mut Diagnostics) -> io::Result<()> {
        self.table = Some(RunningTable::new(table.schema.clone()));
        Ok(())
    }

    fn write_rows(&mut self, batch: BatchStats) -> io::Result<()> {
        if let Some(table) = &mut self.table {
            table.merge(&batch);
        }
        Ok(())
    }

    fn end_table(&mut self) -> io::Result<()> {
        let table = self.table.take();
        table.map_or(Ok(()), |table| (self.take)(table.finish(self.suggests)))
    }

    fn finish(self) -> io::Result<()> {
        Ok(())
    }
}

/// A text column's values are not counted if one of them has more bytes than this.
const LONGEST_VALUE: usize = 1024;
/// The most bytes of text that are kept for counting. In a very wide table, each column gets an
/// equal share.
const ALL_VALUES: usize = 32 * 1024 * 1024;

/// The statistics of a table so far.
struct RunningTable {
    schema: Arc<Schema>,
    rows: u64,
    columns: Vec<RunningColumn>,
}

/// The statistics of a column so far.
struct RunningColumn {
    nulls: u64,
    lengths: Option<Lengths>,
    least: Option<Extreme>,
    greatest: Option<Extreme>,
    /// Each value with its count, or `None` if they are not counted.
    counts: Option<Vec<(String, u64)>>,
}

struct Extreme {
    spelling: String,
    key: ValueKey<'static>,
}

impl RunningTable {
    fn new(schema: Arc<Schema>) -> Self {
        let types = schema.columns().iter().map(Column::ty);
        Self {
            columns: types.map(RunningColumn::new).collect(),
            rows: 0,
            schema,
        }
    }

    fn merge(&mut self, batch: &BatchStats) {
        let share = ALL_VALUES / MOST_VALUES / self.columns.len().max(1);
        self.rows += batch.rows();
        let columns = self.schema.columns().iter().zip(&mut self.columns);
        for (at, (column, so_far)) in columns.enumerate() {
            so_far.merge(column.ty(), batch.column(at), share.min(LONGEST_VALUE));
        }
    }

    fn finish(self, suggests: bool) -> TableStats {
        let columns = self.schema.columns().iter().zip(self.columns);
        TableStats {
            name: self.schema.name().to_owned(),
            rows: self.rows,
            columns: Vec::from_iter(
                columns.map(|(column, so_far)| so_far.finish(column, suggests)),
            ),
        }
    }
}

impl RunningColumn {
    fn new(ty: &Type) -> Self {
        let unseen = |value: &str| (value.to_owned(), 0);
        Self {
            nulls: 0,
            lengths: None,
            least: None,
            greatest: None,
            counts: match ty {
                Type::String => Some(Vec::new()),
                Type::Boolean => Some(vec![unseen("true"), unseen("false")]),
                Type::Enum(values) => Some(values.iter().map(|value| unseen(value)).collect()),
                _ => None,
            },
        }
    }

    fn merge<'a>(
        &mut self,
        ty: &Type,
        batch: BatchColumn<'a, impl Iterator<Item = (&'a str, u64)>>,
        longest: usize,
    ) {
        self.nulls += batch.nulls;
        let lengths = self.lengths.into_iter().chain(batch.lengths);
        self.lengths = lengths.reduce(Lengths::merge);
        if let Some([least, greatest]) = batch.extremes {
            Extreme::push(&mut self.least, Ordering::Less, ty, least);
            Extreme::push(&mut self.greatest, Ordering::Greater, ty, greatest);
        }
        let both = self.counts.take().zip(batch.counts);
        self.counts = both.and_then(|(mut counts, more)| {
            for (text, count) in more {
                match counts.iter().position(|(value, _)| value == text) {
                    Some(at) => counts[at].1 += count,
                    None if counts.len() >= MOST_VALUES || text.len() > longest => return None,
                    None => counts.push((text.to_owned(), count)),
                }
            }
            Some(counts)
        });
    }

    fn finish(mut self, column: &Column, suggests: bool) -> ColumnStats {
        if let (Some(counts), Type::String) = (&mut self.counts, column.ty()) {
            counts.sort_unstable_by(|a, b| (Reverse(a.1), &a.0).cmp(&(Reverse(b.1), &b.0)));
        }
        ColumnStats {
            suggested_schema: suggests.then(|| self.suggestion(column)).flatten(),
            column: column.clone(),
            nulls: self.nulls,
            min: self.least.map(|end| end.spelling),
            max: self.greatest.map(|end| end.spelling),
            lengths: self.lengths,
            values: self.counts,
        }
    }

    /// Returns a schema field that would make this text column an enum, if DTL could hold that
    /// enum.
    fn suggestion(&self, column: &Column) -> Option<String> {
        let counts = (self.counts.as_ref()).filter(|_| *column.ty() == Type::String)?;
        let mut values: Vec<_> = counts.iter().map(|(value, _)| value.clone()).collect();
        values.sort_unstable();
        let column = Column::new(column.name(), Type::Enum(values));
        check_column(&column).ok()?;
        let field = format!("{}:{}", column.name(), column.ty());
        (parse_schema(&field).ok()? == [column]).then_some(field)
    }
}

impl Extreme {
    /// Replaces `end` with the value `text` if comparing the two gives `beyond`.
    fn push(end: &mut Option<Self>, beyond: Ordering, ty: &Type, text: &str) {
        let Some(key) = ValueKey::parse(ty, text) else {
            return;
        };
        if end.as_ref().is_none_or(|end| key.cmp(&end.key) == beyond) {
            let lacks_zone = *ty == Type::Timestamp && !datetime::has_zone(text);
            *end = Some(Self {
                spelling: [text, if lacks_zone { "Z" } else { "" }].concat(),
                key: key.into_owned(),
            });
        }
    }
}
