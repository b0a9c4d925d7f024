//! What a whole table holds: the tallies of its batches, merged in file order.

use std::cmp::{Ordering, Reverse};
use std::sync::Arc;

use dtl::plumbing::{check_column, parse_schema};
use pipetab_core::plumbing::datetime;
use pipetab_core::{Column, Schema, Type};

use super::rank::Rank;
use super::tally::{Lengths, MOST_VALUES, Tallies, Tally};

/// Text with a value of more bytes is not counted by value.
const LONGEST_VALUE: usize = 1024;
/// The most bytes of text that are kept for counting. A very wide table shares them out.
const ALL_VALUES: usize = 32 * 1024 * 1024;

pub(super) struct TableSummary {
    pub(super) schema: Arc<Schema>,
    pub(super) rows: u64,
    columns: Vec<Summary>,
}

/// What one column holds.
pub(super) struct Summary {
    pub(super) nulls: u64,
    pub(super) lengths: Option<Lengths>,
    least: Option<Extreme>,
    greatest: Option<Extreme>,
    /// Each value with its count, or `None` if they are not counted.
    counts: Option<Vec<(String, u64)>>,
}

struct Extreme {
    spelling: String,
    rank: Rank<String>,
}

impl TableSummary {
    pub(super) fn new(schema: Arc<Schema>) -> Self {
        let types = schema.columns().iter().map(Column::ty);
        Self {
            columns: types.map(Summary::new).collect(),
            rows: 0,
            schema,
        }
    }

    pub(super) fn merge(&mut self, tallies: &Tallies) {
        let share = ALL_VALUES / MOST_VALUES / self.columns.len().max(1);
        self.rows += tallies.rows();
        let columns = self.schema.columns().iter().zip(&mut self.columns);
        for (at, (column, summary)) in columns.enumerate() {
            summary.merge(column.ty(), tallies.column(at), share.min(LONGEST_VALUE));
        }
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = (&Column, &Summary)> {
        self.schema.columns().iter().zip(&self.columns)
    }
}

impl Summary {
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
        tally: Tally<'a, impl Iterator<Item = (&'a str, u64)>>,
        longest: usize,
    ) {
        self.nulls += tally.nulls;
        let lengths = self.lengths.into_iter().chain(tally.lengths);
        self.lengths = lengths.reduce(Lengths::merge);
        if let Some([least, greatest]) = tally.extremes {
            Extreme::push(&mut self.least, Ordering::Less, ty, least);
            Extreme::push(&mut self.greatest, Ordering::Greater, ty, greatest);
        }
        let both = self.counts.take().zip(tally.counts);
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

    /// The least and the greatest value, each as it was first spelled.
    pub(super) fn range(&self) -> Option<[&str; 2]> {
        let ends = [self.least.as_ref()?, self.greatest.as_ref()?];
        Some(ends.map(|end| end.spelling.as_str()))
    }

    /// Text with the most frequent first; other values in the order of their type.
    pub(super) fn counts(&self, ty: &Type) -> Option<Vec<(&str, u64)>> {
        let counts = self.counts.as_ref()?.iter();
        let mut counts: Vec<_> = counts.map(|(value, count)| (&**value, *count)).collect();
        if *ty == Type::String {
            counts.sort_unstable_by_key(|&(value, count)| (Reverse(count), value));
        }
        Some(counts)
    }

    /// The field of a `--schema` that would make this text an enum, if DTL could hold that.
    pub(super) fn suggestion(&self, column: &Column) -> Option<String> {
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
    /// Moves `end` to the value, if that lies `beyond` it.
    fn push(end: &mut Option<Self>, beyond: Ordering, ty: &Type, text: &str) {
        let Some(rank) = Rank::of(ty, text) else {
            return;
        };
        if (end.as_ref()).is_none_or(|end| rank.compare(&end.rank) == beyond) {
            let lacks_zone = *ty == Type::Timestamp && !datetime::has_zone(text);
            *end = Some(Self {
                spelling: [text, if lacks_zone { "Z" } else { "" }].concat(),
                rank: rank.into_owned(),
            });
        }
    }
}
