//! The memory of the pages that one batch of rows holds open.
//!
//! The crate's reader takes a fixed number of rows at a time, however large they turn out to be.
//! So each page is charged before it is decoded, and a batch that swells is given up for a smaller.

use std::mem;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::limits;
use crate::arrow::import::error::ImportError;

/// What a batch may take beyond the pages that a single row would need.
const SWELLING_BYTES: usize = 8 * 1024 * 1024;

/// Why a page was not given to the crate.
#[derive(Debug)]
pub(super) enum Refusal {
    /// Fewer rows at a time may do.
    BatchTooLarge,
    Error(ImportError),
}

impl<E: Into<ImportError>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

/// Shared by the page readers of all columns in a row group.
#[derive(Debug)]
pub(super) struct Budget(Mutex<Account>);

#[derive(Debug, Default)]
pub(super) struct Account {
    pub(super) batch_rows: usize,
    /// Counts the batches.
    pub(super) batch: u64,
    open: usize,
    /// The part of `open` that has been decoded to its end.
    finished: usize,
    swelling: usize,
    /// Kept here, since the crate passes on only the text of an error.
    pub(super) refusal: Option<Refusal>,
}

impl Budget {
    pub(super) fn new(batch_rows: usize) -> Self {
        Self(Mutex::new(Account {
            batch_rows,
            ..Account::default()
        }))
    }

    /// A panic in the crate ends the reading, so poison adds nothing.
    pub(super) fn account(&self) -> MutexGuard<'_, Account> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Account {
    pub(super) fn start_batch(&mut self) {
        self.batch += 1;
        self.swelling = 0;
    }

    /// Takes the memory of a page that is opened.
    pub(super) fn charge(&mut self, bytes: usize) -> Result<(), Refusal> {
        self.open = self.open.saturating_add(bytes);
        if self.open <= limits::OPEN_BYTES {
            return Ok(());
        }
        if self.batch_rows > 1 {
            return Err(Refusal::BatchTooLarge);
        }
        let what = "the pages that hold a row take";
        Err(ImportError::too_large(what, limits::OPEN_BYTES).into())
    }

    /// Gives the memory of a page back, once the column has been read for this batch.
    pub(super) fn finish_page(&mut self, bytes: usize) {
        self.finished += bytes;
    }

    pub(super) fn finish_column(&mut self) {
        self.open -= mem::take(&mut self.finished);
    }

    /// Notes memory that a batch of one row might not have needed.
    pub(super) fn swell(&mut self, bytes: usize) -> Result<(), Refusal> {
        self.swelling = self.swelling.saturating_add(bytes);
        match self.swelling > SWELLING_BYTES && self.batch_rows > 1 {
            true => Err(Refusal::BatchTooLarge),
            false => Ok(()),
        }
    }
}
