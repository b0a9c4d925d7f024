//! Checks the repetition and definition levels of nested columns.
//!
//! The `parquet` crate's Arrow reader treats an impossible level as a null, and takes a struct's
//! nulls and lengths from its first leaf alone. Without these checks, a damaged file would silently
//! lose values.

use std::mem;
use std::sync::{Arc, Mutex, MutexGuard};

use parquet::basic::{Encoding, Repetition};
use parquet::column::page::Page;
use parquet::schema::types::{ColumnDescriptor, Type as ParquetField};
use pipetab_core::plumbing::lock;

use super::schema::repetition;
use super::thrift::varint;
use crate::arrow::import::error::ImportError;

/// A summary of one leaf's levels for a group that it shares with the next or previous leaf. Both
/// leaves must give the same summary.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
struct SharedGroup {
    /// The group's own levels.
    definition: u32,
    repetition: u32,
    /// The number of the leaf's entries for the group, the levels of the last entry, and a hash of
    /// every change of levels.
    entries: u64,
    last: u32,
    hash: u64,
}

impl SharedGroup {
    #[inline]
    fn add(&mut self, repetition: u32, definition: u32, count: u64) {
        const MIX: u64 = 0x9E37_79B9_7F4A_7C15;
        if repetition > self.repetition {
            return;
        }
        let levels = repetition << 8 | definition.min(self.definition);
        if mem::replace(&mut self.last, levels) != levels {
            let change = self.entries << 16 | u64::from(levels);
            self.hash = (self.hash.rotate_left(23) ^ change).wrapping_mul(MIX);
        }
        self.entries += count;
    }
}

/// Follows the levels of one leaf through a column chunk.
#[derive(Debug, Clone)]
pub(super) struct LevelCheck {
    /// For each repetition level, the definition level at which its list has an item.
    items: Vec<u32>,
    /// The groups shared with the previous leaf and with the next leaf.
    shared: [Option<SharedGroup>; 2],
    last_definition: u32,
}

impl LevelCheck {
    /// Creates a check for each leaf of `column`, or none if the column is not nested.
    pub(super) fn for_column(column: &ParquetField) -> Vec<Self> {
        let mut checks = Vec::new();
        if column.is_group() || repetition(column) == Repetition::REPEATED {
            Self::add_leaves(column, 0, vec![0], &mut checks);
        }
        checks
    }

    fn add_leaves(field: &ParquetField, above: u32, mut items: Vec<u32>, checks: &mut Vec<Self>) {
        let definition = above + u32::from(repetition(field) != Repetition::REQUIRED);
        items.extend((repetition(field) == Repetition::REPEATED).then_some(definition));
        if field.is_primitive() {
            return checks.push(Self {
                items,
                shared: [None; 2],
                last_definition: 0,
            });
        }
        let group = SharedGroup {
            definition,
            repetition: items.len() as u32 - 1,
            ..SharedGroup::default()
        };
        for (at, member) in field.get_fields().iter().enumerate() {
            let first = checks.len();
            Self::add_leaves(member, definition, items.clone(), checks);
            if at > 0 {
                checks[first - 1].shared[1] = Some(group);
                checks[first].shared[0] = Some(group);
            }
        }
    }

    /// Adds a data page. Returns `None` if its levels are impossible.
    fn add_page(&mut self, page: &Page, leaf: &ColumnDescriptor) -> Option<()> {
        if has_retired_encoding(page, leaf) {
            self.shared = [None; 2];
            self.last_definition = u32::MAX;
            return Some(());
        }
        let [repetitions, definitions, _] = split(page, leaf)?;
        let mut repetitions = RunLengths::new(repetitions, leaf.max_rep_level());
        let mut definitions = RunLengths::new(definitions, leaf.max_def_level());
        let (mut left, highest) = (u64::from(page.num_values()), leaf.max_def_level() as u32);
        while left > 0 {
            let count = left.min(repetitions.fill()?).min(definitions.fill()?);
            let (repetition, definition) = (repetitions.take(count), definitions.take(count));
            left -= count;
            // A list can continue only if it already has an item.
            let item = *self.items.get(repetition as usize)?;
            if definition > highest || definition.min(self.last_definition) < item {
                return None;
            }
            self.last_definition = definition;
            for group in self.shared.iter_mut().flatten() {
                group.add(repetition, definition, count);
            }
        }
        Some(())
    }
}

/// A check that is shared with a leaf's page reader, which the `parquet` crate owns.
#[derive(Clone)]
pub(super) struct SharedLevelCheck(Arc<Mutex<LevelCheck>>);

impl SharedLevelCheck {
    pub(super) fn new(check: &LevelCheck) -> Self {
        Self(Arc::new(Mutex::new(check.clone())))
    }

    fn lock(&self) -> MutexGuard<'_, LevelCheck> {
        lock(&self.0)
    }

    pub(super) fn add_page(&self, page: &Page, leaf: &ColumnDescriptor) -> Result<(), ImportError> {
        self.lock().add_page(page, leaf).ok_or_else(contradiction)
    }
}

/// Checks that the `leaves` of a column, read to their end, agree on the groups that they share.
pub(super) fn check_agreement(leaves: &[SharedLevelCheck]) -> Result<(), ImportError> {
    let agree =
        |pair: &[SharedLevelCheck]| match (pair[0].lock().shared[1], pair[1].lock().shared[0]) {
            (Some(first), Some(second)) => first == second,
            _ => true,
        };
    leaves
        .windows(2)
        .all(agree)
        .then_some(())
        .ok_or_else(contradiction)
}

fn contradiction() -> ImportError {
    ImportError::damaged("its levels contradict each other")
}

/// Whether the levels use the deprecated `BIT_PACKED` encoding, which is not checked here.
fn has_retired_encoding(page: &Page, leaf: &ColumnDescriptor) -> bool {
    let Page::DataPage {
        rep_level_encoding,
        def_level_encoding,
        ..
    } = *page
    else {
        return false;
    };
    (leaf.max_rep_level() > 0 && rep_level_encoding != Encoding::RLE)
        || (leaf.max_def_level() > 0 && def_level_encoding != Encoding::RLE)
}

/// The repetition levels, the definition levels and the values of a data page.
pub(super) fn split<'a>(page: &'a Page, leaf: &ColumnDescriptor) -> Option<[&'a [u8]; 3]> {
    let mut rest = &page.buffer()[..];
    let [repetitions, definitions] = match *page {
        Page::DataPageV2 {
            rep_levels_byte_len,
            def_levels_byte_len,
            ..
        } => [rep_levels_byte_len, def_levels_byte_len]
            .map(|length| rest.split_off(..length as usize)),
        _ if has_retired_encoding(page, leaf) => return None,
        _ => [leaf.max_rep_level(), leaf.max_def_level()].map(|highest| {
            if highest == 0 {
                return Some(&[][..]);
            }
            let length = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
            rest.split_off(..length as usize)
        }),
    };
    Some([repetitions?, definitions?, rest])
}

/// Yields levels as runs of equal values. The limit on nesting keeps each level within a byte.
///
/// ```text
/// levels = *(count level / count-of-eights bit-packed-levels)
/// ```
#[derive(Default)]
struct RunLengths<'a> {
    rest: &'a [u8],
    width: u32,
    /// The current run.
    level: u32,
    left: u64,
    /// How many bit-packed levels follow it, and the bits that have been read for them.
    packed: u64,
    bits: u32,
    bit_count: u32,
}

impl<'a> RunLengths<'a> {
    fn new(bytes: &'a [u8], highest: i16) -> Self {
        Self {
            rest: bytes,
            width: i16::BITS - highest.leading_zeros(),
            // A level that can only be 0 is not stored.
            left: if highest == 0 { u64::MAX } else { 0 },
            ..Self::default()
        }
    }

    /// How many equal levels come next, or `None` if the bytes have ended.
    #[inline(always)]
    fn fill(&mut self) -> Option<u64> {
        while self.left == 0 {
            if self.packed == 0 {
                self.start_run()?;
                continue;
            }
            if self.bit_count < self.width {
                self.bits |= u32::from(*self.rest.split_off_first()?) << self.bit_count;
                self.bit_count += 8;
            }
            (self.level, self.left) = (self.bits & ((1 << self.width) - 1), 1);
            self.bits >>= self.width;
            self.bit_count -= self.width;
            self.packed -= 1;
        }
        Some(self.left)
    }

    /// Consumes `count` levels of the current run, and returns their value.
    #[inline(always)]
    fn take(&mut self, count: u64) -> u32 {
        self.left -= count;
        self.level
    }

    fn start_run(&mut self) -> Option<()> {
        let header = varint(&mut self.rest).ok()?;
        match header & 1 {
            0 => (self.level, self.left) = ((*self.rest.split_off_first()?).into(), header >> 1),
            _ => self.packed = (header >> 1).saturating_mul(8),
        }
        Some(())
    }
}
