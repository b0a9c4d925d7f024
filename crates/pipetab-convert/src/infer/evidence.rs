//! What the cells of a column have in common.

use super::shape::{Readings, Shape, Traits};

/// More cells than this are not "a few", however long the column is.
const MOST_STRAYS: u64 = 50;

/// The sum of some cells' shapes. The sums of a column's parts merge in any order.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Evidence {
    pub(super) readings: Readings,
    pub(crate) traits: Traits,
    values: u64,
    not_numbers: u64,
    not_moments: u64,
}

impl Default for Evidence {
    fn default() -> Self {
        Self {
            readings: Readings::all(),
            traits: Traits::empty(),
            values: 0,
            not_numbers: 0,
            not_moments: 0,
        }
    }
}

impl Evidence {
    #[inline(always)]
    pub(crate) fn add(&mut self, shape: Shape) {
        self.merge(&Self {
            readings: shape.readings,
            traits: shape.traits,
            values: shape.traits.contains(Traits::VALUE).into(),
            not_numbers: shape.traits.contains(Traits::NOT_NUMBER).into(),
            not_moments: shape.traits.contains(Traits::NOT_MOMENT).into(),
        });
    }

    #[inline(always)]
    pub(crate) fn merge(&mut self, other: &Self) {
        self.readings &= other.readings;
        self.traits |= other.traits;
        self.values += other.values;
        self.not_numbers += other.not_numbers;
        self.not_moments += other.not_moments;
    }

    /// Whether the column is text, and no more cells can change that or call for a remark on it.
    #[inline(always)]
    pub(crate) fn is_text(&self) -> bool {
        self.readings.is_empty() && self.not_numbers.min(self.not_moments) > MOST_STRAYS
    }

    /// How many values have `trait_`, one of the two `NOT_` traits, if they are only a few.
    pub(super) fn strays(&self, trait_: Traits) -> Option<u64> {
        let count = match trait_ == Traits::NOT_NUMBER {
            true => self.not_numbers,
            false => self.not_moments,
        };
        (count <= MOST_STRAYS && count * 4 <= self.values).then_some(count)
    }
}
