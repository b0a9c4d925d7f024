//! Limits the memory of the pages that one batch of rows holds open.
//!
//! The `parquet` crate reads a fixed number of rows at a time, however large they are. So each page
//! is charged to a budget before it is decoded, and a batch that grows too large is retried with
//! fewer rows.

use std::mem;
use std::sync::{Mutex, MutexGuard};

use pipetab_core::plumbing::lock;

use super::limits;
use crate::arrow::import::error::ImportError;

/// How much memory a batch may take beyond the pages that a single row would need.
const SWELLING_BYTES: usize = 8 * 1024 * 1024;

/// Why a page was not passed to the `parquet` crate.
#[derive(Debug)]
pub(super) enum Refusal {
    /// A batch with fewer rows may fit.
    BatchTooLarge,
    Error(ImportError),
}

impl<E: Into<ImportError>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::Error(error.into())
    }
}

/// The memory budget that the page readers of all columns in a row group share.
#[derive(Debug)]
pub(super) struct Budget(Mutex<Account>);

#[derive(Debug, Default)]
pub(super) struct Account {
    pub(super) batch_rows: usize,
    /// The number of the current batch.
    pub(super) batch: u64,
    open: usize,
    /// The part of `open` that has been decoded to its end.
    finished: usize,
    swelling: usize,
    /// Stored here because the `parquet` crate passes on only the text of an error.
    pub(super) refusal: Option<Refusal>,
}

impl Budget {
    pub(super) fn new(batch_rows: usize) -> Self {
        Self(Mutex::new(Account {
            batch_rows,
            ..Account::default()
        }))
    }

    /// Ignores poisoning, because a panic in the `parquet` crate already ends the read.
    pub(super) fn account(&self) -> MutexGuard<'_, Account> {
        lock(&self.0)
    }
}

impl Account {
    pub(super) fn start_batch(&mut self) {
        self.batch += 1;
        self.swelling = 0;
    }

    /// Charges the memory of a page that is being opened.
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

    /// Marks a page's memory for release when its column has been read for this batch.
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
