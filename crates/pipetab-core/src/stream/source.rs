//! A stream of tables in any format, and the loop that drains one on all cores.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::{fmt, io};

use super::ordered;
use crate::diagnostic::Message;
use crate::model::Batch;
use crate::{Diagnostics, Schema};

/// What a stream holds, in order: its origin once, then each table followed by its rows.
#[derive(Debug, Clone)]
pub enum Event {
    /// The input's format and header fields.
    Origin(Origin),
    /// A table starts.
    Table(TableStart),
    /// One or more rows of the table that started last.
    Rows(Batch),
}

/// The format that the tables come from, with any file-level fields that it has.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Origin {
    /// A DTL file, with these fields of its first header.
    Dtl {
        /// Such as `1.0`.
        version: String,
        /// Such as `dtHC`.
        domain: String,
        /// Such as `pWard`.
        profile: String,
    },
    /// A TDAT file.
    Tdat,
    /// Anything else.
    #[default]
    Other,
}

/// The start of a table.
#[derive(Debug, Clone)]
pub struct TableStart {
    /// Its name and columns.
    pub schema: Arc<Schema>,
    /// The line of its header, where the input has lines.
    pub line: Option<u64>,
    /// How many rows follow, if that is known. The source reports an error if the real count
    /// differs.
    pub rows: Option<u64>,
    /// Whether its rows are ciphertext, and so do not follow.
    pub encrypted: bool,
}

impl TableStart {
    /// The start of a table that is not encrypted.
    pub fn new(schema: Arc<Schema>, line: Option<u64>, rows: Option<u64>) -> Self {
        Self {
            schema,
            line,
            rows,
            encrypted: false,
        }
    }
}

/// Why a stream stopped early. A mistake in the input never stops it, and is a diagnostic instead.
#[derive(Debug, thiserror::Error)]
pub enum StreamError {
    /// The input or a temporary file failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The options do not fit the input, as when they name a column that it lacks.
    #[error("{problem}")]
    Usage {
        /// What is wrong.
        problem: Message,
        /// What to do about it.
        help: Option<Message>,
    },
}

/// For a stream that takes no options, and so can fail only to read.
impl From<StreamError> for io::Error {
    fn from(error: StreamError) -> Self {
        match error {
            StreamError::Io(error) => error,
            StreamError::Usage { problem, .. } => Self::other(problem.to_string()),
        }
    }
}

type Decode = dyn FnOnce(&mut Diagnostics) -> (Vec<Event>, Option<FollowUp>) + Send;

/// Work on a chunk that must wait until all earlier chunks are done.
pub type FollowUp = Box<dyn FnOnce(&mut Diagnostics) -> Result<(), StreamError> + Send>;

/// A piece of the input that any thread can finish reading.
pub struct Chunk {
    bytes: usize,
    decode: Box<Decode>,
}

impl Chunk {
    /// A chunk that holds about `bytes` of memory, and whose events `decode` gives.
    pub fn new(
        bytes: usize,
        decode: impl FnOnce(&mut Diagnostics) -> Vec<Event> + Send + 'static,
    ) -> Self {
        Self::with_follow_up(bytes, |found| (decode(found), None))
    }

    /// A chunk whose checks end in a step that must happen in file order.
    pub fn with_follow_up(
        bytes: usize,
        decode: impl FnOnce(&mut Diagnostics) -> (Vec<Event>, Option<FollowUp>) + Send + 'static,
    ) -> Self {
        Self {
            bytes,
            decode: Box::new(decode),
        }
    }

    /// A chunk with no events, whose `step` runs once all earlier chunks are done.
    pub fn in_order(
        step: impl FnOnce(&mut Diagnostics) -> Result<(), StreamError> + Send + 'static,
    ) -> Self {
        Self::with_follow_up(0, |_| (Vec::new(), Some(Box::new(step))))
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Finishes reading the chunk. Returns its events, and any follow-up for the caller to run.
    pub fn decode(self, diagnostics: &mut Diagnostics) -> (Vec<Event>, Option<FollowUp>) {
        (self.decode)(diagnostics)
    }
}

impl fmt::Debug for Chunk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Chunk")
            .field("bytes", &self.bytes)
            .finish_non_exhaustive()
    }
}

/// Anything that yields tables.
pub trait Source: Send {
    /// Does the part of reading that must happen in order. `None` is the end.
    fn next_chunk(&mut self, diagnostics: &mut Diagnostics) -> io::Result<Option<Chunk>>;
}

impl<S: Source + ?Sized> Source for Box<S> {
    fn next_chunk(&mut self, diagnostics: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        (**self).next_chunk(diagnostics)
    }
}

/// Drains `source`: `work` gets each event on any thread, and `consume` its results in order.
///
/// By the time `consume` gets a result, `diagnostics` holds everything found up to that point. A
/// writer can therefore stop at the first error while the rest of the file is still checked.
pub fn pump<T: Send, E: From<StreamError> + Send>(
    source: &mut dyn Source,
    threads: NonZeroUsize,
    diagnostics: &mut Diagnostics,
    work: impl Fn(Event, &mut Diagnostics) -> T + Sync,
    mut consume: impl FnMut(T, &mut Diagnostics) -> Result<(), E> + Send,
) -> Result<(), E> {
    let blank = diagnostics.fork();
    let mut ended = false;
    ordered(
        threads,
        || {
            if ended {
                return Ok(None);
            }
            // The call that finds the end may still report something.
            let mut found = blank.fork();
            let chunk = source.next_chunk(&mut found).map_err(StreamError::Io)?;
            ended = chunk.is_none();
            let bytes = chunk.as_ref().map_or(0, Chunk::bytes);
            Ok(Some(((chunk, found), bytes)))
        },
        |(chunk, mut found)| {
            let (events, follow_up) = chunk
                .map(|chunk| chunk.decode(&mut found))
                .unwrap_or_default();
            let results: Vec<T> = events
                .into_iter()
                .map(|event| work(event, &mut found))
                .collect();
            (results, follow_up, found)
        },
        |(results, follow_up, found)| {
            diagnostics.absorb(found);
            if let Some(follow_up) = follow_up {
                follow_up(diagnostics)?;
            }
            results
                .into_iter()
                .try_for_each(|result| consume(result, diagnostics))
        },
    )
}

/// Reads all of `source` for its diagnostics alone.
pub fn check(
    source: &mut dyn Source,
    threads: NonZeroUsize,
    diagnostics: &mut Diagnostics,
) -> Result<(), StreamError> {
    pump(source, threads, diagnostics, |_, _| (), |(), _| Ok(()))
}
