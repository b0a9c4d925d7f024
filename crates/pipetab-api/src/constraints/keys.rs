//! The keys of a table, held compactly. Any thread makes those of a batch, and one set takes them
//! in order.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::LazyLock;

use foldhash::quality::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use pipetab_core::Type;
use pipetab_core::limits::{KEY_BYTES, KEYED_ROWS};
use pipetab_core::plumbing::number::Decimal;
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
        let column_type = |column: usize| batch.schema().columns()[column].ty();
        let mut end_key = |index, start, bytes: &[u8]| {
            keys.push((index, bytes.len(), hasher.hash_one(&bytes[start..]) as u32));
        };
        if let [column] = *columns
            && *column_type(column) == Type::Integer
        {
            for (index, number) in integers(batch, column) {
                let start = bytes.len();
                write_integer(number, &mut bytes);
                end_key(index, start, &bytes);
            }
            return Self { bytes, keys };
        }
        for (index, row) in batch.rows().enumerate() {
            if columns.iter().any(|&column| row.cells().is_null(column)) {
                continue;
            }
            let start = bytes.len();
            for &column in columns {
                let is_number = matches!(column_type(column), Type::Integer | Type::Float);
                let text = is_number.then(|| row.cells().text(column)).flatten();
                match text.and_then(|text| Decimal::parse(text)?.to_i64().ok()) {
                    Some(number) => write_integer(number, &mut bytes),
                    None => ValueKey::of_cell(row, column).write_bytes(&mut bytes),
                }
            }
            end_key(index, start, &bytes);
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

/// The cells of an integer column that are not null, each with the index of its row.
pub(super) fn integers(batch: &Batch, column: usize) -> impl Iterator<Item = (usize, i64)> {
    batch
        .column(column)
        .enumerate()
        .filter_map(|(index, cell)| {
            let (bytes, length) = cell?;
            let is_negative = bytes[0] == b'-';
            // The reader has checked the digits. Only the lowest integer wraps, and it wraps back.
            let mut number = 0_i64;
            for digit in &bytes[usize::from(is_negative)..length] {
                number = number
                    .wrapping_mul(10)
                    .wrapping_add(i64::from(digit - b'0'));
            }
            Some((
                index,
                if is_negative {
                    number.wrapping_neg()
                } else {
                    number
                },
            ))
        })
}

/// Writes a whole number of either type so that the bytes sort as the numbers do.
#[inline]
fn write_integer(number: i64, out: &mut Vec<u8>) {
    // No `ValueKey` starts with this byte.
    let mut bytes = [0xfe; 9];
    bytes[1..].copy_from_slice(&(number ^ i64::MIN).to_be_bytes());
    out.extend_from_slice(&bytes);
}

/// Keys of the same columns, each with the line on which it first stood.
///
/// Many tables are sorted by their key. As long as each key is greater than the one before, it has
/// to be new, so the hash table is built only once one is not.
#[derive(Default)]
pub(super) struct KeySet {
    /// For each key: its length, its bytes and its line. No key is the start of another with as
    /// many columns, so comparing needs no length.
    records: Vec<u8>,
    count: usize,
    /// Where the bytes of the latest key are.
    latest: Range<usize>,
    /// The hash of each key, and where its bytes start. Growing the table reads no record.
    table: Option<HashTable<(u32, u32)>>,
}

/// There are more keys than the limits allow.
pub(super) struct Full;

impl KeySet {
    /// Adds the key of the row on `line`, or returns the line of the row that already has it.
    #[inline]
    pub(super) fn insert(&mut self, key: Key<'_>, line: u64) -> Result<Option<u64>, Full> {
        if self.count as u64 >= KEYED_ROWS || self.records.len() + key.bytes.len() > KEY_BYTES {
            return Err(Full);
        }
        if self.table.is_none() && key.bytes <= &self.records[self.latest.clone()] {
            self.index();
        }
        let records = &mut self.records;
        let mut vacant = None;
        if let Some(table) = &mut self.table {
            let is_same = |slot: &(u32, u32)| key.is_in(records, *slot);
            match table.entry(spread(key.hash), is_same, |slot| spread(slot.0)) {
                Entry::Occupied(first) => {
                    let mut end = first.get().1 as usize + key.bytes.len();
                    return Ok(Some(read_number(records, &mut end)));
                }
                Entry::Vacant(entry) => vacant = Some(entry),
            }
        }
        write_number(key.bytes.len() as u64, records);
        self.latest = records.len()..records.len() + key.bytes.len();
        records.extend_from_slice(key.bytes);
        write_number(line, records);
        self.count += 1;
        if let Some(entry) = vacant {
            entry.insert((key.hash, self.latest.start as u32));
        }
        Ok(None)
    }

    /// Builds the hash table, if there is none yet.
    pub(super) fn index(&mut self) {
        if self.table.is_some() {
            return;
        }
        let (mut table, mut at) = (HashTable::with_capacity(self.count), 0);
        while at < self.records.len() {
            let length = read_number(&self.records, &mut at) as usize;
            let hash = HASHER.hash_one(&self.records[at..at + length]) as u32;
            table.insert_unique(spread(hash), (hash, at as u32), |slot| spread(slot.0));
            at += length;
            read_number(&self.records, &mut at);
        }
        self.table = Some(table);
    }

    /// Whether it has `key`. It must have been [indexed](Self::index).
    pub(super) fn contains(&self, key: Key<'_>) -> bool {
        let table = self.table.as_ref().expect("a target indexes its keys");
        let is_same = |slot: &(u32, u32)| key.is_in(&self.records, *slot);
        table.find(spread(key.hash), is_same).is_some()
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

/// Reads the number at `at`, and moves that past it.
fn read_number(bytes: &[u8], at: &mut usize) -> u64 {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = bytes[*at];
        *at += 1;
        number |= u64::from(byte & 0x7f) << shift;
        shift += 7;
        if byte < 0x80 {
            return number;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_with_one_hash_are_told_apart() {
        let key = |bytes| Key { hash: 7, bytes };
        let mut set = KeySet::default();
        set.index();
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
