//! What a table format supplies, and the scanner that drives it.

use std::hash::BuildHasher;
use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use indexmap::map::raw_entry_v1::{RawEntryApiV1, RawEntryMut};

use super::{Chunk, Event, Origin, Source, TableStart};
use crate::diagnostic::quote;
use crate::model::{Batch, CellPlaces, SplitLine};
use crate::text::{Block, BlockReader, Line, TextCodes};
use crate::{Diagnostics, Schema, limits};

/// The sequential half of a format: it finds tables and their rows, without looking at cells.
pub trait Grammar {
    /// What a table's header says.
    type Table: RowGrammar;

    /// The format's codes for mistakes in the text itself.
    const CODES: TextCodes;

    /// Appends the parts of the next block, and reports mistakes outside rows.
    fn scan(
        &mut self,
        block: &Block,
        parts: &mut Vec<Part<Self::Table>>,
        diagnostics: &mut Diagnostics,
    );

    /// Appends the parts and reports the mistakes that only the end of the file reveals. It is not
    /// called if reading gave up.
    fn finish(&mut self, parts: &mut Vec<Part<Self::Table>>, diagnostics: &mut Diagnostics);

    /// Whether it has reported that the file is past a limit, so that no more is to be read.
    fn has_given_up(&self) -> bool;

    /// The file's format and header fields. It is called once the first table is found.
    fn origin(&self) -> Origin;
}

/// The parallel half of a format: a table's header, which can check that table's rows.
pub trait RowGrammar: SplitLine + 'static {
    /// The table's name and columns.
    fn schema(&self) -> &Arc<Schema>;

    /// What becomes of the rows.
    fn role(&self) -> Role;

    /// The number of rows that the header promises.
    fn declared_rows(&self) -> Option<u64>;

    /// Adds the valid rows of `run` to `batch`, whose source is the block, and reports the rest.
    fn read_rows(&self, block: &Block, run: &Run, batch: &mut Batch, diagnostics: &mut Diagnostics);
}

/// What becomes of a table's rows once they are checked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// They are passed on.
    Data,
    /// They are ciphertext: the table is announced, but it yields no rows.
    Encrypted,
    /// Nothing is passed on, because the rows are not user data or their header has errors.
    Withheld,
}

/// Consecutive lines of a block, all of them rows of one table.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Run {
    /// The bytes of the block, with the last line's LF.
    pub bytes: Range<usize>,
    /// The number of the first line in the file.
    pub first_line: u64,
    /// The number of the first row in its table, counting from 1.
    pub first_row: u64,
    /// How many rows there are.
    pub rows: u64,
}

impl Run {
    /// Its lines.
    pub fn lines<'a>(&self, block: &'a Block) -> impl Iterator<Item = Line<'a>> + use<'a> {
        block.lines_in(self.bytes.clone(), self.first_line)
    }
}

/// Something that the scanner found. Lines that no part covers hold no data.
#[derive(Debug)]
pub enum Part<T> {
    /// A table starts, with its header on this line.
    Table(Arc<T>, u64),
    /// Rows of a table.
    Rows(Arc<T>, Run),
}

impl<T> Part<T> {
    /// Appends rows, as part of the last run if they follow it directly.
    pub fn push_rows(parts: &mut Vec<Self>, table: &Arc<T>, run: Run) {
        match parts.last_mut() {
            Some(Self::Rows(_, last)) if last.bytes.end == run.bytes.start => {
                last.bytes.end = run.bytes.end;
                last.rows += run.rows;
            }
            _ => parts.push(Self::Rows(Arc::clone(table), run)),
        }
    }
}

/// A block with its parts found, and its rows not yet checked.
#[derive(Debug)]
pub struct Scanned<T> {
    /// The text. It is empty after the end of the file, when `Grammar::finish` gave the parts.
    pub block: Block,
    /// The parts, in order.
    pub parts: Vec<Part<T>>,
    /// Set once for each file: with the first table, or at the end if there is no table.
    pub origin: Option<Origin>,
}

impl<T: RowGrammar> Scanned<T> {
    /// Checks the rows of one run.
    pub fn read_run(&self, table: &Arc<T>, run: &Run, diagnostics: &mut Diagnostics) -> Batch {
        let (text, schema) = (Arc::clone(self.block.text()), Arc::clone(table.schema()));
        // A valid row has at least a byte for each cell. That limits the memory reserved for bad
        // rows.
        let most = run.bytes.len() / schema.columns().len().max(1);
        let mut batch = Batch::over(text, schema, run.first_row);
        let (block, bytes) = (self.block.clone(), run.bytes.clone());
        batch.set_places(CellPlaces::new(table.clone(), block, bytes, run.first_line));
        batch.reserve(most.min(run.rows as usize));
        table.read_rows(&self.block, run, &mut batch, diagnostics);
        batch
    }

    /// Checks all rows, and gives what the block holds in terms of the table model.
    pub fn decode(&self, diagnostics: &mut Diagnostics) -> Vec<Event> {
        self.decode_with(diagnostics, |_, _| {})
    }

    /// Like `decode`, but also passes the rows of each run to `inspect`, with the index of its
    /// part. That includes rows that are withheld.
    pub fn decode_with(
        &self,
        diagnostics: &mut Diagnostics,
        mut inspect: impl FnMut(usize, &Batch),
    ) -> Vec<Event> {
        let mut events = Vec::from_iter(self.origin.clone().map(Event::Origin));
        for (index, part) in self.parts.iter().enumerate() {
            match part {
                Part::Table(table, _) if table.role() == Role::Withheld => {}
                Part::Table(table, line) => events.push(Event::Table(TableStart {
                    schema: Arc::clone(table.schema()),
                    line: Some(*line),
                    rows: table.declared_rows(),
                    encrypted: table.role() == Role::Encrypted,
                })),
                Part::Rows(table, run) => {
                    let batch = self.read_run(table, run, diagnostics);
                    inspect(index, &batch);
                    if table.role() == Role::Data && !batch.is_empty() {
                        events.push(Event::Rows(batch));
                    }
                }
            }
        }
        events
    }
}

/// Drives a [`Grammar`] over the input, block by block. All reading of DTL and TDAT goes through
/// it.
#[derive(Debug)]
pub struct Scanner<R, G> {
    blocks: BlockReader<R>,
    grammar: G,
    origin_told: bool,
    ended: bool,
}

impl<R: Read, G: Grammar> Scanner<R, G> {
    /// A scanner at the start of `input`.
    pub fn new(input: R, grammar: G) -> Self {
        Self {
            blocks: BlockReader::new(input, G::CODES),
            grammar,
            origin_told: false,
            ended: false,
        }
    }

    /// Sets how many bytes to read at a time. No result depends on it.
    pub fn block_size(mut self, bytes: usize) -> Self {
        self.blocks = self.blocks.block_size(bytes);
        self
    }

    /// The format's state.
    pub fn grammar(&self) -> &G {
        &self.grammar
    }

    /// Whether the blocks so far reproduce the input exactly, with no byte replaced or left unread.
    pub fn is_faithful(&self) -> bool {
        !self.blocks.gave_up() && !self.blocks.damaged()
    }

    /// Checks all of the input on the calling thread.
    pub fn validate(mut self) -> io::Result<Diagnostics> {
        let mut found = Diagnostics::new();
        while let Some(scanned) = self.next_scanned(&mut found)? {
            scanned.decode(&mut found);
        }
        Ok(found)
    }

    /// The next block and its size, for a pass over a file whose mistakes have been reported.
    pub fn next_unchecked(&mut self) -> io::Result<Option<(Scanned<G::Table>, usize)>> {
        let scanned = self.next_scanned(&mut Diagnostics::with_limit(0))?;
        let bytes = scanned
            .as_ref()
            .map_or(0, |scanned| scanned.block.text().len());
        Ok(scanned.map(|scanned| (scanned, bytes)))
    }

    /// Scans the next block.
    pub fn next_scanned(
        &mut self,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<Option<Scanned<G::Table>>> {
        if self.ended {
            return Ok(None);
        }
        let mut parts = Vec::new();
        let block = self.blocks.next_block(diagnostics)?;
        match &block {
            Some(block) => self.grammar.scan(block, &mut parts, diagnostics),
            None if self.blocks.gave_up() => {}
            None => self.grammar.finish(&mut parts, diagnostics),
        }
        if self.grammar.has_given_up() {
            self.blocks.give_up();
        }
        self.ended = block.is_none();
        let tell_origin = !self.origin_told && (self.ended || !parts.is_empty());
        self.origin_told |= tell_origin;
        Ok(Some(Scanned {
            block: block.unwrap_or_else(|| Block::new(Arc::default(), 0, 0)),
            parts,
            origin: tell_origin.then(|| self.grammar.origin()),
        }))
    }
}

impl<R: Read + Send, G: Grammar + Send> Source for Scanner<R, G> {
    fn next_chunk(&mut self, diagnostics: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        let scanned = self.next_scanned(diagnostics)?;
        Ok(scanned.map(|scanned| {
            Chunk::new(scanned.block.text().len(), move |found| {
                scanned.decode(found)
            })
        }))
    }
}

/// The line of each table name so far.
#[derive(Debug, Default)]
pub struct TableNames {
    /// All names, one after another. An allocation for each would scatter the heap.
    text: String,
    /// The line for each range of `text`. Unlike a `HashMap`, it grows without hashing each name
    /// again.
    lines: IndexMap<Range<usize>, u64>,
    /// It includes the names that repeat.
    count: TableCount,
}

/// The number of tables in a file and the length of their names, for readers and writers to hold
/// to the same limits.
#[derive(Debug, Default, Clone, Copy)]
pub struct TableCount {
    tables: usize,
    bytes: usize,
}

impl TableCount {
    /// The count after one more table, whose name has `name_bytes`.
    #[must_use]
    pub fn and(self, name_bytes: usize) -> Self {
        Self {
            tables: self.tables + 1,
            bytes: self.bytes + name_bytes,
        }
    }

    /// A message that names the limit which the tables have exceeded, if any.
    pub fn excess(self) -> Option<&'static str> {
        if self.tables > limits::TABLES {
            return Some("the file has more tables than the limit of 2 million");
        }
        let message = "the names of the tables take more than the limit of 128 MiB";
        (self.bytes > limits::TABLE_NAME_BYTES).then_some(message)
    }

    /// Like [`and`](Self::and), for a writer, which must refuse the table if it is past a limit.
    pub fn admit(self, name: &str) -> Result<Self, String> {
        let next = self.and(name.len());
        match next.excess() {
            Some(excess) => Err(format!("with table {}, {excess}", quote(name))),
            None => Ok(next),
        }
    }
}

impl TableNames {
    /// Notes a table, and gives the line of an earlier one with the same name.
    pub fn add(&mut self, name: &str, line: u64) -> Option<u64> {
        self.count = self.count.and(name.len());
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
        self.count.excess()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_table_past_either_limit_is_an_excess() {
        for (tables, bytes) in [(limits::TABLES - 1, 0), (0, limits::TABLE_NAME_BYTES - 1)] {
            let mut names = TableNames {
                count: TableCount { tables, bytes },
                ..TableNames::default()
            };
            assert_eq!((names.add("a", 1), names.excess()), (None, None));
            assert_eq!(names.add("a", 2), Some(1));
            assert!(names.excess().is_some_and(|it| it.contains("limit")));
        }
    }
}
