//! Sets of the numbered regions of one axis.

use std::ops::Range;

/// Ranges in ascending order, none of which is empty or touches the next.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Regions(Vec<Range<u32>>);

impl Regions {
    pub(crate) fn of(range: Range<u32>) -> Self {
        Self::from_iter([range])
    }

    pub(crate) fn ranges(&self) -> &[Range<u32>] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u32> {
        self.0.iter().cloned().flatten()
    }

    /// The range that holds `region`.
    #[inline]
    pub(crate) fn around(&self, region: u32) -> Option<&Range<u32>> {
        let at = self.0.partition_point(|range| range.end <= region);
        self.0.get(at).filter(|range| range.start <= region)
    }

    #[inline]
    pub(crate) fn contains(&self, region: u32) -> bool {
        self.around(region).is_some()
    }

    /// The parts of it that lie within `bounds`.
    fn within(&self, bounds: &Range<u32>) -> impl Iterator<Item = Range<u32>> {
        let first = self.0.partition_point(|range| range.end <= bounds.start);
        let touched = self.0[first..].iter();
        touched
            .take_while(|range| range.start < bounds.end)
            .map(|range| range.start.max(bounds.start)..range.end.min(bounds.end))
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.0.iter().any(|own| other.within(own).next().is_some())
    }

    /// Whether all of `other` is in it.
    pub(crate) fn covers(&self, other: &Self) -> bool {
        let holds = |part: &Range<u32>| {
            self.around(part.start)
                .is_some_and(|own| part.end <= own.end)
        };
        other.0.iter().all(holds)
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        Self(self.0.iter().flat_map(|own| other.within(own)).collect())
    }

    /// All other numbers, also those past the last region.
    pub(crate) fn complement(&self) -> Self {
        let starts = [0].into_iter().chain(self.0.iter().map(|range| range.end));
        let ends = self.0.iter().map(|range| range.start).chain([u32::MAX]);
        let gaps = starts.zip(ends).map(|(start, end)| start..end);
        Self(gaps.filter(|gap| !gap.is_empty()).collect())
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        self.intersection(&other.complement())
    }
}

impl FromIterator<Range<u32>> for Regions {
    /// The union of any ranges.
    fn from_iter<I: IntoIterator<Item = Range<u32>>>(ranges: I) -> Self {
        let mut ranges = Vec::from_iter(ranges.into_iter().filter(|range| !range.is_empty()));
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        Self(ranges)
    }
}
