//! The names of a file's tables, which are all that a reader keeps of them.

use std::hash::BuildHasher;
use std::ops::Range;

use indexmap::IndexMap;
use indexmap::map::raw_entry_v1::{RawEntryApiV1, RawEntryMut};

use crate::limits;

/// The line of each table name so far.
#[derive(Debug, Default)]
pub struct TableNames {
    /// All names, one after another. An allocation for each would scatter the heap.
    text: String,
    /// The line for each range of `text`. Unlike a `HashMap`, it grows without hashing each name
    /// again.
    lines: IndexMap<Range<usize>, u64>,
    /// The length of the names and their number, including those that repeat.
    bytes: usize,
    count: usize,
}

impl TableNames {
    /// Notes a table, and gives the line of an earlier one with the same name.
    pub fn add(&mut self, name: &str, line: u64) -> Option<u64> {
        self.count += 1;
        self.bytes += name.len();
        let (hash, start) = (self.lines.hasher().hash_one(name), self.text.len());
        let entry = self.lines.raw_entry_mut_v1();
        match entry.from_hash(hash, |at| self.text[at.clone()] == *name) {
            RawEntryMut::Occupied(first) => return Some(*first.get()),
            RawEntryMut::Vacant(vacant) => {
                vacant.insert_hashed_nocheck(hash, start..start + name.len(), line)
            }
        };
        self.text.push_str(name);
        None
    }

    /// Whether there has been a table with this name.
    pub fn contains(&self, name: &str) -> bool {
        let (hash, entry) = (
            self.lines.hasher().hash_one(name),
            self.lines.raw_entry_v1(),
        );
        entry
            .from_hash(hash, |at| self.text[at.clone()] == *name)
            .is_some()
    }

    /// A message that names the limit which the tables have exceeded, if any.
    pub fn excess(&self) -> Option<&'static str> {
        if self.count > limits::TABLES {
            return Some("the file has more tables than the limit of 2 million");
        }
        let message = "the names of the tables take more than the limit of 128 MiB";
        (self.bytes > limits::TABLE_NAME_BYTES).then_some(message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_table_past_either_limit_is_an_excess() {
        for (count, bytes) in [(limits::TABLES - 1, 0), (0, limits::TABLE_NAME_BYTES - 1)] {
            let mut names = TableNames {
                count,
                bytes,
                ..TableNames::default()
            };
            assert_eq!((names.add("a", 1), names.excess()), (None, None));
            assert_eq!(names.add("a", 2), Some(1));
            assert!(names.excess().is_some_and(|it| it.contains("limit")));
        }
    }
}
