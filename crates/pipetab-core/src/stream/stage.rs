//! A step between a source and whatever drains it.

use std::io;
use std::sync::{Arc, Mutex};

use super::ordered::lock;
use super::source::{Chunk, Event, FollowUp, Source, StreamError};
use crate::Diagnostics;

/// A step in a stream, which may check, change or drop what passes through it.
///
/// Like a reader, it has two halves. [`work`](Self::work) gets the chunks on any thread, in any
/// order, and should do all that is costly. What depends on earlier chunks it leaves pending for
/// [`in_order`](Self::in_order). A check of unique keys, for example, makes the keys in `work`,
/// and looks them up in `in_order`. It can point at a cell from either half, with the
/// [places](crate::plumbing::Batch::places) of the batch.
pub trait Stage: Send + Sync + 'static {
    /// What `work` leaves for `in_order` to do about one chunk.
    type Pending: Send;

    /// What the stage remembers from one chunk to the next.
    type State: Default + Send;

    /// Takes the events of one chunk, on any thread, and returns those to pass on. `diagnostics`
    /// holds only what was found in this chunk.
    fn work(
        &self,
        events: Vec<Event>,
        diagnostics: &mut Diagnostics,
    ) -> (Vec<Event>, Self::Pending);

    /// Finishes a chunk once all earlier ones are finished, and before anything of it is written.
    /// `diagnostics` holds everything found so far.
    fn in_order(
        &self,
        _state: &mut Self::State,
        _pending: Self::Pending,
        _diagnostics: &mut Diagnostics,
    ) -> Result<(), StreamError> {
        Ok(())
    }

    /// Reports what only the end of the stream reveals. It is not called if the stream failed.
    fn end(
        &self,
        _state: &mut Self::State,
        _diagnostics: &mut Diagnostics,
    ) -> Result<(), StreamError> {
        Ok(())
    }
}

/// A source whose events pass through a [`Stage`].
#[derive(Debug)]
pub struct Staged<S, T: Stage> {
    /// `None` once it has ended, which frees its input early.
    source: Option<S>,
    stage: Arc<T>,
    /// Nothing ever waits for this lock, since only one chunk at a time has its turn.
    state: Arc<Mutex<T::State>>,
}

impl<S: Source, T: Stage> Staged<S, T> {
    /// Puts `stage` after `source`.
    pub fn new(source: S, stage: T) -> Self {
        Self {
            source: Some(source),
            stage: Arc::new(stage),
            state: Arc::default(),
        }
    }

    /// What the stage has gathered.
    pub fn into_state(self) -> T::State {
        std::mem::take(&mut lock(&self.state))
    }
}

impl<S: Source, T: Stage> Source for Staged<S, T> {
    fn next_chunk(&mut self, diagnostics: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        let Some(source) = &mut self.source else {
            return Ok(None);
        };
        let chunk = source.next_chunk(diagnostics)?;
        let is_last = chunk.is_none();
        if is_last {
            self.source = None;
        }
        // The end travels as an empty chunk, so that it takes its turn after all the others.
        let chunk = chunk.unwrap_or_else(|| Chunk::new(0, |_| Vec::new()));
        let (stage, state) = (Arc::clone(&self.stage), Arc::clone(&self.state));
        Ok(Some(Chunk::with_follow_up(chunk.bytes(), move |found| {
            let (events, upstream) = chunk.decode(found);
            let (events, pending) = stage.work(events, found);
            let follow_up: FollowUp = Box::new(move |found| {
                if let Some(upstream) = upstream {
                    upstream(found)?;
                }
                let mut state = lock(&state);
                stage.in_order(&mut state, pending, found)?;
                if is_last {
                    stage.end(&mut state, found)?;
                }
                Ok(())
            });
            (events, Some(follow_up))
        })))
    }
}
