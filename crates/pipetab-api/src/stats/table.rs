//! The statistics of a whole table, merged from those of its batches in file order.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use dtl::plumbing::{check_column, parse_schema};
use pipetab_core::plumbing::{ValueKey, datetime};
use pipetab_core::{Column, Schema, Type};

use super::batch::{BatchColumn, BatchStats, Lengths, MOST_VALUES};
use super::{ColumnStats, TableStats};

/// A text column's values are not counted if one of them has more bytes than this.
const LONGEST_VALUE: usize = 1024;
/// The most bytes of text that are kept for counting. In a very wide table, each column gets an
/// equal share.
const ALL_VALUES: usize = 32 * 1024 * 1024;

/// The statistics of a table so far.
pub(super) struct RunningTable {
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
    pub(super) fn new(schema: Arc<Schema>) -> Self {
        let types = schema.columns().iter().map(Column::ty);
        Self {
            columns: types.map(RunningColumn::new).collect(),
            rows: 0,
            schema,
        }
    }

    pub(super) fn merge(&mut self, batch: &BatchStats) {
        let share = ALL_VALUES / MOST_VALUES / self.columns.len().max(1);
        self.rows += batch.rows();
        let columns = self.schema.columns().iter().zip(&mut self.columns);
        for (at, (column, so_far)) in columns.enumerate() {
            so_far.merge(column.ty(), batch.column(at), share.min(LONGEST_VALUE));
        }
    }

    pub(super) fn finish(self, suggests: bool) -> TableStats {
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
