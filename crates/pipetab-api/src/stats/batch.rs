//! The statistics of one batch, which can be computed on any thread.
//!
//! A value is stored as its row number, so it is copied only if it changes the table's statistics.

use std::ops::Range;

use pipetab_convert::plumbing::Encoder;
use pipetab_core::plumbing::Batch;
use pipetab_core::plumbing::datetime::DateTime;
use pipetab_core::plumbing::number::{Decimal, NumberKey};
use pipetab_core::{Diagnostics, Type};

/// The most distinct values that are counted in a text column. It is the limit of a DTL enum.
pub(super) const MOST_VALUES: usize = 10;

/// The lengths of a column's strings, in characters, or of its arrays, in elements.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lengths {
    /// The shortest length.
    pub min: usize,
    /// The longest length.
    pub max: usize,
    /// The number of values with a length of 0.
    pub empty: u64,
}

impl Lengths {
    fn of(length: usize) -> Self {
        Self {
            min: length,
            max: length,
            empty: u64::from(length == 0),
        }
    }

    pub(super) fn merge(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            empty: self.empty + other.empty,
        }
    }
}

/// The stored form of a [`BatchColumn`], with row numbers in place of values.
#[derive(Debug, Default)]
struct StoredColumn {
    nulls: u64,
    lengths: Option<Lengths>,
    extremes: Option<[usize; 2]>,
    /// This column's range in [`BatchStats::counts`].
    counts: Option<Range<usize>>,
}

/// A batch with the statistics of each column.
pub(super) struct BatchStats {
    batch: Batch,
    columns: Vec<StoredColumn>,
    /// For each distinct value, the first row that has it and the number of rows that do.
    counts: Vec<(usize, u64)>,
}

/// The statistics of one column of a batch.
pub(super) struct BatchColumn<'a, C> {
    pub(super) nulls: u64,
    pub(super) lengths: Option<Lengths>,
    /// The minimum and the maximum. Of equal values, the first is used.
    pub(super) extremes: Option<[&'a str; 2]>,
    /// Each value with its count, or `None` if they are not counted.
    pub(super) counts: Option<C>,
}

impl BatchStats {
    pub(super) fn rows(&self) -> u64 {
        self.batch.len() as u64
    }

    pub(super) fn column(&self, at: usize) -> BatchColumn<'_, impl Iterator<Item = (&str, u64)>> {
        let (stored, ty) = (&self.columns[at], self.batch.schema().columns()[at].ty());
        let text = move |row| {
            let text = self.batch.row(row).and_then(|row| row.cells().text(at));
            label(ty, text.expect("only cells with a value are named"))
        };
        let counts = (stored.counts.clone()).map(|part| self.counts[part].iter());
        BatchColumn {
            nulls: stored.nulls,
            lengths: stored.lengths,
            extremes: stored.extremes.map(|rows| rows.map(text)),
            counts: counts.map(|counts| counts.map(move |&(row, count)| (text(row), count))),
        }
    }
}

/// Normalises a boolean's spelling, so that `1` and `true` count as one value.
fn label<'a>(ty: &Type, text: &'a str) -> &'a str {
    match ty {
        Type::Boolean if text.starts_with(['1', 't']) => "true",
        Type::Boolean => "false",
        _ => text,
    }
}

/// The parallel half of `stats`.
pub(super) struct BatchCounter;

impl Encoder for BatchCounter {
    type Rows = BatchStats;

    fn encode(&self, batch: Batch, _: &mut Diagnostics) -> BatchStats {
        let (mut counts, mut values) = (Vec::new(), Vec::new());
        let columns = batch.schema().columns().iter().enumerate();
        let columns = columns.map(|(at, column)| {
            let ty = column.ty();
            let cells = || batch.rows().map(|row| row.cells());
            let texts = || {
                let texts = cells().enumerate();
                texts.filter_map(|(row, cells)| Some((row, label(ty, cells.text(at)?))))
            };
            let mut stored = StoredColumn {
                nulls: cells().filter(|cells| cells.is_null(at)).count() as u64,
                ..StoredColumn::default()
            };
            match ty {
                Type::Array(_) => {
                    let arrays = cells().filter_map(|cells| cells.elements(at));
                    stored.lengths = lengths(arrays.map(|elements| elements.len()));
                }
                Type::String => {
                    stored.lengths = lengths(texts().map(|(_, text)| text.chars().count()));
                    stored.counts = count(texts(), MOST_VALUES, &mut values, &mut counts);
                }
                Type::Boolean | Type::Enum(_) => {
                    stored.counts = count(texts(), usize::MAX, &mut values, &mut counts);
                }
                // Each type has a part of its `ValueKey` that orders it, and is quicker to make.
                Type::Integer => {
                    stored.extremes = extremes(texts(), |text| text.parse::<i64>().ok())
                }
                Type::Date => stored.extremes = extremes(texts(), Some),
                Type::Float => {
                    stored.extremes =
                        extremes(texts(), |text| Decimal::parse(text).map(NumberKey::from));
                }
                Type::Timestamp => {
                    stored.extremes = extremes(texts(), |text| {
                        Some(DateTime::parse(text).ok()?.unix_time())
                    });
                }
                _ => {}
            }
            stored
        });
        BatchStats {
            columns: columns.collect(),
            counts,
            batch,
        }
    }
}

fn lengths(each: impl Iterator<Item = usize>) -> Option<Lengths> {
    each.map(Lengths::of).reduce(Lengths::merge)
}

/// The rows of the least and of the greatest value.
fn extremes<'a, K: Ord + Clone>(
    texts: impl Iterator<Item = (usize, &'a str)>,
    key_of: impl Fn(&'a str) -> Option<K>,
) -> Option<[usize; 2]> {
    let mut keys = texts.map_while(|(row, text)| Some((row, key_of(text)?)));
    let mut least = keys.next()?;
    let mut greatest = least.clone();
    for (row, key) in keys {
        if key > greatest.1 {
            greatest = (row, key);
        } else if key < least.1 {
            least = (row, key);
        }
    }
    Some([least.0, greatest.0])
}

/// Appends the count of each value, unless there are more than `most`. `values` is scratch space.
fn count<'a>(
    texts: impl Iterator<Item = (usize, &'a str)>,
    most: usize,
    values: &mut Vec<&'a str>,
    counts: &mut Vec<(usize, u64)>,
) -> Option<Range<usize>> {
    let start = counts.len();
    values.clear();
    for (row, text) in texts {
        match values.iter().position(|&value| value == text) {
            Some(at) => counts[start + at].1 += 1,
            None if values.len() == most => {
                counts.truncate(start);
                return None;
            }
            None => {
                values.push(text);
                counts.push((row, 1));
            }
        }
    }
    Some(start..counts.len())
}
