//! Checking the levels that say how far each row fills a nested column.
//!
//! The crate's Arrow reader takes an impossible level for a null, and takes the nulls and lengths
//! of a struct from its first leaf alone. A damaged file would lose values without a word.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use parquet::basic::{Encoding, Repetition};
use parquet::column::page::Page;
use parquet::schema::types::{ColumnDescriptor, Type as ParquetField};

use super::delta::unpack;
use super::schema::repetition;
use super::thrift::varint;
use crate::arrow::import::error::ImportError;

/// The highest levels at some field of the schema.
#[derive(Debug, Clone, Copy, Default)]
struct Depth {
    definition: u32,
    repetition: u32,
}

/// Follows the levels of one leaf through a column chunk.
#[derive(Debug, Clone)]
pub(super) struct LevelCheck {
    /// For each repetition level, the definition level at which its list has an item.
    items: Vec<u32>,
    /// Towards the leaf before and the leaf after: the group that holds both, and a hash of what
    /// this leaf says of that group. The neighbour must arrive at the same hash.
    shared: [Option<(Depth, u64)>; 2],
    last_definition: u32,
}

impl LevelCheck {
    /// One for each leaf of `column`, or none if it does not nest.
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
        let depth = Depth {
            definition,
            repetition: items.len() as u32 - 1,
        };
        for (at, member) in field.get_fields().iter().enumerate() {
            let first = checks.len();
            Self::add_leaves(member, definition, items.clone(), checks);
            if at > 0 {
                checks[first - 1].shared[1] = Some((depth, 0));
                checks[first].shared[0] = Some((depth, 0));
            }
        }
    }

    /// `None` if the levels of this data page cannot be.
    fn add_page(&mut self, page: &Page, leaf: &ColumnDescriptor) -> Option<()> {
        const MIX: u64 = 0x9E37_79B9_7F4A_7C15;
        if has_retired_encoding(page, leaf) {
            self.shared = [None; 2];
            self.last_definition = u32::MAX;
            return Some(());
        }
        let [repetitions, definitions, _] = split(page, leaf)?;
        let mut repetitions = Levels::new(repetitions, leaf.max_rep_level());
        let mut definitions = Levels::new(definitions, leaf.max_def_level());
        for _ in 0..page.num_values() {
            let (repetition, definition) = (repetitions.next()?, definitions.next()?);
            // A list that goes on has an item before this one.
            let item = *self.items.get(repetition as usize)?;
            if definition > leaf.max_def_level() as u32
                || definition.min(self.last_definition) < item
            {
                return None;
            }
            self.last_definition = definition;
            for (group, hash) in self.shared.iter_mut().flatten() {
                if repetition <= group.repetition {
                    let levels = 1 << 16 | repetition << 8 | definition.min(group.definition);
                    *hash = (hash.rotate_left(23) ^ u64::from(levels)).wrapping_mul(MIX);
                }
            }
        }
        Some(())
    }
}

/// A check that a leaf's pages feed from inside the crate's reader.
#[derive(Clone)]
pub(super) struct SharedLevelCheck(Arc<Mutex<LevelCheck>>);

impl SharedLevelCheck {
    pub(super) fn new(check: &LevelCheck) -> Self {
        Self(Arc::new(Mutex::new(check.clone())))
    }

    fn lock(&self) -> MutexGuard<'_, LevelCheck> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn add_page(&self, page: &Page, leaf: &ColumnDescriptor) -> Result<(), ImportError> {
        self.lock().add_page(page, leaf).ok_or_else(contradiction)
    }
}

/// Checks that the `leaves` of a column, read to their end, agree on the groups that they share.
pub(super) fn check_agreement(leaves: &[SharedLevelCheck]) -> Result<(), ImportError> {
    let agree =
        |pair: &[SharedLevelCheck]| match (pair[0].lock().shared[1], pair[1].lock().shared[0]) {
            (Some((_, first)), Some((_, second))) => first == second,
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

/// Whether the levels are in `BIT_PACKED`, which is left to the crate alone.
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

/// ```text
/// levels = *(count level / count-of-eights bit-packed-levels)
/// ```
struct Levels<'a> {
    rest: &'a [u8],
    width: u8,
    /// The current run, which has `left` more levels, and how many bit-packed ones it has given.
    run: &'a [u8],
    left: u64,
    packed_done: Option<usize>,
}

impl<'a> Levels<'a> {
    fn new(bytes: &'a [u8], highest: i16) -> Self {
        let width = (i16::BITS - highest.leading_zeros()) as u8;
        Self {
            rest: bytes,
            width,
            run: &[],
            left: 0,
            packed_done: None,
        }
    }

    #[inline]
    fn next(&mut self) -> Option<u32> {
        if self.width == 0 {
            return Some(0);
        }
        while self.left == 0 {
            let header = varint(&mut self.rest).ok()?;
            let (count, is_packed) = (header >> 1, header & 1 == 1);
            // The limit on nesting keeps a level within a byte.
            let bytes = if is_packed {
                count.saturating_mul(self.width.into())
            } else {
                1
            };
            // Some writers leave out the padding of the last run.
            self.run = self
                .rest
                .split_off(..bytes.min(self.rest.len() as u64) as usize)?;
            self.left = count.saturating_mul(if is_packed { 8 } else { 1 });
            self.packed_done = is_packed.then_some(0);
        }
        self.left -= 1;
        let Some(done) = &mut self.packed_done else {
            return self.run.first().map(|&level| level.into());
        };
        *done += 1;
        unpack(self.run, self.width, *done - 1).map(i32::cast_unsigned)
    }
}
