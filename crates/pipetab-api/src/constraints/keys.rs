//! The keys of a table, held compactly. Any thread makes those of a batch, and one set takes them
//! in order.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::quality::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use pipetab_core::limits::{KEY_BYTES, KEYED_ROWS};
use pipetab_core::plumbing::{Batch, ValueKey};

/// Its seed is random, so that no file can be made to collide. No result depends on it.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);

/// The values of some columns in one row.
#[derive(Clone, Copy)]
pub(super) struct Key<'a> {
    hash: u32,
    bytes: &'a [u8],
}

/// The keys of the rows of a batch. A row with a null in the columns has none.
pub(super) struct BatchKeys {
    bytes: Vec<u8>,
    /// For each key: its row, its end in `bytes`, and its hash.
    keys: Vec<(usize, usize, u32)>,
}

impl BatchKeys {
    pub(super) fn new(batch: &Batch, columns: &[usize]) -> Self {
        let mut bytes = Vec::with_capacity(batch.len() * columns.len() * 16);
        let mut keys = Vec::with_capacity(batch.len());
        let hasher = &*HASHER;
        for (index, row) in batch.rows().enumerate() {
            if columns.iter().any(|&column| row.cells().is_null(column)) {
                continue;
            }
            let start = bytes.len();
            for &column in columns {
                ValueKey::of_cell(row, column).write_bytes(&mut bytes);
            }
            keys.push((index, bytes.len(), hasher.hash_one(&bytes[start..]) as u32));
        }
        Self { bytes, keys }
    }

    /// Each key, with the index of its row.
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, Key<'_>)> {
        let mut start = 0;
        self.keys.iter().map(move |&(row, end, hash)| {
            let bytes = &self.bytes[std::mem::replace(&mut start, end)..end];
            (row, Key { hash, bytes })
        })
    }
}

/// Keys of the same columns, each with the line on which it first stood.
#[derive(Default)]
pub(super) struct KeySet {
    /// The bytes of each key, followed by its line. No key is the start of another with as many
    /// columns, so their lengths are not needed.
    records: Vec<u8>,
    /// The hash of each key, and where its record starts. Growing the table reads no record.
    table: HashTable<(u32, u32)>,
}

/// There are more keys than the limits allow.
pub(super) struct Full;

impl KeySet {
    /// Adds the key of the row on `line`, or returns the line of the row that already has it.
    #[inline]
    pub(super) fn insert(&mut self, key: Key<'_>, line: u64) -> Result<Option<u64>, Full> {
        if self.table.len() as u64 >= KEYED_ROWS || self.records.len() + key.bytes.len() > KEY_BYTES
        {
            return Err(Full);
        }
        let records = &mut self.records;
        let is_same = |slot: &(u32, u32)| key.is_in(records, *slot);
        match self
            .table
            .entry(spread(key.hash), is_same, |slot| spread(slot.0))
        {
            Entry::Occupied(first) => {
                let line = &records[first.get().1 as usize + key.bytes.len()..];
                Ok(Some(read_number(line)))
            }
            Entry::Vacant(vacant) => {
                vacant.insert((key.hash, records.len() as u32));
                records.extend_from_slice(key.bytes);
                write_number(line, records);
                Ok(None)
            }
        }
    }

    pub(super) fn contains(&self, key: Key<'_>) -> bool {
        let is_same = |slot: &(u32, u32)| key.is_in(&self.records, *slot);
        self.table.find(spread(key.hash), is_same).is_some()
    }
}

impl Key<'_> {
    #[inline]
    fn is_in(self, records: &[u8], (hash, start): (u32, u32)) -> bool {
        hash == self.hash && records[start as usize..].starts_with(self.bytes)
    }
}

/// The table uses both ends of a 64-bit hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

/// Appends seven bits at a time, with the high bit set in all bytes but the last.
#[inline]
fn write_number(mut number: u64, out: &mut Vec<u8>) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

fn read_number(bytes: &[u8]) -> u64 {
    let mut number = 0;
    for (at, byte) in bytes.iter().enumerate() {
        number |= u64::from(byte & 0x7f) << (7 * at);
        if *byte < 0x80 {
            break;
        }
    }
    number
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_with_one_hash_are_told_apart() {
        let key = |bytes| Key { hash: 7, bytes };
        let mut set = KeySet::default();
        assert!(matches!(set.insert(key(b"a;"), 300), Ok(None)));
        assert!(!set.contains(key(b"b;")));
        assert!(matches!(set.insert(key(b"b;"), u64::MAX), Ok(None)));
        assert!(matches!(set.insert(key(b"a;"), 5), Ok(Some(300))));
        assert!(matches!(set.insert(key(b"b;"), 6), Ok(Some(u64::MAX))));
    }

    #[test]
    fn a_key_past_the_limit_is_refused() {
        // Zeroed memory that is never touched costs nothing.
        let records = vec![0; KEY_BYTES - 1];
        let mut set = KeySet {
            records,
            ..KeySet::default()
        };
        assert!(
            set.insert(
                Key {
                    hash: 7,
                    bytes: b"a;"
                },
                1
            )
            .is_err()
        );
    }
}
